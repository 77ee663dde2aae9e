//! A path that starts at the home folder means the same in a file or a variable as in a shell.

use std::path::{Path, PathBuf};

use clap::builder::{PathBufValueParser, TypedValueParser};
use clap::{Arg, value_parser};

const HOME: [&str; 4] = ["~", "$HOME", "${HOME}", "%USERPROFILE%"];

pub(super) fn takes_a_path(arg: &Arg) -> bool {
    let of_paths = Arg::new("").value_parser(value_parser!(PathBuf));
    arg.get_value_parser().type_id() == of_paths.get_value_parser().type_id()
}

pub(super) fn with_home_expanded(arg: Arg) -> Arg {
    if takes_a_path(&arg) {
        arg.value_parser(PathBufValueParser::new().try_map(expand))
    } else {
        arg
    }
}

fn expand(path: PathBuf) -> Result<PathBuf, &'static str> {
    let mut parts = path.components();
    let first = parts.next().and_then(|part| part.as_os_str().to_str()).unwrap_or_default();
    let rest = parts.as_path();
    if !HOME.contains(&first) {
        let is_a_users_home = first.starts_with('~') && rest != "" && !Path::new(first).exists();
        return match is_a_users_home {
            true => Err(
                "write another user's home folder out in full, or ./~NAME for a folder of that name",
            ),
            false => Ok(path),
        };
    }
    let home = std::env::home_dir().ok_or("there is no home folder; write the path out in full")?;
    let expanded = if rest == "" { home } else { home.join(rest) };
    // The first release took such a path literally, and what it wrote there still opens.
    Ok(if path.exists() && !expanded.exists() { Path::new(".").join(path) } else { expanded })
}
