//! `eval`: scores a model or a baseline, alone or beside another.

mod args;
mod log_file;
mod report;

use std::fs::File;
use std::path::Path;

use anyhow::Result;
use deckhand_actor::evaluate::{Contestant, EvalPlan, Workers};
use tracing::{info, warn};

pub use self::args::Args;
use self::report::{Comparison, Evaluation, Scores, Side};
use super::{Invocation, players};
use crate::progress::EpisodeBar;
use crate::{console, cores};

pub fn run(mut args: Args, call: &Invocation) -> Result<()> {
    let game = args.players.game(args.versus.as_deref(), &call.given)?;
    args.choose_fights(game, &call.given)?;
    let (args, setup) = (&args, &args.setup(game, &call.given)?);
    let load =
        |name, search| players::contestant(name, game, &setup.rules, args.players.acting(search));
    let (search, versus_search) = (args.players.search, args.versus_search.or(args.players.search));
    let player = load(&args.players.player, search)?;
    let versus = args.versus.as_deref().map(|name| load(name, versus_search)).transpose()?;
    let rival = (game.players() > 1)
        .then(|| args.players.opponent(game).unwrap_or(Path::new(game.rival())));
    let opponent = rival.map(|name| load(name, None)).transpose()?;
    if setup.is_gauntlet() {
        let names = [Some(&args.players.player), args.versus.as_ref()].into_iter().flatten();
        for (name, contestant) in names.zip([Some(&player), versus.as_ref()].into_iter().flatten())
        {
            if matches!(contestant, Contestant::Model(agent) if !agent.snapshot.model.has_picker())
            {
                warn!(
                    "{}: this model has not learned to pick cards; see `train --draft`",
                    name.display()
                );
            }
        }
    }

    // Last, so that a mistake in another flag costs no earlier log.
    let log = args.log.as_deref().filter(|_| setup.is_whole_runs());
    let log = log.map(log_file::create).transpose()?;

    let (seed, episodes) = (args.seed, args.episodes(setup));
    info!("playing {episodes} episodes of {setup}");
    let plan = EvalPlan {
        game,
        rules: &setup.rules,
        stage: setup.stage,
        suite: setup.suite.as_deref(),
        seed,
        episodes,
    };
    let passes = if versus.is_some() {
        2
    } else if args.draft {
        3
    } else {
        1
    };
    let bar = EpisodeBar::new(passes * episodes);
    let count = || bar.count();
    let workers = Workers::new(cores()).reporting(&count);
    let side = |name: &Path, contestant: &Contestant, search: Option<u32>, log: Option<File>| {
        let episodes = match log {
            Some(log) => plan.play_logged(contestant, &workers, log)?,
            None => plan.play_on(contestant, opponent.as_ref(), &workers)?,
        };
        let scores = match (rival, episodes.run_report()) {
            (Some(name), _) => Scores::Games(episodes.duel_report(&name.to_string_lossy())?),
            (None, Some(report)) => Scores::Runs(report),
            (None, None) => Scores::Fights(episodes.report()),
        };
        anyhow::Ok((Side::new(name, contestant, search, scores, Some(episodes.timing())), episodes))
    };
    let name = &args.players.player;
    let (ours, comparison) = match args.versus.as_deref().zip(versus.as_ref()) {
        Some((other, versus)) => {
            let (ours, our_episodes) = side(name, &player, search, log)?;
            let (versus, their_episodes) = side(other, versus, versus_search, None)?;
            (ours, Some(Comparison { versus, difference: our_episodes.minus(&their_episodes) }))
        }
        None if args.draft => {
            let scores = Scores::Picks(plan.compare_picks_on(&player, &workers)?);
            (Side::new(name, &player, search, scores, None), None)
        }
        None => (side(name, &player, search, log)?.0, None),
    };
    bar.clear();
    console::result(
        &Evaluation { setup, played: setup.played(), seed, ours, comparison },
        call.json,
    )
}
