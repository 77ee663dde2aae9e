//! A row of the monster table: HP, innate powers and a graph of moves.

use super::batch::Pile;
use crate::sts2::tables::{CardId, MonsterId, PowerId};

#[derive(Clone, Copy, Debug)]
pub struct MonsterDef {
    /// Inclusive ranges: the usual one, then that of ascension 8 and up.
    pub hp: [(i32, i32); 2],
    pub innate: &'static [(PowerId, Scaled)],
    /// The first move, unless the encounter names another.
    pub opens: Next,
    /// At most 16.
    pub moves: &'static [Move],
    /// Its HP is rounded up to an even number that no other enemy has.
    pub has_even_hp: bool,
    pub on_arrival: &'static [Deed],
    /// In a turn that it spends stunned.
    pub on_stun: &'static [Deed],
    /// While it still has its slot and its powers.
    pub on_death: &'static [Deed],
}

#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub name: &'static str,
    /// The intents shown follow from these.
    pub deeds: &'static [Deed],
    pub next: Next,
    pub bonus: Bonus,
}

/// What a move's attack gains beyond its row.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Bonus {
    None,
    /// The number that the monster has stored, as damage for each hit.
    StoredDamage,
    StoredHits,
    /// Its own, as damage for each hit.
    Dexterity,
}

impl Move {
    pub const fn with(self, bonus: Bonus) -> Self {
        Self { bonus, ..self }
    }
}

