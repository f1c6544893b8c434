//! Every shader, and the files of `shaders/` that it is put together from.
//!
//! WGSL has no imports, so a shader's source is its files joined end to end, after the constants that it shares with
//! Rust.

use super::constants;
use crate::render::lighting;

#[derive(Clone, Copy, Debug)]
pub struct Shader {
    pub label: &'static str,
    /// The text of the shader's files.
    body: &'static str,
}

impl Shader {
    /// The whole WGSL source.
    pub fn source(&self) -> String {
        [&constants::wgsl_declarations(), &lighting::wgsl_declarations(), self.body].concat()
    }
}

/// Declares a [`Shader`] for each list of files.
macro_rules! shaders {
    ($($name:ident = $($file:literal),+;)+) => {
        $(pub const $name: Shader = Shader {
            label: stringify!($name),
            body: concat!($(include_str!(concat!("../../../shaders/", $file, ".wgsl"))),+),
        };)+

        #[cfg(test)]
        pub const ALL: &[Shader] = &[$($name),+];
    };
}

shaders! {
    COMPLETION_CHECK = "completion_check";
    BLIT = "common/srgb", "blit";
    GENERATE = "common/bit_texture", "generate/generate", "generate/wide_context";
    PACK_BRICKS = "common/bit_texture", "pack_bricks";
    RAYS_IMAGE =
        "common/bit_texture", "draw/frame", "draw/cells", "draw/ray", "draw/traversal", "draw/thin_traversal",
        "draw/find_hit_rays",
        "common/srgb", "draw/shade", "draw/image";
    CUBES_IMAGE =
        "common/bit_texture", "draw/frame", "draw/cells", "draw/ray", "draw/traversal", "draw/thin_traversal",
        "cubes/hit_packing", "cubes/find_hit",
        "common/srgb", "draw/shade", "draw/image";
    LIST_FACES = "common/bit_texture", "draw/frame", "draw/cells", "cubes/hit_packing", "cubes/mesh", "cubes/list_faces";
    CULL_CHUNKS = "common/bit_texture", "draw/frame", "draw/cells", "cubes/hit_packing", "cubes/mesh", "cubes/cull_chunks";
    DRAW_FACES =
        "common/bit_texture", "draw/frame", "draw/cells", "draw/ray",
        "cubes/hit_packing", "cubes/mesh", "cubes/draw_faces";
}

/// Declares uniforms, and a test that compares their layouts with the structs of the same names in a shader.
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

/// A vec3 takes the room of a vec4.
pub fn padded<T: Default>([x, y, z]: [T; 3]) -> [T; 4] {
    [x, y, z, T::default()]
}

#[cfg(test)]
pub mod tests {
    use naga::back::{hlsl, msl, pipeline_constants};

    use super::*;

    fn parse(shader: Shader) -> naga::Module {
        let source = shader.source();
        naga::front::wgsl::parse_str(&source).unwrap_or_else(|error| panic!("{}", error.emit_to_string(&source)))
    }

    /// Checks a Rust struct against the shader's. Each field is a name, an offset and a size. Those named as padding
    /// have no counterpart.
    pub fn assert_layout(shader: Shader, name: &str, size: usize, fields: &[(&str, usize, usize)]) {
        let module = parse(shader);
        let found = module.types.iter().find(|(_, ty)| ty.name.as_deref() == Some(name)).map(|(_, ty)| &ty.inner);
        let Some(naga::TypeInner::Struct { members, span }) = found else { panic!("no struct {name} in the shader") };
        let in_shader = members.iter().map(|member| {
            let size = module.types[member.ty].inner.size(module.to_ctx());
            // A vec3 takes the room of a vec4.
            (member.name.as_deref().unwrap(), member.offset as usize, if size == 12 { 16 } else { size as usize })
        });
        let in_rust: Vec<_> = fields.iter().copied().filter(|(name, ..)| !name.starts_with("padding")).collect();
        assert_eq!(in_rust, in_shader.collect::<Vec<_>>());
        assert_eq!(size, span.next_multiple_of(16) as usize);
    }

    #[test]
    fn every_shader_translates_for_metal_and_direct3d() {
        for &shader in ALL {
            for override_value in [0.0, 1.0, 2.0] {
                assert_translates(shader, override_value);
            }
        }
    }

    /// Translates each entry point, with every override set to the same value.
    fn assert_translates(shader: Shader, override_value: f64) {
        let module = parse(shader);
        let mut validator =
            naga::valid::Validator::new(naga::valid::ValidationFlags::all(), naga::valid::Capabilities::empty());
        let info = validator.validate(&module).unwrap();
        let names = module.overrides.iter().map(|(_, constant)| constant.name.clone().unwrap());
        let constants = names.map(|name| (name, override_value)).collect();
        for entry in &module.entry_points {
            let what = format!("{} of {}", entry.name, shader.label);
            let (module, info) =
                pipeline_constants::process_overrides(&module, &info, Some((entry.stage, &entry.name)), &constants)
                    .unwrap();

            let options = msl::Options { lang_version: (2, 1), ..Default::default() };
            let (source, metal) = msl::write_string(&module, &info, &options, &Default::default()).expect(&what);
            assert!(!source.contains("metal::packed_"), "in {what}, a scalar follows a vec3");
            assert!(matches!(metal.entry_point_names[..], [Ok(_)]), "{what}: {:?}", metal.entry_point_names);

            let options = hlsl::Options { shader_model: hlsl::ShaderModel::V5_1, ..Default::default() };
            let direct3d = hlsl::Writer::new(String::new(), &options, &Default::default()).write(&module, &info, None);
            assert!(matches!(direct3d.expect(&what).entry_point_names[..], [Ok(_)]), "{what}");
        }
    }
}
