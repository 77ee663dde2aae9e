//! A network with its weights and vocabulary, and the file that holds them.

mod archive;
mod init;
mod locate;
mod objective;

use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use candle_core::Tensor;
use deckhand_core::Rng;
use deckhand_core::custom::{Description, Profile};
use deckhand_core::game::Game;
use deckhand_core::nn::storage::view;
use deckhand_core::nn::{Network, Size, Weights};
use deckhand_core::rules::Rules;
use deckhand_core::text::{parse_json, quote};
use deckhand_core::vocabulary::{EncodingMisses, Tokenizer, Vocabulary};

pub use self::archive::Archive;
pub use self::locate::{built_in_like, built_in_names, exists};
use self::locate::{read_archive, unusable};
pub use self::objective::Objective;
use crate::registry;

/// The model's name inside a run directory.
pub const FILE_NAME: &str = "model.safetensors";
/// The largest model file that is read.
pub const MAX_FILE_BYTES: u64 = 256 << 20;
/// Leaves room in a file for the header.
const MAX_PARAMETERS: usize = 64_000_000;
/// Of the tensors that a checkpoint has beside the model's.
const OPTIMISER_PREFIX: &str = "adam.";
const FORMAT: &str = "1";
const PROFILE: &str = "profile";

/// Clones share their tensors, which are on the CPU and never written to.
#[derive(Clone)]
pub struct Model {
    /// The game that it plays.
    pub game: &'static dyn Game,
    /// Its layers, without their weights.
    pub network: Arc<dyn Network>,
    /// The number of updates behind these weights.
    pub version: u64,
    /// The ids that its tables have rows for.
    pub vocabulary: Vocabulary,
    /// Its tensors.
    pub weights: Weights,
}

fn lists_of(game: &dyn Game, network: &dyn Network) -> Vec<&'static str> {
    [game.vocabulary_lists(), network.extra_lists()].concat()
}

impl Model {
    /// An untrained model that knows no ids yet.
    pub fn new(game: &'static dyn Game, network: Arc<dyn Network>, rng: &mut Rng) -> Result<Self> {
        let vocabulary = Vocabulary::new(&lists_of(game, &*network));
        let (mut weights, specs) = (Weights::default(), network.tensors(&vocabulary));
        let count: usize = specs.iter().map(|spec| spec.shape.iter().product::<usize>()).sum();
        ensure!(
            count <= MAX_PARAMETERS,
            "a network of {count} parameters is past the limit of {MAX_PARAMETERS}; lower --width or --depth"
        );
        for spec in specs {
            weights.0.insert(spec.name.clone(), init::fresh(&spec, rng)?);
        }
        Ok(Self { game, network, version: 0, vocabulary, weights })
    }

