//! Reads a `--config` file, or a run's `config.toml`.

use std::path::Path;

use anyhow::{Context, Result, ensure};
use deckhand_core::text::{parse_toml, quote, read_toml};
use toml::Table;

/// A key may be spelt as its flag or its variable is.
pub fn read(path: &Path) -> Result<Table> {
    let typed = parse_toml(&read_toml(path)?)
        .with_context(|| format!("{} is not valid TOML", path.display()))?;
    let mut settings = Table::new();
    for (key, value) in typed {
        let key = key.trim_start_matches('-').to_lowercase().replace(['-', ' '], "_");
        let key = key.strip_prefix("deckhand_").unwrap_or(&key);
        ensure!(
            settings.insert(key.into(), value).is_none(),
            "in {}: `{}` is set twice",
            path.display(),
            quote(key)
        );
    }
    Ok(settings)
}
