//! The player's moves in a fight, and its end.

use std::hash::BuildHasher;

use anyhow::anyhow;
use deckhand_common::rollout::MAX_STEPS;
use deckhand_games::sts2::protocol::{Outcome, Request};
use deckhand_games::sts2::state::State;

use super::running::Effort;
use super::{Asked, ModBridge, TRIES_OF_A_MOVE};
use crate::source::mods::screen::{Combat, Ending, Screen};
use crate::source::mods::watch::Trouble;

impl ModBridge {
    /// The fight's result, if this screen shows that it is over. A lack of enemies never does:
    /// some come back.
    pub(super) fn ending(&mut self, screen: &Screen) -> Result<Option<Request>, Trouble> {
        let (outcome, after) = match screen {
            Screen::Prompt(prompt) if prompt.is_reward() => (Outcome::Win, Some(&prompt.state)),
            Screen::Place(place) if place.in_run => (Outcome::Win, place.state.as_ref()),
            Screen::RunOver { ending: Ending::Victory, .. } => (Outcome::Win, None),
            Screen::RunOver { ending: Ending::Death, .. } => (Outcome::Loss, None),
            Screen::RunOver { ending: Ending::Doubtful, .. } if self.fight.could_have_died() => {
                (Outcome::Loss, None)
            }
            Screen::RunOver { .. } | Screen::Place(_) => {
                return Err(Trouble::Broken(anyhow!(
                    "a fight that we could not yet have lost gave way to {screen}"
                )));
            }
            _ => return Ok(None),
        };
        self.journal.has_won = outcome == Outcome::Win && self.journal.is_at_last_boss();
        self.effort = Effort::default();
        self.troubles_in_a_row = 0;
        self.notice = String::new();
        self.tried.clear();
        self.trust_relics();
        Ok(Some(Request::Result(self.fight.end(outcome, after))))
    }

    pub(super) fn decide(
        &mut self,
        mut combat: Combat,
        is_unchanged: bool,
    ) -> Result<Request, Trouble> {
        if self.fight.decisions > MAX_STEPS {
            return Err(Trouble::Broken(anyhow!("a fight went on for over {MAX_STEPS} moves")));
        }
        if is_unchanged {
            *self.tried.entry(self.last_move).or_default() += 1;
            self.fight.potions.note_failure();
            self.complain("a move had no effect; playing on from the unchanged screen");
        }
        let screen = self.hasher.hash_one(format!("{combat:?}"));
        combat.moves.retain(|(_, command)| {
            self.tries(self.hasher.hash_one((screen, command))) < TRIES_OF_A_MOVE
        });
        if combat.moves.is_empty() {
            self.tried.clear();
            return Err(Trouble::Stalled);
        }
        self.last_move = screen;
        self.note_deck(&combat.state);
        if !self.fight.is_on() {
            self.journal.begin_fight(self.format, &combat.state);
            self.advised = None;
        }
        self.withhold_failing(&mut combat.potions);
        self.fight.observe(&mut combat.state, &combat.potions.held);
        self.belt = combat.potions.belt();
        let request = Request::Decision(combat.decision());
        self.asked = Some(Asked::Move(combat));
        Ok(request)
    }

    /// At the start of a fight, the hand and the piles are the deck.
    fn note_deck(&mut self, state: &State) {
        if !self.fight.is_on() && state.turn <= 1 {
            let hand = state.hand.iter().map(|card| &card.id).filter(|id| *id != "SHIV");
            let hand = hand.filter(|_| !state.draw_pile.is_empty());
            self.deck = hand.chain(&state.draw_pile).chain(&state.discard_pile).cloned().collect();
        }
    }
}