/// One step of a move.
#[derive(Clone, Copy, Debug)]
pub enum Deed {
    /// Damage per hit, then the number of hits.
    Attack(Scaled, Scaled),
    Block(Scaled),
    /// Unpowered block for another monster.
    Shield(MonsterId, Scaled),
    /// Puts a power on the monster itself.
    Gain(PowerId, Scaled),
    /// The same, times the number stored.
    GainPerStored(PowerId, Scaled),
    /// The same, times the stacks of Stock that its kind has used up.
    GainPerRestock(PowerId, Scaled),
    /// Puts a power on every other enemy.
    Rally(PowerId, Scaled),
    /// Takes a power off the monster itself.
    Remove(PowerId),
    /// Puts a power on the player.
    Inflict(PowerId, Scaled),
    /// Gives the player the number stored of a power.
    GiveBack(PowerId),
    AddCards(CardId, Scaled, Pile),
    /// Takes a card of the deck out of the fight, and gains a stack of this power.
    Steal(PowerId),
    /// Takes the upgrade from every card that has one.
    Dampen,
    /// Gives those upgrades back.
    Undampen,
    /// The player must suffer one of two cards. The number stored says which pair, and is their X.
    Dilemma(&'static [[CardId; 2]]),
    Heal(Scaled),
    /// Stands up again with this much HP, to which its max HP rises if need be.
    Revive(Scaled),
    /// Sheds every power but Minion, and rolls new HP: the usual range, then that of ascension 8.
    Hatch([(i32, i32); 2]),
    /// Adds to the number stored.
    Store(Scaled),
    /// Removes one of the monster's powers, whose amount replaces the number stored.
    StorePower(PowerId),
    Summon(MonsterId, Place),
    /// Uniform among those that were not the last to be summoned.
    SummonOneOf(&'static [MonsterId]),
    /// If it has Stock, another of its kind joins with one stack less. The newcomer opens with this
    /// move, and has this much more HP for each stack used up.
    Restock(&'static str, i32),
    /// If that monster is about to make the first move, it makes the second instead.
    Redirect(MonsterId, &'static str, &'static str),
    Escape,
    Die,
    /// The intents shown are those of the first list.
    When(Condition, &'static [Deed], &'static [Deed]),
}

/// Which free slot a newcomer takes.
#[derive(Clone, Copy, Debug)]
pub enum Place {
    First,
    Last,
}

/// An edge of the move graph.
#[derive(Clone, Copy, Debug)]
pub enum Next {
    Then(&'static str),
    /// Name, weight and limit. If every move is barred, the first is taken.
    Random(&'static [(&'static str, u8, Limit)]),
    If(Condition, &'static Next, &'static Next),
}

impl Next {
    /// Whether any roll or condition could lead to this move.
    pub fn may_be(&self, name: &str) -> bool {
        match self {
            Self::Then(next) => *next == name,
            Self::Random(branches) => branches.iter().any(|&(next, ..)| next == name),
            Self::If(_, yes, no) => yes.may_be(name) || no.may_be(name),
        }
    }
}

/// What bars a move from a random branch, judged on the moves rolled so far.
#[derive(Clone, Copy, Debug)]
pub enum Limit {
    Unlimited,
    /// Barred if it was each of the last n, for n up to 4.
    InARow(usize),
    /// Barred if it was any of the last n, for n up to 4.
    Cooldown(usize),
    Once,
}

#[derive(Clone, Copy, Debug)]
pub enum Condition {
    /// The monster has made `after_moves` moves, fewer than `max_summons` monsters have been
    /// summoned, a slot is free and no other monster is about to summon.
    MaySummon {
        after_moves: u8,
        max_summons: u8,
    },
    Has(PowerId),
    HasFewer(PowerId, i32),
    StoredLess(i32),
    /// Itself included.
    EnemiesAtMost(usize),
    Lives(MonsterId),
    /// Of its max HP, rounded down.
    BelowHalfHp,
    HasMade(&'static str),
    /// Counting from 0.
    InOddSlot,
}

/// A number that rises at one ascension level.
#[derive(Clone, Copy, Debug)]
pub struct Scaled {
    low: i16,
    high: i16,
    from: u8,
}

impl Scaled {
    pub fn at(self, ascension: u8) -> i32 {
        i32::from(if ascension >= self.from { self.high } else { self.low })
    }
}

pub const fn flat(amount: i16) -> Scaled {
    Scaled { low: amount, high: amount, from: 0 }
}

pub const fn a8(low: i16, high: i16) -> Scaled {
    Scaled { low, high, from: 8 }
}

pub const fn a9(low: i16, high: i16) -> Scaled {
    Scaled { low, high, from: 9 }
}

impl MonsterDef {
    /// A monster that opens with the first move listed.
    pub const fn new(hp: (i32, i32), hp_a8: (i32, i32), moves: &'static [Move]) -> Self {
        Self {
            hp: [hp, hp_a8],
            innate: &[],
            opens: Next::Then(moves[0].name),
            moves,
            has_even_hp: false,
            on_arrival: &[],
            on_stun: &[],
            on_death: &[],
        }
    }

    pub const fn even_hp(self) -> Self {
        Self { has_even_hp: true, ..self }
    }

    pub const fn on_arrival(self, on_arrival: &'static [Deed]) -> Self {
        Self { on_arrival, ..self }
    }

    pub const fn on_stun(self, on_stun: &'static [Deed]) -> Self {
        Self { on_stun, ..self }
    }

    pub const fn on_death(self, on_death: &'static [Deed]) -> Self {
        Self { on_death, ..self }
    }

    pub const fn opens(self, opens: Next) -> Self {
        Self { opens, ..self }
    }

    pub const fn innate(self, innate: &'static [(PowerId, Scaled)]) -> Self {
        Self { innate, ..self }
    }

    pub fn hp_range(&self, ascension: u8) -> (i32, i32) {
        self.hp[usize::from(ascension >= 8)]
    }

    pub fn find_move(&self, name: &str) -> Option<u8> {
        self.moves.iter().position(|candidate| candidate.name == name).map(|index| index as u8)
    }

    /// For names that come from the tables, where a miss is a typo.
    pub fn move_index(&self, name: &str) -> u8 {
        self.find_move(name).expect("the tables name only moves that the monster has")
    }
}
