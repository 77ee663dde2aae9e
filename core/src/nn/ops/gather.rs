//! Weighted sums of picked rows, in operations that a GPU runs in parallel.
//!
//! Candle's own `index_add`, which is also its backward pass of `index_select`, walks the whole
//! index on each of a few threads. Here both directions pick rows into a padded block, which one
//! batched product then sums.

use anyhow::Result;
use candle_core::{Device, Tensor};

use super::Pass;

/// For this index, `index_select` gives zeros.
pub(super) const NOTHING: u32 = u32::MAX;
/// A block may have this many slots for each term, and these to spare.
const SLOTS_PER_TERM: usize = 4;
const SPARE_SLOTS: usize = 1 << 14;

/// `output[to] += weight * input[from]`, for whole rows.
#[derive(Clone, Copy)]
pub(crate) struct Term {
    pub to: u32,
    pub from: u32,
    pub weight: f32,
}

/// `[rows, width]`, from `x` read as rows of `width`.
pub(crate) fn gather(
    pass: &mut Pass,
    x: &Tensor,
    terms: Vec<Term>,
    (rows, width): (usize, usize),
) -> Result<Tensor> {
    let (shape, input_rows) = (x.shape().clone(), x.elem_count() / width);
    let y = Blocks::new(&terms, rows).apply(x.detach().reshape((input_rows, width))?)?;
    Ok(pass.record(&[x], y, move |gradient| {
        let reversed: Vec<_> = terms
            .iter()
            .map(|&Term { to, from, weight }| Term { to: from, from: to, weight })
            .collect();
        Ok(vec![Blocks::new(&reversed, input_rows).apply(gradient.contiguous()?)?.reshape(shape)?])
    }))
}

/// Each block reads the output of the one before. There are several when a few sums are far longer
/// than the rest: those are cut into pieces, which the next block adds up.
#[derive(Default)]
struct Blocks {
    /// Of each block: the number of sums, and the slots of each.
    shapes: Vec<(usize, usize)>,
    /// For the slots of all blocks, so that they are uploaded together.
    sources: Vec<u32>,
    weights: Vec<f32>,
}

impl Blocks {
    fn new(terms: &[Term], rows: usize) -> Self {
        let mut blocks = Self::default();
        blocks.extend(terms, rows);
        blocks
    }

    fn extend(&mut self, terms: &[Term], rows: usize) {
        let mut lengths = vec![0usize; rows];
        terms.iter().for_each(|term| lengths[term.to as usize] += 1);
        let longest = lengths.iter().copied().max().unwrap_or(0).max(1);
        let room = SLOTS_PER_TERM * terms.len() + SPARE_SLOTS;
        if rows * longest <= room || longest <= 2 {
            return self.push(terms, &vec![1; rows], longest);
        }
        let used_rows = lengths.iter().filter(|&&length| length > 0).count();
        let slots = (longest.isqrt() + 1).min(room / used_rows);
        let pieces: Vec<_> = lengths.iter().map(|length| length.div_ceil(slots)).collect();
        self.push(terms, &pieces, slots);
        let owners = (0..).zip(pieces).flat_map(|(row, count)| std::iter::repeat_n(row, count));
        let joins: Vec<_> =
            owners.zip(0..).map(|(to, from)| Term { to, from, weight: 1.0 }).collect();
        self.extend(&joins, rows);
    }

    /// `pieces` is how many sums each row gets.
    fn push(&mut self, terms: &[Term], pieces: &[usize], slots: usize) {
        let mut end = self.sources.len();
        let mut next_slot = Vec::with_capacity(pieces.len());
        for count in pieces {
            next_slot.push(end);
            end += count * slots;
        }
        self.shapes.push((pieces.iter().sum(), slots));
        self.sources.resize(end, NOTHING);
        self.weights.resize(end, 0.0);
        for term in terms {
            let slot = &mut next_slot[term.to as usize];
            (self.sources[*slot], self.weights[*slot]) = (term.from, term.weight);
            *slot += 1;
        }
    }

    fn apply(self, mut x: Tensor) -> Result<Tensor> {
        let (device, width): (Device, _) = (x.device().clone(), x.dim(1)?);
        let sources = Tensor::new(self.sources, &device)?;
        let (weights, mut first) = (Tensor::new(self.weights, &device)?, 0);
        for (sums, slots) in self.shapes {
            let block = |all: &Tensor| all.narrow(0, first, sums * slots);
            let picked = x.index_select(&block(&sources)?, 0)?.reshape((sums, slots, width))?;
            x = block(&weights)?.reshape((sums, 1, slots))?.matmul(&picked)?.squeeze(1)?;
            first += sums * slots;
        }
        Ok(x)
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::Rng;

    #[test]
    fn skewed_sums_are_exact_and_their_padding_is_bounded() {
        let (rng, mut depths) = (&mut Rng::seed_from_u64(0), BTreeSet::new());
        for (rows, count) in [(3, 0), (1, 50), (40, 300), (300, 3000), (9000, 3000), (30_000, 900)]
        {
            let term = |_| Term {
                to: if rng.random() { 0 } else { rng.random_range(0..rows as u32) },
                from: rng.random_range(0..7),
                weight: rng.random_range(-3..=3) as f32,
            };
            let terms: Vec<_> = (0..count).map(term).collect();
            let mut expected = vec![0.0; rows];
            terms
                .iter()
                .for_each(|term| expected[term.to as usize] += term.weight * term.from as f32);

            let blocks = Blocks::new(&terms, rows);
            depths.insert(blocks.shapes.len());
            assert!(blocks.sources.len() <= 8 * count + 2 * rows + 3 * SPARE_SLOTS);
            let x = Tensor::arange(0f32, 7.0, &Device::Cpu).unwrap().unsqueeze(1).unwrap();
            let sums = blocks.apply(x).unwrap().squeeze(1).unwrap();
            assert_eq!(sums.to_vec1::<f32>().unwrap(), expected);
        }
        assert!(depths.len() >= 3, "{depths:?}");
    }
}
