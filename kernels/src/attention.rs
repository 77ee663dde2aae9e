//! Multi-head self-attention within groups of rows. Groups differ in length, so nothing is padded
//! or masked but the last vector of a row of weights.

use std::array;

use crate::activation::exp_of_negative;
use crate::vectorised;

const LANES: usize = 8;
type Lanes = [f32; LANES];

/// Each input row is a query, a key and a value, of `width` each. A head's share of the width
/// must be a multiple of 8.
#[derive(Clone, Copy)]
pub struct Attention<'a> {
    /// The rows in each group.
    pub groups: &'a [u32],
    /// Of a query, a key or a value, over all heads.
    pub width: usize,
    /// How many heads share the width.
    pub heads: usize,
    /// Dropout: a factor for each of [`Self::weight_count`] weights.
    pub kept: Option<&'a [f32]>,
}

/// Where one head of one group is.
struct Head {
    rows: usize,
    /// The length of a row of weights: `rows`, in whole vectors.
    padded: usize,
    /// Offsets in floats of its first query, key, value, output and weight.
    query: usize,
    key: usize,
    value: usize,
    output: usize,
    weights: usize,
}

impl Attention<'_> {
    /// How many attention weights a pass has, padding included.
    pub fn weight_count(&self) -> usize {
        let of_group = |&rows: &u32| rows as usize * (rows as usize).next_multiple_of(LANES);
        self.heads * self.groups.iter().map(of_group).sum::<usize>()
    }

    /// The output rows, and the attention weights, which the backward pass needs.
    pub fn forward(&self, input: &[f32]) -> [Vec<f32>; 2] {
        let (mut output, mut weights) =
            (vec![0.0; input.len() / 3], vec![0.0; self.weight_count()]);
        self.forward_into(input, &mut output, &mut weights, &mut Vec::new());
        [output, weights]
    }

    /// The same, into zeros of the right lengths. Without dropout, it allocates only to make room in
    /// `turned`, which is scratch space.
    pub fn forward_into(
        &self,
        input: &[f32],
        output: &mut [f32],
        weights: &mut [f32],
        turned: &mut Vec<f32>,
    ) {
        let (size, step, scale) = self.geometry();
        let mut thinned = Vec::new();
        vectorised!(for head in self.each_head() {
            let Head { rows, padded, .. } = head;
            let weights = &mut weights[head.weights..][..rows * padded];
            let keys = transpose(&input[head.key..], step, [rows, size], turned);
            product(
                [rows, size, padded],
                (&input[head.query..], step, 1),
                (keys, padded),
                (weights, padded),
            );
            for row in weights.chunks_exact_mut(padded) {
                softmax(row, rows, scale);
            }
            let weights = self.thin(weights, &head, &mut thinned);
            let target = (&mut output[head.output..], self.width);
            product([rows, rows, size], (weights, padded, 1), (&input[head.value..], step), target);
        });
    }

    /// The gradient of the input, given that of the output.
    pub fn backward(&self, input: &[f32], weights: &[f32], gradient: &[f32]) -> Vec<f32> {
        let (size, step, scale) = self.geometry();
        let mut of_input = vec![0.0; input.len()];
        let (mut turned, mut thinned, mut slopes) = (Vec::new(), Vec::new(), Vec::new());
        vectorised!(for head in self.each_head() {
            let Head { rows, padded, .. } = head;
            let (weights, gradient) =
                (&weights[head.weights..][..rows * padded], &gradient[head.output..]);
            let (mixing, used) = ([rows, rows, size], self.thin(weights, &head, &mut thinned));
            product(
                mixing,
                (used, 1, padded),
                (gradient, self.width),
                (&mut of_input[head.value..], step),
            );

            slopes.resize(rows * padded, 0.0);
            let values = transpose(&input[head.value..], step, [rows, size], &mut turned);
            product(
                [rows, size, padded],
                (gradient, self.width, 1),
                (values, padded),
                (&mut slopes, padded),
            );
            let pairs = weights.chunks_exact(padded).zip(used.chunks_exact(padded));
            for (slopes, (weights, used)) in slopes.chunks_exact_mut(padded).zip(pairs) {
                softmax_backward(slopes, weights, used, scale);
            }
            product(
                mixing,
                (&slopes, padded, 1),
                (&input[head.key..], step),
                (&mut of_input[head.query..], step),
            );
            product(
                mixing,
                (&slopes, 1, padded),
                (&input[head.query..], step),
                (&mut of_input[head.key..], step),
            );
        });
        of_input
    }

    /// A head's width, the length of an input row, and the scale of the scores.
    fn geometry(&self) -> (usize, usize, f32) {
        let size = self.width / self.heads;
        assert!(size.is_multiple_of(LANES) && size * self.heads == self.width);
        (size, 3 * self.width, (size as f32).sqrt().recip())
    }

    fn each_head(&self) -> impl Iterator<Item = Head> {
        let Self { width, heads, .. } = *self;
        let (mut next_row, mut next_weight) = (0, 0);
        let groups = self.groups.iter().map(|&rows| rows as usize).filter(|&rows| rows > 0);
        groups.flat_map(move |rows| {
            let (padded, first_row, first_weight) =
                (rows.next_multiple_of(LANES), next_row, next_weight);
            next_row += rows;
            next_weight += heads * rows * padded;
            (0..heads).map(move |head| {
                let column = head * (width / heads);
                let [query, key, value] =
                    [0, 1, 2].map(|part| (3 * first_row + part) * width + column);
                let (output, weights) =
                    (first_row * width + column, first_weight + head * rows * padded);
                Head { rows, padded, query, key, value, output, weights }
            })
        })
    }

    /// The weights after dropout.
    #[inline(always)]
    fn thin<'w>(&self, weights: &'w [f32], head: &Head, buffer: &'w mut Vec<f32>) -> &'w [f32] {
        let Some(kept) = self.kept else { return weights };
        buffer.clear();
        buffer
            .extend(weights.iter().zip(&kept[head.weights..]).map(|(weight, kept)| weight * kept));
        buffer
    }
}

