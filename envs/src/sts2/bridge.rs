//! What passes between a player and a game, simulated or real.

use anyhow::{Result, bail};
use deckhand_games::sts2::potion::{Belt, PotionUse};
use deckhand_games::sts2::protocol::{Answer, Request, Setup};
use deckhand_games::sts2::run::Screen;

/// A way to reach fights: the simulator, a socket or a mod. An error means the game is gone.
pub trait Bridge: Send {
    /// Asks for a fight. A game that cannot set one up plays its own.
    fn reset(&mut self, setup: &Setup) -> Result<()>;

    /// Waits for the game's next message.
    fn receive(&mut self) -> Result<Request>;

    /// Says what the player wants of the game. It comes before each [`reset`](Self::reset).
    fn plan(&mut self, _plan: RunPlan) {}

    /// Waits for the next message of a game that may be in a run. [`receive`](Self::receive) passes
    /// over all but those of fights, and leaves the screens to a rule.
    fn next_message(&mut self) -> Result<Message> {
        self.receive().map(Message::Fight)
    }

    /// Replies to the latest [`Message::Screen`] with a place among its options. `None` leaves it to
    /// the bridge's own rule.
    fn choose(&mut self, _option: Option<usize>) -> Result<()> {
        bail!("this game has shown no screen")
    }

    /// The model has had to pass over something. The same notice may come many times.
    fn warn(&mut self, _notice: &str) {}

    /// Replies to the game's latest question.
    fn answer(&mut self, answer: &Answer) -> Result<()>;

    /// The potions that came with the game's latest question, and their legal uses.
    fn belt(&self) -> Belt {
        Belt::default()
    }

    /// Replies to the game's latest decision with one of the uses of [`belt`](Self::belt).
    fn use_potion(&mut self, _potion: PotionUse) -> Result<()> {
        bail!("this game has offered no potions")
    }

    /// The last message cannot be answered. A bridge that can tell the game so returns `Ok`.
    fn refuse(&mut self, reason: anyhow::Error) -> Result<()> {
        Err(reason)
    }

    /// The built-in simulator can be reset during a fight, and has parts of its state hidden at times.
    fn is_simulator(&self) -> bool {
        false
    }

    /// Whether a person makes the moves, so that answers go nowhere.
    fn is_watched(&self) -> bool {
        false
    }
}

/// What a player wants of a game that has runs of its own.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct RunPlan {
    /// The model makes the choices between fights.
    pub takes_screens: bool,
    /// Whole runs are wanted in place of the curriculum's fights, at this ascension if the bridge
    /// can set one.
    pub whole_runs: Option<u8>,
}

/// What a game says next.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Message {
    /// Of a fight, or a plain card reward.
    Fight(Request),
    /// A choice between fights, for [`Bridge::choose`].
    Screen(Screen),
    /// A person is at a screen with nothing to rank, which this text is about. It needs no answer.
    Idle(String),
    /// It needs no answer.
    RunOver {
        /// `None` if the game does not say.
        won: Option<bool>,
        /// The last one entered; 0 if the game does not say.
        floor: u8,
    },
}
