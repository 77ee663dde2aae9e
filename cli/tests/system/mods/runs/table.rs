//! A model at a stand-in that plays whole runs, in the test's own process.

use std::collections::BTreeMap;
use std::sync::mpsc;
use std::time::Duration;

use anyhow::Result;
use deckhand_actor::episode::{Agent, Player, Stop, play_episode};
use deckhand_actor::source::SourceLimits;
use deckhand_actor::source::mods::Role;
use deckhand_common::model::Model;
use deckhand_common::snapshot::Snapshot;
use deckhand_core::environment::{Environment, Start};
use deckhand_core::episode::{EpisodeSeed, Verdict};
use deckhand_core::game::Game as _;
use deckhand_core::rules::Rules;
use deckhand_core::strategy::Strategy;
use deckhand_core::vocabulary::EncodingMisses;
use deckhand_core::{Rng, distribution};
use deckhand_envs::sts2::{Bridge, FightEnv, Message, RunPlan, RunRules, Sts2, spire_run};
use deckhand_games::sts2::potion::{Belt, PotionUse};
use deckhand_games::sts2::protocol::{Answer, Request, Setup};
use deckhand_games::sts2::run::{NodeKind, RunOption, Screen};
use rand::SeedableRng;
use tokio_util::sync::CancellationToken;

use super::game::Scene;
use super::serve::Runs;
use crate::support::PATIENCE;

pub struct Table(Agent);

/// A screen of the simulator, and what an adapter made of it.
pub struct Sighting {
    pub real: Screen,
    pub read: Screen,
    /// Where the game's `choices` have its answer.
    pub choice: usize,
}

impl Table {
    pub fn new(model: &str, ascension: u8) -> Self {
        let (model, mut rules) = (Model::load(model.as_ref()).unwrap(), Rules::default());
        rules.sts2.set_runs(Some(RunRules::at(Some(ascension))));
        Self(Agent::new(Snapshot { lineage: 0, model, stage: 0, rules }).unwrap())
    }

    /// The model's choice.
    pub fn choice<'a>(&self, screen: &'a Screen) -> &'a RunOption {
        let (guide, gaps) = (self.0.guide(), &mut EncodingMisses::default());
        let query = spire_run::query(screen, &mut self.0.snapshot.model.tokenizer(gaps)).unwrap();
        let scores = guide.policy.evaluate(&query).unwrap().scores;
        &screen.options[distribution::best(&scores, &query.menu).picks[0]]
    }

    /// As `eval --suite run` plays it.
    pub fn wins_directly(&self, seed: EpisodeSeed) -> bool {
        let game: &mut dyn Environment = &mut *Sts2.simulator(None).unwrap();
        self.episode(game, seed) == Stop::Over(Verdict::Win)
    }

    /// The same, leaving every potion for which the belt has no room.
    pub fn wins_without_swapping_potions(&self, seed: EpisodeSeed) -> bool {
        let game: &mut dyn Environment = &mut *Sts2.simulator(None).unwrap();
        game.reset(Start { seed, stage: 0, rules: &self.0.snapshot.rules }).unwrap();
        play_episode(game, &mut NeverSwaps(self), u32::MAX).unwrap() == Stop::Over(Verdict::Win)
    }

    /// Plays until the stand-in has ended this many runs. Also counts the aborted fights.
    pub fn play(&self, runs: &Runs, count: usize) -> (Vec<Sighting>, usize) {
        let limits = SourceLimits {
            role: Role::Unattended,
            settle: Duration::ZERO,
            game_timeout: PATIENCE,
            ..Default::default()
        };
        let (format, closing) = (runs.game().format, CancellationToken::new());
        let bridge = format.open(runs.source.split_once(':').unwrap().1, limits, closing.clone());
        // An adapter never gives up on a game, so a failing test needs this to end.
        let (alive, heartbeats) = mpsc::channel();
        std::thread::spawn(move || {
            while heartbeats.recv_timeout(PATIENCE / 4).is_ok() {}
            closing.cancel();
        });
        let (sender, sightings) = mpsc::channel();
        let mut game = FightEnv::new(Probe {
            bridge: bridge.unwrap(),
            runs: runs.clone(),
            sender,
            last_choice: None,
        });
        game.introduce(&self.0.snapshot.model.vocabulary);
        let mut aborted = 0;
        while runs.game().results.len() < count {
            aborted += usize::from(
                self.episode(&mut game, EpisodeSeed::evaluation(0, 0)) == Stop::Aborted,
            );
            alive.send(()).unwrap();
        }
        (sightings.try_iter().collect(), aborted)
    }

    fn episode(&self, game: &mut (dyn Environment + 'static), seed: EpisodeSeed) -> Stop {
        game.reset(Start { seed, stage: 0, rules: &self.0.snapshot.rules }).unwrap();
        play_episode(game, &mut &*self, u32::MAX).unwrap()
    }
}

