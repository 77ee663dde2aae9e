//! The turns of a game. `texts` and `choices` carry the cards out.

use std::cmp::{Ordering, Reverse};
use std::mem::take;

use rand::SeedableRng;

use super::action::Move;
use super::card::Card;
use super::counts::Counts;
use super::effect::{Effect, Task};
use super::history::{Deed, Event, History, News};
use super::kingdom::{Kingdom, Piles};
use super::player::{Player, Zones};
use crate::{IllegalAction, Rng, Seat};

/// For each player. The rules have no limit, and poor players might never finish.
pub const MAX_TURNS: u32 = 100;
const EMPTY_PILES_TO_END: u8 = 3;

/// The part of a turn.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Phase {
    /// Actions may be played.
    Action,
    /// Cards may be bought.
    Buy,
    /// The game has ended.
    Over,
}

/// All of it is public.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Turn {
    /// Whose turn it is.
    pub seat: Seat,
    /// From 1, and the same for the second player's turn as for the first's before it.
    pub number: u32,
    /// How far the turn has got.
    pub phase: Phase,
    /// Left to play.
    pub actions: u8,
    /// Left to use.
    pub buys: u8,
    /// Left to spend.
    pub coins: u8,
    /// Extra coins that the first Silver will give.
    pub merchants: u8,
    /// In this turn.
    pub actions_played: u8,
}

impl Turn {
    fn new(seat: Seat, number: u32) -> Self {
        let phase = Phase::Action;
        Self { seat, number, phase, actions: 1, buys: 1, coins: 0, merchants: 0, actions_played: 0 }
    }

    /// With the Treasures of `hand` played.
    pub fn coins_with(&self, hand: &Counts) -> u8 {
        let bonus = if hand[Card::Silver] > 0 { self.merchants } else { 0 };
        let treasures = u8::try_from(hand.sum(Card::value)).unwrap_or(u8::MAX);
        self.coins.saturating_add(treasures).saturating_add(bonus)
    }
}

/// Always either over, or waiting for a choice between at least two moves.
#[derive(Clone, Debug)]
pub struct Game {
    pub(super) piles: Piles,
    pub(super) supply: Counts,
    pub(super) trash: Counts,
    pub(super) players: [Player; 2],
    pub(super) turn: Turn,
    /// The last is the next to be done.
    pub(super) stack: Vec<Effect>,
    pub(super) histories: [History; 2],
    /// What followed the latest choice, as each seat saw it.
    news: Vec<[News; 2]>,
    legal: Vec<Move>,
}

impl Game {
    /// The kingdom will have the `needed` cards.
    pub fn deal(seed: u64, kingdom: &Kingdom, needed: &[Card]) -> Self {
        let rng = &mut Rng::seed_from_u64(seed);
        let piles = kingdom.draw(needed, rng);
        let mut game = Self {
            piles,
            supply: piles.full(),
            trash: Counts::NONE,
            players: Seat::BOTH.map(|_| Player::deal(rng)),
            turn: Turn::new(Seat::First, 1),
            stack: Vec::new(),
            histories: Default::default(),
            news: Vec::new(),
            legal: Vec::new(),
        };
        game.settle();
        game
    }

    /// The turn in progress.
    pub fn turn(&self) -> Turn {
        self.turn
    }

    /// An attack's victim moves in the attacker's turn.
    pub fn to_move(&self) -> Seat {
        self.stack.last().map_or(self.turn.seat, |effect| effect.seat)
    }

    /// The moves of the player who is to choose.
    pub fn legal(&self) -> &[Move] {
        &self.legal
    }

    /// Makes the move of that number.
    pub fn play(&mut self, action: u32) -> Result<(), IllegalAction> {
        let chosen = Move::from_action(action).filter(|chosen| self.legal.contains(chosen));
        let chosen = chosen.ok_or(IllegalAction(action))?;
        self.news.clear();
        self.apply(chosen);
        self.settle();
        Ok(())
    }

    /// What `reader` saw of the latest move and of the forced ones after it.
    pub fn news(&self, reader: Seat) -> impl Iterator<Item = News> {
        self.news.iter().map(move |told| told[reader])
    }

    /// Hidden from the other player. For checks, and not for players.
    pub fn zones(&self, seat: Seat) -> &Zones {
        &self.players[seat].zones
    }

    /// The cards left in the piles.
    pub fn supply(&self) -> &Counts {
        &self.supply
    }

    /// A player's victory points.
    pub fn score(&self, seat: Seat) -> i32 {
        self.zones(seat).owned().points()
    }

    /// The first seat against the second, once the game is over. A tie goes to fewer turns.
    pub fn result(&self) -> Option<Ordering> {
        let rank = |seat| {
            let turns = self.turn.number - u32::from(seat as u8 > self.turn.seat as u8);
            (self.score(seat), Reverse(turns))
        };
        (self.turn.phase == Phase::Over).then(|| rank(Seat::First).cmp(&rank(Seat::Second)))
    }

