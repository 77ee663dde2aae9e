//! What a replay found, whatever the game.

use std::collections::BTreeMap;
use std::fmt;

#[derive(Debug, Default, PartialEq, Eq)]
pub struct Report {
    pub checked: usize,
    pub agreed: usize,
    /// Disagreements and assumptions, in the order met.
    pub findings: Vec<String>,
    /// For each skip rule, how often each thing set it off.
    pub skips: BTreeMap<&'static str, BTreeMap<String, usize>>,
}

impl Report {
    /// Counts one checked round or move, which agrees if nothing differs.
    pub fn check(&mut self, place: &str, differences: &[String]) {
        self.checked += 1;
        self.agreed += usize::from(differences.is_empty());
        self.findings.extend(differences.iter().map(|what| format!("disagrees: {place}: {what}")));
    }

    pub fn skip(&mut self, rule: &'static str, cause: &str) {
        *self.skips.entry(rule).or_default().entry(cause.to_owned()).or_default() += 1;
    }

    pub fn skipped(&self) -> usize {
        self.skips.values().flat_map(BTreeMap::values).sum()
    }
}

impl fmt::Display for Report {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        for finding in &self.findings {
            writeln!(out, "{finding}")?;
        }
        for (rule, causes) in &self.skips {
            let each: Vec<_> = causes.iter().map(|(cause, n)| format!("{cause} {n}")).collect();
            let count: usize = causes.values().sum();
            writeln!(out, "skipped {count}: {rule} ({})", each.join(", "))?;
        }
        let (checked, agreed, skipped) = (self.checked, self.agreed, self.skipped());
        write!(out, r#"{{"checked":{checked},"agreed":{agreed},"skipped":{skipped}}}"#)
    }
}
