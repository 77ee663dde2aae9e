//! A public state in the simulator's own terms, checked against its limits.

use arrayvec::ArrayVec;

use crate::sts2::combat::card::Card;
use crate::sts2::combat::creature::MAX_POWERS;
use crate::sts2::combat::line_up::ENDLESS_HP;
use crate::sts2::combat::piles::Zone;
use crate::sts2::combat::setup::MAX_HP;
use crate::sts2::combat::view::{ENEMY_FIELDS, PLAYER_FIELDS};
use crate::sts2::combat::{MAX_HAND, MAX_RELICS, SLOTS};
use crate::sts2::lookup;
use crate::sts2::marks::MarkedId;
use crate::sts2::potion::{Belt, MAX_POTIONS};
use crate::sts2::protocol::Purpose;
use crate::sts2::rules::card::Traits;
use crate::sts2::spelling::{Category, canonical, find};
use crate::sts2::state::{self, Id, Power, State};
use crate::sts2::tables::{CardId, EnchantmentId, MonsterId, PotionId, PowerId, RelicId};

/// In the hand and the piles. Leaves room for the cards that a search creates.
const MAX_SHOWN_CARDS: usize = 160;
/// Of energy, and of an attack's hits. The simulator loops over both.
const MAX_REPEATS: i32 = 99;
/// Larger amounts of a power are read as this.
const MAX_AMOUNT: i32 = 999;

/// Why a question of a real fight cannot be searched.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Obstacle {
    /// The tables have no row for an id.
    #[error("the simulator does not know the {kind} {id}")]
    Unknown {
        /// `card`, `relic` or `monster`.
        kind: &'static str,
        /// In our spelling. It is a peer's text.
        id: String,
    },
    /// The last move had another result than the simulator's.
    #[error("the game did not do what the simulator predicted")]
    Mispredicted,
    /// No move of this monster is like its intent.
    #[error("the simulator has no move like the intent of {0}")]
    Intent(&'static str),
    /// A prompt or a play that the simulator's rules do not lead to.
    #[error("the game asks something that the simulator does not")]
    Question,
    /// Too many of something, or a number out of range.
    #[error("the fight is beyond the simulator's limits")]
    Limits,
}

/// A choice among the cards of the hand.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Picking {
    /// What they are picked for.
    pub purpose: Purpose,
    /// The place in the hand of each option.
    pub places: Vec<u32>,
    /// The fewest to pick.
    pub min: usize,
    /// The most to pick.
    pub max: usize,
}

pub(super) type Powers = ArrayVec<(PowerId, i16), MAX_POWERS>;

/// Optional fields that the game has been seen to fill. Until then, a 0 may mean "not sent".
#[derive(Clone, Copy, Default)]
pub(super) struct Filled {
    pub costs: bool,
    /// Those of an intent, other than an attack's.
    pub icons: bool,
}

impl Filled {
    pub fn note(&mut self, state: &State) {
        let has_icon = |it: &state::Enemy| it.intends_block || it.intends_buff || it.intends_debuff;
        self.costs |= state.hand.iter().any(|card| card.cost != 0);
        self.icons |= state.enemies.iter().any(has_icon);
    }
}

pub(super) struct Shown<'a> {
    pub filled: Filled,
    pub state: &'a State,
    pub picking: Option<&'a Picking>,
    pub powers: Powers,
    pub hand: ArrayVec<Card, MAX_HAND>,
    pub piles: [Pile; 3],
    pub enemies: ArrayVec<ShownEnemy<'a>, SLOTS>,
    pub potions: ArrayVec<PotionId, MAX_POTIONS>,
    /// Each with its counter.
    pub relics: ArrayVec<(RelicId, i32), MAX_RELICS>,
}

pub(super) struct Pile {
    pub zone: Zone,
    pub cards: Vec<Card>,
    /// `None` if the game gave only the list.
    pub size: Option<usize>,
}

