//! Whether a command starts a run or resumes one, and whether its flags fit that run.

use std::path::Path;

use anyhow::{Result, ensure};
use deckhand_common::model;
use deckhand_common::model::Model;
use deckhand_core::text::{quote, shell_word};
use deckhand_learner::store;
use toml::{Table, Value};

use super::TrainingArgs;
use crate::commands::players;
use crate::flags;

/// The model that a new run starts from, if any. `saved` is the directory's `config.toml`.
pub(super) fn starting_model(args: &TrainingArgs, saved: &Table) -> Result<Option<Model>> {
    let (run, draft, imitate) = (args.run.display(), args.settings.draft, &args.settings.imitate);
    ensure!(!draft || imitate.is_none(), "a run cannot have both --draft and --imitate");
    ensure!(!draft || !args.whole_runs, "a run cannot have both --draft and --whole-runs");
    if !store::holds_run(&args.run) {
        ensure!(
            args.from.is_some() || !draft,
            "--draft needs --from MODEL, the network to draft for"
        );
        ensure!(
            args.from.is_some() || !args.whole_runs || imitate.is_none() && args.fight_share > 0.0,
            "with --imitate or --fight-share 0, a whole run trains no fights; add --from silent-fights"
        );
        return args
            .from
            .as_deref()
            .map(|from| players::model(from, "--imitate learns from it"))
            .transpose();
    }
    let text = |key| saved.get(key).and_then(Value::as_str);
    if let Some(Ok(game)) = text("game").map(flags::name) {
        let (game, wanted) = (quote(&game), quote(&args.game));
        ensure!(
            game == wanted,
            "{run} holds a run of the game {game}, not {wanted}; pass another --run"
        );
    }
    // The command that started a run resumes it, so that a supervisor can restart it.
    ensure!(
        args.from.as_deref().is_none_or(|from| started_from(&args.run, text("from"), from)),
        "{run} already holds a run, and --from starts a new one; pass another --run"
    );
    let drafts = saved.get("draft") == Some(&true.into());
    ensure!(
        !store::are_resolved(saved) || (drafts, text("imitate")) == (draft, imitate.as_deref()),
        "{run} holds a run with another --draft or --imitate; pass `--from {}` and another --run",
        shell_word(&args.run)
    );
    let has_whole_runs = saved.get("whole_runs") == Some(&true.into());
    ensure!(
        !store::are_resolved(saved) || has_whole_runs == args.whole_runs,
        "{run} holds a run {} --whole-runs; pass `--from {}` and another --run",
        if has_whole_runs { "with" } else { "without" },
        shell_word(&args.run)
    );
    if let Some(from) = args.from.as_deref().filter(|from| draft && model::exists(from)) {
        ensure!(
            Model::load(&args.run)?.fights_like(&Model::load(from)?)?,
            "{run} drafts for an earlier {}; pass another --run, or resume without --from",
            from.display()
        );
    }
    Ok(None)
}

/// Whether `from` is the `recorded` origin under another spelling, or has the run's first weights.
fn started_from(run: &Path, recorded: Option<&str>, from: &Path) -> bool {
    let file = |path: &Path| if path.is_dir() { path.join(model::FILE_NAME) } else { path.into() };
    let is_same_path = |recorded: &Path| {
        let is_same = |form: fn(&Path) -> std::io::Result<_>| {
            form(&file(recorded))
                .is_ok_and(|ours| form(&file(from)).is_ok_and(|theirs| ours == theirs))
        };
        recorded == from
            || is_same(|path| std::path::absolute(path))
            || is_same(|path| path.canonicalize())
    };
    let has_first_weights = || {
        let first =
            store::milestones(run).ok()?.into_iter().find(|milestone| milestone.update == 0)?;
        let (ours, theirs) = (Model::load(&run.join(first.file())).ok()?, Model::load(from).ok()?);
        ours.fights_like(&theirs).ok()
    };
    recorded.is_some_and(|recorded| is_same_path(Path::new(recorded)))
        || has_first_weights() == Some(true)
}
