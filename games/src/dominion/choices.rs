//! The choices that cards ask for: what may be picked, and what follows.

use std::mem::take;

use super::action::Move;
use super::card::Card::{self, *};
use super::counts::Counts;
use super::effect::{Effect, MILITIA_HAND, Task};
use super::game::{Cause, Game};
use super::history::{Deed, Event};
use super::player::Zones;
use crate::Seat;

impl Game {
    /// Empty if there is nothing to choose.
    pub(super) fn choices(&self, effect: Effect) -> Vec<Move> {
        let Effect { cause, seat, task, limit, picked, lowest } = effect;
        let from = match task {
            Task::Resolve => return Vec::new(),
            Task::Gain => self.supply,
            _ => *source(&mut { *self.zones(seat) }, cause),
        };
        let cards = from.kinds().filter(|&card| match (cause, task) {
            (Mine, Task::Gain) => card.is_treasure() && card.cost() <= limit,
            (_, Task::Gain) => card.cost() <= limit,
            (_, Task::Play) => card.is_action(),
            (Bandit, _) => matches!(card, Silver | Gold),
            (Bureaucrat, _) => card.is_victory(),
            (Cellar, _) => card >= lowest,
            (Chapel, _) => card >= lowest && picked < limit,
            (Militia, _) => from.size() > MILITIA_HAND,
            (Mine, _) => card.is_treasure(),
            (Moneylender, _) => card == Copper,
            (Poacher, _) => picked < limit,
            _ => true,
        });
        let is_forced =
            matches!(cause, Artisan | Bandit | Bureaucrat | Militia | Poacher | Remodel)
                || (cause, task) == (Sentry, Task::TopDeck);
        let picks = cards.map(Some).chain((!is_forced).then_some(None));
        let to_move = |pick| match task {
            Task::Discard => Some(Move::Discard(pick)),
            Task::Trash => Some(Move::Trash(pick)),
            Task::Play => Some(Move::Play(pick)),
            Task::TopDeck => Some(Move::TopDeck(pick)),
            Task::Gain | Task::Resolve => pick.map(Move::Gain),
        };
        picks.filter_map(to_move).collect()
    }

    /// `effect` is off the stack, and `card` is one of its choices.
    pub(super) fn pick(&mut self, effect: Effect, card: Card) {
        let Effect { cause, seat, task, .. } = effect;
        match (task, cause) {
            (Task::Gain, Artisan | Mine) => {
                let is_gained = u8::from(self.take_from_supply(seat, card));
                return self.players[seat].zones.hand[card] += is_gained;
            }
            (Task::Gain, _) => return self.gain_to_discard(seat, card),
            (_, Harbinger) => self.players[seat].hide_discards(),
            _ => {}
        }
        let player = &mut self.players[seat];
        source(&mut player.zones, cause)[card] -= 1;
        let deed = match task {
            Task::Discard => {
                let Zones { aside, discard, .. } = &mut player.zones;
                (if cause == Library { aside } else { discard })[card] += 1;
                Deed::Discard
            }
            Task::Trash => {
                self.trash[card] += 1;
                Deed::Trash
            }
            Task::TopDeck => {
                // Sentry's pick names the upper card.
                take(&mut player.zones.looking).cards().for_each(|under| player.put_on_top(under));
                player.put_on_top(card);
                Deed::TopDeck
            }
            _ => {
                self.put_in_play(card, if cause == ThroneRoom { 2 } else { 1 });
                Deed::Play
            }
        };
        self.note(seat, deed, Some(card), Cause::Card);

        match (cause, task) {
            (Cellar | Chapel | Militia | Poacher, _) | (Sentry, Task::Trash | Task::Discard) => {
                self.stack.push(effect.after(card));
            }
            (Bandit, _) => self.discard_revealed(seat),
            (Bureaucrat, _) => self.show(seat, Counts::one(card)),
            (Library, _) => self.read_on(effect),
            (Mine, _) => self.stack.push(effect.then(Task::Gain).up_to(card.cost() + 3)),
            (Moneylender, _) => self.turn.coins = self.turn.coins.saturating_add(3),
            (Remodel, _) => self.stack.push(effect.then(Task::Gain).up_to(card.cost() + 2)),
            _ => {}
        }
    }

    /// `effect` is off the stack, and was declined or had nothing to choose.
    pub(super) fn conclude(&mut self, effect: Effect) {
        let player = &mut self.players[effect.seat];
        match effect.cause {
            Bandit | Vassal => self.discard_revealed(effect.seat),
            Bureaucrat => self.show(effect.seat, self.zones(effect.seat).hand),
            Cellar => player.draw(effect.picked),
            Library => {
                player.zones.hand = player.zones.hand + take(&mut player.zones.looking);
                self.read_on(effect);
            }
            _ => {}
        }
    }

    fn discard_revealed(&mut self, seat: Seat) {
        for card in { self.zones(seat).looking }.cards().map(Some) {
            self.tell(Event { seat, deed: Deed::Discard, card, by_effect: true }, card);
        }
        self.players[seat].discard_loose();
    }
}

/// Where the picks of a card come from, other than its gains.
fn source(zones: &mut Zones, cause: Card) -> &mut Counts {
    match cause {
        Harbinger => &mut zones.discard,
        Bandit | Library | Sentry | Vassal => &mut zones.looking,
        _ => &mut zones.hand,
    }
}
