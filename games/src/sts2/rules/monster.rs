//! A row of the monster table: HP, innate powers and a graph of moves.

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
}

#[derive(Clone, Copy, Debug)]
pub struct Move {
    pub name: &'static str,
    /// The intents shown follow from these.
    pub deeds: &'static [Deed],
    pub next: Next,
    /// Its hits gain the damage that the monster has stored.
    pub charged: bool,
}

impl Move {
    pub const fn charged(self) -> Self {
        Self { charged: true, ..self }
    }
}

/// One step of a move.
#[derive(Clone, Copy, Debug)]
pub enum Deed {
    /// Damage per hit, then the number of hits.
    Attack(Scaled, Scaled),
    Block(Scaled),
    /// Puts a power on the monster itself.
    Gain(PowerId, Scaled),
    /// Puts a power on the player.
    Inflict(PowerId, Scaled),
    /// Adds cards to the discard pile.
    AddCards(CardId, u8),
    /// Adds a card at a random place in the draw pile.
    ShuffleIn(CardId),
    Heal(Scaled),
    /// Adds to the damage stored for charged moves.
    Store(Scaled),
    /// Removes one of the monster's powers, whose amount replaces the damage stored.
    StorePower(PowerId),
    Summon(MonsterId, Place),
    Escape,
    Die,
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
        Self { hp: [hp, hp_a8], innate: &[], opens: Next::Then(moves[0].name), moves }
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
