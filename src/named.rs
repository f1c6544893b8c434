//! Enums whose variants have the names that users type.

use crate::error::{Result, invalid, quoted};

/// An enum with a name for each variant. Declare one with `named_enum!`.
pub trait Named: Copy + PartialEq + 'static {
    /// Every variant, in the order of declaration.
    const ALL: &'static [Self];
    /// The names, in the same order.
    const NAMES: &'static [&'static str];

    fn name(self) -> &'static str;

    /// Reads a name in any letter case.
    fn from_name(text: &str) -> Result<Self> {
        let found = Self::ALL.iter().find(|variant| variant.name().eq_ignore_ascii_case(text.trim()));
        found.copied().ok_or_else(|| invalid!("{} is not one of {}", quoted(text), Self::NAMES.join(", ")))
    }
}

/// Declares an enum that implements [`Named`].
macro_rules! named_enum {
    ($(#[$meta:meta])* pub enum $type:ident { $($(#[$variant_meta:meta])* $variant:ident = $name:literal),+ $(,)? }) => {
        $(#[$meta])*
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum $type {
            $($(#[$variant_meta])* $variant),+
        }

        impl $crate::named::Named for $type {
            const ALL: &'static [Self] = &[$(Self::$variant),+];
            const NAMES: &'static [&'static str] = &[$($name),+];

            fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name),+
                }
            }
        }
    };
}

pub(crate) use named_enum;
