//! A simulated fight that is kept beside a real one, for a search to copy.
//!
//! It is built from the first public state ([`opening`]). At each later one, the last answer is
//! played on it with the draws that the game shows ([`prediction`]), and whatever differs is
//! corrected ([`bodies`], [`intents`], [`cards`]). So it comes to know what no state says: the
//! monsters' moves, the counts of a turn, and the rest of the card that is being played.

mod bodies;
mod cards;
mod intents;
mod opening;
mod prediction;
mod shown;
#[cfg(test)]
mod tests;

use self::opening::LEVELS;
use self::prediction::{Prediction, can_guess};
use self::shown::{Filled, Shown, known_potion};
pub use self::shown::{Obstacle, Picking};
use super::Combat;
use super::piles::Zone;
use crate::sts2::potion::{Belt, Move, PotionUse};
use crate::sts2::protocol::{Action, Answer, Setup};
use crate::sts2::rules::monster::Deed;
use crate::sts2::rules::relic::When;
use crate::sts2::state::State;
use crate::sts2::tables::{CardId, MonsterId};

/// Rolls to try, when a move has random targets that the game did not show.
const ROLLS: u64 = 12;

/// Follows one fight. It reads only what a player sees.
#[derive(Default)]
pub struct Tracker {
    deal: Option<Setup>,
    filled: Filled,
    combat: Option<Combat>,
    /// `None` if the move is not ours to know.
    answer: Option<Move>,
    /// The open question was passed over, so its answer means nothing to the simulator.
    has_skipped: bool,
    /// The card that is resolving, while it prompts.
    playing: Option<CardId>,
    /// Something since the last decision was guessed, so the next errors prove nothing.
    is_guess: bool,
}

/// What came of a new state.
#[derive(Debug)]
pub struct Sighting<'a> {
    /// The simulated fight, at the same question. Its draw order and rolls are made up.
    pub combat: Result<&'a Combat, Obstacle>,
    /// The predictions that this state put to the test.
    pub checks: Vec<Check>,
}

/// A prediction of what a card or a monster does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Check {
    /// The card's or the monster's.
    pub id: &'static str,
    /// Whether the game did the same.
    pub has_held: bool,
}

impl Tracker {
    /// `deal` is the fight that the game was asked for. If the first state fits it, its deck and
    /// ascension fill in what the states leave out.
    pub fn new(deal: Option<Setup>) -> Self {
        Self { deal, ..Self::default() }
    }

    /// Notes the answer to the last question. Without this call, the next state is explained by
    /// whichever move fits it best.
    pub fn answered(&mut self, answer: &Answer) {
        if let Some(combat) = self.combat.as_ref().filter(|_| !self.has_skipped) {
            self.answer = Some(combat.own_answer(answer).into());
        }
    }

    /// The same for the use of a potion of this belt.
    pub fn used_potion(&mut self, belt: &Belt, potion: PotionUse) {
        let own = self.combat.as_ref().and_then(|combat| combat.own_potion_use(belt, potion));
        self.is_guess |= own.is_none();
        self.answer = own.map(Move::Potion);
    }

    /// Notes a prompt that is not for cards of the hand. The next state shows what was picked.
    pub fn skip(&mut self) {
        (self.has_skipped, self.is_guess) = (true, true);
    }

