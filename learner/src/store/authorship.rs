//! How a file from an earlier start of the learner shows that Deckhand wrote it as it stands.

use std::path::Path;

use deckhand_common::model::Model;

use super::history::HISTORY;
use super::{CHECKPOINTS, CONFIG_FILE, POOL, checkpoint, numbered_in};

const STAMP: &str = "# Written by Deckhand. If you edit it, your version is kept beside the next. ";

/// Puts a comment with its checksum above a TOML file.
pub fn stamped(text: &str) -> String {
    format!("{STAMP}{:08x}\n{text}", crc32fast::hash(text.as_bytes()))
}

/// Whether these are all the settings of a run, and not a few that were written by hand.
pub fn are_resolved(settings: &toml::Table) -> bool {
    let always_saved = ["game", "net", "seed", "max_episode_steps", "gamma", "reward_loss"];
    always_saved.iter().all(|key| settings.contains_key(*key))
}

/// `name` is that within the run. The two model files are judged when the run is opened.
pub(super) fn is_evident(name: &Path, path: &Path, bytes: &[u8]) -> bool {
    if name.starts_with(CHECKPOINTS) || name.starts_with(HISTORY) {
        return checkpoint::unseal(bytes).is_ok();
    }
    if name.starts_with(POOL) {
        return Model::from_bytes(bytes)
            .is_ok_and(|model| super::numbered(POOL, model.version) == name);
    }
    let Ok(text) = str::from_utf8(bytes) else { return false };
    let is_stamped = text.split_once('\n').is_some_and(|(_, rest)| stamped(rest) == text);
    is_stamped || (name == Path::new(CONFIG_FILE) && is_unstamped_config(path, text))
}

/// As the first release wrote it: beside checkpoints, with no comment and no blank line.
fn is_unstamped_config(path: &Path, text: &str) -> bool {
    numbered_in(&path.with_file_name(CHECKPOINTS)).is_ok_and(|found| !found.is_empty())
        && text.lines().all(|line| line.contains(" = ") && !line.contains('#'))
        && text.parse().is_ok_and(|settings| are_resolved(&settings))
}
