//! The fused operations against the portable ones, on random shapes.

use candle_core::{Device, Tensor, Var};
use rand::{RngExt, SeedableRng};

use super::*;
use crate::Rng;
use crate::nn::Weights;

fn random(shape: &[usize], rng: &mut Rng) -> Tensor {
    let values = (0..shape.iter().product()).map(|_| rng.random_range(-1f32..1.0)).collect();
    Tensor::from_vec(values, shape, &Device::Cpu).unwrap()
}

/// The output of a random network that uses every operation, and each weight's gradient.
fn run(seed: u64, backend: &Backend) -> anyhow::Result<Weights> {
    let rng = &mut Rng::seed_from_u64(seed);
    let [rows, embedding, hidden] = [30, 20, 70].map(|most| rng.random_range(3..most));
    let width = 2 * embedding + 3;
    let shapes: [(&str, &[usize]); 7] = [
        ("table", &[5, embedding]),
        ("unread", &[2, 1]),
        ("top", &[hidden - 1, width]),
        ("bottom", &[1, width]),
        ("bias", &[hidden]),
        ("norm.weight", &[hidden]),
        ("square", &[hidden, hidden]),
    ];
    let weights = Weights(shapes.map(|(name, shape)| (name.into(), random(shape, rng))).into());
    let weights = weights.map(|_, weight| Ok(Var::from_tensor(weight)?.into_inner()))?;
    let get = |name: &str| &weights.0[name];

    let mut inputs = InputRows::new(rows, width, &[embedding, 1]);
    for _ in 0..rows {
        inputs.push_row();
        inputs.put(embedding, &[rng.random(), 0.0, 1.0]);
        for _ in 0..rng.random_range(0..4) {
            let column = if rng.random_bool(0.9) { 0 } else { embedding + 3 };
            inputs.embed(column, 0, rng.random_range(0..5), rng.random());
        }
    }
    let mut pass = Pass::new(backend);
    let x = inputs.upload(backend)?.forward(&mut pass, &[get("table"), get("unread")])?;
    let weight = pass.stack(&[get("top"), get("bottom")])?;
    let x = pass.linear(&x, (&weight, get("bias")), Inputs::Sparse)?;
    let x = pass.layer_norm_relu(&x, (get("norm.weight"), get("bias")))?;
    let x = pass.linear(&x, (get("square"), get("bias")), Inputs::Dense)?;
    let x = pass.linear_relu(&x, (get("square"), get("norm.weight")))?;
    // The bias is used on both sides of the release.
    let y = pass.release(x)?.broadcast_mul(get("bias"))?;
    let mut results = pass.gradients(&(&y * random(y.dims(), rng))?.sum_all()?, &weights)?;
    results.0.insert("output".into(), y);
    Ok(results)
}

/// The same for an input layer, whose slots are crowded, sparse, unused and overlapping.
fn run_input_layer(seed: u64, backend: &Backend) -> anyhow::Result<Weights> {
    let rng = &mut Rng::seed_from_u64(seed);
    let [rows, tokens, outputs] = [60, 40, 70].map(|most| rng.random_range(3..most));
    let shapes: [(&str, &[usize]); 3] =
        [("table", &[tokens, 24]), ("top", &[outputs, 101]), ("bias", &[outputs])];
    let weights = Weights(shapes.map(|(name, shape)| (name.into(), random(shape, rng))).into());
    let mut inputs = SplitRows::new(rows, 101, 5, &[24]);
    for _ in 0..rows {
        inputs.push_row();
        inputs.put(1, &[rng.random(), 1.0]);
        for (column, most) in [(5, 9), (29, 2), (40, 3), (77, 1 + seed % 2)] {
            for _ in 0..rng.random_range(0..most) {
                inputs.embed(column, 0, rng.random_range(0..tokens), rng.random());
            }
        }
    }
    let (mut pass, layer) = (Pass::new(backend), (&weights.0["top"], &weights.0["bias"]));
    let then = if seed < 50 { Then::Relu } else { Then::Nothing };
    let y = inputs.upload(backend)?.forward(&mut pass, &[&weights.0["table"]], layer, then)?;
    let y = pass.release(y)?;
    let mut results = pass.gradients(&(&y * random(y.dims(), rng))?.sum_all()?, &weights)?;
    results.0.insert("output".into(), y);
    Ok(results)
}

#[test]
fn fused_values_and_gradients_equal_the_portable_ones() {
    for (seed, run) in (0..100).flat_map(|seed| [run, run_input_layer].map(|run| (seed, run))) {
        let [fused, portable] =
            [Backend::Fused, Backend::Portable(Device::Cpu)].map(|on| run(seed, &on).unwrap());
        let size = |t: &Tensor| t.abs().unwrap().max_all().unwrap().to_scalar::<f32>().unwrap();
        for (name, expected) in &portable.0 {
            let error = size(&(expected - &fused.0[name]).unwrap());
            assert!(error <= 1e-4 * size(expected), "seed {seed}, {name}: {error}");
        }
        assert!(size(&fused.0["top"]) > 0.0 && size(&fused.0["table"].get(0).unwrap()) == 0.0);
    }
}