/// Rows `step` apart become columns, padded with zeros to whole vectors.
#[inline(always)]
fn transpose<'a>(
    from: &[f32],
    step: usize,
    [rows, columns]: [usize; 2],
    to: &'a mut Vec<f32>,
) -> &'a [f32] {
    let padded = rows.next_multiple_of(LANES);
    to.clear();
    to.resize(columns * padded, 0.0);
    for row in 0..rows {
        for (to, from) in to.chunks_exact_mut(padded).zip(&from[row * step..][..columns]) {
            to[row] = *from;
        }
    }
    to
}

/// `out = a x b`, where `a` is `rows` by `depth`. Each matrix comes with the step between its
/// rows, and `a` with that between its columns too. `columns` is in whole vectors.
#[inline(always)]
fn product(
    [rows, depth, columns]: [usize; 3],
    (a, a_row, a_column): (&[f32], usize, usize),
    (b, b_row): (&[f32], usize),
    (out, out_row): (&mut [f32], usize),
) {
    const TILE: usize = 6;
    for first in (0..rows).step_by(TILE) {
        let span = (depth - 1) * a_column + 1;
        let strip: [&[f32]; TILE] =
            array::from_fn(|row| &a[(first + row).min(rows - 1) * a_row..][..span]);
        for column in (0..columns).step_by(LANES) {
            let mut sums = [[0.0; LANES]; TILE];
            for k in 0..depth {
                let right: &Lanes = b[k * b_row + column..].first_chunk().expect("whole vectors");
                for (sums, row) in sums.iter_mut().zip(strip) {
                    let left = row[k * a_column];
                    *sums = array::from_fn(|lane| sums[lane] + left * right[lane]);
                }
            }
            for (row, sums) in (first..rows).zip(sums) {
                out[row * out_row + column..][..LANES].copy_from_slice(&sums);
            }
        }
    }
}

/// Of the first `used` scores, times `scale`. The rest become 0.
#[inline(always)]
fn softmax(row: &mut [f32], used: usize, scale: f32) {
    let top = row[..used].iter().fold(f32::MIN, |top, &x| if x > top { x } else { top });
    let (vectors, mut totals) = (row.as_chunks_mut::<LANES>().0, [0.0; LANES]);
    for (vector, first) in vectors.iter_mut().zip((0..).step_by(LANES)) {
        let left = (used - first) as u32;
        for (x, lane) in vector.iter_mut().zip(0..LANES as u32) {
            let weight = exp_of_negative((*x - top) * scale);
            *x = if lane < left { weight } else { 0.0 };
        }
        totals = array::from_fn(|lane| totals[lane] + vector[lane]);
    }
    let share = total(totals).recip();
    vectors.iter_mut().for_each(|vector| *vector = vector.map(|x| x * share));
}

/// Turns the gradient of the `used` weights, those after dropout, into that of the scores.
#[inline(always)]
fn softmax_backward(slopes: &mut [f32], weights: &[f32], used: &[f32], scale: f32) {
    let (slopes, mut totals) = (slopes.as_chunks_mut::<LANES>().0, [0.0; LANES]);
    for (slopes, used) in slopes.iter_mut().zip(used.as_chunks::<LANES>().0) {
        *slopes = array::from_fn(|lane| slopes[lane] * used[lane]);
        totals = array::from_fn(|lane| totals[lane] + slopes[lane]);
    }
    let mean = total(totals);
    for (slopes, weights) in slopes.iter_mut().zip(weights.as_chunks::<LANES>().0) {
        *slopes = array::from_fn(|lane| scale * (slopes[lane] - weights[lane] * mean));
    }
}

#[inline(always)]
fn total(lanes: Lanes) -> f32 {
    let half: [f32; 4] = array::from_fn(|lane| lanes[lane] + lanes[lane + 4]);
    (half[0] + half[2]) + (half[1] + half[3])
}
