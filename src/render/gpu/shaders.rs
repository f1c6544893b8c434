//! Every shader, and the files of `shaders/` that it is put together from.

#[derive(Clone, Copy, Debug)]
pub struct Shader {
    pub label: &'static str,
    files: &'static str,
}

impl Shader {
    pub fn source(&self, reads_as_storage: bool) -> String {
        let [sampled, stored] = [
            include_str!("../../../shaders/common/read_sampled.wgsl"),
            include_str!("../../../shaders/common/read_storage.wgsl"),
        ];
        [if reads_as_storage { stored } else { sampled }, self.files].concat()
    }
}

macro_rules! shaders {
    ($($name:ident = $($file:literal),+;)+) => {
        $(pub const $name: Shader = Shader {
            label: stringify!($name),
            files: concat!($(include_str!(concat!("../../../shaders/", $file, ".wgsl"))),+),
        };)+

        #[cfg(test)]
        pub const ALL: &[Shader] = &[$($name),+];
    };
}

shaders! {
    RECEIPT = "completion_check";
    BACKDROP = "common/srgb", "blit";
    GENERATE = "common/bit_texture", "generate/generate", "generate/wide_context";
    BRICKS = "common/bit_texture", "pack_bricks";
    RAYS_PICTURE = "common/bit_texture", "draw/frame", "draw/cells", "draw/traversal", "draw/find_hit_rays", "common/srgb", "draw/shade", "draw/varyings", "draw/image";
    CUBES_PICTURE = "common/bit_texture", "draw/frame", "draw/cells", "draw/traversal", "draw/hit_packing", "draw/find_hit_cubes", "common/srgb", "draw/shade", "draw/varyings", "draw/image";
    CUBES = "common/bit_texture", "draw/frame", "draw/cells", "draw/traversal", "draw/hit_packing", "draw/visibility_buffer";
    CUBES_CULL = "common/bit_texture", "draw/frame", "draw/cells", "draw/traversal", "draw/hit_packing", "draw/occlusion_cull";
}

/// Declares uniforms, and a test that holds their layouts against the structs of the same names in a shader.
macro_rules! uniforms {
    (in $shader:ident; $($(#[$meta:meta])* $visibility:vis struct $name:ident { $($field:ident: $type:ty,)+ })+) => {
        $(
            $(#[$meta])*
            #[derive(Clone, Copy, bytemuck::Pod, bytemuck::Zeroable)]
            #[repr(C)]
            $visibility struct $name { $($field: $type),+ }
        )+

        #[test]
        fn uniforms_are_laid_out_as_in_the_shader() {
            use $crate::render::gpu::shaders;
            $(
                let fields = [$((stringify!($field), std::mem::offset_of!($name, $field), size_of::<$type>())),+];
                shaders::tests::assert_layout(shaders::$shader, stringify!($name), size_of::<$name>(), &fields);
            )+
        }
    };
}

pub(crate) use uniforms;

#[cfg(test)]
pub mod tests {
    use naga::back::{hlsl, msl, pipeline_constants};

    use super::*;

    fn parse(shader: Shader) -> naga::Module {
        let source = shader.source(false);
        naga::front::wgsl::parse_str(&source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)))
    }

    /// Each field is a name, an offset and a size. Those named as padding have no twin.
    pub fn assert_layout(shader: Shader, name: &str, size: usize, fields: &[(&str, usize, usize)]) {
        let module = parse(shader);
        let found = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name)).map(|(_, ty)| &ty.inner);
        let Some(naga::TypeInner::Struct { members, span }) = found else { panic!("no struct {name} in the shader") };
        let theirs = members.iter().map(|member| {
            let size = module.types[member.ty].inner.size(module.to_ctx());
            (member.name.as_deref().unwrap(), member.offset as usize, size as usize)
        });
        let ours: Vec<_> = fields.iter().copied().filter(|(name, ..)| !name.starts_with("padding")).collect();
        assert_eq!(ours, theirs.collect::<Vec<_>>());
        assert_eq!(size, span.next_multiple_of(16) as usize);
    }

    #[test]
    fn every_shader_translates_for_metal_and_direct3d() {
        for (shader, value) in ALL.iter().flat_map(|&shader| [0.0, 1.0, 2.0].map(|value| (shader, value))) {
            let module = parse(shader);
            let mut validator =
                naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::empty());
            let info = validator.validate(&module).unwrap();
            let constants =
                module.overrides.iter().map(|(_, constant)| (constant.name.clone().unwrap(), value)).collect();
            for entry in &module.entry_points {
                let what = format!("{} of {}", entry.name, shader.label);
                let (module, info) =
                    pipeline_constants::process_overrides(&module, &info, Some((entry.stage, &entry.name)), &constants)
                        .unwrap();

                let options = msl::Options { lang_version: (2, 1), ..Default::default() };
                let (_, metal) = msl::write_string(&module, &info, &options, &Default::default()).expect(&what);
                assert!(matches!(metal.entry_point_names[..], [Ok(_)]), "{what}: {:?}", metal.entry_point_names);

                let options = hlsl::Options { shader_model: hlsl::ShaderModel::V5_1, ..Default::default() };
                let direct3d =
                    hlsl::Writer::new(String::new(), &options, &Default::default()).write(&module, &info, None);
                assert!(matches!(direct3d.expect(&what).entry_point_names[..], [Ok(_)]), "{what}");
            }
        }
    }
}
