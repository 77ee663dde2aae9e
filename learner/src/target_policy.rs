//! What a searching actor, or the anchor, wants the policy to be at one step.

use anyhow::{Result, ensure};
use deckhand_core::query::Menu;

/// How far from 1 the chances may sum, for rounding.
const TOLERANCE: f32 = 1e-3;

/// A chance for each option of a menu of one pick. They sum to 1.
#[derive(Clone, Debug)]
pub(crate) struct TargetPolicy(Vec<f32>);

impl TargetPolicy {
    /// Checks a peer's numbers.
    pub fn new(chances: Vec<f32>, menu: &Menu) -> Result<Self> {
        let (given, options) = (chances.len(), menu.options().len());
        ensure!(given == options, "the search's policy has {given} chances for {options} options");
        ensure!(
            chances.iter().all(|&chance| chance >= 0.0)
                && (chances.iter().sum::<f32>() - 1.0).abs() <= TOLERANCE,
            "the chances of the search's policy must be at least 0, and sum to 1"
        );
        Ok(Self(chances))
    }

    pub fn chances(&self) -> &[f32] {
        &self.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_a_distribution_over_the_menu_is_taken() {
        let menu = Menu::one_of(vec![4, 7]).unwrap();
        assert!(TargetPolicy::new(vec![0.25, 0.75], &menu).is_ok());
        let (nan, infinity) = (f32::NAN, f32::INFINITY);
        for bad in [&[][..], &[1.0], &[0.5, 0.6], &[-1.0, 2.0], &[nan, 1.0], &[infinity, 0.0]] {
            let cause = TargetPolicy::new(bad.into(), &menu).unwrap_err().to_string();
            assert!(cause.contains("search's policy"), "{bad:?}");
        }
    }
}
