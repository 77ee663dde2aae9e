//! The relics that a run has yet to show.

use rand::seq::SliceRandom;

use super::rules::relic::Tier;
use super::tables::RunRelicId;
use crate::Rng;

/// From this floor on, some relics would come too late to be of use.
const LATE_FLOOR: u8 = 41;
/// An empty tier passes on to the next.
const TIERS: [Tier; 4] = [Tier::Shop, Tier::Common, Tier::Uncommon, Tier::Rare];

/// Each is one shuffled list, whose tiers are read apart.
#[derive(Clone, Debug)]
pub struct Bags {
    main: Vec<RunRelicId>,
    chests: Vec<RunRelicId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Source {
    Reward,
    /// A reward that a shop might sell.
    Sellable,
    /// Draws from the other end.
    Shop,
    Chest,
}

impl Source {
    pub fn may_give(self, relic: RunRelicId, floor: u8) -> bool {
        let def = relic.def();
        let is_barred = match self {
            Self::Reward => false,
            Self::Sellable | Self::Shop => def.is_never_sold,
            Self::Chest => def.is_silents,
        };
        !is_barred && (floor < LATE_FLOOR || !def.is_early)
    }
}

impl Bags {
    pub fn new(rng: &mut Rng) -> Self {
        let bagged = RunRelicId::ALL.iter().copied().filter(|id| id.def().tier != Tier::Special);
        let mut main: Vec<_> = bagged.collect();
        main.shuffle(rng);
        let mut chests = main.clone();
        chests.shuffle(rng);
        Self { main, chests }
    }

    /// The relic leaves its bag whether or not it is taken.
    pub fn draw(&mut self, source: Source, tier: Tier, floor: u8) -> RunRelicId {
        let bag = if source == Source::Chest { &mut self.chests } else { &mut self.main };
        let found = TIERS.into_iter().skip_while(|&other| other != tier).find_map(|tier| {
            let fits = |&id: &RunRelicId| id.def().tier == tier && source.may_give(id, floor);
            match source {
                Source::Shop => bag.iter().rposition(fits),
                _ => bag.iter().position(fits),
            }
        });
        found.map_or(RunRelicId::CIRCLET, |place| bag.remove(place))
    }

    pub fn strike_out(&mut self, relic: RunRelicId) {
        self.main.retain(|&other| other != relic);
        self.chests.retain(|&other| other != relic);
    }

    pub fn is_empty(&self) -> bool {
        self.main.is_empty()
    }
}
