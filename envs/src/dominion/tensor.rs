//! A view as the `[300, 64]` tensor. `docs/dominion.md` has the channel map.

use anyhow::Result;
use candle_core::{Device, Tensor};
use deckhand_core::episode::Seat;
use deckhand_games::dominion::{
    CARDS, Card, Counts, Deed, Event, MILITIA_HAND, Phase, Task, Turn, View, Zones,
};

use super::{properties, ratio};

/// The version of the channel map. Any change to what a cell means needs a new one.
pub const LAYOUT: u32 = 1;
/// The tensor's rows.
pub const CHANNELS: usize = 300;
/// The cells of each row.
pub const COLUMNS: usize = 64;
/// In a channel of the history, after the card: the deed, the cost, the source and the actor.
pub(super) const EVENT_COLUMNS: usize = Deed::ALL.len() + 3;
const _: () = assert!(CARDS + EVENT_COLUMNS <= COLUMNS, "more cards need another layout");

/// Row-major.
pub fn encode(view: &View) -> Vec<f32> {
    let mut values = vec![0.0; CHANNELS * COLUMNS];
    let mut set = |channel: usize, column: usize, value| values[channel * COLUMNS + column] = value;
    for card in Card::ALL {
        properties::of(card).for_each(|(channel, value)| set(channel, card as usize, value));
    }
    each_cell(view, set);
    values
}

/// `[B, 300, 64]`.
pub fn encode_batch(views: &[View], device: &Device) -> Result<Tensor> {
    let values: Vec<_> = views.iter().flat_map(encode).collect();
    Ok(Tensor::from_vec(values, (views.len(), CHANNELS, COLUMNS), device)?)
}

/// Visits the channel, column and value of each cell that is not zero, other than the cards'
/// constant properties. The network reads the tensor this way, without building it.
pub(super) fn each_cell(view: &View, visit: impl FnMut(usize, usize, f32)) {
    let mut cells = Cells { view, visit };
    cells.global();
    cells.supply();
    cells.player();
    cells.choice();
    cells.opponent();
    cells.effects();
    cells.history();
}

struct Cells<'a, F> {
    view: &'a View,
    visit: F,
}

