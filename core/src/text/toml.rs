//! TOML files.

use std::path::Path;

use anyhow::{Result, anyhow};
use toml::Table;

use super::tidy::{Syntax, tidy};
use super::{quote, read_text_if};

/// Reads a file for [`parse_toml`]. If it is not TOML as it stands, it loses its code fence and
/// odd spaces and quotes.
pub fn read_toml(path: &Path) -> Result<String> {
    let strict = |text: &str| match text.parse::<Table>() {
        Ok(_) => text.to_owned(),
        Err(_) => tidy(text, Syntax::Toml),
    };
    let is_unharmed = |text: &str| {
        let table = strict(text).parse::<Table>();
        table.is_ok_and(|table| !table.to_string().contains(char::REPLACEMENT_CHARACTER))
    };
    Ok(strict(&read_text_if(path, is_unharmed)?))
}

/// An error names the line, and quotes it.
pub fn parse_toml(text: &str) -> Result<Table> {
    text.parse().map_err(|error: toml::de::Error| {
        let before = text.get(..error.span().map_or(0, |span| span.start)).unwrap_or_default();
        let index = before.matches('\n').count();
        let line = text.lines().nth(index).unwrap_or_default().trim();
        let remedy = match line.split_once('=') {
            _ if line.contains('\\') => "; put a Windows path in 'single quotes'",
            None if line.contains(':') => "; write `key = value`",
            Some((_, value)) if value.contains(',') && !value.contains(['[', '{', '"', '\'']) => {
                "; numbers take a decimal point and no commas, and text takes quotes"
            }
            _ => "",
        };
        anyhow!("line {}, `{}`: {}{remedy}", index + 1, quote(line), quote(error.message()))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn pasted_toml_reads_as_it_was_meant() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let pasted = "```toml\na\u{a0}= “x” # it’s\nb = True\nc = 'C:\\True'\n```";
        std::fs::write(&file, pasted).unwrap();
        let clean = "\na = \"x\" # it’s\nb = true\nc = 'C:\\True'\n";
        assert_eq!(read_toml(file.path()).unwrap(), clean);
    }

    #[test]
    fn an_error_names_the_line_and_the_usual_cause() {
        for (line, remedy) in
            [("a = \"C:\\Users\"", "single quotes"), ("a: 1", "key = value"), ("a = 0,5", "point")]
        {
            let error = parse_toml(&format!("ok = 1\n{line}\n")).unwrap_err().to_string();
            assert!(
                error.starts_with(&format!("line 2, `{line}`")) && error.contains(remedy),
                "{error}"
            );
        }
    }
}