    /// Catches up with the game's next question: a decision, or else `picking`.
    pub fn observe(&mut self, state: &State, picking: Option<&Picking>) -> Sighting<'_> {
        self.observe_with(&Belt::default(), state, picking)
    }

    /// The same for a player who holds potions. Those that the tables lack are left out.
    pub fn observe_with(
        &mut self,
        belt: &Belt,
        state: &State,
        picking: Option<&Picking>,
    ) -> Sighting<'_> {
        let mut checks = Vec::new();
        self.has_skipped = false;
        self.filled.note(state);
        let followed = match (Shown::read(state, belt, picking, self.filled), self.combat.take()) {
            (Err(obstacle), _) => Err(obstacle),
            (Ok(shown), None) => self.start(&shown, &mut checks),
            (Ok(shown), Some(before)) => self.follow(before, &shown, &mut checks),
        };
        let combat = followed.and_then(|()| self.combat.as_ref().ok_or(Obstacle::Limits));
        Sighting { combat, checks }
    }

    fn start(&mut self, shown: &Shown, checks: &mut Vec<Check>) -> Result<(), Obstacle> {
        if !can_guess(shown.picking) {
            return Err(Obstacle::Question);
        }
        if shown.enemies.is_empty() {
            return Err(Obstacle::Limits);
        }
        let (mut combat, unexpected) = Combat::first_seen(shown, self.deal.as_ref())?;
        checks.extend(unexpected.iter().map(|id| Check { id: id.name(), has_held: false }));
        let is_guess = shown.picking.is_some_and(|picking| !combat.adopt_prompt(picking));
        *self = Self { combat: Some(combat), is_guess, filled: self.filled, ..Self::default() };
        Ok(())
    }

    fn follow(
        &mut self,
        before: Combat,
        shown: &Shown,
        checks: &mut Vec<Check>,
    ) -> Result<(), Obstacle> {
        let mut prediction = best_prediction(&before, self.answer.as_ref(), shown);
        if prediction.missed_prompt && !can_guess(shown.picking) {
            self.combat = Some(before);
            self.skip();
            return Err(Obstacle::Question);
        }
        let is_known_move = self.answer.take().is_some();
        match prediction.answer {
            Some(Move::Answer(Answer::Act(action))) => self.playing = before.card_of(action),
            Some(Move::Potion(_)) => self.playing = None,
            _ => {}
        }
        // Of someone else's move, we know only what has left the hand.
        let is_explained = match prediction.answer {
            Some(_) => is_known_move || prediction.fits_hand,
            None => false,
        };
        let is_guess = self.is_guess || prediction.is_guess || !is_explained;
        let is_tested = shown.picking.is_none() && !is_guess
            || prediction.missed_prompt && is_explained && self.playing.is_some();
        if is_tested {
            *checks = blame(&prediction, &before, self.playing);
        }
        self.is_guess = shown.picking.is_some() && (self.is_guess || prediction.is_guess);
        let (has_failed, unmatched) =
            (prediction.has_failed(), prediction.intents.unmatched.take());
        // A fight with no room left for the cards that it is shown starts afresh.
        let is_whole = prediction.combat.holds_same_cards(shown) && !prediction.combat.is_over();
        self.combat = is_whole.then_some(prediction.combat);
        match unmatched {
            Some(monster) => Err(Obstacle::Intent(monster.name())),
            None if is_tested && has_failed => Err(Obstacle::Mispredicted),
            None => Ok(()),
        }
    }
}

/// Of `answer`, or if that is `None` of the move that fits best. A game may also have dropped it.
fn best_prediction(before: &Combat, answer: Option<&Move>, shown: &Shown) -> Prediction {
    let legal = || {
        let has_left = |_: &PotionUse| shown.potions[..] != before.potions[..];
        let uses = before.distinct_potion_uses().into_iter().filter(has_left).map(Move::Potion);
        let actions =
            before.distinct_actions().into_iter().map(|action| Answer::Act(action).into());
        uses.chain(actions).collect()
    };
    let answers: Vec<_> = answer.map_or_else(legal, |answer| vec![answer.clone()]);
    let is_known_move = answer.is_some();
    let doubt = |prediction: &Prediction| {
        let is_likely = match prediction.answer {
            Some(_) => is_known_move || prediction.fits_hand,
            None => prediction.fits_hand && (!is_known_move || !prediction.has_failed()),
        };
        let is_idle = prediction.answer.is_none() && !is_likely;
        (!is_likely, is_idle, prediction.errors() + prediction.combat.odd_hp_count())
    };
    let mut best: Option<Prediction> = None;
    for before in possible_pasts(before, shown) {
        for answer in answers.iter().map(Some).chain([None]) {
            for seed in 0..ROLLS {
                let Some(prediction) = Prediction::new(&before, answer, shown, seed) else { break };
                let (is_guess, faults) = (prediction.is_guess, doubt(&prediction));
                if faults == (false, false, 0) {
                    return prediction;
                }
                if best.as_ref().is_none_or(|best| faults < doubt(best)) {
                    best = Some(prediction);
                }
                if !is_guess {
                    break;
                }
            }
        }
    }
    best.expect("no move at all is always allowed")
}