    /// Changes all that `observer` cannot know, and nothing else. If the other player is in the
    /// middle of a choice, the result is only fit to be viewed.
    pub fn redeal(&mut self, observer: Seat, rng: &mut Rng) {
        self.players[observer].reorder(rng);
        self.players[observer.other()].redeal(rng);
        let told = self.histories[observer].clone();
        self.histories[observer.other()].forget_secrets(observer.other(), &told);
        self.news.iter_mut().for_each(|told| *told = [told[observer]; 2]);
        self.legal = self.options();
    }

    /// Runs on to the next real choice, making every forced move on the way.
    pub(super) fn settle(&mut self) {
        loop {
            self.legal = self.options();
            match self.legal[..] {
                [forced] => self.apply(forced),
                [] => match self.stack.pop() {
                    Some(effect) if effect.task == Task::Resolve => self.resolve(effect),
                    Some(effect) => self.conclude(effect),
                    None => return,
                },
                _ => return,
            }
        }
    }

    fn options(&self) -> Vec<Move> {
        if let Some(&effect) = self.stack.last() {
            return self.choices(effect);
        }
        let Turn { seat, phase, actions, buys, coins, .. } = self.turn;
        match phase {
            Phase::Action => {
                let playable =
                    self.zones(seat).hand.kinds().filter(|c| c.is_action() && actions > 0);
                playable.map(|card| Move::Play(Some(card))).chain([Move::EndActions]).collect()
            }
            Phase::Buy => {
                let affordable = self.supply.kinds().filter(|c| c.cost() <= coins && buys > 0);
                affordable.map(Some).chain([None]).map(Move::Buy).collect()
            }
            Phase::Over => Vec::new(),
        }
    }

    fn apply(&mut self, chosen: Move) {
        let seat = self.turn.seat;
        match (self.stack.pop(), chosen.card(), self.turn.phase) {
            (Some(effect), Some(card), _) => self.pick(effect, card),
            (Some(effect), None, _) => self.conclude(effect),
            (None, Some(card), Phase::Action) => {
                self.turn.actions -= 1;
                self.players[seat].zones.hand[card] -= 1;
                self.put_in_play(card, 1);
                self.note(seat, Deed::Play, Some(card), Cause::Player);
            }
            (None, None, Phase::Action) => self.play_treasures(),
            (None, Some(card), _) => {
                self.turn.buys -= 1;
                self.turn.coins -= card.cost();
                self.supply[card] -= 1;
                self.players[seat].gain(card);
                self.note(seat, Deed::Buy, Some(card), Cause::Player);
            }
            (None, None, _) => self.end_turn(),
        }
    }

    /// An Action, to be resolved so many `times`, each in full before the next.
    pub(super) fn put_in_play(&mut self, card: Card, times: usize) {
        let seat = self.turn.seat;
        self.players[seat].zones.in_play[card] += 1;
        self.stack.extend(std::iter::repeat_n(Effect::new(card, seat, Task::Resolve), times));
    }

    fn play_treasures(&mut self) {
        let Zones { hand, in_play, .. } = &mut self.players[self.turn.seat].zones;
        self.turn = Turn {
            phase: Phase::Buy,
            coins: self.turn.coins_with(hand),
            merchants: 0,
            ..self.turn
        };
        for card in [Card::Copper, Card::Silver, Card::Gold] {
            in_play[card] += take(&mut hand[card]);
        }
    }

    fn end_turn(&mut self) {
        let Turn { seat, number, .. } = self.turn;
        self.players[seat].clean_up();
        self.note(seat, Deed::EndTurn, None, Cause::Player);
        let is_over = self.supply[Card::Province] == 0
            || self.piles.empty_in(&self.supply) >= EMPTY_PILES_TO_END;
        self.turn = match is_over {
            true => Turn { phase: Phase::Over, ..self.turn },
            false => Turn::new(seat.other(), number + u32::from(seat == Seat::Second)),
        };
    }

    pub(super) fn note(&mut self, seat: Seat, deed: Deed, card: Option<Card>, cause: Cause) {
        let event = Event { seat, deed, card, by_effect: cause == Cause::Card };
        let is_private = matches!(deed, Deed::Discard | Deed::TopDeck);
        self.tell(event, card.filter(|_| !is_private));
    }

    pub(super) fn show(&mut self, seat: Seat, cards: Counts) {
        self.news.push([News::Shown(seat, cards); 2]);
    }

    /// The other player is told of the card `shown`.
    pub(super) fn tell(&mut self, event: Event, shown: Option<Card>) {
        let told = Seat::BOTH
            .map(|to| if to == event.seat { event } else { Event { card: shown, ..event } });
        self.news.push(told.map(News::Event));
        for observer in Seat::BOTH {
            self.histories[observer].note(observer, told[observer]);
        }
    }
}

/// What made something happen: a player's own move, or the text of a card.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Cause {
    Player,
    Card,
}
