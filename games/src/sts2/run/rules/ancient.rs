//! A row of the table of Ancients.

use super::need::Need;
use crate::sts2::run::tables::RunRelicId;

#[derive(Clone, Copy, Debug)]
pub struct AncientDef {
    /// Those in which it always may come. Darv has none: he joins one act's list or neither.
    pub act: Option<u8>,
    pub deal: Deal,
}

/// How the three relics are drawn.
#[derive(Clone, Copy, Debug)]
pub enum Deal {
    /// One from each list.
    Slots([&'static [Gift]; 3]),
    /// Three different ones. In half of the visits the second field replaces the third.
    Any(&'static [Gift], Option<Gift>),
    /// Two boons, then a relic with a price. Only one boon of each pair is in the draw.
    Bargain { boons: &'static [Gift], pairs: &'static [[Gift; 2]], prices: &'static [Gift] },
}

#[derive(Clone, Copy, Debug)]
pub struct Gift {
    pub relic: RunRelicId,
    pub weight: u8,
    pub need: Option<Need>,
    /// It never comes with this price.
    pub barred_by: Option<RunRelicId>,
    /// It is drawn, but not offered: it brings other characters' cards.
    pub is_left_out: bool,
}

impl AncientDef {
    pub fn gifts(&self) -> impl Iterator<Item = &Gift> {
        let lists: [&[Gift]; 3] = match &self.deal {
            Deal::Slots(slots) => *slots,
            Deal::Any(gifts, third) => [gifts, third.as_slice(), &[]],
            Deal::Bargain { boons, pairs, prices } => [boons, pairs.as_flattened(), prices],
        };
        lists.into_iter().flatten()
    }
}

impl Gift {
    pub const fn new(relic: RunRelicId) -> Self {
        Self { relic, weight: 1, need: None, barred_by: None, is_left_out: false }
    }

    pub const fn weight(self, weight: u8) -> Self {
        Self { weight, ..self }
    }

    pub const fn needs(self, need: Need) -> Self {
        Self { need: Some(need), ..self }
    }

    pub const fn not_with(self, price: RunRelicId) -> Self {
        Self { barred_by: Some(price), ..self }
    }

    pub const fn left_out(self) -> Self {
        Self { is_left_out: true, ..self }
    }
}
