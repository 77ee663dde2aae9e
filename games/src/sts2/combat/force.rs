//! Overriding chance: to replay a recorded fight, stage a test, or hide the future from a search.
//!
//! Enemies are named by their index in `State::enemies`. A call that fails changes nothing.

use arrayvec::ArrayVec;

use super::card::Card;
use super::creature::{Slot, Who};
use super::dice::{Dice, fork};
use super::enemy::Enemy;
use super::piles::{CardRef, Zone};
use super::{Combat, MAX_HAND, SLOTS};
use crate::sts2::potion::MAX_POTIONS;
use crate::sts2::rules::monster::Deed;
use crate::sts2::tables::{CardId, EncounterId, MonsterId, PotionId, PowerId};

const MAX_FORCED: usize = 16;

/// Results that take the place of coming rolls, the next one last.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Forced {
    pub draws: ArrayVec<Card, MAX_FORCED>,
    pub targets: ArrayVec<Slot, MAX_FORCED>,
    /// Random cards that effects create or offer.
    pub created: ArrayVec<CardId, MAX_FORCED>,
    /// The next card played resolves one more time.
    pub replay: bool,
    /// A real game's hand, which draws work towards with the cards that the pile has.
    pub coming_hand: Option<ArrayVec<Card, MAX_HAND>>,
    /// A card was drawn that is not in that hand.
    pub has_strayed: bool,
}

/// What can be forced on an enemy, and what its intent in `State` leaves out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Outlook {
    /// The move that it makes next, or after its stun.
    pub pending: &'static str,
    /// How many cards it is about to give the player.
    pub status_cards: i32,
    /// The names of all of its moves.
    pub moves: Vec<&'static str>,
    /// Inclusive.
    pub hp_range: (i32, i32),
}

/// Why a fight could not be put into the state asked for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[expect(missing_docs, reason = "the message of each says what it is")]
pub enum ForceError {
    #[error("unknown {kind} `{name}`")]
    Unknown { kind: &'static str, name: String },
    #[error("there is no living enemy at index {0}")]
    NoSuchEnemy(usize),
    #[error("{given} entries were given; the limit is {limit}")]
    TooMany { given: usize, limit: usize },
    #[error("a line-up needs at least one enemy")]
    EmptyLineUp,
    #[error("hp is {hp} and max_hp is {max_hp}; they need 1 <= hp <= max_hp")]
    Hp { hp: i32, max_hp: i32 },
    #[error("the hand cannot be replaced while a choice from it is pending")]
    ChoicePending,
    #[error("there is no card at place {0} in the hand")]
    NoSuchCard(usize),
    #[error("block is {0}; it cannot be negative")]
    Block(i32),
    #[error("a relic's counter is {0}; it needs to be from 0 to 99")]
    Counter(i32),
}

impl Combat {
    /// The id of every encounter.
    pub fn encounters() -> impl Iterator<Item = &'static str> {
        EncounterId::ALL.iter().map(|id| id.name())
    }

    /// One for each of `State::enemies`.
    pub fn outlooks(&self) -> impl Iterator<Item = Outlook> {
        self.living().map(|slot| {
            let (enemy, def) = (self.enemy(slot), self.enemy(slot).id.def());
            let cards = enemy.intended().iter().map(|deed| match *deed {
                Deed::AddCards(_, count, _) => count.at(self.ascension),
                _ => 0,
            });
            Outlook {
                pending: enemy.current_move().name,
                status_cards: cards.sum(),
                moves: def.moves.iter().map(|known| known.name).collect(),
                hp_range: def.hp_range(self.ascension),
            }
        })
    }

    /// Redraws everything that the player cannot see: the draw order and all future rolls.
    pub fn reseed(&mut self, seed: u64) {
        self.dice = Dice::new(seed);
        self.forced = Forced::default();
        for enemy in &mut self.enemies {
            enemy.dice = fork(&mut self.dice.moves);
        }
        self.shuffle_draw_pile();
    }

