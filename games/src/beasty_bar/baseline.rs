//! Scripted players. All but `random` try each move, and rate the board after that turn.

use rand::seq::IndexedRandom;

use super::Species::{self, *};
use super::board::points;
use super::{Board, Card, Move, View};
use crate::{Rng, Seat};

/// Ratings this close are a tie, which is broken at random.
const TIE: f64 = 1e-6;

/// A scripted player.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Baseline {
    /// Plays any legal move.
    Random,
    /// Counts points by where they stand.
    Material,
    /// `Material`, with a bonus for each species.
    Heuristic,
    /// Weighs what the turn changed.
    Outcome,
}

impl Baseline {
    /// What users call each.
    pub const NAMES: [&str; 4] = ["random", "material", "heuristic", "outcome"];

    /// The player with one of [`Self::NAMES`].
    pub fn named(name: &str) -> Option<Self> {
        let all = [Self::Random, Self::Material, Self::Heuristic, Self::Outcome];
        Self::NAMES.iter().position(|known| *known == name).map(|at| all[at])
    }

    /// `None` if there is no move.
    pub fn choose(self, view: &View, rng: &mut Rng) -> Option<Move> {
        let rate = |chosen| match self {
            Self::Random => 0.0,
            Self::Material => Turn::new(view, chosen).material(),
            Self::Heuristic => Turn::new(view, chosen).heuristic(),
            Self::Outcome => Turn::new(view, chosen).outcome(),
        };
        let mut rated: Vec<_> = view.legal().into_iter().map(|m| (m, rate(m))).collect();
        let best = rated.iter().map(|&(_, rating)| rating).reduce(f64::max)?;
        rated.retain(|&(_, rating)| best - rating <= TIE);
        rated.choose(rng).map(|&(chosen, _)| chosen)
    }
}

/// One move, tried out.
struct Turn<'a> {
    view: &'a View,
    before: &'a Board,
    after: Board,
    me: Seat,
    foe: Seat,
    played: Species,
    chosen: Move,
}

impl<'a> Turn<'a> {
    fn new(view: &'a View, chosen: Move) -> Self {
        let (me, played) = (view.observer, view.hand[usize::from(chosen.slot)]);
        let mut after = view.board.clone();
        after.play(Card { owner: me, species: played }, chosen);
        Self { view, before: &view.board, after, me, foe: me.other(), played, chosen }
    }

    /// The card about to be drawn is left out of the hand: it is unknown, and the same for all moves.
    fn material(&self) -> f64 {
        let lead = |cards: &[Card]| f64::from(points(cards, self.me) - points(cards, self.foe));
        let length = self.after.queue.len() as f64;
        let queue = self
            .after
            .queue
            .iter()
            .zip(0..)
            .map(|(&card, place)| lead(&[card]) * (1.1 - 0.8 * f64::from(place) / length));
        let held: u8 = self.view.hand.iter().map(|species| species.points()).sum();
        2.0 * lead(&self.after.bar) + queue.sum::<f64>() - 0.5 * lead(&self.after.bounced)
            + 0.1 * f64::from(held - self.played.points())
    }

