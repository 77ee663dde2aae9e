//! Warnings that are given once each.

use std::collections::HashSet;

use tracing::warn;

/// A game decides what there is to warn of, so only this many are given.
const MAX_NOTICES: usize = 256;

#[derive(Default)]
pub(super) struct Notices(HashSet<String>);

impl Notices {
    pub fn warn_once(&mut self, notice: &str) {
        if self.0.len() < MAX_NOTICES && self.0.insert(notice.into()) {
            warn!("{notice}");
            if self.0.len() == MAX_NOTICES {
                warn!("that makes {MAX_NOTICES} unknown things in this game; no more are reported");
            }
        }
    }
}
