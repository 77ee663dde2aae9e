//! The networks that have an ONNX form. Each takes `observation` and `mask`, and gives `logits` and
//! `value`.

mod builder;
mod messages;

use std::collections::BTreeMap;

use anyhow::{Context, Result, bail};
use deckhand_common::model::Model;
use deckhand_core::custom::{CLIP, Profile};
use deckhand_core::distribution::MASKED;
use deckhand_envs::custom::network::{
    self as towers, TOWERS, input_table, linear_layers, norm_layers,
};
use deckhand_envs::sts2::mlp;

use self::builder::Builder;
use self::messages::{BOOL, FLOAT};

/// How every export begins: the version of the format, and the producer.
pub const SIGNATURE: &[u8; 12] = b"\x08\x08\x12\x08deckhand";

/// The content of the file. It has the model's metadata too.
pub fn export(model: &Model) -> Result<Vec<u8>> {
    let mut graph = Builder::new(model.network.name(), &model.weights);
    match model.network.name() {
        towers::NAME => add_towers(&mut graph, model)?,
        mlp::NAME => add_mlp(&mut graph, model)?,
        other => bail!(
            "the {other} network cannot be exported to ONNX; only {} and the {} of custom games can",
            mlp::NAME,
            towers::NAME
        ),
    }
    Ok(graph.finish(BTreeMap::from_iter(model.to_archive().metadata)))
}

/// It scales the observation itself, and gives the value in the game's own units.
fn add_towers(graph: &mut Builder, model: &Model) -> Result<()> {
    let (Profile { game, observations, returns }, size) = (model.network.profile())
        .zip(model.network.size())
        .context("the run has met no game yet, so it has nothing to export")?;
    let (means, factors): (Vec<_>, Vec<_>) =
        observations.scales().map(|scale| (scale.mean, scale.factor)).unzip();
    let x = graph.input("observation", FLOAT, game.features);
    let means = graph.constant("observation.mean", &[game.features], &means);
    let factors = graph.constant("observation.factor", &[game.features], &factors);
    let (low, high) = (graph.constant("low", &[], &[-CLIP]), graph.constant("high", &[], &[CLIP]));
    let x = graph.op("Sub", &[&x, &means]);
    let x = graph.op("Mul", &[&x, &factors]);
    let scaled = graph.op("Clip", &[&x, &low, &high]);

    let [logits, value] = TOWERS.map(|tower| {
        let name = input_table(tower);
        let table = model.weights.get(&name)?.flatten_all()?.to_vec1()?;
        let (rows, bias) = table.split_at(game.features * size.width);
        let rows = graph.constant(&format!("{name}.weight"), &[game.features, size.width], rows);
        let bias = graph.constant(&format!("{name}.bias"), &[size.width], bias);
        let first = graph.op("Gemm", &[&scaled, &rows, &bias]);
        let mut norms = norm_layers(tower, size.depth);
        linear_layers(tower, size.depth).try_fold(first, |mut x, layer| {
            if let Some(norm) = norms.next() {
                x = graph.layer("LayerNormalization", &x, &norm)?;
            }
            let x = graph.op("Relu", &[&x]);
            graph.linear(&x, &layer)
        })
    });
    add_masked_logits(graph, &logits?, game.actions);
    let unit = graph.constant("value.scale", &[], &[returns.scale()]);
    let value = graph.op("Mul", &[&value?, &unit]);
    graph.output("value", &value, 1);
    Ok(())
}

/// From the trunk on: the observation is the `input` that `explain` gives.
fn add_mlp(graph: &mut Builder, model: &Model) -> Result<()> {
    let shape = |layer| anyhow::Ok(model.weights.layer(layer)?.0.dims2()?);
    let mut x = graph.input("observation", FLOAT, shape(mlp::TRUNK[0].0)?.1);
    for (linear, norm) in mlp::TRUNK {
        x = graph.linear(&x, linear)?;
        x = graph.layer("LayerNormalization", &x, norm)?;
        x = graph.op("Relu", &[&x]);
    }
    let logits = graph.linear(&x, "policy_head")?;
    add_masked_logits(graph, &logits, shape("policy_head")?.0);
    for (output, head) in
        [("value", "value_head"), ("discard_scores", "discard_head"), ("choice", "choice_proj")]
    {
        let y = graph.linear(&x, head)?;
        graph.output(output, &y, shape(head)?.0);
    }
    Ok(())
}

fn add_masked_logits(graph: &mut Builder, logits: &str, actions: usize) {
    let mask = graph.input("mask", BOOL, actions);
    let illegal = graph.constant("illegal", &[], &[MASKED]);
    let masked = graph.op("Where", &[&mask, logits, &illegal]);
    graph.output("logits", &masked, actions);
}
