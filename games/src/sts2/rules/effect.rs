//! What the player's cards and relics do.

use super::card::Traits;
use crate::sts2::protocol::Purpose;
use crate::sts2::tables::PowerId;

/// One step of a card or relic. Damage and block are powered only when a played card causes them.
#[derive(Clone, Copy, Debug)]
pub enum Effect {
    /// Damage per hit, then the number of hits.
    Hits(Amount, Amount),
    /// One hit, and another for each enemy that they kill.
    EchoingHit(Amount),
    /// Every hit of the Attack about to resolve does double damage.
    DoubleAttack,
    /// Tallies the block gained.
    Block(Amount),
    /// Puts a debuff on the enemies aimed at.
    Apply(PowerId, Amount),
    /// Puts a power on the player.
    Gain(PowerId, Amount),
    Energy(Amount),
    Heal(Amount),
    /// The cards drawn have these traits for the turn. Tallies the Skills among them.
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
    /// The Poison of the enemies aimed at acts as it does at the start of their turn.
    TriggerPoison,
    /// The card costs 1 less for the rest of the fight.
    Cheapen,
    /// The cards in hand have these traits for the turn.
    MarkHand(Traits),
    /// The basic Strikes and Defends have these traits for the fight.
    MarkBasics(Traits),
    /// A random card in hand, one that costs energy if any does, is free for the turn.
    FreeRandomCard,
    UpgradeHand,
    /// Upgrades a random card there that can be.
    UpgradeInDrawPile,
    /// Copies the card that set the relic off.
    CopyToHand,
    /// Creates a random Silent card in hand, with these traits for the turn.
    RandomCard(Traits),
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
    /// Discards up to the number asked for, and draws as many.
    Redraw,
    /// This many copies join the next turn's hand.
    Remember(u8),
}

impl Pick {
    pub fn purpose(self) -> Purpose {
        match self {
            Self::Discard | Self::Redraw => Purpose::Discard,
            Self::MakeSly | Self::Remember(_) => Purpose::Other,
        }
    }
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
    /// Cards in hand, which the one being played is not.
    Hand,
    SkillsInHand,
    /// Attack plays finished this turn.
    AttacksPlayed,
    /// Cards discarded by effects this turn.
    Discarded,
    /// Cards drawn this fight.
    Drawn,
    /// The total on living enemies.
    EnemyPoison,
}

impl Amount {
    /// Adds `plain` or `upgraded` for each one counted.
    pub const fn and_per(self, count: Count, plain: i16, upgraded: i16) -> Self {
        Self { per: [plain, upgraded], count, ..self }
    }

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
