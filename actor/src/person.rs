//! A two-player game in a terminal, between a model and a person.

use std::io::{self, BufRead, ErrorKind, Read, Write};

use anyhow::{Context, Result};
use deckhand_core::Rng;
use deckhand_core::environment::{Environment, Start, TwoPlayerEnv};
use deckhand_core::episode::{EpisodeSeed, Seat, Verdict};
use deckhand_core::query::Picks;
use deckhand_core::vocabulary::EncodingMisses;

use crate::episode::{Agent, Player, Stop, play_episode, to_move};
use crate::evaluate::Contestant;

const MAX_LINE_BYTES: u64 = 1024;

/// Games between a model and a person at a terminal.
pub struct HumanMatch {
    /// The model.
    pub agent: Agent,
    /// Takes the person's seat, for them to watch.
    pub stand_in: Option<Contestant>,
    /// Deals as an evaluation with this seed does.
    pub seed: u64,
    /// The person starts the first, and then every other.
    pub games: u64,
    /// Show how the model would rank the person's moves.
    pub advise: bool,
}

impl HumanMatch {
    /// Ends early, and without an error, on `q` or when either stream is closed.
    pub fn run(&self, input: impl BufRead, out: impl Write) -> Result<()> {
        let rng = EpisodeSeed::evaluation(self.seed, 0).players_rng();
        let mut terminal = Terminal { session: self, person: Seat::First, input, out, rng };
        let played = (0..self.games).try_for_each(|index| terminal.game(index));
        match played.as_ref().err().and_then(|error| error.downcast_ref()).map(io::Error::kind) {
            Some(ErrorKind::UnexpectedEof | ErrorKind::BrokenPipe) => Ok(()),
            _ => played,
        }
    }
}

struct Terminal<'a, R, W> {
    session: &'a HumanMatch,
    person: Seat,
    input: R,
    out: W,
    rng: Rng,
}

fn seated<E: Environment + ?Sized>(game: &mut E) -> Result<&mut dyn TwoPlayerEnv> {
    game.seated().context("this game has one player")
}

/// It has rolls of its own, so that asking for advice changes no game.
fn advice(agent: &Agent, game: &mut dyn Environment, mut rng: Rng) -> Result<String> {
    let (_, evaluation) = agent.consider(game, &mut EncodingMisses::default())?;
    let searched = agent.searcher().map(|searcher| game.search(&mut searcher.showing(1), &mut rng));
    let searched = searched.transpose()?.unwrap_or_default().advice;
    Ok(format!("{}\n{searched}", game.advise(&evaluation)).trim_end().into())
}

impl<R: BufRead, W: Write> Terminal<'_, R, W> {
    fn game(&mut self, index: u64) -> Result<()> {
        let HumanMatch { agent, stand_in, seed, .. } = self.session;
        let (game, rules) =
            (&mut *agent.snapshot.model.game.simulator(None)?, &agent.snapshot.rules);
        self.person = Seat::BOTH[index as usize % 2];
        seated(game)?.expect(stand_in.iter().filter_map(Contestant::baseline).collect());
        let seed = EpisodeSeed::evaluation(*seed, index);
        self.rng = seed.players_rng();
        game.reset(Start { seed, stage: 0, rules })?;
        if stand_in.is_some() {
            writeln!(
                self.out,
                "The game is shown from the seat of the model's opponent, who is \"you\"."
            )?;
        }
        let stop = play_episode(game as &mut dyn Environment, self, u32::MAX)?;
        let scores = seated(game)?.scores();
        let (own, other) = (scores[self.person], scores[self.person.other()]);
        let ending = match stop {
            Stop::Over(verdict) => match verdict.for_seat(self.person) {
                Verdict::Win if own == other => "You win on the tie-break",
                Verdict::Loss if own == other => "The model wins on the tie-break",
                Verdict::Win => "You win",
                Verdict::Loss => "The model wins",
                Verdict::Draw => "A draw",
            },
            Stop::Capped | Stop::Aborted => "Cut off at the limit of turns",
        };
        Ok(writeln!(self.out, "\n{ending}: you have {own} points, and the model has {other}.")?)
    }

    /// Asks until the answer is the number of an option.
    fn ask(&mut self, options: &[String]) -> io::Result<Picks> {
        for (number, option) in (1..).zip(options) {
            writeln!(self.out, "{number:>4}. {option}")?;
        }
        loop {
            write!(self.out, "Your move (1 to {}, or q to quit): ", options.len())?;
            self.out.flush()?;
            let mut line = Vec::new();
            (&mut self.input).take(MAX_LINE_BYTES).read_until(b'\n', &mut line)?;
            let text = String::from_utf8_lossy(&line);
            let text = text.trim_start_matches('\u{feff}').trim();
            if line.is_empty() || ["q", "quit"].contains(&&*text.to_lowercase()) {
                writeln!(self.out)?;
                return Err(ErrorKind::UnexpectedEof.into());
            }
            match text.parse::<usize>() {
                Ok(number) if (1..=options.len()).contains(&number) => {
                    return Ok(Picks::from_elem(number - 1, 1));
                }
                _ => writeln!(self.out, "That is not one of the numbers.")?,
            }
        }
    }
}

impl<'e, R: BufRead, W: Write> Player<dyn Environment + 'e> for Terminal<'_, R, W> {
    fn answer(&mut self, game: &mut (dyn Environment + 'e), _counts: bool) -> Result<()> {
        let HumanMatch { agent, stand_in, advise, .. } = self.session;
        let (who, picks) = if to_move(game) == self.person {
            let (position, options) = seated(game)?.prompt();
            writeln!(
                self.out,
                "\n{}",
                if *advise { advice(agent, game, self.rng.clone())? } else { position }
            )?;
            match stand_in {
                Some(player) => ("You", player.strategy().choose(game, &mut self.rng)?),
                None => ("You", self.ask(&options)?),
            }
        } else {
            ("The model", agent.strategy().choose(game, &mut self.rng)?)
        };
        let told = seated(game)?.announce(&picks, self.person);
        game.answer(&picks)?;
        let news = seated(game)?.news(self.person).unwrap_or(vec![format!("{who}: {told}")]);
        Ok(news.iter().try_for_each(|line| writeln!(self.out, "{line}"))?)
    }
}

#[doc(hidden)]
pub use self::HumanMatch as Challenge;
