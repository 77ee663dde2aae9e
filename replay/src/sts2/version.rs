//! The version of the game that a recording is of.

/// The middle number of the game's version: 107 for v0.107.1.
#[derive(Clone, Copy, Debug)]
pub struct Version(pub u32);

impl Default for Version {
    /// The simulator's.
    fn default() -> Self {
        Self(111)
    }
}

impl Version {
    pub fn parse(text: &str) -> Option<Self> {
        text.trim().strip_prefix("v0.")?.split('.').next()?.parse().ok().map(Self)
    }

    pub fn is_before(self, version: u32) -> bool {
        self.0 < version
    }
}
