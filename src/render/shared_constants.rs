//! Defines constants once for both Rust and WGSL.

use glam::DVec3;

/// Declares Rust constants, and a function `wgsl_declarations` that returns the same constants as WGSL source.
macro_rules! shared_constants {
    ($($(#[$meta:meta])* pub const $name:ident: $type:ty = $value:expr;)+) => {
        $($(#[$meta])* pub const $name: $type = $value;)+

        /// This file's constants as WGSL `const` declarations.
        pub fn wgsl_declarations() -> String {
            use $crate::render::shared_constants::ToWgsl;
            [$(format!("const {} = {};\n", stringify!($name), $name.to_wgsl())),+].concat()
        }
    };
}

pub(crate) use shared_constants;

/// A value that can be written as a WGSL expression.
pub trait ToWgsl {
    fn to_wgsl(&self) -> String;
}

impl ToWgsl for f64 {
    /// `Debug` keeps the decimal point of a whole number, without which WGSL would read an integer.
    fn to_wgsl(&self) -> String {
        format!("{self:?}")
    }
}

impl ToWgsl for DVec3 {
    fn to_wgsl(&self) -> String {
        format!("vec3f({:?}, {:?}, {:?})", self.x, self.y, self.z)
    }
}

impl ToWgsl for u32 {
    fn to_wgsl(&self) -> String {
        format!("{self}u")
    }
}

impl ToWgsl for usize {
    fn to_wgsl(&self) -> String {
        format!("{self}u")
    }
}
