//! Single passes over slices.

use crate::aligned::LINE;
use crate::vectorised;

/// One row of a table, scaled, at one place of an output.
#[derive(Clone, Copy, Debug)]
pub struct Link {
    /// Where the row starts in the output, counted in floats.
    pub at: u32,
    /// The row of the table.
    pub row: u32,
    /// What that row is multiplied by.
    pub weight: f32,
}

/// Adds the linked rows of `table`, each `width` long, to `out`.
pub fn gather(links: &[Link], table: &[f32], width: usize, out: &mut [f32]) {
    vectorised!(for link in links {
        let row = &table[link.row as usize * width..][..width];
        add_scaled(&mut out[link.at as usize..][..width], link.weight, row);
    });
}

/// The backward pass of [`gather`]: adds the gradient of its output to that of its table.
pub fn scatter(links: &[Link], out: &[f32], width: usize, table: &mut [f32]) {
    vectorised!(for link in links {
        let row = &mut table[link.row as usize * width..][..width];
        add_scaled(row, link.weight, &out[link.at as usize..][..width]);
    });
}

/// For each link: its weight times the dot product of its row of `table` and its place in `rows`.
pub fn linked_dots(links: &[Link], table: &[f32], width: usize, rows: &[f32]) -> Vec<f32> {
    let mut dots = vec![0.0; links.len()];
    for (link, dot) in links.iter().zip(dots.chunks_mut(1)) {
        let row = &table[link.row as usize * width..][..width];
        add_dots(&rows[link.at as usize..][..width], row, dot);
        dot[0] *= link.weight;
    }
    dots
}

/// In eights, since rows are too short for the loops that the compiler would unroll.
#[inline(always)]
fn add_scaled(sums: &mut [f32], weight: f32, values: &[f32]) {
    let ((sums, last_sums), (values, last)) = (sums.as_chunks_mut::<8>(), values.as_chunks::<8>());
    for (sums, values) in sums.iter_mut().zip(values) {
        *sums = std::array::from_fn(|lane| sums[lane] + weight * values[lane]);
    }
    last_sums.iter_mut().zip(last).for_each(|(sum, value)| *sum += weight * value);
}

/// `sums += values`.
pub fn add(sums: &mut [f32], values: &[f32]) {
    assert_eq!(sums.len(), values.len());
    vectorised!(sums.iter_mut().zip(values).for_each(|(sum, value)| *sum += value));
}

/// `values *= factors`, element by element.
pub fn multiply(values: &mut [f32], factors: &[f32]) {
    assert_eq!(values.len(), factors.len());
    vectorised!(values.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor));
}

/// Puts matrices side by side. Each comes with its width, and all have the same height.
pub fn join(parts: &[(&[f32], usize)]) -> Vec<f32> {
    let mut whole = Vec::with_capacity(parts.iter().map(|(values, _)| values.len()).sum());
    for row in 0..parts.first().map_or(0, |(values, width)| values.len() / width) {
        for (values, width) in parts {
            whole.extend_from_slice(&values[row * width..][..*width]);
        }
    }
    whole
}

/// Adds `bias` to every row.
pub fn add_bias(rows: &mut [f32], bias: &[f32]) {
    vectorised!(for row in rows.chunks_exact_mut(bias.len()) {
        row.iter_mut().zip(bias).for_each(|(x, bias)| *x += bias);
    });
}

/// The sum of rows of this width.
pub fn column_sums(rows: &[f32], width: usize) -> Vec<f32> {
    let mut sums = vec![0.0; width];
    vectorised!(for row in rows.chunks_exact(width) {
        sums.iter_mut().zip(row).for_each(|(sum, x)| *sum += x);
    });
    sums
}

/// ReLU, in place.
pub fn relu(values: &mut [f32]) {
    vectorised!(values.iter_mut().for_each(|x| *x = rectified(*x)));
}

/// Unlike `max`, keeps a NaN, so that a broken update is noticed.
#[inline(always)]
pub(crate) fn rectified(x: f32) -> f32 {
    if x <= 0.0 { 0.0 } else { x }
}

/// The gradient before a ReLU, from its `output` and the `gradient` after it.
pub fn relu_backward(output: &[f32], gradient: &[f32]) -> Vec<f32> {
    let mut before = gradient.to_vec();
    relu_backward_in_place(output, &mut before);
    before
}

/// Zeroes the gradient wherever the ReLU's output was 0.
pub fn relu_backward_in_place(output: &[f32], gradient: &mut [f32]) {
    vectorised!(
        gradient.iter_mut().zip(output).for_each(|(g, &y)| *g = if y > 0.0 { *g } else { 0.0 })
    );
}

/// Adds to each of `sums` the dot product of a row with `weights`.
pub fn add_dots(rows: &[f32], weights: &[f32], sums: &mut [f32]) {
    assert_eq!(rows.len(), sums.len() * weights.len());
    vectorised!(for (total, row) in sums.iter_mut().zip(rows.chunks_exact(weights.len())) {
        *total += sum(row, weights, |x, weight| x * weight);
    });
}

/// Adds every row, times its weight, to `sums`.
pub(crate) fn add_weighted_rows(rows: &[f32], weights: &[f32], sums: &mut [f32]) {
    vectorised!(for (row, weight) in rows.chunks_exact(sums.len()).zip(weights) {
        sums.iter_mut().zip(row).for_each(|(sum, x)| *sum += weight * x);
    });
}

/// The square of the Euclidean norm.
pub fn sum_of_squares(values: &[f32]) -> f32 {
    vectorised!(sum(values, values, |x, _| x * x))
}

/// Whether there is no NaN and no infinity.
pub fn all_finite(values: &[f32]) -> bool {
    // No early exit, so that the loop vectorises.
    vectorised!(values.iter().fold(true, |all, value| all & value.is_finite()))
}

/// Sums a term of each pair. In lanes, because the compiler may not reorder a float sum itself.
#[inline(always)]
pub(crate) fn sum(a: &[f32], b: &[f32], term: impl Fn(f32, f32) -> f32) -> f32 {
    let ((a, last_a), (b, last_b)) = (a.as_chunks::<LINE>(), b.as_chunks::<LINE>());
    let mut lanes = [0.0; LINE];
    for (a, b) in a.iter().zip(b) {
        lanes = std::array::from_fn(|lane| lanes[lane] + term(a[lane], b[lane]));
    }
    // Otherwise the compiler cuts the loop's vectors to the width of the last additions.
    let lanes = std::hint::black_box(lanes);
    let quarter: [f32; 4] =
        std::array::from_fn(|n| (lanes[n] + lanes[n + 8]) + (lanes[n + 4] + lanes[n + 12]));
    let last = last_a.iter().zip(last_b).map(|(&a, &b)| term(a, b));
    last.fold((quarter[0] + quarter[2]) + (quarter[1] + quarter[3]), |sum, term| sum + term)
}
