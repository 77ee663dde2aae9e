//! The engine: one fight, as a value without heap memory.
//!
//! This file holds the state and the calls that advance it. Whatever can stop for a prompt or nest
//! a card play goes through [`stack`]; everything else is a plain method call.

mod aftermath;
mod alter;
mod attack;
mod auto_play;
mod card;
mod copies;
mod create;
mod creature;
mod damage;
mod deeds;
mod dice;
mod draw;
mod effects;
mod enemy;
mod exact;
mod force;
mod force_hidden;
mod hand;
mod hooks;
mod id_set;
mod legality;
mod line_up;
mod list;
mod moves;
mod piles;
mod play;
mod playout;
mod position;
mod potions;
mod prompt;
mod reactions;
mod relics;
mod setup;
mod sight;
mod stack;
#[cfg(test)]
mod tests;
mod tracker;
mod turn;
mod view;

use arrayvec::ArrayVec;

pub(super) use self::aftermath::{Ledger, Purse};
pub(super) use self::card::Card;
use self::copies::Copies;
use self::creature::Creature;
use self::damage::Boost;
use self::dice::Dice;
use self::enemy::Enemy;
use self::force::Forced;
pub use self::force::{ForceError, Outlook};
use self::id_set::IdSet;
use self::list::List;
use self::piles::{Piles, Zone};
pub use self::position::{Luck, Vitals};
pub use self::potions::PotionUses;
pub use self::prompt::Prompt;
use self::relics::Relic;
pub use self::setup::SetupError;
pub(super) use self::setup::{
    MAX_ASCENSION, MAX_DECK, MAX_HP, STARTING_GOLD, check_loadout, potion_slots, relic_id,
};
pub(super) use self::sight::Foe;
use self::stack::{MAX_TASKS, Task};
pub use self::tracker::{Check, Obstacle, Picking, Sighting, Tracker};
use self::turn::Phase;
use super::potion::{MAX_POTIONS, Move};
use super::protocol::{Action, Answer, Outcome};
use super::rules::effect::Aim;
use super::rules::encounter::Suite;
use super::rules::trigger::{Events, Side};
use super::tables::{MonsterId, PotionId};

const MAX_HAND: usize = 10;
pub(super) const MAX_RELICS: usize = 32;
/// Places in the line-up.
const SLOTS: usize = 6;
/// Plays of Nightmare in one turn.
const MAX_REMEMBERED: usize = 16;

/// Ending the turn, then each playable card at each of its targets.
pub type LegalActions = ArrayVec<Action, { 1 + MAX_HAND * SLOTS }>;

/// A fight in progress. It always rests at a decision, a prompt or its end.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Combat {
    ascension: u8,
    tier: Suite,
    turn: i32,
    side: Side,
    energy: i32,
    /// The size of the coming hand draw.
    hand_draw: i32,
    /// Plays finished this turn, by card kind.
    played: [i32; 4],
    played_last_turn: [i32; 4],
    /// A Shiv play has finished this turn.
    shiv_played: bool,
    /// A Bound card has been played this turn.
    bound_played: bool,
    /// Plays finished this turn that were not auto-plays.
    hand_plays: i32,
    /// Plays finished in earlier turns.
    earlier_plays: i32,
    /// The last Attack of this turn and of the turn before, as its play left it.
    last_attack: Option<Card>,
    last_turns_attack: Option<Card>,
    /// The last turn ended with energy unspent.
    had_energy_left: bool,
    /// The enemies were left out before this turn.
    is_extra_turn: bool,
    /// The extra turns begun so far.
    extra_turns: u8,
    has_returning_cards: bool,
    boost: Boost,
    /// Cards discarded by effects this turn.
    discarded: i32,
    /// Cards drawn this fight.
    drawn: i32,
    /// What Nightmare copies next turn, and how many times.
    remembered: List<(Card, u8), MAX_REMEMBERED>,
    /// Monsters summoned so far.
    summons: u8,
    last_summoned: Option<MonsterId>,
    player: Creature,
    copies: Copies,
    gold: i32,
    ledger: Ledger,
    potions: List<PotionId, MAX_POTIONS>,
    potion_slots: u8,
    relics: List<Relic, MAX_RELICS>,
    relic_ids: IdSet,
    relics_hear: Events,
    /// Every event that any enemy's power has listened for so far.
    enemies_hear: Events,
    /// By slot, which is also the turn order. An enemy never changes slot.
    enemies: [Enemy; SLOTS],
    piles: Piles,
    stack: List<Task, MAX_TASKS>,
    prompt: Option<Prompt>,
    outcome: Option<Outcome>,
    dice: Dice,
    forced: Forced,
}

