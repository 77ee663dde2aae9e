//! Checking a [`Setup`] and starting its fight.

use super::aftermath::{Ledger, Purse};
use super::card::Card;
use super::copies::PowerCopy;
use super::creature::Creature;
use super::damage::Boost;
use super::dice::Dice;
use super::enemy::Enemy;
use super::force::Forced;
use super::id_set::IdSet;
use super::list::List;
use super::piles::{Piles, Zone};
use super::relics::Relic;
use super::stack::Task;
use super::turn::Phase;
use super::{Combat, MAX_RELICS};
use crate::sts2::potion::MAX_POTIONS;
use crate::sts2::protocol::{POTION_PREFIX, Setup};
use crate::sts2::rules::encounter::Suite;
use crate::sts2::rules::trigger::{Events, Side};
use crate::sts2::state::Id;
use crate::sts2::tables::{EncounterId, PotionId, RelicId};

/// Leaves room for the cards that a fight creates.
pub(in crate::sts2) const MAX_DECK: usize = 100;
pub(in crate::sts2) const MAX_HP: i32 = 9_999;
pub(in crate::sts2) const MAX_ASCENSION: u8 = 10;
/// What the Silent starts a run with.
pub(in crate::sts2) const STARTING_GOLD: i32 = 99;

/// Before any relic adds to them.
pub(in crate::sts2) fn potion_slots(ascension: u8) -> u8 {
    if ascension >= 4 { 2 } else { 3 }
}

/// A [`Setup`] that the simulator cannot play.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "the message of each says what it is")]
pub enum SetupError {
    #[error("unknown card `{0}`: use an id such as STRIKE_SILENT, or STRIKE_SILENT+ if upgraded")]
    UnknownCard(String),
    #[error("{}", describe_unknown(.0))]
    UnknownRelic(String),
    #[error("bad counter in relic `{name}`: use 0 to {highest} after the colon")]
    RelicCounter { name: String, highest: u8 },
    #[error("unknown encounter `{0}`: use an id such as NIBBITS_WEAK")]
    UnknownEncounter(String),
    #[error("the deck has {0} cards; it needs from 1 to {MAX_DECK}")]
    DeckSize(usize),
    #[error(
        "there are {0} relics or potions; the limit is {MAX_RELICS} relics and {MAX_POTIONS} \
         potions"
    )]
    TooManyRelics(usize),
    #[error("hp is {hp} and max_hp is {max_hp}; they need 1 <= hp <= max_hp <= {MAX_HP}")]
    Hp { hp: i32, max_hp: i32 },
    #[error("ascension is {0}; the highest is {MAX_ASCENSION}")]
    Ascension(u8),
}

fn describe_unknown(name: &str) -> String {
    match name.strip_prefix(POTION_PREFIX) {
        Some(potion) => format!("unknown potion `{potion}`: use an id such as FIRE_POTION"),
        None => format!("unknown relic `{name}`: use an id such as RING_OF_THE_SNAKE"),
    }
}

impl Combat {
    /// Starts a fight and plays up to its first request. The deck is taken as given: Ascender's
    /// Bane is not added. A relic may bring a counter, as in `PEN_NIB:7`.
    pub fn new(setup: &Setup) -> Result<Self, SetupError> {
        let potion_slots = potion_slots(setup.ascension);
        Self::with_purse(setup, Purse { gold: STARTING_GOLD, potion_slots })
    }

    pub(in crate::sts2) fn with_purse(setup: &Setup, purse: Purse) -> Result<Self, SetupError> {
        let encounter = EncounterId::parse(&setup.encounter)
            .ok_or_else(|| SetupError::UnknownEncounter(setup.encounter.to_string()))?;
        check_numbers(setup.hp, setup.max_hp, setup.ascension)?;
        // Filled in place: each move of a fight's kilobytes costs as much as a step.
        let mut combat = Self::empty(setup.seed);
        (combat.ascension, combat.tier) = (setup.ascension, encounter.def().tier);
        (combat.player.hp, combat.player.max_hp) = (setup.hp, setup.max_hp);
        combat.relics = read_relics(&setup.relics)?;
        combat.potions = read_potions(&setup.relics)?;
        combat.potion_slots = purse.potion_slots.max(combat.potions.len() as u8);
        combat.gold = purse.gold;
        read_deck(&setup.deck, &mut combat.piles)?;
        combat.index_relics();
        combat.seat_encounter(encounter.def());
        combat.shuffle_draw_pile();
        combat.adjust_belt_buckle();
        combat.push(Task::Round(Phase::StartFight));
        combat.run();
        Ok(combat)
    }

