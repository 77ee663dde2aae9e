//! Scores one player of a two-player game against another.

use std::fmt;

use anyhow::{Context, Result};
use deckhand_core::Rng;
use deckhand_core::environment::{Environment, Simulator, Start};
use deckhand_core::episode::{EpisodeSeed, Seat, Verdict};
use deckhand_core::text::quote;
use serde::Serialize;
use tokio_util::sync::CancellationToken;

use super::played::{Played, Rewarded};
use super::report::wilson;
use super::timing::Timed;
use super::{Contestant, EvalPlan};
use crate::episode::{Player, Stop, play_episode, to_move};

/// Serialises to the JSON of `eval`, and displays as its table.
#[derive(Debug, Serialize)]
pub struct MatchReport {
    /// As the user named it.
    pub opponent: String,
    /// Of all games.
    #[serde(flatten)]
    pub overall: Record,
    /// The games in which the player moved first, and second. `None` if there was none.
    pub first: Option<Record>,
    /// See [`Self::first`].
    pub second: Option<Record>,
}

/// The results of some games.
#[derive(Clone, Debug, Serialize)]
#[expect(missing_docs, reason = "these are the JSON keys of docs/self-play.md")]
pub struct Record {
    pub episodes: usize,
    pub wins: usize,
    pub draws: usize,
    pub losses: usize,
    /// Cut off at a limit. They are among the draws.
    pub unfinished: usize,
    pub win_rate: f64,
    /// Wilson's interval: low, high.
    pub win_rate_ci95: [f64; 2],
    pub draw_rate: f64,
    pub loss_rate: f64,
    /// The player's points less the opponent's.
    pub mean_margin: f64,
    pub mean_turns: f64,
}

impl EvalPlan<'_> {
    /// The first of `players` is scored, and moves first in every other game.
    pub fn duel(
        &self,
        players: [&Contestant; 2],
        opponent: &str,
        threads: usize,
    ) -> Result<MatchReport> {
        let [player, other] = players;
        self.play(player, Some(other), threads, &CancellationToken::new())?.duel_report(opponent)
    }

    pub(super) fn play_match(
        &self,
        game: &mut dyn Simulator,
        mut players: [&Contestant; 2],
        index: u64,
    ) -> Result<Played> {
        let (seed, seat) =
            (EpisodeSeed::evaluation(self.seed, index), Seat::BOTH[index as usize % 2]);
        players.rotate_left(seat as usize);
        let baselines = players.iter().filter_map(|player| player.baseline()).collect();
        game.seated().context("this game has one player")?.expect(baselines);
        game.reset(Start { seed, stage: self.stage, rules: self.rules })?;
        let player = Pairing {
            players: players.map(Contestant::strategy).map(Timed::new),
            rng: seed.players_rng(),
        };
        let mut pairing = Rewarded { player, reward: 0.0 };
        let stop = match play_episode(
            game as &mut dyn Environment,
            &mut pairing,
            self.rules.max_episode_steps,
        )? {
            Stop::Over(verdict) => Stop::Over(verdict.for_seat(seat)),
            unfinished => unfinished,
        };
        let scores = game.seated().map_or([0; 2], |table| table.scores());
        Ok(Played {
            matchup: String::new(),
            stop,
            turns: game.tally().turns,
            cost: self.game.cost(game.tally(), stop.verdict()),
            seat,
            margin: Some(scores[seat] - scores[seat.other()]),
            reward: [pairing.reward, -pairing.reward][seat],
            decisions: pairing.player.players[seat].decisions,
            run: None,
        })
    }
}

/// Its players are by seat.
struct Pairing<'a> {
    players: [Timed<'a>; 2],
    rng: Rng,
}

impl<'e> Player<dyn Environment + 'e> for Pairing<'_> {
    fn answer(&mut self, game: &mut (dyn Environment + 'e), _counts: bool) -> Result<()> {
        let seat = to_move(game);
        let picks = self.players[seat].choose(game, &mut self.rng)?;
        game.answer(&picks)
    }
}

impl MatchReport {
    pub(super) fn new(played: &[Played], opponent: &str) -> Option<Self> {
        let [first, second] = Seat::BOTH
            .map(|seat| Record::new(played.iter().filter(|game| game.seat == seat).collect()));
        let overall = Record::new(played.iter().collect())?;
        Some(Self { opponent: opponent.into(), overall, first, second })
    }
}

impl Record {
    fn new(played: Vec<&Played>) -> Option<Self> {
        let count = |verdict| played.iter().filter(|game| game.stop == Stop::Over(verdict)).count();
        let (episodes, wins, losses) = (played.len(), count(Verdict::Win), count(Verdict::Loss));
        let (draws, whole) = (episodes - wins - losses, episodes as f64);
        // Whole-number sums, which no order of the games can change.
        let mean =
            |of: fn(&Played) -> i64| played.iter().map(|game| of(game)).sum::<i64>() as f64 / whole;
        (episodes > 0).then(|| Self {
            episodes,
            wins,
            draws,
            losses,
            unfinished: draws - count(Verdict::Draw),
            win_rate: wins as f64 / whole,
            win_rate_ci95: wilson(wins as f64 / whole, whole),
            draw_rate: draws as f64 / whole,
            loss_rate: losses as f64 / whole,
            mean_margin: mean(|game| game.margin.unwrap_or(0).into()),
            mean_turns: mean(|game| game.turns.into()),
        })
    }
}

impl fmt::Display for MatchReport {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        writeln!(out, "Against {}:", quote(&self.opponent))?;
        write!(
            out,
            "{:<14}{:>7}{:>7}{:>7}{:>7}{:>22}{:>8}{:>7}",
            "", "games", "wins", "draws", "losses", "win rate (95% CI)", "margin", "turns"
        )?;
        let rows = [
            ("moving first", self.first.as_ref()),
            ("moving second", self.second.as_ref()),
            ("all", Some(&self.overall)),
        ];
        for (name, row) in rows.into_iter().filter_map(|(name, row)| Some((name, row?))) {
            let Record { episodes, wins, draws, losses, mean_margin, mean_turns, .. } = row;
            let [low, high] = row.win_rate_ci95.map(|bound| 100.0 * bound);
            let rate = format!("{:.1}% ({low:.1}-{high:.1})", 100.0 * row.win_rate);
            write!(
                out,
                "\n{name:<14}{episodes:>7}{wins:>7}{draws:>7}{losses:>7}{rate:>22}{mean_margin:>+8.2}{mean_turns:>7.1}"
            )?;
        }
        match self.overall.unfinished {
            0 => Ok(()),
            count => write!(out, "\n{count} unfinished games count as draws."),
        }
    }
}
