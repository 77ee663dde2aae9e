//! Playing the steps of one round in every world, and comparing as it goes.

use std::collections::BTreeSet;

use deckhand_games::sts2::Combat;
use deckhand_games::sts2::state::State;

use super::action::perform;
use super::change::Change;
use super::names::UNSEEN;
use super::record::{Action, Fight, Round, Step};
use super::sight::Sight;
use super::verdict::{Skip, Verdict};
use super::worlds::Fit;
use super::{resync, skip, worlds};

impl Verdict {
    pub fn agrees(&self) -> bool {
        matches!(self, Self::Checked(differences) if differences.is_empty())
    }

    pub fn disagrees(&self) -> bool {
        matches!(self, Self::Checked(differences) if !differences.is_empty())
    }
}

pub struct Replay<'a> {
    fight: &'a Fight,
    round: &'a Round,
    doubled: &'a [&'a str],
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
        doubled: &'a [&'a str],
        worlds: Vec<Combat>,
    ) -> Self {
        Self {
            fight,
            round,
            doubled,
            blocks: worlds.iter().map(|world| world.state().player.block).collect(),
            worlds,
            differences: Vec::new(),
            unsettled: false,
        }
    }

    /// Returns the worlds at the start of the next round, and what differed.
    pub fn play(mut self) -> Result<(Vec<Combat>, Vec<String>), Skip> {
        for (index, step) in self.round.steps.iter().enumerate() {
            let last = index + 1 == self.round.steps.len();
            // A turn may be ended while the winning blow is still landing.
            let idle = matches!(step.action, Action::EndTurn) && self.worlds[0].outcome().is_some();
            self.take(step, last.then_some(&self.round.end), idle)?;
        }
        skip::at_prompt(&self.worlds[0], None)?;
        if let Some(seen) = self.round.block_seen.filter(|seen| !self.blocks.contains(seen)) {
            let blocks = &self.blocks;
            self.differences.push(format!("player block: recorded {seen}, simulated {blocks:?}"));
        }
        Ok((self.worlds, self.differences))
    }

    fn take(&mut self, step: &Step, end: Option<&Sight>, idle: bool) -> Result<(), Skip> {
        skip::at_prompt(&self.worlds[0], Some(&step.action))?;
        let mut refusal = None;
        if let Some(hand) = &step.hand {
            refusal = self.worlds.iter_mut().filter_map(|w| resync::set_hand(w, hand).err()).last();
        }
        let (before, sight) = (self.worlds[0].state(), Sight::of(&self.worlds[0]));
        let doubled = matches!(&step.action, Action::Play(p) if self.doubled.contains(&&*p.card));
        let mut candidates = Vec::new();
        for world in &self.worlds {
            for &twice in &[false, true][..=usize::from(doubled)] {
                candidates.extend(self.outcomes(world, step, end, twice, idle));
            }
        }
        let differences;
        (self.worlds, differences) = worlds::closest(candidates);
        let moment = describe(&step.action);
        let differences = refusal.iter().map(ToString::to_string).chain(differences);
        self.differences.extend(differences.map(|what| format!("{moment}: {what}")));
        let after = self.worlds[0].state();
        skip::after_action(self.fight, &step.action, &before, &after)?;
        self.note_timing(&step.action, &sight, &before, &after);
        Ok(())
    }

    fn outcomes(
        &self,
        world: &Combat,
        step: &Step,
        end: Option<&Sight>,
        twice: bool,
        idle: bool,
    ) -> Vec<(Combat, Fit)> {
        let act = |world: &mut Combat| perform(world, &step.action, twice);
        let refusal = act(&mut world.clone()).err().filter(|_| !idle);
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
            if let Some(end) = end {
                let mut found = end.differences(&after);
                found.retain(|what| !fit.differences.contains(what));
                fit.differences.extend(found);
                fit.ahead = end.intent_differences(&after).len();
            }
            fit
        };
        worlds::outcomes(world, |world| drop(act(world)), fit)
    }

    fn note_timing(&mut self, action: &Action, sight: &Sight, before: &State, after: &State) {
        let changed = || !Change::between(sight, &Sight::of(&self.worlds[0])).is_empty();
        self.unsettled = match action {
            Action::Pick(_) => changed(),
            _ => sets_off_sly(action, before, after),
        };
        let unseen = |state: &State| state.hand.iter().filter(|card| card.id == UNSEEN).count();
        let looks_again = match action {
            Action::EndTurn => false,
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
        Action::GainDexterity(_) | Action::GainCards(_) => "using a potion".to_owned(),
        Action::Adopt(_) => "playing a card".to_owned(),
        Action::EndTurn => "ending the turn".to_owned(),
    }
}
