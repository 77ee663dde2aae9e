//! Names that no file has yet, for whatever must not replace one.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

/// Even a link to nothing takes its name.
pub fn is_taken(path: &Path) -> bool {
    path.symlink_metadata().is_ok()
}

/// For `config.toml` and `kept`: the first of `config.kept-1.toml`, `config.kept-2.toml` and so on
/// that is free.
pub fn free_name(path: &Path, label: &str) -> PathBuf {
    let numbered = |number: u64| {
        let mut name = OsString::from(path.file_stem().unwrap_or_default());
        name.push(format!(".{label}-{number}"));
        path.with_file_name(name).with_added_extension(path.extension().unwrap_or_default())
    };
    (1..).map(numbered).find(|name| !is_taken(name)).expect("a folder holds finitely many files")
}
