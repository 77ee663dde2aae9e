//! Playing the steps of one round in every world, and comparing as it goes.

use std::collections::BTreeSet;

use deckhand_games::sts2::Combat;
use deckhand_games::sts2::protocol::Outcome;
use deckhand_games::sts2::state::State;

use super::action::Attempt;
use super::change::Change;
use super::guess::{self, Guess};
use super::record::{Action, Fight, Hidden, Round, Step};
use super::sight::Sight;
use super::verdict::Skip;
use super::worlds::Fit;
use super::{hand, names, patches, prompts, skip, worlds};

pub struct Replay<'a> {
    fight: &'a Fight,
    round: &'a Round,
    assumed: &'a [Hidden],
    /// Never empty.
    worlds: Vec<Combat>,
    differences: Vec<String>,
    /// The effects of a discard may still be playing out when the recorder takes its next look,
    /// so the change that it gives for the next play is not that play's alone.
    unsettled: bool,
    /// What [`Round::block_seen`] may be.
    blocks: BTreeSet<i32>,
}

impl<'a> Replay<'a> {
    pub fn new(
        fight: &'a Fight,
        round: &'a Round,
        assumed: &'a [Hidden],
        worlds: Vec<Combat>,
    ) -> Self {
        Self {
            fight,
            round,
            assumed,
            blocks: worlds.iter().map(|world| world.state().player.block).collect(),
            worlds,
            differences: Vec::new(),
            unsettled: false,
        }
    }

    /// Returns the worlds at the start of the next round, and what differed.
    pub fn play(mut self) -> Result<(Vec<Combat>, Vec<String>), Skip> {
        let mut between_turns = false;
        for (index, step) in self.round.steps.iter().enumerate() {
            between_turns |= matches!(step.action, Action::EndTurn);
            let next = self.round.steps.get(index + 1).map(|step| &step.action);
            let guess = &Guess::default();
            self.take(step, Attempt { action: &step.action, next, guess, between_turns })?;
        }
        skip::at_prompt(&self.worlds[0], None)?;
        if let Some(seen) = self.round.block_seen.filter(|seen| !self.blocks.contains(seen)) {
            let blocks = &self.blocks;
            self.differences.push(format!("player block: recorded {seen}, simulated {blocks:?}"));
        }
        Ok((self.worlds, self.differences))
    }

    fn take(&mut self, step: &Step, attempt: Attempt) -> Result<(), Skip> {
        skip::at_prompt(&self.worlds[0], Some(attempt))?;
        let mut refusal = None;
        if let Some(cards) = &step.hand {
            refusal = self.worlds.iter_mut().filter_map(|w| hand::set(w, cards).err()).last();
            let staying = (0..).zip(cards).filter(|(place, _)| !step.leaving.contains(place));
            let staying: Vec<_> = staying.map(|(_, card)| card.clone()).collect();
            if staying.len() < cards.len() {
                let mut others = self.worlds.clone();
                others.retain_mut(|world| hand::set(world, &staying).is_ok());
                self.worlds.extend(others);
            }
        }
        let (before, sight) = (self.worlds[0].state(), Sight::of(&self.worlds[0]));
        let mut paused = self.worlds[0].clone();
        drop(attempt.begin(&mut paused));
        skip::at_unanswered_prompt(self.fight, &paused, attempt)?;
        // The recorder looks as a prompt opens, and only one side has a prompt with an answer.
        let was_cut_off =
            prompts::open(&paused).is_some() != attempt.next.is_some_and(Action::is_pick);
        self.unsettled |= was_cut_off;
        let mut candidates = Vec::new();
        for world in &self.worlds {
            for mut guess in guess::all(self.fight, self.assumed, step, &world.state().hand) {
                let found = self.outcomes(world, step, Attempt { guess: &guess, ..attempt });
                let dies = found.iter().any(|(next, _)| next.outcome() == Some(Outcome::Loss));
                candidates.extend(found);
                if dies {
                    guess.has_spare_potion = true;
                    candidates.extend(self.outcomes(
                        world,
                        step,
                        Attempt { guess: &guess, ..attempt },
                    ));
                }
            }
        }
        let differences;
        (self.worlds, differences) = worlds::closest(candidates);
        let moment = describe(&step.action);
        let differences = refusal.iter().map(ToString::to_string).chain(differences);
        self.differences.extend(differences.map(|what| format!("{moment}: {what}")));
        let after = self.worlds[0].state();
        skip::after_action(self.fight, &step.action, &before, &after)?;
        if !attempt.between_turns {
            self.note_timing(&step.action, &sight, &before, &after);
            self.unsettled |= was_cut_off;
        }
        Ok(())
    }

