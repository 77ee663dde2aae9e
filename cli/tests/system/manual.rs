//! What a newcomer meets first.

use std::fs;
use std::path::{Path, PathBuf};

use crate::support::*;

fn root() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("..")
}

fn pages() -> Vec<PathBuf> {
    let docs = fs::read_dir(root().join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let all =
        docs.chain(["README.md", "CHANGELOG.md", "CONTRIBUTING.md"].map(|name| root().join(name)));
    all.filter(|path| path.extension().is_some_and(|it| it == "md")).collect()
}

#[test]
fn every_link_and_every_path_of_the_manual_leads_somewhere() {
    let anchor = |heading: &str| {
        let kept = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        kept.replace(|c: char| !c.is_alphanumeric() && c != '-' && c != '_', "")
    };
    for page in pages() {
        let text = fs::read_to_string(&page).unwrap();
        let links = text.split("](").skip(1).map(|rest| rest.split(')').next().unwrap());
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, section) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_section = || {
                let target = fs::read_to_string(&target).unwrap();
                target.lines().any(|line| line.starts_with('#') && anchor(line) == section)
            };
            assert!(target.exists() && (section.is_empty() || has_section()), "{page:?}: {link}");
        }
        let is_source = |word: &&str| {
            word.contains("/src/") && !word.contains([' ', '\n']) && !word.contains("NAME")
        };
        for path in text.split('`').filter(is_source) {
            assert!(root().join(path).exists(), "{page:?}: {path}");
        }
    }
}

#[test]
fn it_has_a_version_and_completions() {
    assert_eq!(succeeds("--version"), format!("deckhand {}\n", env!("CARGO_PKG_VERSION")));
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = succeeds(&format!("completions {shell}"));
        assert!(script.contains("record") && script.contains("kingdom"), "{shell}");
    }
    fails("completions dos", "possible values");
}
