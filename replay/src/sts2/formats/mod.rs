//! The kinds of recording, each told by its first line.

mod captures;
mod episodes;
pub mod floors;
mod run_log;
mod video;

use std::collections::BTreeMap;
use std::path::Path;

use anyhow::{Context, Result, bail};
use serde::de::IgnoredAny;

use super::record::Fight;
use crate::text;

const RUN_LOG: &str = ".sts2replay";
const FLOORS: &str = ".floors.jsonl";

/// A run log and its table of floors are read together, whichever is named.
pub fn read(path: &Path) -> Result<Vec<Fight>> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let content = text::read(path)?;
    if let Some(stem) = name.strip_suffix(FLOORS) {
        return read(&path.with_file_name(format!("{stem}{RUN_LOG}")));
    }
    let mut fights = parse(&content).with_context(|| path.display().to_string())?;
    let table = name.strip_suffix(RUN_LOG).map(|stem| path.with_file_name([stem, FLOORS].concat()));
    if let Some(table) = table.filter(|table| table.exists()) {
        floors::add(&mut fights, &text::read(&table)?)
            .with_context(|| table.display().to_string())?;
    }
    Ok(fights)
}

pub fn parse(content: &str) -> Result<Vec<Fight>> {
    let (number, first) = text::lines(content).next().context("the file is empty")?;
    if first.starts_with('#') {
        return run_log::parse(content);
    }
    let fields: BTreeMap<String, IgnoredAny> = text::json_line(number, first)?;
    let has = |field| fields.contains_key(field);
    match () {
        () if has("rounds") => episodes::parse(content),
        () if has("turns") => video::parse(content),
        () if has("battle") => captures::parse_encounters(content),
        () if has("state_after") => captures::parse_steps(content),
        () => bail!(
            "line {number}: not a recording of fights: it has none of the fields `rounds`, \
             `turns`, `battle` and `state_after`"
        ),
    }
}
