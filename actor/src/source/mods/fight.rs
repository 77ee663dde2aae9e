//! What we remember of the fight in progress, to fill in what mods leave out and to judge its end.

use deckhand_games::sts2::lookup;
use deckhand_games::sts2::protocol::{Action, CardOption, Choice, FightResult, Outcome, Purpose};
use deckhand_games::sts2::state::{Card, Id, Power, State};

use super::carried::Carried;
use super::marks;
use super::screen::{Aim, Prompt};

/// HP that a turn can cost by means that no intent shows.
const UNEXPLAINED_HP: i64 = 6;
/// Hits of one card that Thorns can answer.
const HITS_OF_A_CARD: i64 = 6;
/// What a Foul Potion does to the player.
const FOUL_DAMAGE: i64 = 12;
/// The cards that the Knowledge Demon offers in its own turn.
const DILEMMAS: [&str; 4] = ["DISINTEGRATION", "MIND_ROT", "SLOTH", "WASTE_AWAY"];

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
    pub potions: Carried,
    pub decisions: u32,
}

impl Fight {
    pub fn is_on(&self) -> bool {
        self.state.is_some()
    }

    /// Adds our own counts of this turn's plays to a state in which we can act.
    pub fn observe(&mut self, state: &mut State, potions: &[Id]) {
        let same_turn = self.state.as_ref().is_some_and(|last| last.turn == state.turn);
        let mut finished = std::mem::take(&mut self.resolving);
        let has_ended_turn = std::mem::take(&mut self.has_ended_turn);
        let is_same = self.state.as_ref().is_some_and(|last| is_same_position(last, state));
        // We strike off our own potions as we use them, so this one was a person's.
        let used = self.potions.update(potions.into());
        let has_same_hand = self.state.as_ref().is_some_and(|last| last.hand == state.hand);
        let is_only_a_potion = used.is_some() && same_turn && has_same_hand;
        // Its prompt may be yet to come.
        self.potions.opened = used.filter(|_| is_same);
        if is_same || is_only_a_potion {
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

    /// Takes the potions that a prompt lists. One that has gone is what a person opened it with.
    pub fn observe_prompt(&mut self, potions: Option<Vec<Id>>) {
        if let Some(potions) = potions.filter(|_| self.potions.opened.is_none()) {
            self.potions.opened = self.potions.update(potions).filter(|_| self.is_on());
        }
    }

    fn add_counts(&self, state: &mut State) {
        let player = &mut state.player;
        let counts =
            [&mut player.attacks_played, &mut player.skills_played, &mut player.powers_played];
        counts.into_iter().zip(self.played).for_each(|(count, ours)| *count = ours.max(*count));
    }

    pub fn acted(&mut self, action: Action) {
        self.has_ended_turn = action == Action::EndTurn;
        self.potions.opened = None;
        let (Some(state), Action::Play { card_idx, .. }) = (&self.state, action) else { return };
        if let Some(card) = state.hand.get(card_idx) {
            self.resolving = plays(state, card);
        }
    }

    pub fn chose(&mut self, prompt: &Prompt, picks: &[usize]) {
        if self.aim(prompt) != Aim::Discard {
            return;
        }
        let picked = picks.iter().filter_map(|&at| prompt.options.get(at));
        for card in picked.map(|option| &option.card).filter(|card| card.sly) {
            // A potion, unlike a card, has left the repeats for the first card that it sets off.
            let is_first = self.potions.opened.is_some() && self.resolving.is_empty();
            match self.state.as_ref().filter(|_| is_first) {
                Some(state) => self.resolving = plays(state, card),
                None => self.resolving.push(card.clone()),
            }
        }
    }

    fn aim(&self, prompt: &Prompt) -> Aim {
        let of_potion = self.potions.opened.as_deref().and_then(lookup::prompt_of_potion);
        let is_dilemma = prompt.options.iter().any(|option| DILEMMAS.contains(&&*option.card.id));
        prompt.aim.unwrap_or_else(|| match (self.resolving.first(), of_potion) {
            _ if is_dilemma => Aim::Other,
            (Some(card), _) if lookup::prompt_of(&card.id) == Some(Purpose::Discard) => {
                Aim::Discard
            }
            (None, Some(Purpose::Discard)) => Aim::Discard,
            (None, None) => self.aim_between_turns(prompt),
            _ => Aim::Other,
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
        let options = card_options(prompt, &state.hand);
        // A prompt that is still open takes at least one more card, whatever its counts say.
        let max_select = prompt.max.max(1);
        let min_select =
            prompt.min.max(usize::from(prompt.skip.is_none())).min(max_select).min(options.len());
        Choice { purpose, state, options, min_select, max_select }
    }

    /// Where the mod sends a prompt without the fight, the last state stands in for it.
    fn state_at(&self, prompt: &Prompt, purpose: Purpose) -> State {
        let mut state = match &self.state {
            // While the Test Subject is down, a whole fight has no enemies either.
            Some(last) if prompt.state.enemies.is_empty() && prompt.state.turn == 0 => {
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
        // Enemies do not move while a card or a potion of ours resolves.
        let is_idle = self.resolving.is_empty() && self.potions.opened.is_none();
        let incoming = match self.potions.opened.as_deref() {
            Some("FOUL_POTION") => FOUL_DAMAGE,
            _ if is_idle => incoming,
            _ => 0,
        };
        // Half as much again, for a Vulnerable that lands in the middle of the enemy turn.
        let through = (incoming * 3 / 2 + i64::from(constrict) - i64::from(player.block)).max(0);
        let gambled = through > 0 && amount(&player.powers, "THE_GAMBIT").is_some();
        let sank = is_idle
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

/// As in the simulator, an option in the hand has its upgrade there, and any other in its id.
fn card_options(prompt: &Prompt, hand: &[Card]) -> Vec<CardOption> {
    let cards = || prompt.options.iter().map(|offered| &offered.card);
    let is_held = |card: &Card| hand.iter().any(|c| marks::strip(&c.id) == marks::strip(&card.id));
    if !prompt.is_reward() && !cards().all(is_held) {
        let id = |card: &Card| format!("{}{}", card.id, if card.upgraded { "+" } else { "" });
        return cards().map(|card| CardOption { id: id(card).into(), hand_idx: None }).collect();
    }
    // A prompt may show fewer marks than the hand does.
    let unmarked = |card: &Card| Card { id: marks::strip(&card.id).to_owned().into(), ..*card };
    let mut free: Vec<_> = (0..).zip(hand).collect();
    let option = |card: &Card| {
        let exact = free.iter().position(|(_, held)| *held == card);
        let alike = || free.iter().position(|(_, held)| unmarked(held) == unmarked(card));
        match exact.or_else(alike).map(|at| free.remove(at)) {
            Some((place, held)) => CardOption { id: held.id.clone(), hand_idx: Some(place) },
            None => CardOption { id: card.id.clone(), hand_idx: None },
        }
    };
    cards().map(option).collect()
}

/// The card, once for each time that it resolves if it is the next to be played.
fn plays(state: &State, card: &Card) -> Vec<Card> {
    let has = |id| amount(&state.player.powers, id).is_some();
    let repeats = usize::from(has("BURST") && card.is_skill) + usize::from(has("DUPLICATION"));
    vec![card.clone(); 1 + repeats]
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
        fight.observe(&mut state(1, &["SURVIVOR", "FLICK_FLACK", "SLICE"]), &[]);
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
            fight.observe(&mut next, &[]);
            assert_eq!((next.player.attacks_played, next.player.skills_played), expected);
        }
    }
}
