//! The parts of an observation as named integers.

use anyhow::{Result, ensure};

/// Declares named words, with their conversions from and to an array.
macro_rules! record {
    ($(#[$doc:meta])* $Name:ident { $($(#[$field_doc:meta])* $field:ident),+ $(,)? }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Default, PartialEq)]
        pub(super) struct $Name {
            $($(#[$field_doc])* pub $field: i32,)+
        }

        impl $Name {
            pub const WORDS: usize = [$(stringify!($field)),+].len();

            pub fn words(self) -> [i32; Self::WORDS] {
                [$(self.$field),+]
            }

            pub fn read(&[$($field),+]: &[i32; Self::WORDS]) -> Self {
                Self { $($field),+ }
            }
        }
    };
}

pub(super) use record;

/// Fails unless `place` is in a list of `count`.
pub(super) fn check_place(name: &str, place: i32, count: usize) -> Result<()> {
    ensure!((place as u32 as usize) < count, "{name} {place} is outside a list of {count}");
    Ok(())
}
