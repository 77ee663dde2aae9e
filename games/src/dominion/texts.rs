//! What each Action does when it is played, up to its first choice.

use super::card::Card::{self, *};
use super::counts::Counts;
use super::effect::{Effect, Task};
use super::game::{Cause, Game};
use super::history::Deed;
use crate::Seat;

const LIBRARY_HAND: u32 = 7;

impl Game {
    pub(super) fn resolve(&mut self, effect: Effect) {
        let (Effect { cause, seat, .. }, turn) = (effect, &mut self.turn);
        let bonus = cause.bonus();
        turn.actions = turn.actions.saturating_add(bonus.actions);
        turn.buys = turn.buys.saturating_add(bonus.buys);
        turn.coins = turn.coins.saturating_add(bonus.coins);
        turn.actions_played = turn.actions_played.saturating_add(1);
        self.players[seat].draw(bonus.cards);

        match cause {
            Artisan => {
                self.stack.extend([effect.then(Task::TopDeck), effect.then(Task::Gain).up_to(5)])
            }
            Bandit => self.gain_to_discard(seat, Gold),
            Bureaucrat if self.take_from_supply(seat, Silver) => {
                self.players[seat].put_on_top(Silver)
            }
            Cellar => self.stack.push(effect.then(Task::Discard)),
            Chapel => self.stack.push(effect.then(Task::Trash).up_to(4)),
            CouncilRoom => self.players[seat.other()].draw(1),
            Harbinger => self.stack.push(effect.then(Task::TopDeck)),
            Library => self.read_on(effect),
            Merchant => self.turn.merchants += 1,
            Mine | Moneylender | Remodel => self.stack.push(effect.then(Task::Trash)),
            Poacher => {
                self.stack
                    .push(effect.then(Task::Discard).up_to(self.piles.empty_in(&self.supply)));
            }
            Sentry => {
                self.players[seat].look(2);
                self.stack
                    .extend([Task::TopDeck, Task::Discard, Task::Trash].map(|t| effect.then(t)));
            }
            ThroneRoom => self.stack.push(effect.then(Task::Play)),
            Vassal => {
                self.players[seat].look(1);
                self.stack.push(effect.then(Task::Play));
            }
            Workshop => self.stack.push(effect.then(Task::Gain).up_to(4)),
            _ => {}
        }
        if cause.is_attack() {
            self.attack(cause, seat.other());
        }
    }

    fn attack(&mut self, cause: Card, victim: Seat) {
        if self.zones(victim).hand[Moat] > 0 {
            return self.show(victim, Counts::one(Moat));
        }
        let task = match cause {
            Bandit => {
                self.players[victim].look(2);
                Task::Trash
            }
            Bureaucrat => Task::TopDeck,
            Militia => Task::Discard,
            _ => return self.gain_to_discard(victim, Curse),
        };
        self.stack.push(Effect::new(cause, victim, task));
    }

    /// Library draws until it is done, or has to ask about an Action.
    pub(super) fn read_on(&mut self, effect: Effect) {
        let player = &mut self.players[effect.seat];
        while player.zones.hand.size() < LIBRARY_HAND
            && let Some(card) = player.take_top()
        {
            if card.is_action() {
                player.zones.looking[card] += 1;
                return self.stack.push(effect.then(Task::Discard));
            }
            player.zones.hand[card] += 1;
        }
        player.discard_loose();
    }

    /// Whether the pile had one. The caller puts the card where it goes.
    pub(super) fn take_from_supply(&mut self, seat: Seat, card: Card) -> bool {
        let Some(left) = self.supply[card].checked_sub(1) else { return false };
        self.supply[card] = left;
        self.note(seat, Deed::Gain, Some(card), Cause::Card);
        true
    }

    pub(super) fn gain_to_discard(&mut self, seat: Seat, card: Card) {
        if self.take_from_supply(seat, card) {
            self.players[seat].gain(card);
        }
    }
}
