//! Initial weights, from our own generator: Candle's cannot be seeded on the CPU.

use anyhow::Result;
use candle_core::{Device, Tensor};
use deckhand_core::Rng;
use deckhand_core::nn::{Init, TensorSpec};
use rand::RngExt;
use rand_distr::StandardNormal;

pub(super) fn fresh(spec: &TensorSpec, rng: &mut Rng) -> Result<Tensor> {
    let (rows, count) = (spec.shape[0], spec.shape.iter().product::<usize>());
    let columns = count / rows;
    let values = match spec.init {
        Init::Constant(value) => vec![value; count],
        Init::Orthogonal { gain } => orthogonal(rows, columns, gain, rng),
        Init::Embedding { std } => (0..count)
            .map(|at| if at < columns { 0.0 } else { std * rng.sample::<f32, _>(StandardNormal) })
            .collect(),
        Init::Xavier { gain } => {
            let bound = gain * (6.0 / (rows + columns) as f32).sqrt();
            (0..count).map(|_| rng.random_range(-bound..bound)).collect()
        }
        Init::Normal { std, blank_rows } => {
            let random = (0..(rows - blank_rows) * columns)
                .map(|_| std * rng.sample::<f32, _>(StandardNormal));
            random.chain(std::iter::repeat(0.0)).take(count).collect()
        }
    };
    Ok(Tensor::from_vec(values, &spec.shape[..], &Device::Cpu)?)
}

/// A row-major matrix whose rows, or columns if there are fewer of those, are orthogonal with
/// length `gain`: Gram-Schmidt on Gaussian vectors (Saxe et al., 2014).
fn orthogonal(rows: usize, columns: usize, gain: f32, rng: &mut Rng) -> Vec<f32> {
    let dot = |a: &[f64], b: &[f64]| a.iter().zip(b).map(|(a, b)| a * b).sum::<f64>();
    let mut basis: Vec<Vec<f64>> = Vec::new();
    for _ in 0..rows.min(columns) {
        let mut vector: Vec<f64> =
            (0..rows.max(columns)).map(|_| rng.sample(StandardNormal)).collect();
        for earlier in &basis {
            let overlap = dot(&vector, earlier);
            vector.iter_mut().zip(earlier).for_each(|(x, e)| *x -= overlap * e);
        }
        let length = dot(&vector, &vector).sqrt();
        basis.push(vector.iter().map(|x| x / length).collect());
    }
    let entry = |row: usize, column: usize| {
        if rows <= columns { basis[row][column] } else { basis[column][row] }
    };
    (0..rows * columns).map(|at| gain * entry(at / columns, at % columns) as f32).collect()
}
