//! A query as plain floats, for trainers in other languages.

use crate::nn::ops::InputSink;

/// The shape of a game's dense observation, and how many actions it numbers.
#[derive(Clone, Copy)]
pub struct Spaces {
    /// The dimensions of one observation.
    pub observation: &'static [usize],
    /// How many action numbers there are.
    pub actions: usize,
    /// Rises whenever a cell or an action changes its meaning.
    pub layout: u32,
}

/// A query in dense form.
pub struct Dense {
    /// Flat, in row-major order.
    pub observation: Vec<f32>,
    /// The action of each option.
    pub actions: Vec<usize>,
    /// For a game with vocabularies: column, table and token, and the weight of that embedding.
    pub lookups: Vec<([usize; 3], f32)>,
}

impl InputSink for Dense {
    fn put(&mut self, column: usize, values: &[f32]) {
        self.observation[column..][..values.len()].copy_from_slice(values);
    }

    fn embed(&mut self, column: usize, table: usize, token: usize, weight: f32) {
        self.lookups.push(([column, table, token], weight));
    }
}
