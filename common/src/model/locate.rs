//! What a model's name stands for: a file, a run directory, or else a built-in agent.

use std::borrow::Cow;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use deckhand_core::text::{nearest, read_bytes};
use deckhand_models::{AGENTS, Agent};

use super::{Archive, FILE_NAME, MAX_FILE_BYTES};

/// What users may type in place of a model's path.
pub fn built_in_names() -> Vec<&'static str> {
    AGENTS.iter().map(|agent| agent.name).collect()
}

/// Whether [`super::Model::load`] would find anything to read.
pub fn exists(path: &Path) -> bool {
    path.exists() || built_in(path).is_some()
}

/// For a name that does not [exist](exists): the built-in agent that was probably meant.
pub fn built_in_like(path: &Path) -> Option<&'static str> {
    let is_its_file = |agent: &&Agent| {
        [path.file_name(), path.file_stem()].contains(&Path::new(agent.file).file_stem())
    };
    let by_file = AGENTS.iter().find(is_its_file).map(|agent| agent.name);
    by_file.or_else(|| nearest(path.to_str()?, built_in_names()))
}

/// A file or a run of that name wins. A folder that holds no model does not.
fn built_in(path: &Path) -> Option<&'static Agent> {
    AGENTS.iter().find(|agent| path.as_os_str() == agent.name && !file_at(path).exists())
}

pub(super) fn read_archive(path: &Path) -> Result<Archive> {
    let bytes = match (built_in(path), built_in_like(path)) {
        (Some(agent), _) => Cow::Borrowed(agent.bytes),
        (None, Some(name)) if !path.exists() => {
            anyhow::bail!(
                "cannot read {}: there is no such file; the built-in agent is `{name}`",
                path.display()
            )
        }
        (None, _) if path.is_dir() && !file_at(path).exists() => anyhow::bail!(
            "cannot read {}: the folder has no such file; name another model file in it, if it has one",
            file_at(path).display()
        ),
        (None, _) => read_bytes(&file_at(path), MAX_FILE_BYTES)?.into(),
    };
    Archive::from_bytes(&bytes).with_context(|| unusable(path))
}

fn file_at(path: &Path) -> PathBuf {
    if path.is_dir() { path.join(FILE_NAME) } else { path.into() }
}

pub(super) fn unusable(path: &Path) -> String {
    format!("{} is not a usable model", file_at(path).display())
}
