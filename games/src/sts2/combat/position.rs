//! What a search with a network asks of a fight, beside its [`State`](crate::sts2::state::State).

use super::card::Card;
use super::creature::Creature;
use super::dice::Dice;
use super::enemy::Presence;
use super::piles::Zone;
use super::sight::mix;
use super::{Combat, LegalActions, PotionUses};
use crate::sts2::protocol::Action;
use crate::sts2::rules::card::Traits;
use crate::sts2::state::State;
use crate::sts2::tables::RelicId;

/// The numbers that a fight's reward is worked out from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Vitals {
    /// The player's.
    pub hp: i32,
    /// The player's.
    pub max_hp: i32,
    /// The first is 1.
    pub turn: i32,
}

impl From<&State> for Vitals {
    fn from(state: &State) -> Self {
        Self { hp: state.player.hp, max_hp: state.player.max_hp, turn: state.turn }
    }
}

/// Differs before and after an answer exactly if a card was drawn or a roll made in between. The
/// rolls of enemies' next moves are left out: those come with every new turn.
#[derive(Debug, PartialEq, Eq)]
pub struct Luck {
    dice: Dice,
    drawn: i32,
}

impl Combat {
    /// The player's HP, and the turn.
    pub fn vitals(&self) -> Vitals {
        Vitals { hp: self.player.hp, max_hp: self.player.max_hp, turn: self.turn }
    }

    /// How much chance has been used so far.
    pub fn luck(&self) -> Luck {
        Luck { dice: self.dice.clone(), drawn: self.drawn }
    }

    /// The [legal actions](Self::legal_actions), less the plays of a card that has an identical
    /// copy earlier in the hand.
    pub fn distinct_actions(&self) -> LegalActions {
        let (mut actions, hand) = (self.legal_actions(), self.piles.zone(Zone::Hand));
        actions.retain(|action| match *action {
            Action::Play { card_idx, .. } => hand[..card_idx]
                .iter()
                .all(|&other| self.piles[other] != self.piles[hand[card_idx]]),
            _ => true,
        });
        actions
    }

    /// The [uses of potions](Self::potion_uses), less those of a potion that is held twice.
    pub fn distinct_potion_uses(&self) -> PotionUses {
        let (mut uses, held) = (self.potion_uses(), &self.potions);
        uses.retain(|each| !held[..each.potion_idx].contains(&held[each.potion_idx]));
        uses
    }

    /// The id of the card at this place in the hand, without marks.
    pub fn card_in_hand(&self, place: usize) -> Option<&'static str> {
        self.piles.zone(Zone::Hand).get(place).map(|&card| self.piles[card].id.name())
    }

    /// Where each of `State::enemies` stands. An enemy keeps its slot while others come and go.
    pub fn enemy_slots(&self) -> impl Iterator<Item = u8> {
        self.living()
    }

    /// Makes the card at this place in the hand unplayable for the rest of the turn.
    pub fn bar_card(&mut self, place: usize) {
        if let Some(&card) = self.piles.zone(Zone::Hand).get(place) {
            self.piles[card].mark_this_turn(Traits::UNPLAYABLE);
        }
    }

    /// A hash of the position. The order of the hand counts, since actions refer to it. That of
    /// the piles does not, and nor do future rolls.
    pub fn position_key(&self) -> u64 {
        let mut key = 0u64;
        let mut add = |part: u64| key = (key.rotate_left(23) ^ part).wrapping_mul(SPREAD);
        let [attacks, skills, powers, junk] = self.played;
        add(mix([self.turn, self.energy, self.discarded, self.drawn, self.stack.len() as i32]));
        if let Some(prompt) = &self.prompt {
            add(mix([prompt.min_select as i32, prompt.max_select as i32]));
            prompt.options.iter().for_each(|&place| add(mix([place.into()])));
            if !prompt.is_from_hand() {
                prompt.cards.iter().for_each(|&card| add(card_key(self.piles[card])));
            }
        }
        self.potions.iter().for_each(|&potion| add(mix([potion as i32])));
        for copy in self.copies.iter() {
            add(mix([copy.id as i32, copy.amount.into(), copy.held.into(), copy.count.into()]));
        }
        if self.passive(RelicId::HISTORY_COURSE).is_some() {
            add(self.last_attack.map_or(0, card_key));
        }
        add(mix([
            attacks,
            skills,
            powers,
            junk,
            self.shiv_played.into(),
            self.bound_played.into(),
        ]));
        add(body_key(&self.player));
        for enemy in self.enemies.iter().filter(|enemy| enemy.presence != Presence::Vacant) {
            let (id, next) = (enemy.id as i32, enemy.current.into());
            add(mix([id, next, enemy.stunned.into(), enemy.startled.into(), enemy.stored]));
            add(body_key(&enemy.body));
        }
        self.relics.iter().for_each(|relic| add(mix([relic.counter.into(), relic.spent.into()])));
        self.remembered.iter().for_each(|&(card, _)| add(card_key(card)));
        let cards = |zone| self.piles.zone(zone).iter().map(|&card| card_key(self.piles[card]));
        cards(Zone::Hand).for_each(&mut add);
        for zone in [Zone::Play, Zone::Draw, Zone::Discard, Zone::Exhaust] {
            add(cards(zone).fold(0, u64::wrapping_add));
        }
        key
    }
}

const SPREAD: u64 = 0xd6e8_feb8_6659_fd93;

fn card_key(card: Card) -> u64 {
    let printed = (card.id as i32) << 9 | i32::from(card.upgraded) << 8;
    let marks = u32::from(card.lasting.bits()) << 16 | u32::from(card.this_turn.bits());
    let enchantment = card.enchantment.map_or(0, |id| id as u8 + 1);
    let gains = i32::from_le_bytes([enchantment, card.level, card.bonus, card.replays]);
    mix([printed | i32::from(card.discount as u8), marks as i32, gains, card.turn_cost.into()])
}

fn body_key(body: &Creature) -> u64 {
    let powers =
        body.powers.iter().map(|held| mix([held.id as i32, held.amount.into(), held.count.into()]));
    powers.fold(mix([body.hp, body.max_hp, body.block, body.lost]), u64::wrapping_add)
}
