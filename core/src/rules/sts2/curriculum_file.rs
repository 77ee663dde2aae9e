//! A curriculum as people type it, and as it travels to actors.

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use anyhow::{Context, Result, bail};
use deckhand_games::sts2::lookup::known_id;
use deckhand_games::sts2::{Curriculum, CurriculumError};
use serde::{Deserialize, Serialize};
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::RunRules;
use crate::text::{parse_toml, plain_whole_number, quote, read_toml};

const RANGES: [&str; 8] = [
    "deck_size",
    "ascension",
    "relic_count",
    "hp_range",
    "removal_count",
    "extra_card_count",
    "extra_relic_count",
    "potion_count",
];
const LISTS: [&str; 5] = ["deck", "relics", "encounters", "extra_cards", "extra_relics"];

/// A parsed curriculum that travels as its source text.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct CurriculumFile {
    parsed: Arc<(String, Curriculum)>,
    /// Whole runs, which are dealt in place of its stages.
    pub(super) runs: Option<RunRules>,
}

impl CurriculumFile {
    /// Respells the file in the strict form that actors of every release read. Its comments stay.
    pub fn read(path: &Path) -> Result<Self> {
        let parsed = respell(read_toml(path)?).and_then(|text| Ok(Self::try_from(text)?));
        parsed.with_context(|| format!("{} is not a usable curriculum", path.display()))
    }

    /// Its TOML, in the strict form.
    pub fn text(&self) -> &str {
        &self.parsed.0
    }

    /// What that text says.
    pub fn get(&self) -> &Curriculum {
        &self.parsed.1
    }
}

impl Default for CurriculumFile {
    fn default() -> Self {
        static BUILT_IN: LazyLock<CurriculumFile> = LazyLock::new(|| {
            Curriculum::BUILT_IN.to_owned().try_into().expect("the built-in curriculum is valid")
        });
        BUILT_IN.clone()
    }
}

impl TryFrom<String> for CurriculumFile {
    type Error = CurriculumError;

    fn try_from(text: String) -> Result<Self, Self::Error> {
        let parsed = Curriculum::parse(&text)?;
        Ok(Self { parsed: Arc::new((text, parsed)), runs: None })
    }
}

impl From<CurriculumFile> for String {
    fn from(file: CurriculumFile) -> Self {
        file.text().into()
    }
}

fn respell(text: String) -> Result<String> {
    // For its errors, which fit one line.
    parse_toml(&text)?;
    let mut speller = Speller { text: &text, edits: Vec::new() };
    speller.table(DeTable::parse(&text)?.get_ref(), "")?;
    speller.edits.sort_by_key(|(span, _)| span.start);
    let (mut out, mut copied) = (String::new(), 0);
    for (span, replacement) in &speller.edits {
        out.extend([&text[copied..span.start], replacement]);
        copied = span.end;
    }
    Ok(out + &text[copied..])
}

struct Speller<'a> {
    text: &'a str,
    /// Parts of the text, none inside another, and what replaces each.
    edits: Vec<(Range<usize>, String)>,
}

impl Speller<'_> {
    fn table(&mut self, table: &DeTable, name: &str) -> Result<()> {
        for (key, value) in table {
            let typed = key.get_ref();
            let proper = match name {
                "cards" => known_id(typed).unwrap_or(typed.to_string()),
                _ => typed.to_ascii_lowercase().replace('-', "_"),
            };
            if proper != *typed && proper.chars().all(|c| c.is_ascii_alphanumeric() || c == '_') {
                self.edits.push((key.span(), proper.clone()));
            }
            self.field(&proper, value)?;
        }
        Ok(())
    }

    fn field(&mut self, key: &str, value: &Spanned<DeValue>) -> Result<()> {
        let typed = &self.text[value.span()];
        let line = || self.text[..value.span().start].matches('\n').count() + 1;
        match value.get_ref() {
            DeValue::Array(ends) if RANGES.contains(&key) && ends.len() == 2 => {}
            single if RANGES.contains(&key) => match plain_whole_number(typed) {
                Some(number) if !single.is_array() => {
                    self.edits.push((value.span(), format!("[{number}, {number}]")));
                    return Ok(());
                }
                _ => bail!(
                    "line {}: {key} is {}; a range is two numbers, the lowest and the highest",
                    line(),
                    quote(typed)
                ),
            },
            DeValue::String(names) if LISTS.contains(&key) => {
                let names = names.split(',').map(str::trim).filter(|name| !name.is_empty());
                let ids: Vec<_> = names.map(|name| known_id(name).unwrap_or(name.into())).collect();
                self.edits.push((value.span(), toml::Value::from(ids).to_string()));
                return Ok(());
            }
            DeValue::Array(_) | DeValue::String(_) if key == "cards" => {
                bail!(
                    "line {}: each card has a weight, as in `cards = {{ DASH = 1, SLICE = 3 }}`",
                    line()
                )
            }
            DeValue::Table(_) if key == "stage" => {
                bail!("line {}: each stage starts with [[stage]], in double brackets", line())
            }
            _ => {}
        }
        self.value(key, value)
    }

    fn value(&mut self, key: &str, value: &Spanned<DeValue>) -> Result<()> {
        let proper = match value.get_ref() {
            DeValue::Table(table) => return self.table(table, key),
            DeValue::Array(items) => {
                return items.iter().try_for_each(|item| self.value(key, item));
            }
            DeValue::String(name) if LISTS.contains(&key) => {
                known_id(name).filter(|id| id != name).map(|id| format!("\"{id}\""))
            }
            DeValue::String(number) => plain_whole_number(number).or_else(|| {
                number.trim().parse::<f64>().ok().map(|n| toml::Value::from(n).to_string())
            }),
            // These take a fraction, and are left as they were typed.
            DeValue::Float(_) if ["upgrade_chance", "tolerance", "floor"].contains(&key) => None,
            DeValue::Float(number) => plain_whole_number(number.as_str()),
            _ => None,
        };
        self.edits.extend(proper.map(|proper| (value.span(), proper)));
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_loosely_typed_file_becomes_the_strict_one_and_keeps_its_comments() {
        let loose = "[player]\nHP = 70.0 # full\ndeck = ['Dagger Spray+']\nrelics = 'pen_nib:7'\n\
            [[stage]]\ndeck-size = [\"1\", 2e1]\nascension = 3\nupgrade_chance = '0.5'\n\
            [stage.cards]\nslice = 2.0\n";
        let strict = "[player]\nhp = 70 # full\ndeck = [\"DAGGER_SPRAY+\"]\nrelics = [\"PEN_NIB:7\"]\n\
            [[stage]]\ndeck_size = [1, 20]\nascension = [3, 3]\nupgrade_chance = 0.5\n\
            [stage.cards]\nSLICE = 2\n";
        assert_eq!(respell(loose.into()).unwrap(), strict);
        assert_eq!(respell(Curriculum::BUILT_IN.into()).unwrap(), Curriculum::BUILT_IN);
    }

    #[test]
    fn a_range_is_two_numbers() {
        for key in RANGES {
            for range in ["[12, 15, 20]", "[12]", "[]", "'12-15'"] {
                let error = respell(format!("[[stage]]\n{key} = {range}")).unwrap_err().to_string();
                assert!(
                    error.starts_with(&format!("line 2: {key} is {range}; a range")),
                    "{error}"
                );
            }
        }
    }
}
