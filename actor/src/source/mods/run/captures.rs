//! Screens captured from the real game.

use std::collections::BTreeMap;
use std::path::PathBuf;

use deckhand_games::sts2::run::{self, OptionKind, ScreenKind};
use serde_json::Value;

use super::{Journal, ask};
use crate::source::mods::Format;

/// What the model would be asked along one file.
fn screens(format: Format, file: &str) -> Vec<run::Screen> {
    let reference = PathBuf::from(std::env::var_os("DECKHAND_REFERENCE_DIR").unwrap());
    let bytes = std::fs::read(reference.join("sts2/captures").join(file)).unwrap();
    let values =
        serde_json::Deserializer::from_slice(&bytes).into_iter::<Value>().map(Result::unwrap);
    let entries =
        values.flat_map(|value| value["trace"].as_array().cloned().unwrap_or(vec![value]));
    let (mut journal, mut screens) = (Journal::new(0), Vec::new());
    for entry in entries {
        let message = entry.get("raw_state").unwrap_or(&entry);
        let Ok(shown) = format.translate(message) else { continue };
        screens
            .extend(ask(format, message, &shown, &mut journal).inspect(|it| journal.passed_on(it)));
    }
    screens
}

#[test]
#[ignore = "needs DECKHAND_REFERENCE_DIR"]
fn captured_screens_are_read_in_the_simulators_terms() {
    let traces = ["QS2GYXRKWN-a0", "QS2GYXRKWN-a8", "FULLRUN_INSTANT_10"];
    let mcp =
        traces.map(|name| screens(Format::Mcp, &format!("sts2mcp/traces/{name}.json"))).concat();
    let tcp = screens(Format::Tcp, "tcp-bridge/bridge_protocol.jsonl");
    let mut kinds = BTreeMap::<_, u32>::new();
    for screen in mcp.iter().chain(&tcp) {
        *kinds.entry(format!("{:?}", screen.kind)).or_default() += 1;
        for option in &screen.options {
            // They are of the Ironclad, whose cards, and some of whose relics and potions, we lack.
            let is_anyones =
                matches!(screen.kind, ScreenKind::Map | ScreenKind::Event | ScreenKind::Rest)
                    || screen.kind == ScreenKind::Ancient
                        && option.id.as_deref() != Some("KALEIDOSCOPE");
            assert!(
                !is_anyones || run::knows(screen, option),
                "{option:?} of {:?}",
                screen.subject
            );
            let is_priced = screen.kind == ScreenKind::Shop && option.kind != OptionKind::Skip;
            assert!(!is_priced || (1..=screen.run.gold).contains(&option.price), "{option:?}");
        }
    }
    assert_eq!(
        Vec::from_iter(kinds.keys()),
        ["Ancient", "CardReward", "Deck", "Event", "Map", "Rest", "Shop"]
    );
    for screen in mcp.iter().filter(|screen| screen.run.floor > 1) {
        let run = &screen.run;
        assert!(
            run.boss.is_some() && run.position.is_some_and(|at| at.row + 1 == run.floor),
            "{run:?}"
        );
        let here = run.map.iter().find(|node| Some(node.at) == run.position).unwrap();
        assert!(
            screen.options.iter().filter_map(|it| it.node).all(|to| here.next.contains(&to.col))
        );
    }
    assert!(
        mcp.iter().any(|it| it.kind == ScreenKind::Deck && it.subject.as_deref() == Some("SHARP"))
    );

    let shop = &screens(Format::Agent, "sts2-agent/envelope_shop_state.json")[0];
    let run = &shop.run;
    assert_eq!(
        (run.act, run.floor, run.ascension, run.potion_slots, run.deck.len()),
        (3, 37, 2, 3, 28)
    );
    assert_eq!(run.boss.as_deref(), Some("DOORMAKER_BOSS"));
    // Only potions are in stock, and the belt is full.
    assert_eq!(shop.options, [run::RunOption::new(OptionKind::Skip)]);
}
