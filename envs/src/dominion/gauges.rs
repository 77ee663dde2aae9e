//! Whole numbers that the tensor holds only in scaled form. Each of their values gets an embedding,
//! since good buys turn on exact counts.

use deckhand_games::dominion::{ACTIONS, CARDS, Card, Counts, Move, Task, View};

/// A number, and how many embeddings it has. Higher numbers share the last.
type Level = (usize, usize);

const MAX_LEAD: i32 = 15;

pub(super) struct Gauges<'a> {
    view: &'a View,
    owned: Counts,
    /// In points, plus `MAX_LEAD`.
    lead: usize,
}

impl<'a> Gauges<'a> {
    pub const TRUNK_ROWS: usize = 13 + 9 + 2 * 31 + 31 + 3;
    pub const TOKEN_ROWS: usize = CARDS + 5 + 5 + 4;
    pub const MOVE_ROWS: usize = ACTIONS + CARDS * 6 + (CARDS + 1) * (5 + 9 + 10);

    pub fn new(view: &'a View) -> Self {
        let owned = view.own.owned();
        let lead = (owned.points() - view.opponent.owned.points()).clamp(-MAX_LEAD, MAX_LEAD);
        Self { view, owned, lead: (lead + MAX_LEAD) as usize }
    }

    fn coins(&self) -> usize {
        if self.view.is_own_turn() {
            self.view.turn.coins_with(&self.view.own.hand).into()
        } else {
            0
        }
    }

    fn provinces(&self) -> usize {
        self.view.supply[Card::Province].into()
    }

    pub fn of_trunk(&self) -> impl Iterator<Item = usize> {
        let View { observer, turn, piles, supply, .. } = self.view;
        rows([
            (self.coins(), 13),
            (self.provinces(), 9),
            (2 * self.lead + *observer as usize, 2 * 31),
            (turn.number as usize, 31),
            (piles.empty_in(supply).into(), 3),
        ])
    }

    /// The first is the card's own embedding.
    pub fn of_token(&self, card: Card) -> impl Iterator<Item = usize> {
        let View { opponent, supply, .. } = self.view;
        rows([
            (card as usize, CARDS),
            (self.owned[card].into(), 5),
            (opponent.owned[card].into(), 5),
            (supply[card].into(), 4),
        ])
    }

    /// The action, the card that asks for it and, for a buy or a gain, the card with each of the
    /// copies owned, the Provinces left and the coins.
    pub fn of_move(&self, chosen: Move) -> impl Iterator<Item = usize> {
        let asked = self
            .view
            .question()
            .map_or(0, |e| e.cause as usize * Task::ALL.len() + e.task as usize);
        let card = chosen.card().map_or(CARDS, |card| card as usize);
        let with =
            |(level, levels): Level| (card * levels + level.min(levels - 1), (CARDS + 1) * levels);
        let owned = chosen.card().map_or(0, |card| self.owned[card].into());
        let is_purchase = matches!(chosen, Move::Buy(_) | Move::Gain(_));
        rows([
            (chosen.action() as usize, ACTIONS),
            (asked, CARDS * 6),
            with((owned, 5)),
            with((self.provinces(), 9)),
            with((self.coins(), 10)),
        ])
        .take(if is_purchase { 5 } else { 2 })
    }
}

/// The levels' embeddings lie one after another in a table.
fn rows<const N: usize>(levels: [Level; N]) -> impl Iterator<Item = usize> {
    levels.into_iter().scan(0, |first, (level, levels)| {
        *first += levels;
        Some(*first - levels + level.min(levels - 1))
    })
}