    /// On its first turn, with no cards, relics or enemies.
    #[inline(always)]
    pub(super) fn empty(seed: u64) -> Self {
        Self {
            ascension: 0,
            tier: Suite::Normal,
            turn: 1,
            side: Side::Player,
            energy: 0,
            hand_draw: 0,
            played: [0; 4],
            played_last_turn: [0; 4],
            shiv_played: false,
            bound_played: false,
            hand_plays: 0,
            earlier_plays: 0,
            last_attack: None,
            last_turns_attack: None,
            had_energy_left: false,
            is_extra_turn: false,
            extra_turns: 0,
            has_returning_cards: false,
            boost: Boost::default(),
            discarded: 0,
            drawn: 0,
            remembered: List::new((Card::FILLER, 0)),
            summons: 0,
            last_summoned: None,
            player: Creature::new(1, 1),
            copies: List::new(PowerCopy::FILLER),
            gold: STARTING_GOLD,
            ledger: Ledger::default(),
            potions: List::new(PotionId::ALL[0]),
            potion_slots: potion_slots(0),
            relics: List::new(Relic::new(RelicId::ALL[0], 0)),
            relic_ids: IdSet::default(),
            relics_hear: Events::NONE,
            enemies_hear: Events::NONE,
            enemies: std::array::from_fn(|_| Enemy::vacant()),
            piles: Piles::EMPTY,
            stack: List::new(Task::Round(Phase::StartTurn)),
            prompt: None,
            outcome: None,
            dice: Dice::new(seed),
            forced: Forced::default(),
        }
    }

    pub(super) fn index_relics(&mut self) {
        (self.relic_ids, self.relics_hear) = Default::default();
        for relic in self.relics.iter() {
            self.relic_ids.insert(relic.id as u8);
            self.relics_hear = self.relics_hear.union(relic.id.def().hears);
        }
    }
}

/// The checks of [`Combat::new`] on what the player brings, at full HP.
pub(in crate::sts2) fn check_loadout(
    hp: i32,
    deck: &[Id],
    relics: &[Id],
) -> Result<(), SetupError> {
    check_numbers(hp, hp, 0)?;
    read_deck(deck, &mut { Piles::EMPTY })?;
    read_potions(relics)?;
    read_relics(relics).map(drop)
}

pub(in crate::sts2) fn relic_id(name: &str) -> Result<RelicId, SetupError> {
    read_relic(name).map(|relic| relic.id)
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

fn read_deck(names: &[Id], piles: &mut Piles) -> Result<(), SetupError> {
    if !(1..=MAX_DECK).contains(&names.len()) {
        return Err(SetupError::DeckSize(names.len()));
    }
    for name in names {
        let card = Card::parse(name).ok_or_else(|| SetupError::UnknownCard(name.to_string()))?;
        piles.create(card, Zone::Draw);
    }
    piles.deck_size = names.len() as u8;
    Ok(())
}

fn read_relics(names: &[Id]) -> Result<List<Relic, MAX_RELICS>, SetupError> {
    let names = names.iter().filter(|name| !name.starts_with(POTION_PREFIX));
    let mut relics = List::new(Relic::new(RelicId::ALL[0], 0));
    for name in names.clone() {
        if !relics.push(read_relic(name)?) {
            return Err(SetupError::TooManyRelics(names.count()));
        }
    }
    Ok(relics)
}

fn read_potions(relics: &[Id]) -> Result<List<PotionId, MAX_POTIONS>, SetupError> {
    let mut potions = List::new(PotionId::ALL[0]);
    let names = relics.iter().filter_map(|name| name.strip_prefix(POTION_PREFIX));
    for name in names.clone() {
        let unknown = || SetupError::UnknownRelic(format!("{POTION_PREFIX}{name}"));
        if !potions.push(PotionId::parse(name).ok_or_else(unknown)?) {
            return Err(SetupError::TooManyRelics(names.count()));
        }
    }
    Ok(potions)
}

fn read_relic(name: &str) -> Result<Relic, SetupError> {
    if let Some(id) = RelicId::parse(name) {
        return Ok(Relic::new(id, id.def().usual_counter()));
    }
    let parts = name.split_once(':').and_then(|(id, counter)| Some((RelicId::parse(id)?, counter)));
    let (id, counter) = parts.ok_or_else(|| SetupError::UnknownRelic(name.to_owned()))?;
    let highest = id.def().max_counter();
    match counter.parse() {
        Ok(counter) if counter <= highest => Ok(Relic::new(id, counter)),
        _ => Err(SetupError::RelicCounter { name: name.to_owned(), highest }),
    }
}