impl Player<dyn Environment> for &Table {
    fn answer(&mut self, game: &mut (dyn Environment + 'static), _: bool) -> Result<()> {
        let picks = self.0.guide().choose(game, &mut Rng::seed_from_u64(0))?;
        game.answer(&picks)
    }
}

struct NeverSwaps<'a>(&'a Table);

impl Player<dyn Environment> for NeverSwaps<'_> {
    fn answer(&mut self, game: &mut (dyn Environment + 'static), counts: bool) -> Result<()> {
        if counts {
            let (query, evaluation) = self.0.0.consider(game, &mut EncodingMisses::default())?;
            if game.advise(&evaluation).contains("No room for") {
                return game.answer(&[query.menu.options().len() - 1]);
            }
        }
        Player::answer(&mut self.0, game, counts)
    }
}

impl Sighting {
    /// The parts that the model reads, and that were not read as they are.
    pub fn differences(&self) -> Vec<&'static str> {
        let (real, read) = (parts(&self.real), parts(&self.read));
        real.into_iter().filter(|(name, part)| read[name] != *part).map(|(name, _)| name).collect()
    }
}

pub fn parts(
    Screen { kind, subject, run, options, .. }: &Screen,
) -> BTreeMap<&'static str, String> {
    fn sorted(items: impl Iterator<Item = impl std::fmt::Debug>) -> String {
        let mut texts: Vec<_> = items.map(|item| format!("{item:?}")).collect();
        texts.sort();
        texts.join(" ")
    }
    let rooms = run.map.iter().filter(|node| node.at.row > 0 && node.kind != NodeKind::Boss);
    // What the mods have no command for.
    let is_lacked = |it: &&RunOption| matches!(it.id.as_deref(), Some("REROLL" | "SACRIFICE"));
    let offered = || options.iter().filter(|it| !is_lacked(it));
    let bare = |id: &str| id.split(['@', '+']).next().unwrap().to_owned();
    BTreeMap::from([
        ("kind", format!("{kind:?} {subject:?}")),
        ("place", format!("{:?}", (run.act, run.floor, run.position))),
        ("ascension", run.ascension.to_string()),
        ("player", format!("{:?}", (run.hp, run.max_hp, run.gold, &run.potions, run.potion_slots))),
        ("deck", sorted(run.deck.iter().map(|id| (bare(id), id.ends_with('+'))))),
        ("enchantments", sorted(run.deck.iter().filter(|id| id.contains('@')))),
        ("relics", sorted(run.relics.iter().map(|relic| &relic.id))),
        ("counters", sorted(run.relics.iter().map(|relic| relic.counter))),
        ("boss", format!("{:?}", run.boss)),
        ("map", sorted(rooms)),
        ("options", {
            let texts = offered().map(|it| {
                let cards = Vec::from_iter(it.cards.iter().map(|id| bare(id)));
                format!("{:?}", (it.kind, it.id.as_deref().map(bare), it.price, it.node, cards))
            });
            sorted(std::collections::BTreeSet::from_iter(texts).into_iter())
        }),
        (
            "marks of options",
            sorted(
                offered()
                    .flat_map(|it| it.id.iter().chain(&it.cards))
                    .filter(|id| id.contains(['@', '+'])),
            ),
        ),
        ("rerolls", sorted(options.iter().filter(is_lacked))),
    ])
}

/// Notes what passes through a bridge.
struct Probe<B> {
    bridge: B,
    runs: Runs,
    sender: mpsc::Sender<Sighting>,
    last_choice: Option<usize>,
}

impl<B: Bridge> Bridge for Probe<B> {
    fn next_message(&mut self) -> Result<Message> {
        let message = self.bridge.next_message();
        let game = self.runs.game();
        assert_eq!(game.fight.violations, [""; 0], "{}", game.format);
        assert!(message.is_ok(), "stuck at {}", super::page::Page::of(&game).message);
        let choice = game.choices.len();
        // The later picks of a grid are asked for before the game has heard of the first.
        if let (Ok(Message::Screen(read)), Scene::Open(real)) = (&message, game.scene.clone())
            && self.last_choice.replace(choice) != Some(choice)
        {
            self.sender.send(Sighting { real, read: read.clone(), choice }).unwrap();
        }
        message
    }

    fn plan(&mut self, plan: RunPlan) {
        self.bridge.plan(plan);
    }

    fn reset(&mut self, setup: &Setup) -> Result<()> {
        self.bridge.reset(setup)
    }

    fn receive(&mut self) -> Result<Request> {
        self.bridge.receive()
    }

    fn choose(&mut self, option: Option<usize>) -> Result<()> {
        self.bridge.choose(option)
    }

    fn answer(&mut self, answer: &Answer) -> Result<()> {
        self.bridge.answer(answer)
    }

    fn belt(&self) -> Belt {
        self.bridge.belt()
    }

    fn use_potion(&mut self, potion: PotionUse) -> Result<()> {
        self.bridge.use_potion(potion)
    }

    fn warn(&mut self, notice: &str) {
        eprintln!("{notice}");
    }
}