impl Pile {
    /// Whether the game has given its size in place of its cards.
    pub fn is_hidden(&self) -> bool {
        self.cards.is_empty() && self.size > Some(0)
    }
}

pub(super) struct ShownEnemy<'a> {
    pub id: MonsterId,
    pub view: &'a state::Enemy,
    pub powers: Powers,
}

impl<'a> Shown<'a> {
    pub fn read(
        state: &'a State,
        belt: &Belt,
        picking: Option<&'a Picking>,
        filled: Filled,
    ) -> Result<Self, Obstacle> {
        let p = &state.player;
        check_limits(state, picking)?;
        let fields =
            [p.strength, p.dexterity, p.vulnerable, p.weak, p.frail, p.intangible, p.thorns];
        let held = |view: &state::Card| {
            let mut card = read_card(&view.id, view.upgraded)?;
            card.mark_this_turn(if view.sly { Traits::SLY } else { Traits::NONE });
            Ok(card)
        };
        let pile = |zone, ids: &[Id], size: Option<i32>| {
            let cards = ids.iter().map(|id| read_card(id, false));
            // An exhausted card that we do not know can do no more.
            let cards = cards.filter(|card| card.is_ok() || zone != Zone::Exhaust);
            let mut cards: Vec<Card> = cards.collect::<Result<_, _>>()?;
            // A game may list the draw pile in its true order, which a player cannot know.
            cards.sort_unstable_by_key(|card| card.sort_key());
            Ok(Pile { zone, cards, size: size.map(|size| size.max(0) as usize) })
        };
        Ok(Self {
            filled,
            state,
            picking,
            enemies: state.enemies.iter().map(read_enemy).collect::<Result<_, _>>()?,
            powers: read_powers(PLAYER_FIELDS, &fields, &p.powers)?,
            hand: state.hand.iter().map(held).collect::<Result<_, _>>()?,
            piles: [
                pile(Zone::Discard, &state.discard_pile, state.discard_size)?,
                pile(Zone::Exhaust, &state.exhaust_pile, state.exhaust_size)?,
                pile(Zone::Draw, &state.draw_pile, state.draw_size)?,
            ],
            potions: belt
                .potions
                .iter()
                .filter_map(|id| known_potion(id))
                .take(MAX_POTIONS)
                .collect(),
            relics: read_relics(&state.relics)?,
        })
    }

    /// Some bridges send no counters, which read as 0.
    pub fn has_counters(&self) -> bool {
        self.relics.iter().any(|&(_, counter)| counter > 0)
    }

    /// Empty piles and hidden ones look the same.
    pub fn lists_piles(&self) -> bool {
        self.piles.iter().any(|pile| !pile.cards.is_empty())
    }
}

fn check_limits(state: &State, picking: Option<&Picking>) -> Result<(), Obstacle> {
    let p = &state.player;
    let piles = [
        (&state.draw_pile, state.draw_size),
        (&state.discard_pile, state.discard_size),
        (&state.exhaust_pile, state.exhaust_size),
    ];
    let sizes = piles.map(|(ids, size)| ids.len().max(size.unwrap_or(0).max(0) as usize));
    let fits_enemy = |enemy: &state::Enemy| {
        [enemy.hp, enemy.max_hp].iter().all(|hp| (1..=ENDLESS_HP).contains(hp))
            && [enemy.block, enemy.intent_damage].iter().all(|n| (0..=MAX_HP).contains(n))
            && (0..=MAX_REPEATS).contains(&enemy.intent_hits)
    };
    let fits_hand = |picking: &Picking| {
        let is_fit = |(at, place): (usize, &u32)| {
            (*place as usize) < state.hand.len() && !picking.places[..at].contains(place)
        };
        picking.places.iter().enumerate().all(is_fit)
            && picking.min <= picking.max
            && (1..=picking.places.len()).contains(&picking.max)
    };
    let fits = state.hand.len() <= MAX_HAND
        && sizes.into_iter().fold(state.hand.len(), usize::saturating_add) <= MAX_SHOWN_CARDS
        && state.enemies.len() <= SLOTS
        && state.enemies.iter().all(fits_enemy)
        && [p.hp, p.max_hp].iter().all(|hp| (1..=MAX_HP).contains(hp))
        && [p.block, state.turn].iter().all(|n| (0..=MAX_HP).contains(n))
        && (0..=MAX_REPEATS).contains(&p.energy)
        && picking.is_none_or(fits_hand);
    fits.then_some(()).ok_or(Obstacle::Limits)
}

