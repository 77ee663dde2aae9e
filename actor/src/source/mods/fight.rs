//! What we remember of the fight in progress, to fill in what mods leave out and to judge its end.

use deckhand_games::sts2::lookup;
use deckhand_games::sts2::protocol::{Action, CardOption, Choice, FightResult, Outcome, Purpose};
use deckhand_games::sts2::state::{Card, Power, State};

use super::screen::{Aim, Prompt};

/// HP that a turn can cost by means that no intent shows.
const UNEXPLAINED_HP: i64 = 6;
/// Hits of one card that Thorns can answer.
const HITS_OF_A_CARD: i64 = 6;

#[derive(Default)]
pub(super) struct Fight {
    /// The latest state in which we could act; `None` between fights.
    state: Option<State>,
    /// Attacks, skills and powers finished this turn.
    played: [i32; 3],
    /// Plays that have begun since then: our card, and the Sly ones that it discarded.
    resolving: Vec<Card>,
    /// Whether our last move was to end the turn.
    has_ended_turn: bool,
    pub decisions: u32,
}

impl Fight {
    pub fn is_on(&self) -> bool {
        self.state.is_some()
    }

    /// Adds our own counts of this turn's plays to a state in which we can act.
    pub fn observe(&mut self, state: &mut State) {
        let same_turn = self.state.as_ref().is_some_and(|last| last.turn == state.turn);
        let mut finished = std::mem::take(&mut self.resolving);
        let has_ended_turn = std::mem::take(&mut self.has_ended_turn);
        if self.state.as_ref().is_some_and(|last| is_same_position(last, state)) {
            // The game dropped our move.
            finished.clear();
        } else if !same_turn || has_ended_turn {
            self.played = [0; 3];
        }
        // After an end of turn, only the discard of Tools of the Trade can have played a card.
        for card in finished {
            for (count, is_kind) in
                self.played.iter_mut().zip([card.is_attack, card.is_skill, card.is_power])
            {
                *count += i32::from(is_kind);
            }
        }
        self.add_counts(state);
        self.state = Some(state.clone());
        self.decisions += 1;
    }

    fn add_counts(&self, state: &mut State) {
        let player = &mut state.player;
        let counts =
            [&mut player.attacks_played, &mut player.skills_played, &mut player.powers_played];
        counts.into_iter().zip(self.played).for_each(|(count, ours)| *count = ours.max(*count));
    }

    pub fn acted(&mut self, action: Action) {
        self.has_ended_turn = action == Action::EndTurn;
        let (Some(state), Action::Play { card_idx, .. }) = (&self.state, action) else { return };
        let bursts = amount(&state.player.powers, "BURST").is_some();
        if let Some(card) = state.hand.get(card_idx) {
            self.resolving = vec![card.clone(); if bursts && card.is_skill { 2 } else { 1 }];
        }
    }

    pub fn chose(&mut self, prompt: &Prompt, picks: &[usize]) {
        if self.aim(prompt) == Aim::Discard {
            let picked = picks.iter().filter_map(|&at| prompt.options.get(at));
            self.resolving.extend(picked.map(|option| option.card.clone()).filter(|card| card.sly));
        }
    }

    fn aim(&self, prompt: &Prompt) -> Aim {
        prompt.aim.unwrap_or_else(|| match self.resolving.first() {
            Some(card) if lookup::prompt_of(&card.id) == Some(Purpose::Discard) => Aim::Discard,
            Some(_) => Aim::Other,
            None => self.aim_between_turns(prompt),
        })
    }

    /// Of a prompt that follows no card of ours, and does not say what it is for.
    fn aim_between_turns(&self, prompt: &Prompt) -> Aim {
        let state = self.state.as_ref().unwrap_or(&prompt.state);
        let has = |id| amount(&state.player.powers, id).is_some();
        let has_tools = has("TOOLS_OF_THE_TRADE");
        // In older games Well-Laid Plans asks for cards to keep. The discard of Tools is no option.
        let (has_plans, is_optional) = (has("WELL_LAID_PLANS"), prompt.min == 0);
        let retains = match self.has_ended_turn {
            true => is_optional || has_plans && !has_tools,
            false => is_optional && has_plans,
        };
        if retains {
            Aim::Retain
        } else if self.has_ended_turn && !has_tools || !self.is_on() && state.hand.is_empty() {
            Aim::Other
        } else {
            Aim::Discard
        }
    }

    /// The places of the options that are worth asking about. The simulator has no prompt to retain
    /// or to exhaust, so a model has not learned that statuses and curses are the ones to lose.
    pub fn shortlist(&self, prompt: &Prompt) -> Vec<usize> {
        let all = 0..prompt.options.len();
        let (junk, useful): (Vec<_>, Vec<_>) =
            all.clone().partition(|&at| is_junk(&prompt.options[at].card));
        let least = prompt.min.max(usize::from(prompt.skip.is_none()));
        match self.aim(prompt) {
            Aim::Retain if useful.len() >= least => useful,
            Aim::Exhaust if junk.len() >= least.max(1) => junk,
            _ => all.collect(),
        }
    }

