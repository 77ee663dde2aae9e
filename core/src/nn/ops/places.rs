//! Gathers the scores of a batch's options into one padded matrix.

use anyhow::Result;
use candle_core::{Device, Tensor};

use crate::query::Query;

/// Where each option's score lies among several lists of scores that are joined end to end.
pub struct Places {
    longest: usize,
    /// `[B x W]`: a list, and a place in it.
    places: Vec<(usize, usize)>,
}

impl Places {
    /// With room for the longest menu among `queries`.
    pub fn new(queries: &[&Query]) -> Self {
        let longest = queries.iter().map(|query| query.menu.options().len()).max().unwrap_or(1);
        Self { longest, places: vec![(0, 0); queries.len() * longest] }
    }

    /// Says where one option's score will be.
    pub fn set(&mut self, query: usize, option: usize, list: usize, place: usize) {
        self.places[query * self.longest + option] = (list, place);
    }

    /// `[B x W]` indices into the joined lists, given the length of each but the last.
    pub fn indices(self, lengths: &[usize]) -> Result<Tensor> {
        let index = |(list, place)| (lengths[..list].iter().sum::<usize>() + place) as u32;
        Ok(Tensor::from_iter(self.places.into_iter().map(index), &Device::Cpu)?)
    }
}

/// The rows of a released tensor at `places`, which are on the CPU.
pub fn select(released: &Tensor, places: &Tensor) -> Result<Tensor> {
    Ok(released.contiguous()?.index_select(&places.to_device(released.device())?, 0)?)
}
