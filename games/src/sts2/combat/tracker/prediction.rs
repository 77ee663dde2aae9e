//! One guess at what happened between two public states, and how wrong it was.

use arrayvec::ArrayVec;

use super::bodies::Monsters;
use super::intents::IntentFaults;
use super::shown::{Picking, Shown};
use crate::sts2::combat::card::Card;
use crate::sts2::combat::piles::Zone;
use crate::sts2::combat::stack::Task;
use crate::sts2::combat::{Combat, Forced, MAX_HAND, Prompt};
use crate::sts2::potion::Move;
use crate::sts2::protocol::{Action, Answer, Purpose};
use crate::sts2::rules::pick::Pick;
use crate::sts2::rules::trigger::Side;

pub(super) struct Prediction {
    /// The move that was tried. `None` is no move at all.
    pub answer: Option<Move>,
    /// Corrected to the new state.
    pub combat: Combat,
    /// The move leads to the hand and the turn that the game shows.
    pub fits_hand: bool,
    /// It took a roll, a draw or a pick that the game did not show, so errors prove nothing.
    pub is_guess: bool,
    /// The game asks for cards, and the simulator does not.
    pub missed_prompt: bool,
    /// What was wrong: the player's HP, block or powers; the energy or the size of the hand.
    pub player: bool,
    pub resources: bool,
    pub enemies: Monsters,
    pub intents: IntentFaults,
}

impl Prediction {
    /// `None` if the simulator does not allow the answer. `seed` decides its rolls.
    pub fn new(before: &Combat, answer: Option<&Move>, shown: &Shown, seed: u64) -> Option<Self> {
        let mut combat = before.clone();
        combat.reseed(seed);
        combat.forced.coming_hand = Some(shown.hand.clone());
        combat.forced.created = combat.newcomers(shown).iter().map(|card| card.id).collect();
        let dice = combat.dice.clone();
        answer.map_or(Ok(()), |answer| combat.make(answer)).ok()?;
        let has_picked = combat.guess_picks(shown, seed);
        let ends_turn = answer == Some(&Answer::Act(Action::EndTurn).into());
        let has_strayed = std::mem::take(&mut combat.forced).has_strayed && !ends_turn;
        let was_over = combat.resume();
        let is_on_time = shown.state.turn == 0 || shown.state.turn == combat.turn;
        let missed_prompt = match (combat.prompt(), shown.picking) {
            // Some bridges cannot tell what a prompt is for. Between turns it may be another.
            (Some(own), Some(real)) => ends_turn && own.purpose() != real.purpose,
            (own, real) => own.is_some() != real.is_some(),
        };
        // At a prompt, the HP that a newcomer rolled stays uncorrected.
        let has_rolled = combat.dice.targets != dice.targets
            || shown.picking.is_some() && combat.dice.line_up != dice.line_up;
        let mut prediction = Self {
            answer: answer.cloned(),
            fits_hand: is_on_time && (ends_turn || combat.holds_same_cards(shown)),
            is_guess: has_picked || has_strayed || has_rolled,
            missed_prompt,
            player: was_over,
            resources: false,
            enemies: Monsters::new(),
            intents: IntentFaults::default(),
            combat,
        };
        match shown.picking {
            None => prediction.correct(before, shown),
            // Some bridges repeat the last state at a prompt, so only a new turn's is believed.
            Some(_) if prediction.missed_prompt || ends_turn && is_on_time => {
                prediction.correct(before, shown);
                prediction.is_guess = true;
            }
            Some(_) => prediction.combat.correct_hand(shown),
        }
        if let Some(picking) = shown.picking {
            prediction.is_guess |= !prediction.combat.adopt_prompt(picking);
        }
        Some(prediction)
    }

    fn correct(&mut self, before: &Combat, shown: &Shown) {
        let combat = &mut self.combat;
        self.resources = combat.energy != shown.state.player.energy
            || combat.piles.zone(Zone::Hand).len() != shown.hand.len();
        self.player |= combat.correct_player(shown, before);
        combat.correct_relics(shown);
        self.enemies = combat.correct_enemies(shown, before);
        self.intents = combat.correct_intents(shown, true);
        combat.correct_cards(shown);
        combat.correct_marks(shown);
    }

