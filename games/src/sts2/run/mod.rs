//! Whole runs: everything between fights, by the rules of v0.111.0.
//!
//! This file holds the state and the calls that advance it. Whatever can stop for a screen or a
//! fight goes through `tasks`.
//!
//! ```
//! use deckhand_games::Rng;
//! use deckhand_games::sts2::run::{Phase, Run, title};
//! use rand::SeedableRng;
//!
//! let mut run = Run::new(7, 0)?;
//! assert_eq!(run.screen().as_ref().map(title).as_deref(), Some("Neow"));
//! run.play_randomly(&mut Rng::seed_from_u64(0));
//! assert_eq!(run.phase(), Phase::Over);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod act;
mod ancients;
mod bags;
pub mod baseline;
mod causes;
mod dice;
mod edits;
mod effects;
mod events;
mod fight;
mod gains;
mod hero;
mod known;
mod map;
mod menu;
mod needs;
mod odds;
mod offers;
mod outline;
mod record;
mod rewards;
mod rooms;
mod routes;
mod rules;
pub mod screen;
mod shop;
mod sphere;
mod tables;
mod tasks;
#[cfg(test)]
mod tests;
mod view;
mod words;

use rand::RngExt;

use self::act::{Act, LAST_ACT};
use self::bags::Bags;
use self::dice::{Dice, Stream};
use self::fight::Fight;
use self::hero::Hero;
pub use self::known::{event_options, knows};
use self::map::Shape;
use self::menu::Menu;
use self::odds::{PotionOdds, RarityOdds};
pub use self::outline::{Outline, outline};
use self::record::Log;
pub use self::record::{FloorRecord, RoomKind, RunResult};
use self::rooms::Room;
pub use self::routes::Routes;
pub use self::screen::{
    MapNode, NodeKind, OptionKind, Place, RunOption, RunState, Screen, ScreenKind,
};
use self::tables::EventId;
use self::tasks::Task;
pub use self::words::{describe, title};
use super::combat::{Combat, MAX_ASCENSION, SetupError};
use super::protocol::Setup;
use super::tables::EncounterId;
use crate::Rng;

/// A run of the Silent. It always rests at a screen with several options, in a fight or at its end.
/// A seed gives the same run to the same choices.
#[derive(Clone, Debug)]
pub struct Run {
    ascension: u8,
    dice: Dice,
    hero: Hero,
    act: Act,
    room: Room,
    bags: Bags,
    rarity_odds: RarityOdds,
    potion_odds: PotionOdds,
    seen_events: Vec<EventId>,
    shops_seen: u8,
    /// Those that shops have made.
    removals: u8,
    has_opened_chest: bool,
    /// The last runs first.
    tasks: Vec<Task>,
    menu: Menu,
    fight: Option<Box<Fight>>,
    log: Log,
    result: Option<RunResult>,
}

/// What a [`Run`] is waiting for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// [`Run::choose`].
    Screen,
    /// Play through [`Run::combat_mut`], and then [`Run::finish_fight`]. A fight that ends before
    /// its first request is never shown.
    Fight,
    /// Nothing: it has a [`Run::result`].
    Over,
}

/// A choice that the run was not waiting for. The run is unchanged.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "the message of each says what it is")]
pub enum IllegalChoice {
    #[error("no screen is open: the run is in a fight, or over")]
    NoScreen,
    #[error("there is no option {index}; pick among the {options} offered")]
    NoSuchOption { index: usize, options: usize },
}

impl Run {
    /// Starts a run, at Neow's offer.
    pub fn new(seed: u64, ascension: u8) -> Result<Self, SetupError> {
        if ascension > MAX_ASCENSION {
            return Err(SetupError::Ascension(ascension));
        }
        let dice = Dice::new(seed);
        let mut run = Self {
            ascension,
            hero: Hero::new(ascension),
            act: Act::new(1, ascension, Shape::Open, &dice),
            room: Room::default(),
            bags: Bags::new(&mut dice.stream(Stream::Bags, 0)),
            dice,
            rarity_odds: RarityOdds::new(ascension),
            potion_odds: PotionOdds::START,
            seen_events: Vec::new(),
            shops_seen: 0,
            removals: 0,
            has_opened_chest: false,
            tasks: Vec::new(),
            menu: Menu::CLOSED,
            fight: None,
            log: Log::default(),
            result: None,
        };
        run.enter(NodeKind::Ancient, RoomKind::Ancient);
        run.advance();
        Ok(run)
    }

