//! Cards that play themselves.

use rand::seq::SliceRandom;

use super::Combat;
use super::card::Card;
use super::creature::Slot;
use super::piles::{CardRef, CardRefs, Zone};
use super::play::Payment;
use super::stack::Task;
use crate::sts2::rules::card::{Kind, Traits};
use crate::sts2::rules::effect::Aim;
use crate::sts2::tables::{CardId, EnchantmentId};

impl Combat {
    /// For free, and at a random enemy if it needs one and has none.
    pub(super) fn auto_play(&mut self, card: CardRef, target: Option<Slot>) {
        // A nested play can draw, discard and play a Power that was already waiting its turn.
        if self.piles.zone(Zone::Gone).contains(&card) {
            return;
        }
        if self.is_barred(card, self.bars()) {
            return self.put_away(card, Zone::Discard);
        }
        let aimed = self.aim(card) == Aim::Chosen;
        let target = if aimed { target.or_else(|| self.random_enemy()) } else { None };
        self.begin_play(card, target, Payment { x: self.energy, paid: 0, is_by_player: false });
    }

    /// Sets them aside, and plays them in this order after what is pushed later.
    fn auto_play_all(&mut self, depth: usize, cards: &[CardRef]) {
        for &card in cards {
            self.piles.send(card, Zone::Aside);
            self.push_at(depth, Task::AutoPlay(card));
        }
    }

    /// A played Shiv rejoins the exhaust pile at its end, so taking the first visits each once.
    pub(super) fn replay_shiv(&mut self, left: u8, target: Option<Slot>, upgrade: bool) {
        let Some(shiv) = self.exhausted_shivs().next().filter(|_| left > 0) else { return };
        self.push(Task::ReplayShivs { left: left - 1, target, upgrade });
        self.piles[shiv].upgraded |= upgrade;
        self.auto_play(shiv, target);
    }

    pub(super) fn exhausted_shivs(&self) -> impl Iterator<Item = CardRef> {
        let exhausted = self.piles.zone(Zone::Exhaust).iter().copied();
        exhausted.filter(|&card| self.piles[card].id == CardId::SHIV)
    }

    pub(super) fn play_from_top(&mut self, count: u8) {
        let depth = self.stack.len();
        for _ in 0..count {
            self.refill_draw_pile();
            let forced = self.forced.draws.pop().and_then(|wanted| self.fetch(wanted));
            let top = forced.or(self.piles.zone(Zone::Draw).last().copied());
            self.auto_play_all(depth, top.as_slice());
        }
    }

    pub(super) fn play_from_draw_pile(&mut self, left: u8) {
        let Some(left) = left.checked_sub(1) else { return };
        let forced = self.forced.draws.pop().and_then(|wanted| self.fetch(wanted));
        let is_playable = |card: &Card| !card.is(Traits::UNPLAYABLE);
        if let Some(card) = forced.or_else(|| self.roll_from(Zone::Draw, |_| true, is_playable)) {
            self.push(Task::PlayFromDrawPile { left });
            self.auto_play(card, None);
        }
    }

    pub(super) fn play_discarded_attacks(&mut self, count: u8) {
        let fits = |card: &Card| card.def().kind == Kind::Attack && !card.is(Traits::UNPLAYABLE);
        let mut attacks = self.piles.list(Zone::Discard, fits);
        attacks.shuffle(&mut self.dice.targets);
        self.auto_play_all(self.stack.len(), &attacks[..attacks.len().min(count.into())]);
    }

    /// While its task is on the stack, prompts answer themselves.
    pub(super) fn play_leftmost(&mut self, left: u8) {
        let (bars, first_enemy) = (self.bars(), self.living().next());
        let can_aim = |card| first_enemy.is_some() || self.aim(card) != Aim::Chosen;
        let mut hand = self.hand().into_iter();
        let card = hand.find(|&card| self.can_play(card, bars) && can_aim(card));
        let Some(card) = card.filter(|_| left > 0) else { return };
        self.push(Task::PlayLeftmost { left: left - 1 });
        let payment = Payment { is_by_player: false, ..self.pay_for(card) };
        self.begin_play(card, first_enemy.filter(|_| self.aim(card) == Aim::Chosen), payment);
    }

    pub(super) fn repeat_last_attack(&mut self) {
        let Some(mut attack) = self.last_turns_attack.map(Card::duplicate) else { return };
        attack.mark(Traits::DUPLICATE);
        if let Some(card) = self.create_card(attack, Zone::Aside) {
            self.push(Task::AutoPlay(card));
        }
    }

    pub(super) fn play_imbued_cards(&mut self) {
        let zones = [Zone::Hand, Zone::Draw, Zone::Discard].map(|zone| self.piles.zone(zone));
        let cards = zones.into_iter().flatten().copied();
        let imbued: CardRefs = cards.filter(|&card| is_imbued(&self.piles[card])).collect();
        self.auto_play_all(self.stack.len(), &imbued);
    }
}

pub(super) fn is_imbued(card: &Card) -> bool {
    card.enchantment == Some(EnchantmentId::IMBUED)
}