    /// Whether the move's result was not the game's. An intent is no part of that.
    pub fn has_failed(&self) -> bool {
        self.missed_prompt || self.player || self.resources || !self.enemies.is_empty()
    }

    /// How many things were wrong.
    pub fn errors(&self) -> usize {
        let flags = [self.missed_prompt, self.player, self.resources];
        flags.into_iter().filter(|&is_wrong| is_wrong).count()
            + self.enemies.len()
            + self.intents.count()
    }
}

impl Combat {
    /// The cards of the game's hand that the simulated one lacks.
    fn newcomers(&self, shown: &Shown) -> ArrayVec<Card, MAX_HAND> {
        let mut new = shown.hand.clone();
        for card in self.hand() {
            new.iter().position(|other| other.id == self.piles[card].id).map(|at| new.remove(at));
        }
        new
    }

    /// Answers the prompts that the game did not pass on, or that were not for cards of the hand,
    /// by how its hand has changed. Where that tells nothing, `seed` does. Returns whether there
    /// were any.
    fn guess_picks(&mut self, shown: &Shown, seed: u64) -> bool {
        let is_unseen = |prompt: &Prompt| shown.picking.is_none() || !prompt.is_from_hand();
        let mut was_asked = false;
        while let Some(prompt) = self.prompt.clone().filter(|it| is_unseen(it) && !self.is_over()) {
            let from_hand = prompt.is_from_hand();
            let mut held = if from_hand { shown.hand.clone() } else { self.newcomers(shown) };
            let has_moved = |&option: &usize| {
                let card = self.piles[prompt.cards[option]];
                let place = held.iter().position(|other| other.is_like(card));
                place.map(|at| held.remove(at)).is_some() != from_hand
            };
            let (mut picks, mut others): (Vec<_>, Vec<_>) =
                (0..prompt.count()).partition(has_moved);
            let count = picks.len().clamp(prompt.min_select, prompt.max_select);
            if !from_hand && !others.is_empty() {
                let turns = seed as usize % others.len();
                others.rotate_left(turns);
            }
            picks.extend(others);
            self.choose(&picks[..count]).expect("the picks are distinct options");
            was_asked = true;
        }
        was_asked
    }

    /// Takes back an end that the real fight has not reached. Returns whether there was one.
    fn resume(&mut self) -> bool {
        if self.outcome.take().is_none() {
            return false;
        }
        (self.prompt, self.side, self.forced) = (None, Side::Player, Forced::default());
        self.stack.clear();
        self.piles.send_all(Zone::Play, Zone::Discard);
        self.piles.send_all(Zone::Aside, Zone::Discard);
        true
    }

    /// Opens the game's prompt. Returns whether the simulator knows what follows it.
    pub(super) fn adopt_prompt(&mut self, picking: &Picking) -> bool {
        let own = self.prompt.take();
        let guessed = if picking.min == 0 && self.turn == 1 { Pick::Redraw } else { Pick::Discard };
        let pick = own.as_ref().map_or(guessed, |own| own.pick);
        // Some bridges ask for one card at a time.
        let later = own.as_ref().map_or(0, |own| own.min_select.saturating_sub(picking.max));
        if later > 0 {
            self.push(Task::Ask(pick, later as u8));
        }
        let options: ArrayVec<u8, MAX_HAND> = picking.places.iter().map(|&at| at as u8).collect();
        let hand = self.hand();
        let cards = options.iter().filter_map(|&at| hand.get(usize::from(at)).copied()).collect();
        self.prompt =
            Some(Prompt { pick, cards, options, min_select: picking.min, max_select: picking.max });
        own.is_some() && later == 0
    }
}

/// Whether the simulator can open this prompt without having been led to it.
pub(super) fn can_guess(picking: Option<&Picking>) -> bool {
    picking.is_none_or(|picking| picking.purpose == Purpose::Discard)
}
