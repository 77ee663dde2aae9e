//! Powers of which each play makes a copy that acts by itself. The player's power shows the sum of
//! its copies' amounts.

use super::Combat;
use super::creature::Who;
use super::effects::Source;
use super::list::List;
use crate::sts2::rules::effect::{Aim, Effect};
use crate::sts2::rules::power::CopyReaction;
use crate::sts2::rules::trigger::Event;
use crate::sts2::tables::{CardId, PowerId};

/// Of one power. Further ones are merged into the last.
const MAX_COPIES: usize = 6;
/// The tables have five such powers.
pub(super) type Copies = List<PowerCopy, { 5 * MAX_COPIES }>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct PowerCopy {
    pub id: PowerId,
    /// The play that made it has yet to finish.
    pub is_new: bool,
    pub amount: i16,
    pub held: i16,
    pub count: i16,
}

impl PowerCopy {
    pub const FILLER: Self =
        Self { id: PowerId::ALL[0], is_new: false, amount: 0, held: 0, count: 0 };

    /// Moves on by one event. Returns the effect that is due, and its X.
    fn advance(&mut self, how: CopyReaction) -> Option<(&'static Effect, i16)> {
        match how {
            CopyReaction::Every(period, effect) => {
                self.count = (self.count + 1) % period;
                (self.count == 0).then_some((effect, self.amount))
            }
            CopyReaction::RestartCount => {
                self.count = 0;
                None
            }
            CopyReaction::Growing(growth, effect) => {
                let x = self.amount;
                self.amount = x.saturating_add(growth);
                Some((effect, x))
            }
            CopyReaction::Ticking(effect) | CopyReaction::Fuse(effect) => {
                self.amount -= 1;
                let is_due = self.amount == 0 || matches!(how, CopyReaction::Ticking(_));
                is_due.then_some((effect, self.held))
            }
        }
    }
}

impl Combat {
    pub(super) fn gain_copy(&mut self, id: PowerId, amount: i32, held: i32) {
        self.match_copies(id);
        let [amount, held] = [amount, held].map(|n| n.clamp(0, i16::MAX.into()) as i16);
        match self.copies.iter_mut().filter(|copy| copy.id == id).nth(MAX_COPIES - 1) {
            Some(last) if held > 0 => last.held = last.held.saturating_add(held),
            Some(last) => last.amount = last.amount.saturating_add(amount),
            None => _ = self.copies.push(PowerCopy { id, is_new: true, amount, held, count: 0 }),
        }
        self.show_copies(id);
    }

    pub(super) fn tell_copies(&mut self, id: PowerId, event: Event, how: CopyReaction) {
        self.match_copies(id);
        let mut due = List::<_, MAX_COPIES>::new(None);
        for copy in self.copies.iter_mut().filter(|copy| copy.id == id) {
            if !copy.is_new || event != Event::AfterPlay {
                due.push(copy.advance(how));
            }
        }
        self.copies.retain(|copy| copy.amount > 0);
        self.show_copies(id);
        for &(effect, x) in due.iter().flatten() {
            self.perform(effect, &mut Source { x: x.into(), ..Source::unpowered(Aim::All) });
        }
    }

    fn total_of_copies(&self, id: PowerId) -> i32 {
        self.copies.iter().filter(|copy| copy.id == id).map(|copy| i32::from(copy.amount)).sum()
    }

    fn show_copies(&mut self, id: PowerId) {
        self.change_power(Who::Player, id, self.total_of_copies(id) - self.player.amount(id));
    }

    /// An amount that was forced, or read off a real game, stands for one copy from a plain card.
    fn match_copies(&mut self, id: PowerId) {
        let amount = self.player.amount(id);
        if amount == self.total_of_copies(id) {
            return;
        }
        self.copies.retain(|copy| copy.id != id);
        let held = match CardId::parse(id.name()).map(|card| card.def().effects) {
            Some([Effect::Block(held), ..] | [Effect::GainCopy(_, _, held)]) => held.base[0],
            _ => 0,
        };
        if amount > 0 {
            self.copies.push(PowerCopy { id, amount: amount as i16, held, ..PowerCopy::FILLER });
        }
    }
}
