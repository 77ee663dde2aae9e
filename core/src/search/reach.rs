//! How far a simulation of the tree goes, and the constants that suit each way.

const MAX_GROWTH: usize = 12;
/// About how many questions a turn has, for dividing a budget.
const QUESTIONS_A_TURN: usize = 3;
/// Playouts are dear and noisy, so they are spent on the policy's likeliest moves.
const PLAYOUT_WIDTH: usize = 4;

#[derive(Clone, Copy)]
pub(super) enum Reach {
    /// Until it has added this many nodes. With hidden cards few nodes are met twice, so a tree that
    /// grew by one would hardly see past the next move.
    Nodes(usize),
    /// See [`World::playout_turns`](super::World::playout_turns).
    Turns(usize),
}

impl Reach {
    pub fn new(evaluations: u32, playout_turns: Option<usize>) -> Self {
        let growth = (((evaluations as f32).sqrt() / 4.0).round() as usize).clamp(1, MAX_GROWTH);
        playout_turns.map_or(Self::Nodes(growth), Self::Turns)
    }

    pub fn is_playout(self) -> bool {
        matches!(self, Self::Turns(_))
    }

    /// The most moves for which the `budget` leaves two deals in the first round; at least 2.
    pub fn width(self, budget: usize) -> usize {
        let (simulations, most) = match self {
            Self::Nodes(nodes) => (budget / nodes, usize::MAX),
            Self::Turns(turns) => (budget / (QUESTIONS_A_TURN * turns.max(1)), PLAYOUT_WIDTH),
        };
        let fits = |&moves: &usize| 2 * moves * rounds_for(moves) <= simulations;
        (3..=most).take_while(fits).last().unwrap_or(2)
    }

    /// PUCT's weight of the policy against the returns.
    pub fn exploration(self) -> f32 {
        if self.is_playout() { 5.0 } else { 1.25 }
    }

    /// On the way back, a new node passes on this share of the return below it, and its own value for
    /// the rest. Values are biased and returns are noisy.
    pub fn lambda(self, starts_turn: bool) -> f32 {
        match self {
            Self::Nodes(_) => 0.8,
            Self::Turns(_) if starts_turn => 0.9,
            Self::Turns(_) => 1.0,
        }
    }

    /// About how far apart the true returns of two plausible moves are.
    pub fn usual_difference(self) -> f32 {
        if self.is_playout() { 0.1 } else { 0.06 }
    }
}

/// Of halving, until one is left.
pub(super) fn rounds_for(entrants: usize) -> usize {
    entrants.next_power_of_two().ilog2() as usize
}
