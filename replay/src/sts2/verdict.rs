//! How a round came out: judged, or skipped by one of the rules.

#[derive(Clone, Debug)]
pub struct Skip {
    pub rule: Rule,
    pub cause: String,
}

#[derive(Clone, Copy, Debug)]
pub enum Rule {
    Incomplete,
    Potion,
    Setup,
    Relic,
    Card,
    Power,
    Patched,
    Counter,
    Draw,
    Choice,
    History,
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Self::Incomplete => "incomplete record",
            Self::Potion => "potion not simulated",
            Self::Setup => "fight not simulated",
            Self::Relic => "relic not simulated",
            Self::Card => "card outside the pool",
            Self::Power => "power not simulated",
            Self::Patched => "patched since",
            Self::Counter => "unrecorded relic state",
            Self::Draw => "unrecorded draw",
            Self::Choice => "unrecorded choice",
            Self::History => "depends on a skipped round",
        }
    }
}

impl Skip {
    pub fn new(rule: Rule, cause: &str) -> Self {
        Self { rule, cause: cause.to_owned() }
    }

    pub fn incomplete() -> Self {
        Self::new(Rule::Incomplete, "round cut short")
    }
}

#[derive(Clone)]
pub enum Verdict {
    /// With what differs.
    Checked(Vec<String>),
    Skipped(Skip),
}

impl Verdict {
    pub fn agrees(&self) -> bool {
        matches!(self, Self::Checked(differences) if differences.is_empty())
    }

    /// 0 for a skipped round.
    pub fn differences(&self) -> usize {
        match self {
            Self::Checked(differences) => differences.len(),
            Self::Skipped(_) => 0,
        }
    }
}
