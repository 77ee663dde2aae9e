//! A whole game, and what one player may see of it.

use arrayvec::ArrayVec;
use rand::SeedableRng;
use rand::seq::SliceRandom;

use super::{Board, CARDS, Card, HAND, Move, QUEUE, SPECIES, Species};
use crate::{IllegalAction, Rng, Seat};

/// One game, hidden cards included.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Game {
    board: Board,
    /// Each player's unplayed cards: the hand in slot order, then the deck in drawing order.
    unplayed: [ArrayVec<Species, SPECIES>; 2],
    to_move: Seat,
    turn: u8,
}

/// Holds nothing that its observer may not know.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct View {
    /// Whose view it is.
    pub observer: Seat,
    /// The queue, the bar and the bounced pile.
    pub board: Board,
    /// The observer's own.
    pub hand: ArrayVec<Species, HAND>,
    /// The cards that the observer has still to draw.
    pub deck_size: u8,
    /// The other player's hand is known only by its size.
    pub opponent_hand_size: u8,
    /// The cards that the other player has still to draw.
    pub opponent_deck_size: u8,
    /// Whether it is the observer's turn.
    pub is_to_move: bool,
    /// Moves made so far by both players.
    pub turn: u8,
}

impl Game {
    /// A new game, with both decks shuffled by `seed`.
    pub fn deal(seed: u64) -> Self {
        let (mut decks, rng) = ([Species::ALL; 2], &mut Rng::seed_from_u64(seed));
        decks.iter_mut().for_each(|deck| deck.shuffle(rng));
        Self::arranged(decks, Seat::First)
    }

    /// The first four of each deck are the hand.
    pub fn arranged(decks: [[Species; SPECIES]; 2], starter: Seat) -> Self {
        let unplayed = decks.map(ArrayVec::from);
        Self { board: Board::default(), unplayed, to_move: starter, turn: 0 }
    }

    /// The cards on the table.
    pub fn board(&self) -> &Board {
        &self.board
    }

    /// Whose turn it is.
    pub fn to_move(&self) -> Seat {
        self.to_move
    }

    /// The moves made so far.
    pub fn turn(&self) -> u8 {
        self.turn
    }

    /// True as soon as nobody else can enter the bar.
    pub fn is_over(&self) -> bool {
        let unplayed = CARDS - usize::from(self.turn);
        unplayed == 0 || unplayed + self.board.queue.len() < QUEUE
    }

    /// In ascending order of action; empty once the game is over.
    pub fn legal(&self) -> Vec<Move> {
        if self.is_over() { Vec::new() } else { moves(&self.board, self.hand(self.to_move)) }
    }

    /// Makes the move of that number.
    pub fn play(&mut self, action: u32) -> Result<(), IllegalAction> {
        let chosen = self.legal().into_iter().find(|legal| legal.action() == action);
        let chosen = chosen.ok_or(IllegalAction(action))?;
        let species = self.unplayed[self.to_move].remove(chosen.slot.into());
        self.board.play(Card { owner: self.to_move, species }, chosen);
        self.to_move = self.to_move.other();
        self.turn += 1;
        Ok(())
    }

    /// What one player may know.
    pub fn view(&self, observer: Seat) -> View {
        let deck_size = |seat: Seat| self.unplayed[seat].len().saturating_sub(HAND) as u8;
        View {
            observer,
            board: self.board.clone(),
            hand: self.hand(observer).iter().copied().collect(),
            deck_size: deck_size(observer),
            opponent_hand_size: self.hand(observer.other()).len() as u8,
            opponent_deck_size: deck_size(observer.other()),
            is_to_move: self.to_move == observer,
            turn: self.turn,
        }
    }

    /// Deals again all that `observer` cannot see: their deck, and the other's hand and deck.
    pub fn redeal(&mut self, observer: Seat, rng: &mut Rng) {
        let held = self.hand(observer).len();
        for (seat, first) in [(observer, held), (observer.other(), 0)] {
            // Sorted first, so that the result owes nothing to the true order.
            let hidden = &mut self.unplayed[seat][first..];
            hidden.sort_unstable_by_key(|&species| species as u8);
            hidden.shuffle(rng);
        }
    }

    fn hand(&self, seat: Seat) -> &[Species] {
        &self.unplayed[seat][..self.unplayed[seat].len().min(HAND)]
    }
}

impl View {
    /// What the observer may do on their turn.
    pub fn legal(&self) -> Vec<Move> {
        moves(&self.board, &self.hand)
    }
}

fn moves(board: &Board, hand: &[Species]) -> Vec<Move> {
    let mut moves = Vec::with_capacity(16);
    for (slot, &species) in (0..).zip(hand) {
        board.moves(species, slot, |legal| moves.push(legal));
    }
    moves
}
