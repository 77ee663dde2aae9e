//! Takes out of JSON and TOML what chats, web pages, word processors and Python put in. Only what
//! is an error as it stands is changed, never the inside of a string, and every line keeps its number.

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Syntax {
    Json,
    Toml,
}

pub(super) fn tidy(text: &str, syntax: Syntax) -> String {
    let (mut out, mut rest) = (String::with_capacity(text.len()), text);
    // Where the latest comma is in `out`, while nothing but space has followed it.
    let mut comma = None;
    while let Some(first) = rest.chars().next() {
        let (token, after) = rest.split_at(token_length(rest, first));
        rest = after;
        if first == '#' && syntax == Syntax::Toml {
            out.push_str(token);
        } else if ["#", "//", "/*", "```"].iter().any(|start| token.starts_with(start)) {
            out.extend(token.matches('\n'));
        } else if first.is_whitespace() || matches!(first, '\u{200b}' | '\u{feff}') {
            out.push(if matches!(first, '\n' | '\t') { first } else { ' ' });
        } else {
            if let (Some(at), ']' | '}', Syntax::Json) = (comma, first, syntax) {
                out.replace_range(at..=at, " ");
            }
            comma = (first == ',').then_some(out.len());
            push_plain(&mut out, token, syntax);
        }
    }
    out
}

/// In bytes, of the comment, string, word or single character at the start of `text`.
fn token_length(text: &str, first: char) -> usize {
    let until = |is_end: &dyn Fn(char) -> bool| text.find(is_end).unwrap_or(text.len());
    if ["#", "//", "```"].iter().any(|start| text.starts_with(start)) {
        return until(&|c| c == '\n');
    }
    for (open, close) in [("/*", "*/"), ("\"\"\"", "\"\"\""), ("'''", "'''")] {
        if let Some(inside) = text.strip_prefix(open) {
            return inside.find(close).map_or(text.len(), |at| open.len() + at + close.len());
        }
    }
    match first {
        _ if first.is_ascii_alphanumeric() => until(&|c| !c.is_ascii_alphanumeric() && c != '_'),
        _ if !closers(first).is_empty() => string_length(text, first),
        _ => first.len_utf8(),
    }
}

fn closers(opener: char) -> &'static [char] {
    match opener {
        '"' => &['"'],
        '\'' => &['\''],
        '“' | '”' | '„' => &['“', '”', '"'],
        '‘' | '’' => &['‘', '’', '\''],
        _ => &[],
    }
}

/// A string that is not closed ends with its line.
fn string_length(text: &str, opener: char) -> usize {
    let mut characters = text.char_indices().skip(1);
    while let Some((at, character)) = characters.next() {
        match character {
            '\n' => return at,
            '\\' if opener == '"' => drop(characters.next()),
            _ if closers(opener).contains(&character) => return at + character.len_utf8(),
            _ => {}
        }
    }
    text.len()
}

fn push_plain(out: &mut String, token: &str, syntax: Syntax) {
    let mut inside = token.chars();
    let has_odd_quotes = match (inside.next(), inside.next_back()) {
        (Some('"'), _) => false,
        (Some('\''), _) if syntax == Syntax::Toml => false,
        (Some(opener), Some(closer)) => closers(opener).contains(&closer),
        _ => false,
    };
    match token {
        "True" | "TRUE" => out.push_str("true"),
        "False" | "FALSE" => out.push_str("false"),
        "None" if syntax == Syntax::Json => out.push_str("null"),
        _ if has_odd_quotes => out.extend(["\"", &inside.as_str().replace('"', "\\\""), "\""]),
        _ => out.push_str(token),
    }
}

#[cfg(test)]
mod tests {
    use rand::SeedableRng;
    use rand::seq::IndexedRandom;
    use serde_json::{Value, json};

    use super::*;

    #[test]
    fn pasted_json_reads_as_it_was_meant() {
        let pasted =
            "```json\n// note\n{“a”:\u{a0}[1, /* x\n */ 2,], 'b': True, \"c//\": None, # y\n}\n```";
        let tidied = tidy(pasted, Syntax::Json);
        let read: Value = serde_json::from_str(&tidied).unwrap();
        assert_eq!(read, json!({"a": [1, 2], "b": true, "c//": null}));
        assert_eq!(tidied.matches('\n').count(), 5);
    }

    #[test]
    fn valid_json_is_untouched_and_nothing_panics() {
        let parts =
            ["\"", "\\", "'", "“", "#", "//", "/*", "\n", ",", "]", "True", "é", "```", " "];
        let rng = &mut crate::Rng::seed_from_u64(0);
        for _ in 0..2000 {
            let noise: String = (0..8).map(|_| *parts.choose(rng).unwrap()).collect();
            let valid = json!({ &noise: [&noise, "", 1e30] }).to_string();
            assert_eq!(tidy(&valid, Syntax::Json), valid);
            assert_eq!(
                tidy(&noise, Syntax::Toml).matches('\n').count(),
                noise.matches('\n').count()
            );
        }
    }
}