    /// Appends a random embedding row for each new id; old rows stay as they are. Returns how
    /// many ids were added.
    pub fn learn_ids<'a>(
        &mut self,
        ids: impl IntoIterator<Item = &'a (usize, String)>,
        rng: &mut Rng,
    ) -> Result<usize> {
        let added = ids.into_iter().filter(|(list, id)| self.vocabulary.add(*list, id)).count();
        for spec in self.network.tensors(&self.vocabulary) {
            let old = self.weights.get(&spec.name)?;
            let (had, needs) = (old.dim(0)?, spec.shape[0]);
            if needs > had {
                let new_rows = init::fresh(&spec, rng)?.narrow(0, had, needs - had)?;
                self.weights.0.insert(spec.name, Tensor::cat(&[old, &new_rows], 0)?);
            }
        }
        Ok(added)
    }

    /// A model of `network`, which [extends](Network::extends) this one's. What that adds is fresh,
    /// and a picker is left behind.
    pub fn extended(&self, network: Arc<dyn Network>, rng: &mut Rng) -> Result<Self> {
        let (ours, theirs) = (self.network.name(), network.name());
        ensure!(network.extends() == Some(ours), "a {theirs} network cannot start from {ours}");
        let mut model = Self::new(self.game, network, rng)?;
        for list in 0..self.vocabulary.names().count() {
            for id in self.vocabulary.ids(list) {
                model.vocabulary.add(list, id);
            }
        }
        model.learn_ids([], rng)?;
        for spec in self.network.tensors(&self.vocabulary) {
            model.weights.0.insert(spec.name.clone(), self.weights.get(&spec.name)?.clone());
        }
        Ok(model)
    }

    /// The custom game that it plays, once that has described itself.
    pub fn description(&self) -> Option<&Description> {
        self.network.profile().map(|profile| &profile.game)
    }

    /// Whether it is of a custom game that has yet to describe itself, so that it cannot play.
    pub fn awaits_description(&self) -> bool {
        self.game.is_custom() && self.description().is_none()
    }

    /// An untrained model of its size, for a custom game.
    pub fn described(&self, game: Description, rng: &mut Rng) -> Result<Self> {
        game.check()?;
        Self::new(self.game, self.network.with_profile(Profile::new(game))?, rng)
    }

    /// How many play its game.
    pub fn players(&self) -> usize {
        self.description().map_or(self.game.players(), |game| game.seats)
    }

    /// For encoding its queries. What it cannot encode is noted in `gaps`.
    pub fn tokenizer<'a>(&'a self, gaps: &'a mut EncodingMisses) -> Tokenizer<'a> {
        Tokenizer { vocabulary: &self.vocabulary, gaps, wants_facts: self.network.wants_facts() }
    }

    /// The stage at which its runs stop climbing.
    pub fn last_stage(&self, rules: &Rules) -> u32 {
        let climbs_on = self.network.climbs_later_stages();
        (if climbs_on { self.game.all_stages(rules) } else { self.game.stages(rules) }) - 1
    }

    /// Whether a draft has taught it to pick card rewards.
    pub fn has_picker(&self) -> bool {
        self.network.picker().iter().any(|spec| self.weights.0.contains_key(&spec.name))
    }

    /// Whether the two have the same weights, their pickers aside.
    pub fn fights_like(&self, other: &Self) -> Result<bool> {
        for spec in self.network.tensors(&self.vocabulary) {
            let Some(theirs) = other.weights.0.get(&spec.name) else { return Ok(false) };
            if *view(self.weights.get(&spec.name)?)? != *view(theirs)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// Whether the two have the same weights, their pickers included.
    pub fn has_weights_of(&self, other: &Self) -> bool {
        let is_same = |(name, ours): (&String, &Tensor)| -> Result<bool> {
            Ok(*view(ours)? == *view(other.weights.get(name)?)?)
        };
        self.weights.0.len() == other.weights.0.len()
            && self.weights.0.iter().all(|tensor| is_same(tensor).unwrap_or(false))
    }

    /// Gives the model a fresh picker, unless it has one.
    pub fn add_picker(&mut self, rng: &mut Rng) -> Result<()> {
        ensure!(!self.network.picker().is_empty(), "{} has nothing to draft", self.game.name());
        if !self.has_picker() {
            for spec in self.network.picker() {
                self.weights.0.insert(spec.name.clone(), init::fresh(&spec, rng)?);
            }
        }
        Ok(())
    }

    /// Reads a model file, the model of a run directory or a checkpoint, or else the built-in agent
    /// of that name.
    pub fn load(path: &Path) -> Result<Self> {
        let mut archive = read_archive(path)?;
        archive.tensors.0.retain(|name, _| !name.starts_with(OPTIMISER_PREFIX));
        Self::from_archive(archive).with_context(|| unusable(path))
    }

    /// Reads the content of a model file.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        Self::from_archive(Archive::from_bytes(bytes)?)
    }

    /// The content of its model file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        self.to_archive().to_bytes()
    }

    /// Checks the format, the game, the network and every shape.
    pub fn from_archive(archive: Archive) -> Result<Self> {
        let format = archive.field("format")?;
        ensure!(
            format == FORMAT,
            "it has format {}, and this build reads format {FORMAT}; upgrade Deckhand",
            quote(format)
        );
        let game = registry::find(archive.field("game")?)?;
        let mut network = game.network(archive.field("net")?)?;
        if network.size().is_some() {
            let number =
                |key| archive.field(key)?.parse().with_context(|| format!("metadata `{key}`"));
            network = network.resized(Size { width: number("width")?, depth: number("depth")? })?;
        }
        if let Some(profile) = archive.metadata.get(PROFILE) {
            network = parse_json(profile.as_bytes())
                .and_then(|profile| network.with_profile(profile))
                .with_context(|| format!("metadata `{PROFILE}`"))?;
        }
        let lists = lists_of(game, &*network);
        let model = Self {
            game,
            network,
            version: archive.field("version")?.parse().context("metadata `version`")?,
            vocabulary: Vocabulary::from_json(&lists, archive.field("vocab")?)
                .context("metadata `vocab`")?,
            weights: archive.tensors,
        };
        model.check_shapes(&model.weights)?;
        Ok(model)
    }

    /// Its tensors and metadata, to which a caller may add.
    pub fn to_archive(&self) -> Archive {
        let metadata = [
            ("format", FORMAT.into()),
            ("game", self.game.name().into()),
            ("net", self.network.name().into()),
            ("version", self.version.to_string()),
            ("vocab", self.vocabulary.to_json()),
        ];
        let size = self.network.size().into_iter().flat_map(|Size { width, depth }| {
            [("width", width.to_string()), ("depth", depth.to_string())]
        });
        let profile = self.network.profile().map(|profile| {
            (PROFILE, serde_json::to_string(profile).expect("its keys are all text"))
        });
        let metadata = metadata.into_iter().chain(size).chain(profile);
        let metadata = metadata.map(|(key, value)| (key.to_owned(), value));
        Archive { tensors: self.weights.clone(), metadata: metadata.collect() }
    }

    /// Checks that `tensors` has exactly this model's names and shapes.
    pub fn check_shapes(&self, tensors: &Weights) -> Result<()> {
        let mut specs = self.network.tensors(&self.vocabulary);
        if self.has_picker() {
            specs.extend(self.network.picker());
        }
        for spec in &specs {
            let (name, shape) = (&spec.name, tensors.get(&spec.name)?.dims());
            ensure!(shape == spec.shape, "tensor `{name}` is {shape:?}, not {:?}", spec.shape);
        }
        for name in tensors.0.keys() {
            let expected = specs.iter().any(|spec| spec.name == *name);
            ensure!(expected, "tensor `{}` is no part of {}", quote(name), self.network.name());
        }
        Ok(())
    }
}
