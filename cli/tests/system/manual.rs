//! What a newcomer meets first.

use std::fs;

use crate::support::*;

#[test]
fn the_guide_to_adding_a_game_quotes_the_real_code() {
    let read = |path: &str| fs::read_to_string(format!("{}/../{path}", env!("CARGO_MANIFEST_DIR")));
    let words = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let files = ["duel/mod", "circuit/mod", "beasty_bar/mod", "beasty_bar/scorer", "game"];
    let source = files.map(|file| words(&read(&format!("common/src/{file}.rs")).unwrap())).concat();
    let guide = read("docs/adding-a-game.md").unwrap();
    let excerpts: Vec<_> =
        guide.split("```").filter_map(|part| part.strip_prefix("rust")).collect();
    assert_eq!(excerpts.len(), 5);
    for excerpt in excerpts {
        assert!(source.contains(&words(excerpt)), "this is out of date:{excerpt}");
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
