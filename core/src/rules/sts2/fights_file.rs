//! A file of fights to evaluate on: JSON objects, one after another or in a list.

use std::path::Path;

use anyhow::{Context, Result, bail, ensure};
use deckhand_games::sts2::Combat;
use deckhand_games::sts2::protocol::{ListedFight, Setup};
use serde::de::IgnoredAny;
use serde_json::{Deserializer, Map, Value};

use crate::text::{nearest, parse_json, parse_typed_json, quote, read_json};

/// A slip in one of these would otherwise pass for its default.
const OPTIONAL_KEYS: [&str; 4] = ["ascension", "max_hp", "relics", "potions"];

pub(super) fn read(path: &Path) -> Result<Vec<Setup>> {
    let text = read_json(path)?;
    let (mut fights, mut rest, mut line) = (Vec::new(), &text[..], 1);
    loop {
        let start = rest.trim_start_matches(|c: char| c.is_whitespace() || "[,]".contains(c));
        line += rest[..rest.len() - start.len()].matches('\n').count();
        let mut values = Deserializer::from_str(start).into_iter::<IgnoredAny>();
        let length = match values.next() {
            Some(Ok(_)) => values.byte_offset(),
            // Reading it as a fight names the fault.
            Some(Err(_)) => start.len(),
            None => break,
        };
        let (json, after) = start.split_at(length);
        // Again at its own line, so that the error's position is that in the file.
        let fight = fight(json).or_else(|_| fight(&("\n".repeat(line - 1) + json)));
        fights.push(fight.with_context(|| format!("{}, line {line}", path.display()))?);
        line += json.matches('\n').count();
        rest = after;
    }
    ensure!(!fights.is_empty(), "{} lists no fights", path.display());
    Ok(fights)
}

fn fight(json: &str) -> Result<Setup> {
    ensure!(json.trim_start().starts_with('{'), "expected a fight, as a JSON object in braces");
    let setup = parse_typed_json::<ListedFight>(json.as_bytes())?.into();
    let fields: Map<String, Value> = parse_json(json.as_bytes())?;
    for key in fields.keys() {
        let absent = OPTIONAL_KEYS.into_iter().filter(|name| !fields.contains_key(*name));
        if let Some(meant) = nearest(key, absent) {
            bail!("unknown key `{}`; the nearest is `{meant}`", quote(key));
        }
    }
    Combat::new(&setup)?;
    Ok(setup)
}

#[cfg(test)]
mod tests {
    use super::*;

    const FULL: &str = r#"{"seed":0,"stage":0,"encounter":"NIBBITS_WEAK","ascension":0,"hp":70,"max_hp":70,"deck":["DAGGER_SPRAY+"],"relics":[]}"#;

    fn read_text(text: &str) -> Result<Vec<Setup>> {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        read(file.path())
    }

    #[test]
    fn every_way_of_typing_two_fights_gives_the_same_two() {
        let short = "{\"encounter\": \"nibbits_weak\",\n\"hp\": 70.0, \"ascension\": \"0\", \"deck\": [\" Dagger Spray+\",]}";
        let expected = vec![serde_json::from_str::<Setup>(FULL).unwrap(); 2];
        for text in [format!("{FULL}\n \n{short}"), format!("// mine\n[{short},\n{FULL},\n]")] {
            assert_eq!(read_text(&text).unwrap(), expected, "{text}");
        }
    }

    #[test]
    fn a_fault_is_named_with_its_line() {
        for (from, to, named) in [
            ("relics", "relic", "line 3: unknown key `relic`; the nearest is `relics`"),
            ("\"hp\":70", "\"hp\":70.5", "line 3: hp: invalid value"),
            ("\"hp\":70", "\"hp\":NaN", "at line 3 column"),
            ("\"ascension\":0", "\"ascension\":-1", "line 3: ascension"),
            ("}", "", "line 3"),
        ] {
            let error = read_text(&format!("{FULL}\n\n{}\n{FULL}", FULL.replace(from, to)));
            let error = format!("{:#}", error.unwrap_err());
            assert!(error.contains(named), "{error}");
        }
    }
}
