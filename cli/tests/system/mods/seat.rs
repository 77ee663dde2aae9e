//! The player's seat at a stand-in: a test answers the adapter's questions itself.

use std::time::Duration;

use deckhand_actor::source::SourceLimits;
use deckhand_actor::source::mods::Format::{self, Agent, Cli};
use deckhand_actor::source::mods::Role;
use deckhand_envs::sts2::Bridge;
use deckhand_games::sts2::potion::{Move, PotionUse};
use deckhand_games::sts2::protocol::{Choice, Decision, Request, Setup};
use tokio_util::sync::CancellationToken;

use super::stand_in::StandIn;
use super::world::Quirks;
use crate::support::PATIENCE;

pub struct Seat {
    pub bridge: Box<dyn Bridge>,
    pub game: StandIn,
}

impl Seat {
    /// The adapter sets the fight up if it can. Otherwise it is the game's own.
    pub fn at(format: Format, quirks: Quirks, setup: &Setup) -> Self {
        let game = StandIn::start(format, quirks);
        {
            let mut world = game.world();
            (world.setup.hp, world.setup.max_hp) = (setup.hp, setup.max_hp);
            world.setup = world.setup.clone().with_potions(["WEAK_POTION", "REGEN_POTION"]);
            if !matches!(format, Agent | Cli) {
                world.start(setup);
            }
        }
        let mut seat = Self::beside(game, format, Role::Train);
        seat.bridge.reset(setup).unwrap();
        seat
    }

    pub fn beside(game: StandIn, format: Format, role: Role) -> Self {
        let settle = Duration::from_millis(1);
        let limits = SourceLimits { role, settle, game_timeout: PATIENCE, ..Default::default() };
        let (target, closing) = (game.source.split_once(':').unwrap().1, CancellationToken::new());
        let bridge = Box::new(format.open(target, limits, closing.clone()).unwrap());
        // An adapter never gives up on a game, so a failing test needs this to end.
        std::thread::spawn(move || {
            std::thread::sleep(PATIENCE);
            closing.cancel();
        });
        Self { bridge, game }
    }

    #[track_caller]
    pub fn receive(&mut self) -> Request {
        let request = self.bridge.receive().unwrap();
        assert_eq!(self.game.world().violations, [""; 0]);
        request
    }

    #[track_caller]
    pub fn decision(&mut self) -> Decision {
        match self.receive() {
            Request::Decision(decision) => decision,
            other => panic!("{other:?}"),
        }
    }

    #[track_caller]
    pub fn choice(&mut self) -> Choice {
        match self.receive() {
            Request::Choice(choice) => choice,
            other => panic!("{other:?}"),
        }
    }

    pub fn make(&mut self, chosen: &Move) {
        match chosen {
            Move::Answer(answer) => self.bridge.answer(answer).unwrap(),
            Move::Potion(potion) => self.bridge.use_potion(*potion).unwrap(),
        }
    }

    pub fn drink(&mut self, potion_idx: usize, target_idx: i32) {
        self.make(&PotionUse { potion_idx, target_idx }.into());
    }
}