impl<F: FnMut(usize, usize, f32)> Cells<'_, F> {
    fn set(&mut self, channel: usize, column: usize, value: f32) {
        if value != 0.0 {
            (self.visit)(channel, column, value.clamp(-1.0, 1.0));
        }
    }

    fn row(&mut self, channel: usize, values: impl IntoIterator<Item = f32>) {
        values.into_iter().enumerate().for_each(|(column, value)| self.set(channel, column, value));
    }

    fn per_card(&mut self, channel: usize, value: impl Fn(Card) -> f32) {
        for card in self.view.piles.all() {
            self.set(channel, card as usize, value(card));
        }
    }

    fn counts(&mut self, channel: usize, counts: &Counts, whole: u32) {
        self.per_card(channel, |card| ratio(counts[card], whole));
    }

    fn one_hot(&mut self, channel: usize, card: Option<Card>) {
        card.into_iter().for_each(|card| self.set(channel, card as usize, 1.0));
    }

    fn global(&mut self) {
        let View { observer, turn, piles, supply, trash, own, .. } = self.view;
        let (provinces, is_own) = (supply[Card::Province], self.view.is_own_turn());
        self.row(
            0,
            [
                (*observer == Seat::First).into(),
                (*observer == Seat::Second).into(),
                (turn.phase == Phase::Action).into(),
                (turn.phase == Phase::Buy).into(),
                ratio(turn.number, 100),
                ratio(8u8.saturating_sub(provinces), 8),
                ratio(piles.empty_in(supply), 3),
                is_own.into(),
            ],
        );
        if is_own {
            let (Turn { actions, buys, coins, .. }, effective) =
                (*turn, turn.coins_with(&own.hand));
            self.row(
                1,
                [ratio(actions, 10), ratio(buys, 10), ratio(coins, 20), ratio(effective, 20)],
            );
        }
        let emptied = piles.kingdom().iter().map(|&card| (supply[card] == 0).into());
        let is_over = (turn.phase == Phase::Over).into();
        self.row(2, [ratio(provinces, 8)].into_iter().chain(emptied).chain([is_over]));
        self.per_card(3, |card| (supply[card] == 0).into());
        self.per_card(4, |_| 1.0);
        self.counts(5, trash, 20);
    }

    fn supply(&mut self) {
        let supply = &self.view.supply;
        self.per_card(10, |card| ratio(supply[card], card.pile_size()));
        self.per_card(11, |card| (supply[card] > 0).into());
    }

    fn player(&mut self) {
        let View { own, known_top, turn, .. } = self.view;
        let Zones { hand, deck, discard, in_play, .. } = own;
        let [held, undrawn, discarded] =
            [hand, deck, discard].map(|zone| Totals::of(zone, self.view));

        self.counts(12, hand, 20);
        self.row(13, held.types(20).into_iter().chain([ratio(held.size, 20)]));
        self.totals(14, &held);

        self.counts(27, deck, undrawn.size);
        let ends = [ratio(undrawn.size, 60), undrawn.mean_cost()];
        self.row(28, [ends[0]].into_iter().chain(undrawn.types(undrawn.size)).chain([ends[1]]));
        self.totals(29, &undrawn);
        self.one_hot(36, known_top[0]);
        self.one_hot(37, known_top[1]);

        self.counts(42, discard, discarded.size);
        self.row(43, [ratio(discarded.size, 60)].into_iter().chain(discarded.types(60)));
        self.totals(44, &discarded);

        if self.view.is_own_turn() {
            let treasures = ratio(in_play.sum(Card::is_treasure), 10);
            self.counts(72, in_play, 20);
            self.row(73, [ratio(in_play.size(), 20), ratio(turn.actions_played, 10), treasures]);
            self.row(74, [ratio(turn.merchants, 10)]);
        }

        let owned = own.owned();
        let mut richer = owned;
        richer[Card::Province] = owned[Card::Province].saturating_add(1);
        let gardens = if owned[Card::Gardens] > 0 { owned.gardens_points() } else { 0 };
        self.counts(87, &owned, owned.size());
        self.row(88, [ratio(owned.points(), 50), ratio(richer.points(), 50), ratio(gardens, 10)]);
    }

    /// Five channels.
    fn totals(&mut self, first: usize, totals: &Totals) {
        self.row(first, [ratio(totals.cost, 100), totals.mean_cost()]);
        self.set(first + 1, 0, ratio(totals.grants_actions, 20));
        self.set(first + 2, 0, ratio(totals.grants_cards, 20));
        self.set(first + 3, 0, ratio(totals.grants_buys, 10));
        self.set(first + 4, 0, ratio(totals.value, 50));
    }

    /// The part of the player's section that describes the open choice.
    fn choice(&mut self) {
        let View { effects, own, .. } = self.view;
        let question = self.view.question();
        self.row(57, [(!effects.is_empty()).into(), ratio(effects.len() as u32, 5)]);
        self.set(57, 2 + question.map_or(0, |effect| effect.task as usize), 1.0);
        self.set(58, 3, ratio(self.view.repeats() as u32, 5));
        let Some(effect) = question else { return };
        let (is_gain, left) =
            (effect.task == Task::Gain, effect.limit.saturating_sub(effect.picked));
        self.row(
            58,
            [
                if effect.cause == Card::Militia { ratio(MILITIA_HAND, 10) } else { 0.0 },
                if is_gain { ratio(effect.limit, 10) } else { 0.0 },
                ratio(effect.picked, 10),
            ],
        );
        self.one_hot(59, Some(effect.cause));
        self.counts(60, &own.looking, 2);
        self.counts(61, &own.aside, 20);
        let step = match (effect.cause, effect.task) {
            (Card::Sentry, Task::TopDeck) => 2,
            (Card::Sentry, Task::Discard) | (Card::Artisan, Task::TopDeck) => 1,
            (Card::Mine | Card::Remodel, Task::Gain) => 1,
            _ => 0,
        };
        self.row(62, [ratio(step, 2), if is_gain { 0.0 } else { ratio(left, 10) }]);
        self.one_hot(63, Some(effect.lowest).filter(|&lowest| lowest != Card::Copper));
    }

    fn opponent(&mut self) {
        let opponent = &self.view.opponent;
        let (owned, size) = (&opponent.owned, opponent.owned.size());
        self.row(
            100,
            [
                ratio(opponent.hand_size, 20),
                ratio(opponent.deck_size, 60),
                ratio(opponent.discard_size, 60),
                ratio(size, 60),
            ],
        );
        self.counts(101, owned, size);
        let treasures = ratio(owned.sum(Card::is_treasure), size);
        self.row(102, [ratio(owned.points(), 50), ratio(owned[Card::Province], 8), treasures]);
    }

    fn effects(&mut self) {
        for (depth, effect) in self.view.effects.iter().enumerate() {
            self.one_hot(200 + depth, Some(effect.cause));
        }
        let (block, value) = match self.view.question() {
            Some(effect) if effect.cause == Card::Cellar => (0, ratio(effect.picked, 10)),
            Some(effect) if effect.cause == Card::Chapel => (1, ratio(effect.picked, 5)),
            Some(effect) if effect.cause == Card::Workshop => (2, ratio(effect.limit, 10)),
            Some(effect) if effect.cause == Card::Militia => (3, ratio(MILITIA_HAND, 10)),
            _ => return,
        };
        (16 * block..16 * (block + 1)).for_each(|column| self.set(208, column, value));
    }

    fn history(&mut self) {
        let history = &self.view.history;
        let events = (250..).zip(&history.events).chain((255..).zip(&history.gains));
        for (channel, &Event { seat, deed, card, by_effect }) in events {
            let rest = CARDS + Deed::ALL.len();
            self.one_hot(channel, card);
            self.set(channel, CARDS + deed as usize, 1.0);
            self.set(channel, rest, ratio(card.map_or(0, Card::cost), 10));
            self.set(channel, rest + 1, by_effect.into());
            self.set(channel, rest + 2, (seat == self.view.observer).into());
        }
        let total =
            |kind: usize| history.turns.iter().map(|turn| u32::from(turn[kind])).sum::<u32>();
        self.row(260, [0, 1, 2].map(|kind| ratio(total(kind), 20)));
    }
}

