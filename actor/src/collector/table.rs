//! Plays one copy of a custom game for training. Each seat has its own rewards and its own end, so
//! nothing here takes the game for zero-sum.

use std::sync::Arc;
use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use deckhand_common::rollout::{Ending, Transition};
use deckhand_core::episode::{EpisodeStats, Verdict};
use deckhand_core::query::Query;
use deckhand_core::two_player::Opponent;
use deckhand_core::{Rng, distribution};
use metrics::Histogram;
use rand::RngExt;
use rand::seq::IndexedRandom;

use super::piece::{EpisodeInfo, Unsent};
use super::{Piece, PieceLimits, Side, draw_opponent};
use crate::episode::Agent;
use crate::source::socket::custom::{Record, RecordKind};

/// What the tables of one connection share.
pub(crate) struct Dealer {
    /// The newest weights, which fit the game.
    pub agent: Arc<Agent>,
    pub limits: PieceLimits,
    pub rng: Rng,
    pub inference_seconds: Histogram,
    /// Those that are ready to be sent.
    pub pieces: Vec<Piece>,
}

/// One episode in progress.
pub(crate) struct Table {
    info: EpisodeInfo,
    seats: Vec<SeatState>,
    /// Since its latest piece.
    inference: Duration,
}

struct SeatState {
    side: Side,
    /// The sum of its rewards.
    earned: f64,
    end: Option<End>,
}

#[derive(Clone, Copy)]
enum End {
    Terminated,
    Truncated { next_value: f32 },
}

impl Table {
    /// The newest policy takes a random seat, and one opponent all the others.
    pub fn new(Dealer { agent, rng, .. }: &mut Dealer) -> Result<Self> {
        let players = agent.snapshot.model.players();
        let drawn = (players > 1).then(|| draw_opponent(agent, rng)).transpose()?;
        let own = rng.random_range(0..players);
        let seat = |at| {
            let side = match &drawn {
                Some((_, Side::Past(past))) if at != own => Side::Past(past.clone()),
                Some((Opponent::Baseline(name), _)) if at != own => Side::Scripted(name),
                _ => Side::Learning(Unsent::default()),
            };
            SeatState { side, earned: 0.0, end: None }
        };
        let seats = (0..players).map(seat).collect();
        let opponent = drawn.map(|(opponent, _)| opponent);
        let info = EpisodeInfo { stage: 0, version_at_reset: agent.snapshot.version(), opponent };
        Ok(Self { info, seats, inference: Duration::ZERO })
    }

    /// Returns the action, if the record asks for one. The last seat's end begins another episode.
    pub fn take(&mut self, record: Record, dealer: &mut Dealer) -> Result<Option<u32>> {
        let Record { table, seat: at, reward, kind } = record;
        let seat = &mut self.seats[at];
        ensure!(seat.end.is_none(), "seat {at} of table {table} has ended, and others have not");
        seat.earned += f64::from(reward);
        if let Side::Learning(unsent) = &mut seat.side {
            unsent.pay(reward);
        }
        seat.end = Some(match kind {
            RecordKind::Move(query) => return self.choose(at, query, dealer).map(Some),
            RecordKind::Terminated => End::Terminated,
            RecordKind::Truncated(query) => {
                End::Truncated { next_value: dealer.agent.guide().policy.evaluate(&query)?.value }
            }
        });
        if self.seats.iter().all(|seat| seat.end.is_some()) {
            std::mem::replace(self, Self::new(dealer)?).finish(&mut dealer.pieces);
        }
        Ok(None)
    }

    fn choose(&mut self, seat: usize, query: Query, dealer: &mut Dealer) -> Result<u32> {
        let (started, options) = (Instant::now(), query.menu.options());
        let agent = match &self.seats[seat].side {
            Side::Learning(_) => &dealer.agent,
            Side::Past(agent) => agent,
            _ => return Ok(*options.choose(&mut dealer.rng).expect("a menu is never empty")),
        };
        let evaluation = agent.guide().policy.evaluate(&query)?;
        let picked = distribution::sample(&evaluation.scores, &query.menu, &mut dealer.rng);
        let (action, version) = (options[picked.picks[0]], agent.snapshot.version());
        let took = started.elapsed();
        dealer.inference_seconds.record(took);
        self.inference += took;
        if let Side::Learning(unsent) = &mut self.seats[seat].side {
            let (picks, log_prob, value) = (picked.picks, picked.log_prob, evaluation.value);
            unsent.push(Transition { query, picks, log_prob, value, reward: 0.0 }, version, vec![]);
            if let Some((full, next_value)) = unsent.cut(dealer.limits) {
                let piece = self.piece(full, Ending::Truncated { next_value });
                dealer.pieces.push(Piece { continues: true, ..piece });
            }
        }
        Ok(action)
    }

    /// Hands over the rest of each learning seat's steps. One that has not ended is aborted.
    pub fn finish(mut self, pieces: &mut Vec<Piece>) {
        let earnings: Vec<_> = self.seats.iter().map(|seat| seat.earned).collect();
        for (at, SeatState { side, end, .. }) in
            std::mem::take(&mut self.seats).into_iter().enumerate()
        {
            let Side::Learning(mut unsent) = side else { continue };
            let standing = standing(&earnings, at).filter(|_| end.is_some());
            // A seat can win without ever moving, which teaches nothing but counts in the results.
            if unsent.steps.is_empty() && standing.is_none() {
                continue;
            }
            let ending = match end {
                Some(End::Terminated) => Ending::Terminal(standing.unwrap_or(Verdict::Draw)),
                Some(End::Truncated { next_value }) => Ending::Truncated { next_value },
                None => {
                    unsent.steps.clear();
                    Ending::Aborted
                }
            };
            pieces.push(Piece { standing, ..self.piece(unsent, ending) });
        }
    }

    fn piece(&mut self, steps: Unsent, ending: Ending) -> Piece {
        self.info.piece(steps, ending, EpisodeStats::default(), std::mem::take(&mut self.inference))
    }
}

/// A seat wins if it earned more than every other. `None` if it is alone.
fn standing(earnings: &[f64], seat: usize) -> Option<Verdict> {
    let others = earnings.iter().enumerate().filter(|&(at, _)| at != seat);
    let best = others.map(|(_, &earned)| earned).reduce(f64::max);
    best.and_then(|best| earnings[seat].partial_cmp(&best)).map(Verdict::of)
}