    /// Returns the hand to the draw pile and takes these cards instead. Each comes from the draw
    /// pile or else the discard pile, and is created if it is in neither.
    pub fn force_hand(&mut self, names: &[&str]) -> Result<(), ForceError> {
        if self.prompt.is_some() {
            return Err(ForceError::ChoicePending);
        }
        let cards: ArrayVec<Card, MAX_HAND> = read_all(names, |name| read_card(name))?;
        self.piles.send_all(Zone::Hand, Zone::Draw);
        for wanted in cards {
            if let Some(card) = self.fetch(wanted) {
                self.piles.send(card, Zone::Hand);
            }
        }
        Ok(())
    }

    /// Swaps one card of the hand for another, found as in [`force_hand`](Self::force_hand). It
    /// takes over the place and this turn's marks, so a pending choice stays valid.
    pub fn force_card(&mut self, place: usize, name: &str) -> Result<(), ForceError> {
        let old = *self.piles.zone(Zone::Hand).get(place).ok_or(ForceError::NoSuchCard(place))?;
        if let Some(new) = self.fetch(read_card(name)?) {
            self.piles[new].this_turn = self.piles[old].this_turn;
            self.piles.send(new, Zone::Hand);
            let hand = self.piles.zone_mut(Zone::Hand);
            hand.swap(place, hand.len() - 1);
            self.piles.send(old, Zone::Draw);
            let offered = self.prompt.iter_mut().flat_map(|prompt| prompt.cards.iter_mut());
            offered.filter(|card| **card == old).for_each(|card| *card = new);
        }
        Ok(())
    }

    /// Has the next card played resolve one more time, as the Glam and Spiral enchantments do.
    pub fn force_replay(&mut self) {
        self.forced.replay = true;
    }

    /// Sets the player's energy.
    pub fn force_energy(&mut self, energy: i32) {
        self.energy = energy.max(0);
    }

    /// Renumbers the turn, without starting it again.
    pub fn force_turn(&mut self, turn: i32) {
        self.turn = turn.max(1);
    }

    /// Sets the counter of a relic that the player holds.
    pub fn force_counter(&mut self, name: &str, count: i32) -> Result<(), ForceError> {
        let counter = u8::try_from(count).ok().filter(|&count| count < 100);
        let relic = self.relics.iter_mut().find(|relic| relic.id.name() == name);
        relic.ok_or_else(|| unknown("relic", name))?.counter =
            counter.ok_or(ForceError::Counter(count))?;
        Ok(())
    }

    /// Sets the next cards drawn, in order, each found as in [`force_hand`](Self::force_hand).
    pub fn force_draws(&mut self, names: &[&str]) -> Result<(), ForceError> {
        self.forced.draws = read_all(names, |name| read_card(name))?;
        self.forced.draws.reverse();
        Ok(())
    }

    /// Sets the next random cards that effects create or offer. Each roll takes the first of them
    /// that it could have given.
    pub fn force_created(&mut self, names: &[&str]) -> Result<(), ForceError> {
        self.forced.created = read_all(names, |name| read_card(name).map(|card| card.id))?;
        self.forced.created.reverse();
        Ok(())
    }

    /// Replaces the potions held. It sets nothing off, not even Belt Buckle.
    pub fn force_potions(&mut self, names: &[&str]) -> Result<(), ForceError> {
        let read = |name: &&str| PotionId::parse(name).ok_or_else(|| unknown("potion", name));
        let potions: ArrayVec<PotionId, MAX_POTIONS> = read_all(names, read)?;
        self.set_potions(&potions);
        Ok(())
    }

    pub(super) fn set_potions(&mut self, potions: &[PotionId]) {
        self.potions.clear();
        potions.iter().for_each(|&potion| _ = self.potions.push(potion));
        self.potion_slots = self.potion_slots.max(self.potions.len() as u8);
        self.note_potions_on_buckle();
    }

    /// Sets the next random targets, in order. One that has died by then is rolled after all.
    pub fn force_targets(&mut self, enemies: &[usize]) -> Result<(), ForceError> {
        self.forced.targets = read_all(enemies, |&enemy| self.slot_of(enemy))?;
        self.forced.targets.reverse();
        Ok(())
    }

