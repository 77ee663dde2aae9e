//! A whole simulated run as one episode. Its steps are the choices between fights, and each fight is
//! an [inner episode](InnerEvent).

mod record;
pub(super) mod reward;
#[cfg(test)]
mod tests;

use anyhow::{Context, Result, bail};
use deckhand_core::Rng;
use deckhand_core::commentary::News;
use deckhand_core::environment::{Environment, Event, EventKind, InnerEvent, Start};
use deckhand_core::episode::{EpisodeStats, Verdict};
use deckhand_core::query::{Picks, Query};
use deckhand_core::rules::sts2::RunRules;
use deckhand_core::vocabulary::Tokenizer;
use deckhand_core::whole_run::RunCounts;
use deckhand_games::sts2::run::{Phase, RoomKind, Run, Screen, baseline};
use rand::seq::IndexedRandom;
use rand::{RngExt, SeedableRng};

use super::simulator::Fights;
use super::{run_story, spire_run};

/// Past any of these the player is stalling or in a loop, and dies.
const MAX_TURNS: u32 = 60;
const MAX_FIGHT_STEPS: u32 = 1000;
const MAX_SCREENS_A_FLOOR: u32 = 60;
/// Training deals each ascension this often. The top ones teach the most once the rest are won.
const ASCENSION_WEIGHTS: [u32; 11] = [16, 1, 1, 1, 1, 1, 2, 2, 3, 4, 8];

pub(super) struct WholeRun {
    pub run: Run,
    rules: RunRules,
    /// Decides which fights are trained on.
    rng: Rng,
    /// The open screen.
    screen: Option<Screen>,
    fight: Option<Fight>,
    /// The floor that has been paid for, and the screens shown on it.
    floor: u8,
    screens: u32,
    /// How many floors a listener has heard of.
    told: usize,
    pub inner: InnerEvent,
    /// Over the fights that have ended.
    pub tally: EpisodeStats,
    counts: RunCounts,
}

struct Fight {
    steps: u32,
    is_trained: bool,
}

impl WholeRun {
    pub fn new(start: Start, mut rules: RunRules) -> Result<Self> {
        // Turned, so that the rolls are unrelated to those of the run.
        let mut rng = Rng::seed_from_u64(start.seed.get().rotate_left(16));
        let levels: [u8; 11] = std::array::from_fn(|level| level as u8);
        let mixed = *levels.choose_weighted(&mut rng, |&it| ASCENSION_WEIGHTS[usize::from(it)])?;
        let run = Run::new(start.seed.get(), rules.ascension.unwrap_or(mixed))?;
        if start.rules.teacher.is_some() {
            rules.fight_share = 0.0;
        }
        Ok(Self {
            floor: run.floor(),
            run,
            rules,
            rng,
            screen: None,
            fight: None,
            screens: 0,
            told: 0,
            inner: InnerEvent::default(),
            tally: EpisodeStats::default(),
            counts: RunCounts::default(),
        })
    }

    pub fn advance(&mut self, fights: &mut Fights) -> Result<Event> {
        (self.inner, self.screen) = (InnerEvent::default(), None);
        let mut reward = 0.0;
        let kind = loop {
            if self.run.floor() > self.floor {
                reward += reward::of_floors(self.run.floor() - self.floor);
                (self.floor, self.screens) = (self.run.floor(), 0);
            }
            match self.run.phase() {
                Phase::Fight if self.fight.is_none() => self.begin_fight(fights)?,
                Phase::Fight => match self.advance_fight(fights)? {
                    Some(verdict) => reward += self.end_fight(fights, verdict)?,
                    None => break EventKind::Aside,
                },
                Phase::Screen if self.screens >= MAX_SCREENS_A_FLOOR => {
                    self.counts.has_stalled = true;
                    self.run.give_up();
                }
                Phase::Screen => {
                    self.screen = Some(self.run.screen().context("the run shows no screen")?);
                    self.screens += 1;
                    break EventKind::Question;
                }
                Phase::Over if self.run.result().is_some_and(|result| result.won) => {
                    reward += reward::WIN;
                    break EventKind::Over(Verdict::Win);
                }
                Phase::Over => {
                    self.tally.hp_left = 0;
                    break EventKind::Over(Verdict::Loss);
                }
            }
        };
        if fights.is_followed() {
            self.tell_floors(fights);
        }
        Ok(Event { reward, kind })
    }