/// The fight as we have it, and then with each thing changed that no state has told us: the
/// ascension, or a relic's count, which may have been about to run out or may not.
fn possible_pasts<'a>(before: &'a Combat, shown: &Shown) -> impl Iterator<Item = Combat> + use<'a> {
    let levels = LEVELS.into_iter().filter(|&level| level != before.ascension.min(9));
    let uncounted = if shown.has_counters() { 0 } else { before.relics.len() };
    let counts = (0..uncounted).filter_map(|index| {
        let When::Every(period) = before.relics[index].id.def().when else { return None };
        let mut other = before.clone();
        let counter = &mut other.relics[index].counter;
        *counter = if *counter == period - 1 { 0 } else { period - 1 };
        Some(other)
    });
    let levels = [before.ascension].into_iter().chain(levels);
    levels.map(|ascension| Combat { ascension, ..before.clone() }).chain(counts)
}

/// A play tests its card. An end of turn tests each monster: one that is wrong itself takes the
/// blame, or else all that acted on the player.
fn blame(prediction: &Prediction, before: &Combat, card: Option<CardId>) -> Vec<Check> {
    let Prediction { enemies, intents, .. } = prediction;
    let failed = |id: &MonsterId| Check { id: id.name(), has_held: false };
    if prediction.answer != Some(Answer::Act(Action::EndTurn).into()) {
        let own = card.map(|id| Check { id: id.name(), has_held: !prediction.has_failed() });
        return own.into_iter().chain(intents.unexpected.iter().map(failed)).collect();
    }
    let check = |slot| {
        let enemy = before.enemy(slot);
        let reaches_player = |deed: &Deed| matches!(deed, Deed::Attack(..) | Deed::Inflict(..));
        let is_suspect = prediction.player && enemy.intended().iter().any(reaches_player);
        let is_wrong = if enemies.is_empty() { is_suspect } else { enemies.contains(&enemy.id) };
        Check {
            id: enemy.id.name(),
            has_held: !is_wrong && !intents.unexpected.contains(&enemy.id),
        }
    };
    before.living().map(check).collect()
}

impl Combat {
    /// The simulator's form of a game's action. Games differ in the target that they give a card
    /// when there is no choice of one.
    pub fn own_action(&self, action: Action) -> Option<Action> {
        let Action::Play { card_idx, target_idx } = action else {
            return (action == Action::EndTurn).then_some(action);
        };
        let target_idx = [target_idx.max(0), -1]
            .into_iter()
            .find(|&at| self.find_play(card_idx, at).is_some())?;
        Some(Action::Play { card_idx, target_idx })
    }

    /// The same for the use of a potion of a game's belt.
    pub fn own_potion_use(&self, belt: &Belt, potion: PotionUse) -> Option<PotionUse> {
        let id = known_potion(belt.potions.get(potion.potion_idx)?)?;
        let potion_idx =
            belt.potions[..potion.potion_idx].iter().filter_map(|id| known_potion(id)).count();
        let own =
            [potion.target_idx.max(0), -1].map(|target_idx| PotionUse { potion_idx, target_idx });
        let is_held = self.potions.get(potion_idx) == Some(&id);
        own.into_iter().find(|own| is_held && self.potion_uses().contains(own))
    }

    fn own_answer(&self, answer: &Answer) -> Answer {
        match *answer {
            Answer::Act(action) => Answer::Act(self.own_action(action).unwrap_or(action)),
            Answer::Choose(_) => answer.clone(),
        }
    }

    fn card_of(&self, action: Action) -> Option<CardId> {
        let Action::Play { card_idx, .. } = action else { return None };
        self.piles.zone(Zone::Hand).get(card_idx).map(|&card| self.piles[card].id)
    }
}