    pub fn choice(&self, prompt: &Prompt) -> Choice {
        let purpose = self.aim(prompt).into();
        let state = self.state_at(prompt, purpose);
        let mut taken = Vec::new();
        let option = |card: &Card| {
            let fits = |at: &usize| state.hand[*at] == *card && !taken.contains(at);
            let hand_idx = (0..state.hand.len()).find(fits).inspect(|&at| taken.push(at));
            CardOption { id: card.id.clone(), hand_idx: hand_idx.map(|at| at as i32) }
        };
        let options: Vec<_> =
            prompt.options.iter().map(|offered| &offered.card).map(option).collect();
        // A prompt that is still open takes at least one more card, whatever its counts say.
        let max_select = prompt.max.max(1);
        let min_select =
            prompt.min.max(usize::from(prompt.skip.is_none())).min(max_select).min(options.len());
        Choice { purpose, state, options, min_select, max_select }
    }

    /// Where the mod sends a prompt without the fight, the last state stands in for it.
    fn state_at(&self, prompt: &Prompt, purpose: Purpose) -> State {
        let mut state = match &self.state {
            Some(last) if prompt.state.enemies.is_empty() => {
                let mut state = last.clone();
                if let Some(card) = self.resolving.first() {
                    state.player.energy = state.player.energy.saturating_sub(card.cost).max(0);
                    state.hand.iter().position(|held| held == card).map(|at| state.hand.remove(at));
                }
                if purpose == Purpose::Discard {
                    state.hand = prompt.options.iter().map(|option| option.card.clone()).collect();
                }
                if prompt.state.player.max_hp > 0 {
                    state.player.hp = prompt.state.player.hp;
                }
                state
            }
            _ => prompt.state.clone(),
        };
        if self.state.as_ref().is_some_and(|last| last.turn == state.turn) {
            self.add_counts(&mut state);
        }
        state
    }

    /// Whether the last state held enough danger to kill. Some builds report a crash as a death.
    pub fn could_have_died(&self) -> bool {
        let Some(State { player, enemies, hand, .. }) = &self.state else { return false };
        let attack = |damage: i32, hits: i32| {
            i64::from(damage.clamp(0, 9999)) * i64::from(hits.clamp(0, 999))
        };
        let incoming: i64 = enemies.iter().map(|e| attack(e.intent_damage, e.intent_hits)).sum();
        let thorns: i64 = enemies.iter().map(|e| HITS_OF_A_CARD * i64::from(e.thorns)).sum();
        let junk = hand.iter().filter(|card| is_junk(card));
        let constrict = amount(&player.powers, "CONSTRICT").unwrap_or(0);
        // Enemies do not move while a card of ours resolves.
        let incoming = if self.resolving.is_empty() { incoming } else { 0 };
        // Half as much again, for a Vulnerable that lands in the middle of the enemy turn.
        let through = (incoming * 3 / 2 + i64::from(constrict) - i64::from(player.block)).max(0);
        let gambled = through > 0 && amount(&player.powers, "THE_GAMBIT").is_some();
        let sank = self.resolving.is_empty()
            && enemies.iter().any(|e| amount(&e.powers, "SANDPIT").is_some_and(|turns| turns <= 1));
        gambled
            || sank
            || through + thorns + UNEXPLAINED_HP * (1 + junk.count() as i64) >= player.hp.into()
    }

    /// `after` has the player's HP on the screen that followed, if the mod sent it.
    pub fn end(&mut self, outcome: Outcome, after: Option<&State>) -> FightResult {
        let mut state = std::mem::take(self).state;
        if let Some((state, after)) =
            state.as_mut().zip(after.filter(|after| after.player.max_hp > 0))
        {
            state.player.hp = after.player.hp;
        }
        FightResult { outcome, state }
    }
}

fn is_same_position(one: &State, other: &State) -> bool {
    let numbers = |state: &State| (state.turn, state.player.energy, state.player.block);
    numbers(one) == numbers(other) && one.hand == other.hand && one.enemies == other.enemies
}

fn amount(powers: &[Power], id: &str) -> Option<i32> {
    powers.iter().find(|power| power.id == id).map(|power| power.amount)
}

/// A status or a curse.
fn is_junk(card: &Card) -> bool {
    !(card.is_attack || card.is_skill || card.is_power)
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::super::Format;
    use super::super::screen::Screen;
    use super::*;

    fn state(turn: i32, hand: &[&str]) -> State {
        let hand = hand.iter().map(|id| lookup::card(id).unwrap()).collect();
        let mut state = State { turn, hand, ..State::default() };
        state.player.energy = 3;
        state
    }

    #[test]
    fn a_bare_prompt_gets_the_last_state_and_plays_are_counted_as_the_simulator_does() {
        let mut fight = Fight::default();
        fight.observe(&mut state(1, &["SURVIVOR", "FLICK_FLACK", "SLICE"]));
        fight.acted(Action::Play { card_idx: 0, target_idx: -1 });
        let message =
            json!({"type": "card_select", "cards": [{"id": "FLICK_FLACK"}, {"id": "SLICE"}]});
        let Screen::Prompt(prompt) = Format::Tcp.translate(&message).unwrap() else { panic!() };
        let choice = fight.choice(&prompt);
        assert_eq!((choice.purpose, choice.options[1].hand_idx), (Purpose::Discard, Some(1)));
        assert_eq!((choice.state.player.energy, choice.state.player.skills_played), (2, 0));

        fight.chose(&prompt, &[0]);
        for (turn, expected) in [(1, (1, 1)), (1, (1, 1)), (2, (0, 0))] {
            let mut next = state(turn, &["SLICE"]);
            fight.observe(&mut next);
            assert_eq!((next.player.attacks_played, next.player.skills_played), expected);
        }
    }
}