fn unknown(kind: &'static str, id: &str) -> Obstacle {
    // Only a power is spelt by another rule than a card.
    Obstacle::Unknown { kind, id: canonical(Category::Card, id).into() }
}

pub(super) fn known_potion(id: &str) -> Option<PotionId> {
    PotionId::parse(id).or_else(|| PotionId::parse(&lookup::potion_of_name(id)))
}

/// An enchantment that the tables lack is left out: if it matters, a prediction will fail.
fn read_card(id: &str, is_upgraded: bool) -> Result<Card, Obstacle> {
    let marked = MarkedId::read(id);
    let base = marked.id.trim_end_matches('+');
    let card = find(Category::Card, base, CardId::parse).map(Card::plain);
    let mut card = card.ok_or_else(|| unknown("card", base))?;
    card.upgraded = (is_upgraded || marked.is_upgraded) && card.is_upgradable();
    card.mark_this_turn(if marked.is_bound { Traits::BOUND } else { Traits::NONE });
    let enchantment =
        marked.enchantment.and_then(|id| find(Category::Card, id, EnchantmentId::parse));
    Ok(enchantment.map_or(card, |id| card.enchanted(id, marked.level)))
}

fn read_enemy(view: &state::Enemy) -> Result<ShownEnemy<'_>, Obstacle> {
    let id = find(Category::Enemy, &view.id, MonsterId::parse);
    let state::Enemy {
        vulnerable,
        weak,
        poison,
        strength,
        artifact,
        intangible,
        thorns,
        ritual,
        ..
    } = *view;
    let fields = [vulnerable, weak, poison, strength, artifact, intangible, thorns, ritual];
    Ok(ShownEnemy {
        id: id.ok_or_else(|| unknown("monster", &view.id))?,
        view,
        powers: read_powers(ENEMY_FIELDS, &fields, &view.powers)?,
    })
}

/// A power that the tables lack is left out: if it matters, a prediction will fail.
fn read_powers(ids: &[PowerId], fields: &[i32], listed: &[Power]) -> Result<Powers, Obstacle> {
    let known =
        |power: &Power| Some((find(Category::Power, &power.id, PowerId::parse)?, power.amount));
    let mut powers = Powers::new();
    for (id, amount) in
        ids.iter().copied().zip(fields.iter().copied()).chain(listed.iter().filter_map(known))
    {
        if amount != 0 && powers.iter().all(|&(other, _)| other != id) {
            let amount = amount.clamp(-MAX_AMOUNT, MAX_AMOUNT) as i16;
            powers.try_push((id, amount)).map_err(|_| Obstacle::Limits)?;
        }
    }
    Ok(powers)
}

fn read_relics(relics: &[state::Relic]) -> Result<ArrayVec<(RelicId, i32), MAX_RELICS>, Obstacle> {
    let mut known = ArrayVec::new();
    for relic in relics {
        match find(Category::Relic, &relic.id, RelicId::parse) {
            Some(id) => known.try_push((id, relic.counter)).map_err(|_| Obstacle::Limits)?,
            None if lookup::is_harmless_relic(&canonical(Category::Relic, &relic.id)) => {}
            None => return Err(unknown("relic", &relic.id)),
        }
    }
    Ok(known)
}