    /// Those that have been left, and the run's end.
    fn tell_floors(&mut self, fights: &mut Fights) {
        let is_over = self.run.result().is_some();
        let left = usize::from(self.run.floor()) - usize::from(!is_over);
        if self.told == left {
            return;
        }
        let floors = self.run.floors();
        for at in std::mem::replace(&mut self.told, left)..left {
            let hp_before = floors[..at].last().map(|before| before.hp);
            fights.tell(News::Progress(run_story::floor(&floors[at], hp_before)));
        }
        if is_over {
            fights.tell(News::Ending(run_story::summary(&self.run)));
        }
    }

    fn begin_fight(&mut self, fights: &mut Fights) -> Result<()> {
        let open = self.run.fight_setup().zip(self.run.combat());
        let (setup, combat) = open.context("the run has no fight")?;
        fights.take_up(setup, combat.clone());
        let is_hard = matches!(self.run.room(), RoomKind::Elite | RoomKind::Boss);
        let share = self.rules.fight_share;
        let is_trained = self.rng.random::<f64>() < share || (is_hard && share > 0.0);
        self.fight = Some(Fight { steps: 0, is_trained });
        Ok(())
    }

    /// `None` while the fight has a question.
    fn advance_fight(&mut self, fights: &mut Fights) -> Result<Option<Verdict>> {
        let fight = self.fight.as_mut().context("no fight has begun")?;
        let event = fights.advance()?;
        // A fight that has asked nothing has nothing to pay for, and must not touch what the one
        // before it has just earned.
        let has_steps = fight.steps > 0;
        fight.steps += 1;
        let is_stalled = fight.steps > MAX_FIGHT_STEPS || fights.tally().turns > MAX_TURNS;
        let (verdict, reward) = match event.kind {
            EventKind::Over(verdict) => (Some(verdict), event.reward),
            EventKind::Question if !is_stalled => (None, event.reward),
            _ => {
                self.counts.has_stalled = true;
                (Some(Verdict::Loss), event.reward + fights.concede().reward)
            }
        };
        if has_steps {
            (self.inner.reward, self.inner.verdict) = (reward, verdict);
        }
        self.inner.is_step = fight.is_trained && verdict.is_none();
        Ok(verdict)
    }

    /// Returns what the run earns by it.
    fn end_fight(&mut self, fights: &mut Fights, verdict: Verdict) -> Result<f32> {
        let EpisodeStats { turns, hp_lost, hp_left } = fights.tally();
        self.tally = EpisodeStats {
            turns: self.tally.turns + turns,
            hp_lost: self.tally.hp_lost + hp_lost,
            hp_left,
        };
        let combat = fights.bridge.take_combat()?;
        let (vitals, is_boss) = (combat.vitals(), self.run.room() == RoomKind::Boss);
        *self.run.combat_mut().context("the run has no fight")? = combat;
        self.run.finish_fight();
        self.fight = None;
        let has_beaten_boss = is_boss && verdict == Verdict::Win;
        Ok(if has_beaten_boss { reward::of_boss(vitals.hp, vitals.max_hp) } else { 0.0 })
    }

    /// `None` during a fight.
    pub fn screen(&self) -> Option<&Screen> {
        self.screen.as_ref()
    }

    pub fn query(&mut self, fights: &mut Fights, tokens: &mut Tokenizer) -> Result<Query> {
        match &self.screen {
            Some(screen) => spire_run::query(screen, tokens),
            None => fights.query(tokens),
        }
    }

    pub fn answer(&mut self, fights: &mut Fights, picks: &[usize]) -> Result<()> {
        self.count(fights, picks);
        match self.screen.take() {
            Some(_) => Ok(self.run.choose(*picks.first().context("nothing was picked")?)?),
            None => fights.answer(picks),
        }
    }
}

/// How a baseline answers a screen.
pub(super) fn suggest(screen: &Screen, baseline: &str, rng: &mut Rng) -> Result<Picks> {
    let option = match baseline {
        "random" => rng.random_range(0..screen.options.len()),
        "greedy" => baseline::choose(screen),
        _ => bail!("there is no baseline `{baseline}`"),
    };
    Ok(Picks::from_elem(option, 1))
}
