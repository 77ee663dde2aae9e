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
    Draw,
    Choice,
    History,
}

impl Rule {
    pub fn name(self) -> &'static str {
        match self {
            Self::Incomplete => "incomplete record",
            Self::Potion => "potion",
            Self::Setup => "fight outside Act 1's encounters",
            Self::Relic => "relic not simulated",
            Self::Card => "card outside the pool",
            Self::Power => "power not simulated",
            Self::Patched => "patched since",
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

pub enum Verdict {
    /// With what differs.
    Checked(Vec<String>),
    Skipped(Skip),
}
