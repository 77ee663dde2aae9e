//! What the hand can still do this turn, found by adding up each set of cards that the energy pays
//! for. It is an estimate: order, draws and triggers are left out.

use crate::sts2::MAX_HAND;

/// How many points of damage weigh as much as one HP saved, in [`Reach::both`].
const DAMAGE_FOR_AN_HP: i32 = 3;

/// What one playable card adds.
#[derive(Clone, Copy, Default)]
pub(super) struct Gain {
    /// Less the energy that it gives.
    pub cost: i32,
    /// Block, and damage averted.
    pub guard: i32,
    pub damage: i32,
}

/// The most of each that any one set gives.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) struct Reach {
    /// HP.
    pub saved: i32,
    pub damage: i32,
    /// The two together, in points of damage.
    pub both: i32,
}

impl Reach {
    fn raise(&mut self, other: Self) {
        self.saved = self.saved.max(other.saved);
        self.damage = self.damage.max(other.damage);
        self.both = self.both.max(other.both);
    }
}

#[derive(Default)]
pub(super) struct Plans {
    pub best: Reach,
    /// By place in the hand: over the sets that have that card, and over those that lack it.
    pub with: [Reach; MAX_HAND],
    pub without: [Reach; MAX_HAND],
}

impl Plans {
    /// `hand` has `None` for a card that cannot be played. `exposure` is the damage on its way.
    pub fn new(hand: &[Option<Gain>], energy: i32, exposure: i32) -> Self {
        let refunds: i32 = hand.iter().flatten().map(|gain| (-gain.cost).max(0)).sum();
        let mut search = Search { hand, energy, refunds, exposure, plans: Self::default() };
        search.extend(0, 0, Gain::default());
        search.plans
    }
}

struct Search<'a> {
    hand: &'a [Option<Gain>],
    energy: i32,
    /// The most energy that cards can add.
    refunds: i32,
    exposure: i32,
    plans: Plans,
}

impl Search<'_> {
    /// Notes `set`, which has a bit for each card, and tries each card from `first` on with it.
    fn extend(&mut self, set: u32, first: usize, total: Gain) {
        if total.cost <= self.energy {
            self.note(set, total);
        }
        for (at, gain) in self.hand.iter().enumerate().skip(first) {
            let Some(gain) = gain else { continue };
            let cost = total.cost + gain.cost;
            if cost <= self.energy + self.refunds {
                let (guard, damage) = (total.guard + gain.guard, total.damage + gain.damage);
                self.extend(set | 1 << at, at + 1, Gain { cost, guard, damage });
            }
        }
    }

    fn note(&mut self, set: u32, Gain { guard, damage, .. }: Gain) {
        let saved = guard.min(self.exposure.max(0));
        let reach = Reach { saved, damage, both: DAMAGE_FOR_AN_HP * saved + damage };
        let Plans { best, with, without } = &mut self.plans;
        best.raise(reach);
        for at in 0..self.hand.len() {
            if set >> at & 1 == 1 { &mut with[at] } else { &mut without[at] }.raise(reach);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sets_are_limited_by_energy_and_block_by_the_attack() {
        let gain = |cost, guard, damage| Some(Gain { cost, guard, damage });
        let hand = [gain(1, 5, 0), gain(1, 5, 0), gain(2, 0, 15), None, gain(1, 0, 6)];
        let plans = Plans::new(&hand, 2, 8);
        assert_eq!(plans.best, Reach { saved: 8, damage: 15, both: 24 });
        assert_eq!(plans.with[4], Reach { saved: 5, damage: 6, both: 21 });
        assert_eq!(plans.without[2], Reach { saved: 8, damage: 6, both: 24 });
        assert_eq!((plans.with[3], plans.without[3]), (Reach::default(), plans.best));
        assert_eq!(Plans::new(&[gain(3, 0, 20), gain(-1, 0, 0)], 2, 0).best.damage, 20);
    }
}
