//! The network inside one search. Its calls are most of the cost, so no position gets two.

use std::collections::hash_map::Entry;

use anyhow::Result;
use foldhash::HashMap;

use super::World;
use crate::distribution;
use crate::nn::Policy;
use crate::query::{Menu, Picks};
use crate::vocabulary::{EncodingMisses, Tokenizer, Vocabulary};

/// A network with all that it needs to be asked a question.
#[derive(Clone, Copy)]
pub struct Guide<'a> {
    /// Scores the options, and values positions.
    pub policy: &'a dyn Policy,
    /// The ids that it has rows for.
    pub vocabulary: &'a Vocabulary,
    /// See [`crate::nn::Network::wants_facts`].
    pub wants_facts: bool,
}

impl<'a> Guide<'a> {
    /// For encoding its queries.
    pub fn tokenizer<'b>(&self, gaps: &'b mut EncodingMisses) -> Tokenizer<'b>
    where
        'a: 'b,
    {
        Tokenizer { vocabulary: self.vocabulary, gaps, wants_facts: self.wants_facts }
    }
}

/// What the network makes of a position.
pub(super) struct Opinion {
    pub menu: Menu,
    pub scores: Vec<f32>,
    pub best: Picks,
    /// For the player to move.
    pub value: f32,
}

pub(super) struct Evaluator<'a> {
    guide: Guide<'a>,
    opinions: HashMap<u64, Opinion>,
}

impl<'a> Evaluator<'a> {
    pub fn new(guide: Guide<'a>) -> Self {
        Self { guide, opinions: HashMap::default() }
    }

    /// How often the network has been run.
    pub fn calls(&self) -> usize {
        self.opinions.len()
    }

    pub fn opinion(&mut self, world: &impl World) -> Result<&Opinion> {
        Ok(match self.opinions.entry(world.key()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(place) => {
                let query =
                    world.query(&mut self.guide.tokenizer(&mut EncodingMisses::default()))?;
                let evaluation = self.guide.policy.evaluate(&query)?;
                place.insert(Opinion {
                    best: distribution::best(&evaluation.scores, &query.menu).picks,
                    scores: evaluation.scores.to_vec(),
                    value: evaluation.value,
                    menu: query.menu,
                })
            }
        })
    }

    /// The policy's top answer. A forced one takes no call.
    pub fn best(&mut self, world: &impl World) -> Result<Picks> {
        if let Some(known) = self.opinions.get(&world.key()) {
            return Ok(known.best.clone());
        }
        let menu = world.menu()?;
        if menu.options().len() == menu.min_picks() {
            return Ok((0..menu.min_picks()).collect());
        }
        Ok(self.opinion(world)?.best.clone())
    }
}