    fn outcomes(&self, world: &Combat, step: &Step, attempt: Attempt) -> Vec<(Combat, Fit)> {
        // A turn may be ended while the winning blow is still landing.
        let idle = attempt.between_turns && world.outcome().is_some();
        let refusal = attempt.perform(&mut world.clone(), 0).err().filter(|_| !idle);
        let (before, hand) = (Sight::of(world), world.state());
        let fit = |next: &Combat| {
            let after = Sight::of(next);
            let mut fit = Fit::new(refusal.iter().map(ToString::to_string).collect());
            fit.differences.extend(step.then.differences(&after));
            fit.differences.extend(step.then.intent_differences(&after));
            // The change that wins a fight also shows block and powers being cleared away.
            let timely = !self.unsettled && !sets_off_sly(&step.action, &hand, &next.state());
            if let Some(change) =
                step.change.as_ref().filter(|_| timely && next.outcome().is_none())
            {
                fit.differences.extend(change.differences(&Change::between(&before, &after)));
            }
            if attempt.next.is_none() {
                let mut found = self.round.end.differences(&after);
                found.retain(|what| !fit.differences.contains(what));
                fit.differences.extend(found);
                fit.ahead = self.round.end.intent_differences(&after).len();
            }
            // A recording shows one of a power's copies, and the simulator their sum.
            for power in next.powers_in_copies() {
                fit.differences.retain(|what| !what.contains(&format!("player {power}")));
            }
            fit
        };
        let perform = |world: &mut Combat, roll| {
            drop(attempt.perform(world, roll));
            patches::drop_plans(self.fight, world);
        };
        worlds::outcomes(world, perform, fit)
    }

    fn note_timing(&mut self, action: &Action, sight: &Sight, before: &State, after: &State) {
        let changed = || !Change::between(sight, &Sight::of(&self.worlds[0])).is_empty();
        self.unsettled = match action {
            Action::Pick(_) => changed(),
            _ => sets_off_sly(action, before, after),
        };
        let unseen = |state: &State| state.hand.iter().filter(|it| names::is_unseen(it)).count();
        let looks_again = match action {
            Action::Pick(_) => unseen(before) + unseen(after) > 0,
            // A drawn card that is played and draws another leaves the count as it was.
            _ => {
                unseen(after) > 0 && after.hand.len() >= before.hand.len()
                    || unseen(after) > unseen(before)
                    || after.enemies.len() != before.enemies.len()
            }
        };
        if looks_again {
            self.blocks.extend(self.worlds.iter().map(|world| world.state().player.block));
        }
    }
}

fn sets_off_sly(action: &Action, before: &State, after: &State) -> bool {
    skip::discarded_unasked(action, before, after).iter().any(|card| card.sly)
}

fn describe(action: &Action) -> String {
    match action {
        Action::Play(play) => format!("playing {}", play.card),
        Action::Pick(_) | Action::PickPlaces(_) => "picking cards".to_owned(),
        Action::Potion(potion, _) => format!("using {potion}"),
        Action::Adopt(_) => "playing a card".to_owned(),
        Action::EndTurn => "ending the turn".to_owned(),
    }
}