/// An answer that the fight was not waiting for. The fight is unchanged.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "the message of each says what it is")]
pub enum IllegalAnswer {
    #[error("the fight is over")]
    FightOver,
    #[error("a choice is pending: answer it with `choose`")]
    ChoicePending,
    #[error("no choice is pending: answer with one of the legal actions")]
    NoChoicePending,
    #[error("{0:?} is not among the legal actions")]
    NotOffered(Action),
    #[error("{picked} options were picked; pick from {min} to {max}")]
    WrongCount { picked: usize, min: usize, max: usize },
    #[error("there is no option {index}; pick among the {options} offered")]
    NoSuchOption { index: usize, options: usize },
    #[error("option {0} was picked twice")]
    RepeatedOption(usize),
}

impl Combat {
    /// Answers the current [`request`](Self::request) and plays on to the next.
    pub fn answer(&mut self, answer: &Answer) -> Result<(), IllegalAnswer> {
        match answer {
            Answer::Act(action) => self.act(*action),
            Answer::Choose(indices) => self.choose(indices),
        }
    }

    /// The same for any move, the use of a potion included.
    pub fn make(&mut self, chosen: &Move) -> Result<(), IllegalAnswer> {
        match chosen {
            Move::Answer(answer) => self.answer(answer),
            Move::Potion(potion) => self.use_potion(*potion),
        }
    }

    /// `None` while the fight goes on.
    pub fn outcome(&self) -> Option<Outcome> {
        self.outcome
    }

    /// The choice of cards that is open, if any.
    pub fn prompt(&self) -> Option<&Prompt> {
        self.prompt.as_ref()
    }

    /// Empty at a prompt and once the fight is over.
    pub fn legal_actions(&self) -> LegalActions {
        let mut actions = LegalActions::new();
        if self.outcome.is_some() || self.prompt.is_some() {
            return actions;
        }
        actions.push(Action::EndTurn);
        let (targets, bars) = (self.living().count() as i32, self.bars());
        for (card_idx, &card) in self.piles.zone(Zone::Hand).iter().enumerate() {
            if self.can_play(card, bars) {
                let aimed = self.aim(card) == Aim::Chosen;
                let targets = if aimed { 0..targets } else { -1..0 };
                actions.extend(targets.map(|target_idx| Action::Play { card_idx, target_idx }));
            }
        }
        actions
    }

    /// Takes one of the [`legal_actions`](Self::legal_actions).
    pub fn act(&mut self, action: Action) -> Result<(), IllegalAnswer> {
        self.check_at_decision()?;
        let not_offered = IllegalAnswer::NotOffered(action);
        match action {
            Action::EndTurn => self.push(Task::Round(Phase::EndTurn)),
            Action::Play { card_idx, target_idx } => {
                let (card, target) = self.find_play(card_idx, target_idx).ok_or(not_offered)?;
                self.play_from_hand(card, target);
            }
            Action::Unsupported => return Err(not_offered),
        }
        self.run();
        Ok(())
    }

    /// Answers the [`prompt`](Self::prompt) with indices into its options.
    pub fn choose(&mut self, indices: &[usize]) -> Result<(), IllegalAnswer> {
        if self.outcome.is_some() {
            return Err(IllegalAnswer::FightOver);
        }
        let prompt = self.prompt.as_ref().ok_or(IllegalAnswer::NoChoicePending)?;
        let (pick, offered, picked) = (prompt.pick, prompt.cards, prompt.picked(indices)?);
        self.prompt = None;
        self.take_picks(pick, &offered, &picked);
        self.run();
        Ok(())
    }

    fn check_at_decision(&self) -> Result<(), IllegalAnswer> {
        match (self.outcome, &self.prompt) {
            (Some(_), _) => Err(IllegalAnswer::FightOver),
            (None, Some(_)) => Err(IllegalAnswer::ChoicePending),
            (None, None) => Ok(()),
        }
    }

    /// The first outcome stands, except that dying with the last enemy is a loss.
    fn finish(&mut self, outcome: Outcome) {
        if self.outcome.is_none() || outcome == Outcome::Loss {
            self.outcome = Some(outcome);
        }
    }

    /// Plays finished this turn.
    fn plays(&self) -> i32 {
        self.played.iter().sum()
    }

    fn is_over(&self) -> bool {
        self.outcome.is_some()
    }
}
