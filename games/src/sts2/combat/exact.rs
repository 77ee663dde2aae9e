//! A number that is multiplied exactly and truncated once, as the game's decimals are. Floats
//! would make 90 x 0.7 come to 62.

pub(super) struct Exact {
    numerator: i64,
    denominator: i64,
}

impl Exact {
    pub fn new(amount: i32) -> Self {
        Self { numerator: amount.max(0).into(), denominator: 1 }
    }

    pub fn with_half(amount: i32, has_half: bool) -> Self {
        if !has_half {
            return Self::new(amount);
        }
        Self { numerator: (2 * i64::from(amount) + 1).max(0), denominator: 2 }
    }

    pub fn percent(&mut self, percent: i32) {
        // Small terms leave room for every multiplier at once.
        let (times, over) = if percent % 25 == 0 { (percent / 25, 4) } else { (percent, 100) };
        self.numerator = self.numerator.saturating_mul(times.max(0).into());
        self.denominator *= over;
    }

    pub fn double(&mut self, times: i32) {
        self.numerator = self.numerator.saturating_mul(1 << times.clamp(0, 31));
    }

    pub fn truncated(self) -> i32 {
        // Most numbers have no multiplier, and a division is slow.
        let Self { numerator, denominator } = self;
        let whole = if denominator > 1 { numerator / denominator } else { numerator };
        whole.try_into().unwrap_or(i32::MAX)
    }
}
