//! How messages show text that others wrote.

use std::ffi::OsStr;

/// Makes a peer's text fit for one log line: control characters escaped, 300 characters at most.
pub fn quote(text: &str) -> String {
    const LIMIT: usize = 300;
    match text.char_indices().nth(LIMIT) {
        Some((cut, _)) => escape(&text[..cut]) + "...",
        None => escape(text),
    }
}

/// The same for a whole message. A long one loses its middle, since the remedy comes last.
pub fn one_line(message: &str) -> String {
    const KEPT_AT_EACH_END: usize = 450;
    let starts = || message.char_indices().map(|(at, _)| at);
    match (starts().nth(KEPT_AT_EACH_END), starts().nth_back(KEPT_AT_EACH_END)) {
        (Some(head), Some(tail)) if head < tail => {
            format!("{} ... {}", escape(&message[..head]), escape(&message[tail..]))
        }
        _ => escape(message),
    }
}

fn escape(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for character in text.chars() {
        match is_unprintable(character) {
            true => out.extend(character.escape_default()),
            false => out.push(character),
        }
    }
    out
}

/// Controls, and whatever else breaks a line, reorders it or cannot be seen. The two joiners stay,
/// because emoji and several scripts need them.
fn is_unprintable(character: char) -> bool {
    character.is_control()
        || matches!(character,
            '\u{ad}' | '\u{61c}' | '\u{180e}' | '\u{200b}' | '\u{200e}' | '\u{200f}'
            | '\u{2028}'..='\u{202e}' | '\u{2060}'..='\u{206f}' | '\u{feff}'
            | '\u{fff9}'..='\u{fffb}' | '\u{e0000}'..='\u{e007f}')
}

/// The name that `typed` is probably a slip for, if any is close.
pub fn nearest<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    let typed = quote(typed).to_lowercase();
    let distance = |name: &str| strsim::damerau_levenshtein(&typed, &name.to_lowercase());
    let name = names.into_iter().min_by_key(|name| distance(name))?;
    (distance(name) <= (name.len() / 4).max(1)).then_some(name)
}

/// As one word of a command for the user to paste into this system's shell.
pub fn shell_word(word: impl AsRef<OsStr>) -> String {
    let word = word.as_ref();
    if cfg!(windows) { windows_word(&word.to_string_lossy()) } else { posix_word(word) }
}

fn is_plain(word: &str, punctuation: &str) -> bool {
    !word.is_empty() && word.chars().all(|c| c.is_alphanumeric() || punctuation.contains(c))
}

fn posix_word(word: &OsStr) -> String {
    match word.to_str() {
        Some(text) if is_plain(text, "_-./:,+@") => text.into(),
        Some(text) if !text.contains(is_unprintable) => {
            format!("'{}'", text.replace('\'', "'\\''"))
        }
        _ => {
            let byte = |&byte: &u8| match byte.is_ascii_alphanumeric() || b"/._".contains(&byte) {
                true => char::from(byte).to_string(),
                false => format!("\\{byte:03o}"),
            };
            let escaped: String = word.as_encoded_bytes().iter().map(byte).collect();
            match escaped.ends_with("\\012") {
                // A substitution would drop the newline. Only older shells lack this form.
                true => format!("$'{escaped}'"),
                false => format!("\"$(printf '{escaped}')\""),
            }
        }
    }
}

/// Double quotes suit both cmd and PowerShell, but each expands something inside them. Such a word
/// is quoted for PowerShell.
fn windows_word(word: &str) -> String {
    match word {
        _ if is_plain(word, "_-./:\\") => word.into(),
        _ if word.contains(['$', '`', '%', '"']) => {
            format!("'{}'", escape(word).replace('\'', "''"))
        }
        _ => format!("\"{}\"", escape(word)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn quoted_text_stays_on_one_short_line() {
        assert_eq!(quote("a\n\u{1b}[2J"), "a\\n\\u{1b}[2J");
        assert_eq!(quote("\u{202e}é\u{2028}👩\u{200d}🔬"), "\\u{202e}é\\u{2028}👩\u{200d}🔬");
        assert_eq!(quote(&"x".repeat(9000)).len(), 303);
        let line = one_line(&format!("cause\n{}; remedy", "é".repeat(9000)));
        assert!(line.starts_with("cause\\né") && line.ends_with("é; remedy") && line.len() < 2000);
    }

    #[test]
    fn only_a_close_name_is_suggested() {
        let names = ["run", "games", "learning_rate"];
        let found = ["Lerning_rte", "gmaes", "lr", "token"].map(|typed| nearest(typed, names));
        assert_eq!(found, [Some("learning_rate"), Some("games"), None, None]);
    }

    #[cfg(unix)]
    #[test]
    fn a_shell_reads_a_quoted_word_back_as_it_was() {
        use std::os::unix::ffi::OsStrExt;
        let words =
            ["r/x", "bob's", "a(1)&b", "x$HOME y", "~", "*", "", "-\n%s\\", "\u{202e}`id`!"];
        for word in words.map(str::as_bytes).into_iter().chain([&b"\xff"[..]]) {
            let quoted = shell_word(OsStr::from_bytes(word));
            let script = format!("printf '[%s]' {quoted}");
            let read = std::process::Command::new("sh").args(["-c", &script]).output().unwrap();
            assert_eq!(read.stdout, [b"[", word, b"]"].concat(), "{quoted}");
            assert!(!quoted.contains(is_unprintable));
        }
    }

    #[test]
    fn windows_gets_quotes_that_its_shells_know() {
        let quoted = [r"C:\runs\a", "bob's run", "bob's $x"].map(windows_word);
        assert_eq!(quoted, [r"C:\runs\a", "\"bob's run\"", "'bob''s $x'"]);
    }
}