    fn heuristic(&self) -> f64 {
        let (own_loss, their_loss) = (self.lost(self.me), self.lost(self.foe));
        let played = Card { owner: self.me, species: self.played };
        let place = self.after.queue.iter().position(|&card| card == played);
        let owned = |board: &Board| board.queue.iter().filter(|c| c.owner == self.me).count();
        let bonus = match (self.played, place) {
            (Skunk, _) if their_loss >= 5.0 => 3.0,
            (Skunk, _) if their_loss >= 3.0 => 1.5,
            (Skunk, _) if their_loss == 0.0 && own_loss > 0.0 => -2.0,
            (Parrot, _) => {
                let target = [self.target().1];
                0.5 * f64::from(points(&target, self.foe) - points(&target, self.me))
            }
            (Lion, Some(0)) => 2.0,
            (Monkey, _) if their_loss >= 4.0 => 2.5,
            (Seal, _) if self.gained(self.me) > self.gained(self.foe) => 1.5,
            (Seal, _) if self.gained(self.me) < self.gained(self.foe) => -1.0,
            (Snake, _) if owned(&self.after) > owned(self.before) => {
                0.5 * f64::from(points(self.front(), self.me))
            }
            (Zebra, _) if self.opposing(&self.after, &[Hippo, Crocodile]) > 0 => 1.5,
            (Zebra, _) => -0.5,
            (Kangaroo, Some(0 | 1)) => 1.0,
            (Giraffe, Some(0)) => 1.5,
            (Giraffe, Some(1)) => 0.5,
            (Crocodile, _) => 0.3 * their_loss,
            (Chameleon, _) => 0.1 * f64::from(self.target().1.species.strength()),
            _ => 0.0,
        };
        self.material() + bonus
    }

    fn outcome(&self) -> f64 {
        const THREATS: [Species; 5] = [Lion, Hippo, Crocodile, Giraffe, Zebra];
        const RECURRING: [Species; 3] = [Hippo, Crocodile, Giraffe];
        let when = |holds: bool, bonus: f64| if holds { bonus } else { 0.0 };
        let removed = |species: &[Species]| {
            self.opposing(self.before, species) - self.opposing(&self.after, species)
        };
        let (own_loss, their_loss) = (self.lost(self.me), self.lost(self.foe));
        let special = match self.played {
            Parrot => {
                let (place, Card { owner, species }) = self.target();
                let worth = f64::from(species.points());
                let nearness = 1.0 - place as f64 / self.before.queue.len() as f64;
                let danger =
                    when(THREATS.contains(&species), 1.5) + when(RECURRING.contains(&species), 1.0);
                if owner == self.me { -0.8 * worth } else { 0.4 * worth + 0.5 * nearness + danger }
            }
            Skunk => 0.5 * (their_loss - own_loss),
            Monkey => {
                when(removed(&[Hippo, Crocodile]) > 0, 15.0)
                    + when(self.opposing(self.before, &[Monkey]) > 0, 12.0)
            }
            _ => 0.0,
        };
        let timing = when(self.view.turn <= 3 && RECURRING.contains(&self.played), 0.5)
            + when(self.view.turn >= 8 && [Parrot, Skunk, Crocodile].contains(&self.played), 0.3);
        3.0 * self.gained(self.me) - 2.0 * self.gained(self.foe) - 2.5 * own_loss
            + 2.0 * their_loss
            + 1.5 * (self.queue_value(&self.after) - self.queue_value(self.before))
            + when(points(self.front(), self.me) > 0, 2.0)
            + 1.5 * f64::from(removed(&THREATS))
            + special
            + timing
    }

    fn queue_value(&self, board: &Board) -> f64 {
        let weighed = board.queue.iter().zip([0.53, 0.37, 0.25, 0.27, 0.10]);
        let side = |card: &Card| if card.owner == self.me { 1.0 } else { -0.6 };
        weighed.map(|(card, weight)| side(card) * weight * f64::from(card.species.points())).sum()
    }

    fn gained(&self, seat: Seat) -> f64 {
        points(&self.after.bar[self.before.bar.len()..], seat).into()
    }

    fn lost(&self, seat: Seat) -> f64 {
        points(&self.after.bounced[self.before.bounced.len()..], seat).into()
    }

    fn front(&self) -> &[Card] {
        &self.after.queue[..self.after.queue.len().min(2)]
    }

    fn opposing(&self, board: &Board, species: &[Species]) -> i32 {
        let counts = |card: &&Card| card.owner == self.foe && species.contains(&card.species);
        board.queue.iter().filter(counts).count() as i32
    }

    /// What a parrot or a chameleon picked, and its place.
    fn target(&self) -> (usize, Card) {
        let place = self.chosen.first.map_or(0, usize::from);
        (place, self.before.queue[place])
    }
}
