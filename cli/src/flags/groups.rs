//! Flags by purpose and by game. One table orders the help, and says which games a flag is for.

use clap::{Arg, Command};
use deckhand_core::game::Game;
use deckhand_core::two_player::TwoPlayerRules;
use deckhand_envs::dominion::Dominion;
use deckhand_envs::sts2;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Games {
    All,
    /// Those with a simulator.
    BuiltIn,
    Custom,
    Sts2,
    TwoPlayer,
    Dominion,
}

struct Group {
    heading: &'static str,
    games: Games,
    /// Keys, between spaces.
    flags: &'static str,
}

const GROUPS: [Group; 17] = [
    Group { heading: "The run", games: Games::All, flags: "game run minutes steps from seed" },
    Group {
        heading: "This machine",
        games: Games::All,
        flags: "listen http threads games device inference attached",
    },
    Group {
        heading: "Access",
        games: Games::All,
        flags: "token_file allow_unauthenticated tls_cert tls_key",
    },
    Group { heading: "Network", games: Games::All, flags: "net width depth dropout" },
    Group {
        heading: "PPO",
        games: Games::All,
        flags: "learning_rate batch_steps minibatch_steps epochs gamma gae_lambda clip_coef value_coef \
                entropy_coef max_grad_norm target_kl min_advantage_std",
    },
    Group {
        heading: "Schedule",
        games: Games::All,
        flags: "anneal_to anneal_steps restart_schedule",
    },
    Group {
        heading: "Built-in games",
        games: Games::BuiltIn,
        flags: "imitate search max_episode_steps",
    },
    Group { heading: "Self-evaluation", games: Games::BuiltIn, flags: "eval_share eval_episodes" },
    Group {
        heading: "Custom games",
        games: Games::Custom,
        flags: "game_socket self_play_entropy_coef",
    },
    Group {
        heading: "Slay the Spire 2: fights",
        games: Games::Sts2,
        flags: "stage curriculum suite act fights draft elite_fights act_fights hide hide_piles hide_relics",
    },
    Group {
        heading: "Slay the Spire 2: whole runs",
        games: Games::Sts2,
        flags: "whole_runs ascension log skip fight_share run_gae_lambda run_entropy_scale",
    },
    Group {
        heading: "Slay the Spire 2: reward",
        games: Games::Sts2,
        flags: "reward_hp_lost reward_turn reward_win reward_hp_left reward_loss",
    },
    Group {
        heading: "Slay the Spire 2: real games",
        games: Games::Sts2,
        flags: "unattended real_share real_reuse slow_epochs slow_minibatch_steps slow_learning_rate",
    },
    Group {
        heading: "Two-player games",
        games: Games::TwoPlayer,
        flags: "opponent strength opponents pool_size pool_interval anchor_coef",
    },
    Group { heading: "Dominion", games: Games::Dominion, flags: "kingdom" },
    Group {
        heading: "Actors that lag",
        games: Games::All,
        flags: "max_lag max_batch_steps v_trace_lag batch_seconds piece_steps piece_seconds stale_seconds",
    },
    Group {
        heading: "Long runs",
        games: Games::All,
        flags: "checkpoint_seconds keep_checkpoints history_minutes max_log_megabytes hang_seconds supervised",
    },
];

/// What `-h` shows of the two commands that have many flags.
const FIRST_FLAGS: [(&str, &str); 2] = [
    ("train", "game run minutes steps from stage net seed http config"),
    ("learner", "game run minutes steps from stage listen http token_file config"),
];

pub(super) fn lists(keys: &str, key: &str) -> bool {
    keys.split_whitespace().any(|each| each == key)
}

pub(super) fn games_of(key: &str) -> Games {
    GROUPS.iter().find(|group| lists(group.flags, key)).map_or(Games::All, |group| group.games)
}

pub fn applies(key: &str, game: &dyn Game) -> bool {
    match games_of(key) {
        Games::All => true,
        Games::BuiltIn => !game.is_custom(),
        Games::Custom => game.is_custom(),
        Games::Sts2 => game.name() == sts2::NAME,
        Games::TwoPlayer => game.players() > 1 || game.is_custom(),
        Games::Dominion => game.name() == Dominion::NAME,
    }
}

/// `args` is the command line, which may ask for the short help.
pub fn with_help_groups(command: Command, args: &[std::ffi::OsString]) -> Command {
    let has = |word: &str| args.iter().any(|arg| arg == word);
    match FIRST_FLAGS.into_iter().find(|(name, _)| has(name) && has("-h")) {
        Some((name, first)) => {
            let shorten = |arg: Arg| {
                let place = first.split_whitespace().position(|key| arg.get_id() == key);
                arg.hide(place.is_none()).display_order(place).help_heading(None)
            };
            let more = format!("`deckhand {name} --help` lists every flag, by game and purpose.");
            command
                .mut_args(shorten)
                .mut_subcommand(name, |it| it.mut_args(shorten).after_help(more))
        }
        None => command.mut_subcommands(grouped),
    }
}

/// A command with few flags gets only the groups that name a game.
fn grouped(mut command: Command) -> Command {
    let has_many = FIRST_FLAGS.iter().any(|(name, _)| *name == command.get_name());
    for group in GROUPS
        .iter()
        .filter(|group| has_many || !matches!(group.games, Games::All | Games::BuiltIn))
    {
        for (place, key) in group.flags.split_whitespace().enumerate() {
            if command.get_arguments().any(|arg| arg.get_id() == key) {
                // This also moves the flag to the end, which orders the headings.
                command = command
                    .mut_arg(key, |arg| arg.help_heading(group.heading).display_order(place));
            }
        }
    }
    command
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn every_flag_of_training_has_one_group_and_every_key_is_a_flag() {
        let cli = crate::Cli::command();
        let keys_of = |command: &Command| -> Vec<String> {
            command.get_arguments().map(|arg| arg.get_id().to_string()).collect()
        };
        for (name, first) in FIRST_FLAGS {
            let keys = keys_of(cli.find_subcommand(name).unwrap());
            for key in &keys {
                assert_eq!(
                    GROUPS.iter().filter(|group| lists(group.flags, key)).count(),
                    1,
                    "{key}"
                );
            }
            assert_eq!(keys.iter().filter(|key| lists(first, key)).count(), 9, "and --config");
        }
        let all: Vec<_> = cli.get_subcommands().flat_map(keys_of).collect();
        for key in GROUPS.iter().flat_map(|group| group.flags.split_whitespace()) {
            assert!(all.iter().any(|each| each == key), "{key}");
        }
    }
}
