//! The places where acts are set: their maps' sizes and their encounters.

use crate::sts2::rules::encounter::Suite;
use crate::sts2::tables::EncounterId::{self, *};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Region {
    Overgrowth,
    Underdocks,
    Hive,
    Glory,
}

/// The numbers of an act.
#[derive(Clone, Copy, Debug)]
pub struct Layout {
    /// Between the Ancient's and the boss's.
    pub rows: u8,
    pub weak_fights: u8,
    /// Counts of nodes, each with its weight. The rests leave out the last row.
    pub rests: [(u8, u16); 2],
    pub unknowns: [(u8, u16); 5],
}

/// No encounter follows another of its group, if that can be helped.
const ALIKE: [&[EncounterId]; 10] = [
    &[SLIMES_WEAK, SLIMES_NORMAL, FLYCONID_NORMAL, SLITHERING_STRANGLER_NORMAL],
    &[FLYCONID_NORMAL, SNAPPING_JAXFRUIT_NORMAL],
    &[SNAPPING_JAXFRUIT_NORMAL, SLITHERING_STRANGLER_NORMAL],
    &[OVERGROWTH_CRAWLERS, FUZZY_WURM_CRAWLER_WEAK],
    &[OVERGROWTH_CRAWLERS, SHRINKER_BEETLE_WEAK],
    &[BOWLBUGS_WEAK, BOWLBUGS_NORMAL, SLUMBERING_BEETLE_NORMAL],
    &[CORPSE_SLUGS_WEAK, CORPSE_SLUGS_NORMAL],
    &[SEAPUNK_WEAK, SEAPUNK_NORMAL],
    &[EXOSKELETONS_WEAK, EXOSKELETONS_NORMAL],
    &[SCROLLS_OF_BITING_WEAK, SCROLLS_OF_BITING_NORMAL],
];

pub fn are_alike(one: EncounterId, other: EncounterId) -> bool {
    one == other || ALIKE.iter().any(|group| group.contains(&one) && group.contains(&other))
}

impl Region {
    pub fn act(self) -> u8 {
        match self {
            Self::Overgrowth | Self::Underdocks => 1,
            Self::Hive => 2,
            Self::Glory => 3,
        }
    }

    pub fn layout(self) -> Layout {
        let (rows, weak_fights, rests, usual) = match self {
            Self::Overgrowth | Self::Underdocks => (15, 3, [(6, 39), (7, 61)], 12),
            Self::Hive => (14, 2, [(6, 61), (7, 39)], 11),
            Self::Glory => (13, 2, [(5, 50), (6, 50)], 11),
        };
        let unknowns =
            [(usual - 2, 61), (usual - 1, 245), (usual, 388), (usual + 1, 245), (usual + 2, 61)];
        Layout { rows, weak_fights, rests, unknowns }
    }

    pub fn encounters(self, tier: Suite) -> impl Iterator<Item = EncounterId> {
        // The encounter table keeps each region's rows together.
        let (first, last) = match self {
            Self::Overgrowth => (FUZZY_WURM_CRAWLER_WEAK, VANTOM_BOSS),
            Self::Underdocks => (CORPSE_SLUGS_WEAK, WATERFALL_GIANT_BOSS),
            Self::Hive => (BOWLBUGS_WEAK, THE_INSATIABLE_BOSS),
            Self::Glory => (DEVOTED_SCULPTOR_WEAK, TEST_SUBJECT_BOSS),
        };
        let rows = EncounterId::ALL[first as usize..=last as usize].iter().copied();
        rows.filter(move |id| id.def().tier == tier)
    }
}
