//! Whether to give sts2-cli the curriculum's relics. The original gives them no owner, which breaks
//! the next room, and a fork mends that. Only trying tells which of them is running.

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub(super) enum Relics {
    #[default]
    Untried,
    /// They have been set, and no fight has got going since.
    OnTrial,
    Accepted,
    /// Trouble followed them, so the same fight is being tried without.
    Suspected,
    LeftOut,
}

impl Relics {
    pub fn are_sent(self) -> bool {
        !matches!(self, Self::Suspected | Self::LeftOut)
    }

    pub fn after_sending(self) -> Self {
        if self == Self::Untried { Self::OnTrial } else { self }
    }

    pub fn after_trouble(self) -> Self {
        match self {
            Self::OnTrial => Self::Suspected,
            // It failed without them too, so they were not the cause.
            Self::Suspected => Self::Untried,
            settled => settled,
        }
    }

    pub fn after_progress(self) -> Self {
        match self {
            Self::OnTrial => Self::Accepted,
            Self::Suspected => Self::LeftOut,
            settled => settled,
        }
    }
}