/// Sums over a zone.
#[derive(Default)]
struct Totals {
    size: u32,
    /// Treasures, Actions and Victory cards.
    types: [u32; 3],
    cost: u32,
    grants_actions: u32,
    grants_cards: u32,
    grants_buys: u32,
    value: u32,
}

impl Totals {
    fn of(zone: &Counts, view: &View) -> Self {
        let mut totals = Self::default();
        for card in view.piles.all().into_iter().filter(|&card| zone[card] > 0) {
            let (count, bonus) = (u32::from(zone[card]), card.bonus());
            let types = [card.is_treasure(), card.is_action(), card.is_victory()];
            totals.types.iter_mut().zip(types).for_each(|(sum, is)| *sum += count * u32::from(is));
            totals.size += count;
            totals.cost += count * u32::from(card.cost());
            totals.grants_actions += count * u32::from(bonus.actions);
            totals.grants_cards += count * u32::from(bonus.cards);
            totals.grants_buys += count * u32::from(bonus.buys);
            totals.value += count * u32::from(card.value());
        }
        totals
    }

    fn types(&self, whole: u32) -> [f32; 3] {
        self.types.map(|count| ratio(count, whole))
    }

    fn mean_cost(&self) -> f32 {
        ratio(self.cost, 10 * self.size)
    }
}
