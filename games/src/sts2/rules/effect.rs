//! What the player's cards, potions and relics do.

use super::batch::Batch;
use super::card::Traits;
use super::pick::Pick;
use super::relic::Only;
use crate::sts2::tables::{PotionId, PowerId};

/// One step of a card, potion or relic. Damage and block are powered only when a played card causes
/// them.
#[derive(Clone, Copy, Debug)]
pub enum Effect {
    /// Damage per hit, then the number of hits. Tallies the damage, before block.
    Hits(Amount, Amount),
    /// One hit, and another for each enemy that they kill.
    EchoingHit(Amount),
    /// One hit, then the gold that it earns if it kills for good an enemy that is no minion.
    GreedyHit(Amount, Amount),
    /// Unpowered damage to every enemy but the target.
    DamageOthers(Amount),
    /// Every hit of the Attack about to resolve does double damage.
    DoubleAttack,
    /// Puts a debuff on the enemies aimed at.
    Apply(PowerId, Amount),
    /// Adds a stack to each enemy that has the power.
    Raise(PowerId),
    /// Removes the target's block and Artifact.
    StripDefences,
    /// The Poison of the enemies aimed at acts as it does at the start of their turn.
    TriggerPoison,
    /// The target's pending move comes a turn late.
    Stun,
    /// Sets the HP of the enemies aimed at.
    SetHp(i16),

    /// Tallies the block gained.
    Block(Amount),
    /// Unpowered, even from a card.
    PlainBlock(Amount),
    /// Puts a power on the player.
    Gain(PowerId, Amount),
    /// The same for a power whose copies act apart: its amount, then a number that it holds.
    GainCopy(PowerId, Amount, Amount),
    Energy(Amount),
    Heal(Amount),
    /// Of max HP.
    HealPercent(u8),
    /// A gain also heals as much.
    MaxHp(Amount),
    Gold(Amount),
    /// Damage to the player that block absorbs.
    TakeDamage(Amount),
    LoseHp(Amount),
    /// The player dies, and nothing prevents it.
    Perish,
    /// A potion, if a slot is empty.
    GainPotion(Brew),
    /// A random potion for each empty slot.
    FillPotionSlots,

    /// The cards drawn have these traits for the turn. Tallies the Skills among them.
    Draw(Amount, Traits),
    /// Enlarges the coming hand draw.
    HandDraw(Amount),
    /// The player picks this many cards.
    Choose(Pick, Amount),
    /// The player picks one of this many new cards.
    Offer(Batch, u8, Pick),
    /// The player picks an Attack or a Power in hand, and gets this many copies.
    Duplicate(Amount),
    /// Tallies the cards discarded. With `redraw`, as many are drawn before any Sly card plays.
    DiscardHand {
        redraw: bool,
    },
    ExhaustHand,
    /// The hand and the discard pile are shuffled into the draw pile.
    ShuffleAllIn,
    /// Every Rare card of the draw pile moves to the hand, as far as they fit.
    FetchRares,
    /// A random Power of the draw pile moves to the hand, free for the turn.
    FetchPower,
    Shivs(Amount, ShivKind),
    Create(Batch, Amount),
    /// Copies the card that set the relic off. The copy has these traits.
    CopyToHand(Traits),

    /// Auto-plays the Shivs in the exhaust pile, upgrading them if this card is upgraded.
    ReplayShivs,
    /// Takes this many cards off the top of the draw pile, then auto-plays each.
    PlayFromTop(Amount),
    /// This many times, auto-plays a random card of the draw pile.
    PlayFromDrawPile(Amount),
    /// Auto-plays this many random Attacks of the discard pile.
    PlayDiscardedAttacks(Amount),
    /// Pays for and plays the leftmost playable card, up to this many times.
    PlayLeftmost(u8),
    /// Auto-plays a duplicate of the last Attack of the turn before.
    RepeatLastAttack,

    /// Adds to this card's cost for the rest of the fight.
    AddCost(i8),
    /// This card moves to the hand before the next hand draw.
    Return,
    /// Every card with this one's id gains damage.
    GrowCopies(Amount),
    /// The cards in hand have these traits for the turn.
    MarkHand(Traits),
    /// The basic Strikes and Defends have these traits for the fight.
    MarkBasics(Traits),
    /// A random card in hand, one that costs energy if any does, is free for the turn.
    FreeRandomCard,
    /// The cards in hand cost at most 1: for the turn, or if this card is upgraded for the fight.
    CapHandCosts,
    /// The cards in hand cost 0 to 3, for the turn.
    RollHandCosts,
    /// The card that the event concerns costs 0 to 3, for the fight.
    RollCost,
    /// A random card of the draw pile resolves this many more times on each play.
    GiveReplays(Amount),
    Upgrade(Upgrading),

    Repeat(Amount, &'static Effect),
    /// Only if the target has the power.
    IfTargetHas(PowerId, &'static Effect),
    If(Only, &'static [Effect]),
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

/// Which cards are upgraded for the fight.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Upgrading {
    Hand,
    /// A random one that can be.
    OneInDrawPile,
    /// The one that the event concerns.
    Subject,
    /// All but the one being played.
    Others,
}

/// Which potion an effect makes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Brew {
    Just(PotionId),
    /// At the usual odds, but for those that heal.
    ForCombat,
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
    /// The X of an X cost; a relic's counter; a power's or an enchantment's amount.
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
    /// Plays finished this turn.
    Plays,
    /// Plays finished this fight.
    AllPlays,
    DrawPile,
    DiscardPile,
    /// The player's.
    Block,
    Turn,
    /// Different debuffs on the target. Those that only lend a loss of Strength do not count.
    TargetDebuffs,
    /// The number that Aeonglass has stored, or 0 in any other fight.
    Stored,
}

impl Amount {
    /// Adds `plain` or `upgraded` for each one counted.
    pub const fn and_per(self, count: Count, plain: i16, upgraded: i16) -> Self {
        Self { per: [plain, upgraded], count, ..self }
    }

    /// For an amount that counts nothing but X.
    pub fn with_x(self, x: u8) -> i32 {
        i32::from(self.base[0]) + i32::from(self.per[0]) * i32::from(x)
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

pub const X: Amount = per(Count::X, 1);