    /// What the run is waiting for.
    pub fn phase(&self) -> Phase {
        match (self.result, &self.fight) {
            (Some(_), _) => Phase::Over,
            (None, Some(_)) => Phase::Fight,
            (None, None) => Phase::Screen,
        }
    }

    /// Those of the [`screen`](Self::screen): at least 2, or 0 if none is open.
    pub fn option_count(&self) -> usize {
        self.menu.entries.len()
    }

    /// Takes one of the screen's options, and plays on to the next screen or fight.
    pub fn choose(&mut self, option: usize) -> Result<(), IllegalChoice> {
        let entry = self.menu.entries.get(option).ok_or(match self.option_count() {
            0 => IllegalChoice::NoScreen,
            options => IllegalChoice::NoSuchOption { index: option, options },
        })?;
        self.log.note_choice(entry.label);
        self.take(option);
        self.advance();
        Ok(())
    }

    /// How the open fight began. [`Combat::new`] gives the same fight for it, but for the gold and
    /// any added potion slots, which a setup does not hold.
    pub fn fight_setup(&self) -> Option<Setup> {
        self.fight.as_ref().map(|fight| fight.setup.clone())
    }

    /// The open fight.
    pub fn combat(&self) -> Option<&Combat> {
        self.fight.as_ref().map(|fight| &fight.combat)
    }

    /// The open fight, to play.
    pub fn combat_mut(&mut self) -> Option<&mut Combat> {
        self.fight.as_mut().map(|fight| &mut fight.combat)
    }

    /// Goes on from the open fight, if there is one. One that has not been won is a death.
    pub fn finish_fight(&mut self) {
        self.close_fight();
        self.advance();
    }

    /// A death where the run stands, unless it is over.
    pub fn give_up(&mut self) {
        if let Some(fight) = self.fight.take() {
            self.carry_over(&fight);
        }
        if self.result.is_none() {
            self.end(false);
        }
    }

    /// The one that the player is in, or has just left.
    pub fn room(&self) -> RoomKind {
        self.log.here().room
    }

    /// That of the [`room`](Self::room). Neow's is 1.
    pub fn floor(&self) -> u8 {
        self.log.floor()
    }

    /// From 1 to 3.
    pub fn act(&self) -> u8 {
        self.act.region.act()
    }

    /// From 0 to 10.
    pub fn ascension(&self) -> u8 {
        self.ascension
    }

    /// Whether a fight is open, and winning it wins the run.
    pub fn is_last_fight(&self) -> bool {
        let is_last_boss = self.room() == RoomKind::Boss && self.act.second_boss.is_none();
        self.fight.is_some() && self.act() == LAST_ACT && is_last_boss
    }

    /// `None` while the run goes on.
    pub fn result(&self) -> Option<RunResult> {
        self.result
    }

    /// Plays to the end, and returns the steps taken: choices, and the answers in fights.
    pub fn play_randomly(&mut self, rng: &mut Rng) -> usize {
        let mut steps = 0;
        while self.result.is_none() {
            if let Some(combat) = self.combat_mut() {
                steps += combat.play_randomly(rng);
                self.finish_fight();
            } else {
                self.choose(rng.random_range(0..self.option_count())).expect("it was offered");
                steps += 1;
            }
        }
        steps
    }

    fn end(&mut self, won: bool) {
        if !won {
            self.hero.hp = 0;
        }
        self.tasks.clear();
        self.menu.entries.clear();
        let (here, ascension) = (self.log.here(), self.ascension);
        let cause =
            here.encounter.map(EncounterId::name).or(here.event).unwrap_or(here.room.name());
        let (floor, act, room) = (self.floor(), self.act(), here.room);
        self.result = Some(RunResult { won, ascension, floor, act, room, cause });
    }
}
