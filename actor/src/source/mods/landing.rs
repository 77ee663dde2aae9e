//! Evidence that a move has run its course. A mod can offer the next move while the last one is
//! still being animated, and such a state may stand still for any length of time.

use deckhand_games::sts2::forecast::Forecast;
use deckhand_games::sts2::lookup;
use deckhand_games::sts2::protocol::Action;
use deckhand_games::sts2::state::{Card, Id, Player, State};

use super::marks;
use super::screen::Combat;

/// A move that has been sent.
pub(super) enum InFlight {
    Action(Landing),
    /// `place` is among the potions of `before`.
    Potion {
        before: Combat,
        place: usize,
    },
}

impl InFlight {
    pub fn shows_in(&self, now: &Combat) -> bool {
        match self {
            Self::Action(landing) => landing.shows_in(&now.state),
            Self::Potion { before, place } => has_taken_effect(before, *place, now),
        }
    }
}

/// That a potion has left its slot does not show that it has acted. Something else must have
/// changed too, if only the other slots.
fn has_taken_effect(before: &Combat, place: usize, now: &Combat) -> bool {
    let (old, new) = (&before.potions.held, &now.potions.held);
    let others = old.iter().enumerate().filter(|&(at, _)| at != place).map(|(_, id)| id);
    let has_acted = before.state != now.state || others.ne(new);
    !is_ending(&before.state, &now.state)
        && (now.state.turn != before.state.turn || old != new && has_acted)
}

/// With no enemy left, most likely. But the turn goes on while the Test Subject is down.
fn is_ending(before: &State, now: &State) -> bool {
    let mut powers = before.enemies.iter().flat_map(|enemy| &enemy.powers);
    now.enemies.is_empty()
        && !before.enemies.is_empty()
        && !powers.any(|power| power.id == "ADAPTABLE")
}

/// A play or an end of turn, with the state in which it was chosen.
#[derive(Clone)]
pub(super) struct Landing {
    pub before: State,
    pub action: Action,
}

impl Landing {
    pub fn shows_in(&self, now: &State) -> bool {
        if is_ending(&self.before, now) {
            return false;
        }
        match self.action {
            _ if now.turn != self.before.turn => true,
            Action::Play { card_idx, .. } => {
                self.before.hand.get(card_idx).is_none_or(|card| self.has_resolved(card, now))
            }
            _ => self.is_extra_turn(now),
        }
    }

    /// Mods number rounds, and an extra turn is in the same one. It brings new cards or energy.
    fn is_extra_turn(&self, now: &State) -> bool {
        let is_drawn = |card: &Card| held(now, &card.id) > held(&self.before, &card.id);
        now.player.energy > self.before.player.energy || now.hand.iter().any(is_drawn)
    }

    /// While a card resolves, it is neither in the hand nor in a pile.
    fn has_resolved(&self, card: &Card, now: &State) -> bool {
        let before = &self.before;
        let ids = |state: &State| state.hand.iter().map(|card| card.id.clone()).collect::<Vec<_>>();
        if ids(before) == ids(now) && sizes(before) == sizes(now) {
            return false;
        }
        // An empty list and no list look the same.
        let is_blind = [before, now].iter().all(|state| sizes(state) == [None; 3]);
        let shivs = i64::from(Forecast::new(before).card(card).shivs);
        let missing = if is_blind { 0 } else { total(before) + shivs - total(now) };
        let is_in_a_pile = match are_piles_named(now) {
            true => copies(now, &card.id) >= copies(before, &card.id),
            false => missing <= 0,
        };
        // A Power goes to no pile. A card of unknown type may be one.
        let has_empowered = missing <= 1 && powers(&now.player) != powers(&before.player);
        match card {
            Card { is_power: true, .. } => has_empowered,
            Card { is_attack: false, is_skill: false, .. } => has_empowered || is_in_a_pile,
            _ => is_in_a_pile,
        }
    }
}

fn piles(state: &State) -> [(&[Id], Option<i32>); 3] {
    [
        (&state.draw_pile, state.draw_size),
        (&state.discard_pile, state.discard_size),
        (&state.exhaust_pile, state.exhaust_size),
    ]
}

fn sizes(state: &State) -> [Option<i64>; 3] {
    piles(state)
        .map(|(ids, size)| size.map(i64::from).or((!ids.is_empty()).then_some(ids.len() as i64)))
}

fn total(state: &State) -> i64 {
    state.hand.len() as i64 + sizes(state).into_iter().flatten().sum::<i64>()
}

/// Whether the piles are listed in full, and in a language whose names give ids.
fn are_piles_named(state: &State) -> bool {
    let piles = piles(state);
    piles.iter().all(|(ids, size)| size.is_none_or(|size| size as usize == ids.len()))
        && piles.iter().flat_map(|pile| pile.0).any(|id| lookup::card(id).is_some())
}

/// Marks come and go, and most mods show none in the piles.
fn held(state: &State, id: &str) -> usize {
    state.hand.iter().filter(|card| marks::strip(&card.id) == marks::strip(id)).count()
}

