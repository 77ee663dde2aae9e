//! What many runs show, played with random choices and with every fight won by fiat.
//!
//! The real figures leave out floors where a relic changes them, so here the player loses each
//! relic at once.

use std::sync::LazyLock;

use super::super::shop::Ware;
use super::*;
use crate::sts2::tables::PotionId;

pub const RUNS: u64 = 2_200;

pub static SAMPLE: LazyLock<Sample> = LazyLock::new(Sample::play);

#[derive(Default)]
pub struct Sample {
    pub acts: Vec<ActSeen>,
    pub spoils: Vec<Spoils>,
    /// Of shops' relics: all, and those that had been in an earlier shop.
    pub wares: (usize, usize),
}

pub struct ActSeen {
    pub ascension: u8,
    pub act: Act,
    pub floors: Vec<FloorRecord>,
    pub is_finished: bool,
}

/// What one fight gave.
pub struct Spoils {
    pub ascension: u8,
    pub act: u8,
    pub room: RoomKind,
    pub is_first: bool,
    pub cards: Vec<Card>,
    pub potion: Option<PotionId>,
    pub relic: Option<RunRelicId>,
    pub was_in_shop: bool,
}

impl Sample {
    fn play() -> Self {
        let mut sample = Self::default();
        runs(RUNS).for_each(|(run, rng)| sample.add(run, rng));
        sample
    }

    fn add(&mut self, mut run: Run, mut rng: Rng) {
        let (mut acts, mut wares, mut shops) = (Vec::<Act>::new(), Vec::new(), 0);
        let (ascension, earlier_spoils) = (run.ascension, self.spoils.len());
        while run.phase() != Phase::Over {
            run.hero.relics.clear();
            acts.truncate(usize::from(run.act()) - 1);
            acts.push(run.act.clone());
            if run.room() == RoomKind::Shop
                && std::mem::replace(&mut shops, run.shops_seen) != shops
            {
                for &(ware, _) in run.room.stock.wares.iter().flatten() {
                    let Ware::Relic(relic) = ware else { continue };
                    self.wares =
                        (self.wares.0 + 1, self.wares.1 + usize::from(wares.contains(&relic)));
                    wares.push(relic);
                }
            }
            if run.phase() == Phase::Screen {
                run.choose(rng.random_range(0..run.option_count())).unwrap();
                continue;
            }
            let (act, room) = (run.act(), run.room());
            run.hero.potions.clear();
            run.combat_mut().unwrap().force_potions(&[]).unwrap();
            win_by_fiat(&mut run);
            if room != RoomKind::Event && (room, act) != (RoomKind::Boss, LAST_ACT) {
                let options = run.screen().unwrap().options.into_iter();
                let relic = run.hero.relics.first().map(|relic| relic.id);
                self.spoils.push(Spoils {
                    ascension,
                    act,
                    room,
                    is_first: self.spoils.len() == earlier_spoils,
                    cards: options.filter_map(|option| Card::parse(&option.id?)).collect(),
                    potion: run.hero.potions.first().copied(),
                    relic,
                    was_in_shop: relic.is_some_and(|relic| wares.contains(&relic)),
                });
            }
        }
        for (number, act) in (1..).zip(acts) {
            let floors = run.floors().into_iter().filter(|floor| floor.act == number).collect();
            let is_finished = number < run.act() || run.result().unwrap().won;
            self.acts.push(ActSeen { ascension, act, floors, is_finished });
        }
    }
}
