//! Checking a [`Setup`] and starting its fight.

use arrayvec::ArrayVec;

use super::creature::Creature;
use super::dice::Dice;
use super::enemy::Enemy;
use super::force::Forced;
use super::hooks::Relic;
use super::piles::{Card, Piles, Zone};
use super::stack::Task;
use super::{Combat, MAX_RELICS};
use crate::sts2::protocol::Setup;
use crate::sts2::rules::trigger::{Event, Side};
use crate::sts2::state::Id;
use crate::sts2::tables::{EncounterId, RelicId};

/// Leaves room for the cards that a fight creates.
pub(in crate::sts2) const MAX_DECK: usize = 100;
const MAX_HP: i32 = 9_999;
const MAX_ASCENSION: u8 = 10;

/// A [`Setup`] that the simulator cannot play.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
pub enum SetupError {
    #[error("unknown card `{0}`: use an id such as STRIKE_SILENT, or STRIKE_SILENT+ if upgraded")]
    UnknownCard(String),
    #[error("unknown relic `{0}`: use an id such as RING_OF_THE_SNAKE")]
    UnknownRelic(String),
    #[error("unknown encounter `{0}`: use an id such as NIBBITS_WEAK")]
    UnknownEncounter(String),
    #[error("the deck has {0} cards; it needs from 1 to {MAX_DECK}")]
    DeckSize(usize),
    #[error("there are {0} relics; the limit is {MAX_RELICS}")]
    TooManyRelics(usize),
    #[error("hp is {hp} and max_hp is {max_hp}; they need 1 <= hp <= max_hp <= {MAX_HP}")]
    Hp { hp: i32, max_hp: i32 },
    #[error("ascension is {0}; the highest is {MAX_ASCENSION}")]
    Ascension(u8),
}

impl Combat {
    /// Starts a fight and plays up to its first request. The deck is taken as given: Ascender's
    /// Bane is not added.
    pub fn new(setup: &Setup) -> Result<Self, SetupError> {
        let encounter = EncounterId::parse(&setup.encounter)
            .ok_or_else(|| SetupError::UnknownEncounter(setup.encounter.to_string()))?;
        check_numbers(setup.hp, setup.max_hp, setup.ascension)?;
        let mut combat = Self {
            ascension: setup.ascension,
            turn: 1,
            side: Side::Player,
            energy: 0,
            hand_draw: 0,
            played: [0; 4],
            summons: 0,
            player: Creature::new(setup.hp, setup.max_hp),
            relics: read_relics(&setup.relics)?,
            enemies: std::array::from_fn(|_| Enemy::vacant()),
            piles: read_deck(&setup.deck)?,
            stack: ArrayVec::new(),
            prompt: None,
            outcome: None,
            dice: Dice::new(setup.seed),
            forced: Forced::default(),
        };
        combat.seat_encounter(encounter.def());
        combat.shuffle_draw_pile();
        combat.push(Task::StartTurn);
        combat.push(Task::Fire(Event::CombatStart));
        combat.run();
        Ok(combat)
    }
}

/// The checks of [`Combat::new`] on what the player brings, at full HP.
pub(in crate::sts2) fn check_loadout(
    hp: i32,
    ascension: u8,
    deck: &[Id],
    relics: &[Id],
) -> Result<(), SetupError> {
    check_numbers(hp, hp, ascension)?;
    read_deck(deck)?;
    read_relics(relics).map(drop)
}

fn check_numbers(hp: i32, max_hp: i32, ascension: u8) -> Result<(), SetupError> {
    if hp < 1 || hp > max_hp || max_hp > MAX_HP {
        Err(SetupError::Hp { hp, max_hp })
    } else if ascension > MAX_ASCENSION {
        Err(SetupError::Ascension(ascension))
    } else {
        Ok(())
    }
}

fn read_deck(names: &[Id]) -> Result<Piles, SetupError> {
    if !(1..=MAX_DECK).contains(&names.len()) {
        return Err(SetupError::DeckSize(names.len()));
    }
    let mut piles = Piles::default();
    for name in names {
        let card = Card::parse(name).ok_or_else(|| SetupError::UnknownCard(name.to_string()))?;
        piles.create(card, Zone::Draw);
    }
    Ok(piles)
}

fn read_relics(names: &[Id]) -> Result<ArrayVec<Relic, MAX_RELICS>, SetupError> {
    if names.len() > MAX_RELICS {
        return Err(SetupError::TooManyRelics(names.len()));
    }
    let read = |name: &Id| match RelicId::parse(name) {
        Some(id) => Ok(Relic { id, counter: 0 }),
        None => Err(SetupError::UnknownRelic(name.to_string())),
    };
    names.iter().map(read).collect()
}
