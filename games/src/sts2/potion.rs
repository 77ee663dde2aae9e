//! Potions as moves. They travel beside the types of [`protocol`](super::protocol), so whoever
//! knows nothing of potions sees the same fight without them.

use serde::{Deserialize, Serialize};

use super::protocol::Answer;
use super::state::Id;

/// The most that a player can hold.
pub const MAX_POTIONS: usize = 10;

/// In HP. A fight is scored alone, so using a potion is charged this for the fights that follow.
pub const POTION_WORTH: i32 = 4;

/// Using one potion. It serialises to an action of the game socket.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "type", rename = "use_potion")]
pub struct PotionUse {
    /// The potion's place in [`Belt::potions`].
    pub potion_idx: usize,
    /// The enemy's place in `State::enemies`, or -1 for a potion that takes no target.
    pub target_idx: i32,
}

/// The potions that the player holds.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Belt {
    /// Such as `FIRE_POTION`. Empty slots are left out.
    pub potions: Vec<Id>,
    /// Those that are legal now. At a prompt there are none.
    pub uses: Vec<PotionUse>,
}

impl Belt {
    /// Uses of potions that are not held are dropped.
    pub fn new(potions: Vec<Id>, mut uses: Vec<PotionUse>) -> Self {
        uses.retain(|each| each.potion_idx < potions.len());
        Self { potions, uses }
    }
}

/// Anything that a player can do in a fight.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Move {
    /// Playing a card, ending the turn or picking cards.
    Answer(Answer),
    /// Legal wherever ending the turn is.
    Potion(PotionUse),
}

impl From<Answer> for Move {
    fn from(answer: Answer) -> Self {
        Self::Answer(answer)
    }
}

impl From<PotionUse> for Move {
    fn from(potion: PotionUse) -> Self {
        Self::Potion(potion)
    }
}
