//! Drawing, and shuffling the draw pile.

use rand::seq::SliceRandom;

use super::Combat;
use super::card::Card;
use super::effects::Source;
use super::hooks::Subject;
use super::piles::{CardRef, Zone};
use super::stack::Task;
use crate::sts2::rules::card::{Kind, Traits};
use crate::sts2::rules::effect::Aim;
use crate::sts2::rules::trigger::{Event, Side};
use crate::sts2::tables::{EnchantmentId, PowerId, RelicId};

/// Cards that have yet to be drawn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Draw {
    pub left: u8,
    /// The cards have these for the turn.
    pub traits: Traits,
    /// It is an effect's, and not the hand draw.
    pub is_extra: bool,
    /// The card that is resolving counts the Skills drawn.
    pub is_tallied: bool,
}

impl Draw {
    pub fn hand(left: u8) -> Self {
        Self { left, traits: Traits::NONE, is_extra: false, is_tallied: false }
    }

    pub fn extra(left: u8, traits: Traits) -> Self {
        Self { left, traits, is_extra: true, is_tallied: false }
    }
}

impl Combat {
    /// Returns how many Skills were drawn. If a reshuffle prompts, the rest is queued behind that.
    pub(super) fn draw(&mut self, draw: Draw) -> i32 {
        let mut skills = 0;
        for left in (1..=draw.left).rev() {
            if self.is_over() || self.hand_is_full() || draw.is_extra && self.bars_extra_draws() {
                break;
            }
            let depth = self.stack.len();
            self.refill_draw_pile();
            if self.stack.len() > depth {
                self.push_at(depth, Task::Draw(Draw { left, ..draw }));
                break;
            }
            let Some(card) = self.draw_one() else { break };
            self.piles[card].mark_this_turn(draw.traits);
            skills += i32::from(self.kind(card) == Kind::Skill);
            if draw.is_extra && self.side == Side::Player {
                self.fire(Event::DrawnExtra);
            }
        }
        skills
    }

    pub(super) fn resume_draw(&mut self, draw: Draw) {
        let depth = self.stack.len();
        let skills = self.draw(draw);
        if let [.., Task::Resolve(play)] = &mut self.stack[..depth]
            && draw.is_tallied
        {
            play.source.tally += skills;
        }
    }

    fn bars_extra_draws(&self) -> bool {
        self.player.has(PowerId::NO_DRAW)
            || self.side == Side::Player && self.passive(RelicId::FIDDLE).is_some()
    }

    fn draw_one(&mut self) -> Option<CardRef> {
        let forced = self.forced.draws.pop().and_then(|wanted| self.fetch(wanted));
        let forced = forced.or_else(|| self.draw_towards_coming_hand());
        let card = forced.or(self.piles.zone(Zone::Draw).last().copied())?;
        self.piles.send(card, Zone::Hand);
        self.drawn = self.drawn.saturating_add(1);
        self.fire_about(Event::Drawn, Subject::card(card));
        let drawn = &self.piles[card];
        let enchanted = drawn.enchantment_def().map_or(&[][..], |def| def.when_drawn);
        for effect in drawn.def().when_drawn.iter().chain(enchanted) {
            self.perform(
                effect,
                &mut Source { subject: Some(card), ..Source::unpowered(Aim::Nobody) },
            );
        }
        Some(card)
    }

    pub(super) fn refill_draw_pile(&mut self) {
        if self.piles.zone(Zone::Draw).is_empty() && !self.piles.zone(Zone::Discard).is_empty() {
            self.reshuffle();
        }
    }

    pub(super) fn reshuffle(&mut self) {
        self.piles.send_all(Zone::Discard, Zone::Draw);
        self.shuffle_draw_pile();
        if self.piles.has_special_cards {
            self.raise_cards(|card| card.enchantment == Some(EnchantmentId::PERFECT_FIT));
        }
        self.fire(Event::Reshuffled);
    }

    /// Puts those of the draw pile on top of it, and returns their number.
    pub(super) fn raise_cards(&mut self, rises: impl Fn(&Card) -> bool) -> usize {
        let cards = self.piles.list(Zone::Draw, rises);
        cards.iter().for_each(|&card| self.piles.send(card, Zone::Draw));
        cards.len()
    }

    /// A card of the draw pile that the coming hand has more of than this one. Some games do not
    /// show upgrades in piles, so a copy with the wrong one will do.
    fn draw_towards_coming_hand(&mut self) -> Option<CardRef> {
        let coming = self.forced.coming_hand.as_ref()?;
        let lacks = |is_like: &dyn Fn(&Card) -> bool| {
            let held = self.piles.zone(Zone::Hand).iter().map(|&card| &self.piles[card]);
            coming.iter().filter(|card| is_like(card)).count()
                > held.filter(|card| is_like(card)).count()
        };
        let pile = self.piles.zone(Zone::Draw);
        let mut wanted =
            pile.iter().copied().filter(|&card| lacks(&|other| other.id == self.piles[card].id));
        let exact = wanted.clone().find(|&card| lacks(&|other| other.looks_like(self.piles[card])));
        let found = exact.or_else(|| wanted.next());
        self.forced.has_strayed |= found.is_none() && !pile.is_empty();
        found
    }

    /// Sorts first, so that the result depends on which cards are there and not on their order.
    pub(super) fn shuffle_draw_pile(&mut self) {
        let pile = self.piles.zone_mut(Zone::Draw);
        pile.sort_unstable();
        pile.shuffle(&mut self.dice.shuffles);
    }
}
