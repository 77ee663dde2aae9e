//! Where games come from, for `actor` and `play`.

use std::net::ToSocketAddrs;
use std::time::Duration;

use anyhow::Result;
use deckhand_actor::source::mods::{Format, Role};
use deckhand_actor::source::{Source, SourceLimits, Sources};

use crate::flags::Idle;

#[derive(clap::Args)]
pub struct SourceArgs {
    /// sim, listen:HOST:PORT, sts2-agent:URL, sts2mcp:URL, tcp-bridge:HOST:PORT or
    /// sts2-cli:COMMAND; may be repeated
    #[arg(long, default_value = "sim")]
    source: Vec<Source>,
    /// Seconds that a game may stay silent during a fight before the episode is aborted
    #[arg(long, default_value = "120", value_parser = super::seconds)]
    game_timeout: Duration,
    /// Seconds that the state of sts2mcp or tcp-bridge must stay the same before a move is made
    #[arg(long, default_value = "0.05", value_parser = super::seconds)]
    settle_seconds: Duration,
    /// Let games connect from other machines; their socket has no authentication
    #[arg(long, value_parser = clap::builder::BoolishValueParser::new())]
    allow_unauthenticated: bool,
}

impl SourceArgs {
    pub fn open(&self, simulators: usize, role: Role) -> Result<Sources> {
        Sources::open(
            &self.source,
            SourceLimits {
                simulators,
                game_timeout: self.game_timeout,
                allow_remote: self.allow_unauthenticated,
                role,
                settle: self.settle_seconds,
            },
        )
    }

    pub fn is_one_simulator(&self) -> bool {
        self.source == [Source::Sim]
    }

    /// Whether any source plays the fight that it is dealt.
    pub fn takes_deals(&self) -> bool {
        self.has(|source| {
            matches!(source, Source::Sim | Source::Listen(_) | Source::Mod(Format::Cli, _))
        })
    }

    pub fn idle_flags(&self) -> [Idle; 5] {
        let has_simulator = self.has(|source| *source == Source::Sim);
        let has_game = self.has(|source| *source != Source::Sim);
        let has_screens =
            self.has(|source| matches!(source, Source::Mod(format, _) if *format != Format::Cli));
        let has_mod = self.has(|source| matches!(source, Source::Mod(..)));
        let is_open =
            self.has(|source| matches!(source, Source::Listen(address) if !is_loopback(address)));
        [
            Idle::when(!has_simulator, "games", "it counts simulators, and no --source is `sim`"),
            Idle::when(!has_game, "game_timeout", "the simulator never keeps an actor waiting"),
            Idle::when(
                !has_screens,
                "unattended",
                "no --source has screens that a person would move through",
            ),
            Idle::when(!has_mod, "settle_seconds", "no --source is a mod"),
            Idle::when(
                !is_open,
                "allow_unauthenticated",
                "no --source listens beyond this machine",
            ),
        ]
    }

    fn has(&self, is_wanted: impl Fn(&Source) -> bool) -> bool {
        self.source.iter().any(is_wanted)
    }
}

fn is_loopback(address: &str) -> bool {
    address.to_socket_addrs().is_ok_and(|mut all| all.all(|each| each.ip().is_loopback()))
}