fn copies(state: &State, id: &str) -> usize {
    let piled = piles(state).into_iter().flat_map(|pile| pile.0);
    held(state, id) + piled.filter(|own| marks::strip(own) == marks::strip(id)).count()
}

/// The player, less what any card play changes.
fn powers(player: &Player) -> Player {
    let (attacks_played, skills_played, powers_played) = (0, 0, 0);
    Player {
        hp: 0,
        energy: 0,
        block: 0,
        attacks_played,
        skills_played,
        powers_played,
        ..player.clone()
    }
}

#[cfg(test)]
mod tests {
    use deckhand_games::sts2::state::Enemy;
    use serde_json::Value;

    use super::super::Format;
    use super::super::screen::Screen;
    use super::*;

    fn state(hand: &[&str], draw: &[&'static str], discard: &[&'static str]) -> State {
        State {
            hand: hand.iter().map(|id| lookup::card(id).unwrap()).collect(),
            draw_pile: draw.iter().map(|&id| id.into()).collect(),
            discard_pile: discard.iter().map(|&id| id.into()).collect(),
            enemies: vec![Enemy::default()],
            ..State::default()
        }
    }

    fn only_sizes(mut state: State) -> State {
        state.draw_size = Some(std::mem::take(&mut state.draw_pile).len() as i32);
        state.discard_size = Some(std::mem::take(&mut state.discard_pile).len() as i32);
        state
    }

    fn first_card_of(before: State) -> Landing {
        Landing { before, action: Action::Play { card_idx: 0, target_idx: -1 } }
    }

    #[test]
    fn a_shiv_that_a_card_has_made_is_not_taken_for_the_card() {
        for view in [std::convert::identity, only_sizes] {
            let landing = first_card_of(view(state(&["CLOAK_AND_DAGGER"], &["DASH"], &[])));
            assert!(!landing.shows_in(&view(state(&[], &["DASH"], &[]))));
            assert!(!landing.shows_in(&view(state(&["SHIV"], &["DASH"], &[]))));
            assert!(landing.shows_in(&view(state(&["SHIV"], &["DASH"], &["CLOAK_AND_DAGGER"]))));
        }
    }

    #[test]
    fn a_card_that_is_paid_for_but_still_in_hand_has_not_landed() {
        let mut paid = state(&["DASH"], &["SLICE"], &[]);
        let landing = first_card_of(paid.clone());
        paid.player.energy -= 2;
        assert!(!landing.shows_in(&paid));
    }

    #[test]
    fn a_power_lands_on_the_player() {
        let landing = first_card_of(state(&["FOOTWORK"], &["DASH"], &[]));
        let mut now = state(&[], &["DASH"], &[]);
        assert!(!landing.shows_in(&now));
        now.player.dexterity = 2;
        assert!(landing.shows_in(&now));
    }

    #[test]
    #[ignore = "needs DECKHAND_REFERENCE_DIR"]
    fn a_captured_move_has_landed_unless_its_card_is_in_no_pile() {
        let reference =
            std::path::PathBuf::from(std::env::var_os("DECKHAND_REFERENCE_DIR").unwrap());
        let combat = |step: &Value| match Format::Mcp.translate(&step["raw_state"]) {
            Ok(Screen::Combat(combat)) => Some(combat.state),
            _ => None,
        };
        let (mut landed, mut resolving) = (0, 0);
        for file in std::fs::read_dir(reference.join("sts2/captures/sts2mcp/traces")).unwrap() {
            let run: Value =
                std::fs::read_to_string(file.unwrap().path()).unwrap().parse().unwrap();
            for steps in run["trace"].as_array().unwrap().windows(2) {
                let Some((before, now)) = combat(&steps[0]).zip(combat(&steps[1])) else {
                    continue;
                };
                let command = &steps[1]["action"];
                let action = match command["card_index"].as_u64() {
                    Some(card) => Action::Play { card_idx: card as usize, target_idx: -1 },
                    None if command["action"] == "end_turn" => Action::EndTurn,
                    None => continue,
                };
                let landing = Landing { before, action };
                if landing.shows_in(&now) {
                    landed += 1;
                } else if landing.before != now {
                    // The collector was too quick: the card has left the hand, and no pile has grown.
                    assert_eq!(now.hand.len() + 1, landing.before.hand.len(), "{command}");
                    assert_eq!(sizes(&now), sizes(&landing.before), "{command}");
                    resolving += 1;
                }
            }
        }
        println!("{landed} moves have landed, and {resolving} are resolving");
        assert!(landed > 200 && resolving > 0);
    }

    #[test]
    fn a_hand_that_is_being_discarded_is_no_extra_turn() {
        let before = state(&["WOUND", "DASH"], &["SLICE"], &[]);
        let landing = Landing { before, action: Action::EndTurn };
        assert!(!landing.shows_in(&state(&["DASH"], &["SLICE"], &["WOUND"])));
        assert!(landing.shows_in(&state(&["SLICE"], &[], &["WOUND", "DASH"])));
    }
}