    /// Replaces the enemies with new ones on their usual openers, from the slot of the first.
    pub fn force_line_up(&mut self, names: &[&str]) -> Result<(), ForceError> {
        let read = |name: &&str| MonsterId::parse(name).ok_or_else(|| unknown("monster", name));
        let monsters: ArrayVec<MonsterId, SLOTS> = read_all(names, read)?;
        if monsters.is_empty() {
            return Err(ForceError::EmptyLineUp);
        }
        let first = self.slot_of(0)?.min((SLOTS - monsters.len()) as Slot);
        self.enemies.fill(Enemy::vacant());
        for (slot, id) in (first..).zip(monsters) {
            self.spawn(id, slot);
        }
        Ok(())
    }

    /// Replaces an enemy's pending move, or its stun. Names carry no `_MOVE` suffix.
    pub fn force_move(&mut self, enemy: usize, name: &str) -> Result<(), ForceError> {
        let enemy = self.enemy_mut(self.slot_of(enemy)?);
        enemy.current = enemy.id.def().find_move(name).ok_or_else(|| unknown("move", name))?;
        enemy.stunned = false;
        Ok(())
    }

    /// Sets an enemy's HP, or with `None` the player's.
    pub fn force_hp(
        &mut self,
        enemy: Option<usize>,
        hp: i32,
        max_hp: i32,
    ) -> Result<(), ForceError> {
        if hp < 1 || hp > max_hp {
            return Err(ForceError::Hp { hp, max_hp });
        }
        let creature = self.creature_mut(self.who(enemy)?);
        creature.hp = hp;
        creature.max_hp = max_hp;
        Ok(())
    }

    /// Sets an enemy's block, or with `None` the player's.
    pub fn force_block(&mut self, enemy: Option<usize>, block: i32) -> Result<(), ForceError> {
        if block < 0 {
            return Err(ForceError::Block(block));
        }
        self.creature_mut(self.who(enemy)?).block = block;
        Ok(())
    }

    /// Kills an enemy, with everything that its death sets off.
    pub fn force_death(&mut self, enemy: usize) -> Result<(), ForceError> {
        self.kill(self.slot_of(enemy)?);
        self.run();
        Ok(())
    }

    /// Sets a power's amount on an enemy, or with `None` on the player.
    pub fn force_power(
        &mut self,
        enemy: Option<usize>,
        name: &str,
        amount: i16,
    ) -> Result<(), ForceError> {
        let id = PowerId::parse(name).ok_or_else(|| unknown("power", name))?;
        let who = self.who(enemy)?;
        self.change_power(who, id, i32::from(amount) - self.creature(who).amount(id));
        Ok(())
    }

    pub(super) fn fetch(&mut self, wanted: Card) -> Option<CardRef> {
        let piles = [Zone::Draw, Zone::Discard].map(|zone| self.piles.zone(zone));
        let like = || {
            piles.into_iter().flatten().copied().filter(|&card| self.piles[card].is_like(wanted))
        };
        let is_exact = |&card: &CardRef| self.piles[card].shown_enchantment() == wanted.enchantment;
        // A recording may not say which copy was enchanted.
        let found =
            like().find(is_exact).or(like().next().filter(|_| wanted.enchantment.is_none()));
        found.or_else(|| self.create_card(wanted, Zone::Draw))
    }

    pub(super) fn slot_of(&self, enemy: usize) -> Result<Slot, ForceError> {
        self.living().nth(enemy).ok_or(ForceError::NoSuchEnemy(enemy))
    }

    fn who(&self, enemy: Option<usize>) -> Result<Who, ForceError> {
        enemy.map_or(Ok(Who::Player), |enemy| self.slot_of(enemy).map(Who::Enemy))
    }
}

fn read_all<T, U, const LIMIT: usize>(
    entries: &[T],
    read: impl Fn(&T) -> Result<U, ForceError>,
) -> Result<ArrayVec<U, LIMIT>, ForceError> {
    if entries.len() > LIMIT {
        return Err(ForceError::TooMany { given: entries.len(), limit: LIMIT });
    }
    entries.iter().map(read).collect()
}

pub(super) fn read_card(name: &str) -> Result<Card, ForceError> {
    Card::parse(name).ok_or_else(|| unknown("card", name))
}

pub(super) fn unknown(kind: &'static str, name: &str) -> ForceError {
    ForceError::Unknown { kind, name: name.to_owned() }
}
