//! What the player's cards and relics do.

use super::card::Traits;
use crate::sts2::tables::PowerId;

/// One step of a card or relic. Damage and block are powered only when a played card causes them.
#[derive(Clone, Copy, Debug)]
pub enum Effect {
    /// Damage per hit, then the number of hits.
    Hits(Amount, Amount),
    /// Tallies the block gained.
    Block(Amount),
    /// Puts a power on the enemies aimed at.
    Apply(PowerId, Amount),
    /// Puts a power on the player.
    Gain(PowerId, Amount),
    Energy(Amount),
    /// The cards drawn have these traits for the turn.
    Draw(Amount, Traits),
    /// Enlarges the coming hand draw.
    HandDraw(Amount),
    /// The player picks this many cards from the hand.
    Choose(Pick, Amount),
    /// Tallies the cards discarded. With `redraw`, as many are drawn before any Sly card plays.
    DiscardHand {
        redraw: bool,
    },
    Shivs(Amount, ShivKind),
    /// Auto-plays the Shivs in the exhaust pile, upgrading them if this card is upgraded.
    ReplayShivs,
    /// Removes the target's block and Artifact.
    StripDefences,
    /// The card costs 1 less for the rest of the fight.
    Cheapen,
    /// The cards in hand have these traits for the turn.
    MarkHand(Traits),
    /// Damage to the player that block absorbs.
    TakeDamage(Amount),
    LoseHp(Amount),
    Repeat(Amount, &'static Effect),
    /// Only if the target has the power.
    IfTargetHas(PowerId, &'static Effect),
}

/// Whom an effect hits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    Nobody,
    Chosen,
    All,
    /// Rolled afresh for each hit or application.
    Random,
}

/// What happens to the cards that the player picks from the hand.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pick {
    Discard,
    /// A Skill without Sly has it for the turn.
    MakeSly,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShivKind {
    Plain,
    Inky,
    /// Upgraded if the card that creates it is.
    Matching,
}

/// `base + per * count`. The pairs are `[plain, upgraded]`.
#[derive(Clone, Copy, Debug)]
pub struct Amount {
    pub base: [i16; 2],
    pub per: [i16; 2],
    pub count: Count,
}

#[derive(Clone, Copy, Debug)]
pub enum Count {
    Nothing,
    /// The X of an X cost.
    X,
    /// What the card's last tallying [`Effect`] counted.
    Tally,
}

impl Amount {
    pub const fn plus(self, plain: i16, upgraded: i16) -> Self {
        Self { base: [plain, upgraded], ..self }
    }
}

/// A number that changes on upgrade.
pub const fn up(plain: i16, upgraded: i16) -> Amount {
    per(Count::Nothing, 0).plus(plain, upgraded)
}

pub const fn flat(amount: i16) -> Amount {
    up(amount, amount)
}

pub const fn per(count: Count, each: i16) -> Amount {
    Amount { base: [0; 2], per: [each; 2], count }
}
