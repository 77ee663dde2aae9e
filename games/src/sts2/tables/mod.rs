//! The game's numbers, as of v0.111.0. They belong to Mega Crit.

/// Declares an id enum whose variants are spelt as the game spells them, and the row of each.
macro_rules! table {
    ($Id:ident: $Def:ty; $($name:ident => $def:expr,)+) => {
        #[allow(non_camel_case_types, clippy::upper_case_acronyms)]
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum $Id {
            $($name,)+
        }

        impl $Id {
            pub const ALL: &[Self] = &[$(Self::$name,)+];

            pub fn parse(name: &str) -> Option<Self> {
                match name {
                    $(stringify!($name) => Some(Self::$name),)+
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                static NAMES: [&str; $Id::ALL.len()] = [$(stringify!($name),)+];
                NAMES[self as usize]
            }

            pub fn def(self) -> &'static $Def {
                static DEFS: [$Def; $Id::ALL.len()] = [$($def,)+];
                &DEFS[self as usize]
            }
        }
    };
}

pub(super) use table;

mod cards;
mod enchantments;
mod encounters;
mod monsters;
mod potions;
mod powers;
mod relics;
mod shorthand;

pub use cards::CardId;
pub use enchantments::EnchantmentId;
pub use encounters::EncounterId;
pub use monsters::MonsterId;
pub use potions::PotionId;
pub use powers::PowerId;
pub use relics::RelicId;
