//! What runs the batch-1 forward pass.

use std::sync::Arc;

use anyhow::Result;
use candle_core::Device;
use deckhand_core::nn::ops::{Backend, Pass};
use deckhand_core::nn::{Evaluation, Network, Policy, Weights};
use deckhand_core::query::Query;
use serde::Serialize;

use crate::model::Model;

/// The two ways to run a network on one query.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "lowercase")]
pub enum Inference {
    /// Deckhand's own SIMD kernels, which are faster
    #[default]
    Kernels,
    /// Candle's operations, which are the reference
    Candle,
}

impl Inference {
    /// The model, laid out to be run in this way.
    pub fn policy(self, model: &Model) -> Result<Box<dyn Policy>> {
        match self {
            Self::Kernels => model.network.policy(&model.weights),
            Self::Candle => Ok(Box::new(CandlePolicy {
                network: model.network.clone(),
                weights: model.weights.clone(),
            })),
        }
    }
}

/// The graph that a GPU trains with, on the CPU and for a batch of one.
struct CandlePolicy {
    network: Arc<dyn Network>,
    weights: Weights,
}

impl Policy for CandlePolicy {
    fn evaluate(&self, query: &Query) -> Result<Evaluation> {
        let backend = Backend::Portable(Device::Cpu);
        let batch = self.network.batch(&[query], &backend)?;
        let outputs = batch.forward(&self.weights, &mut Pass::new(&backend))?;
        let scores = outputs.scores.get(0)?.narrow(0, 0, query.menu.options().len())?;
        Ok(Evaluation {
            scores: scores.to_vec1::<f32>()?.into(),
            value: outputs.values.get(0)?.to_scalar()?,
        })
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use candle_core::Tensor;
    use deckhand_core::Rng;
    use deckhand_core::environment::{EventKind, Start};
    use deckhand_core::episode::EpisodeSeed;
    use deckhand_core::query::{Head, Menu};
    use deckhand_core::rules::Rules;
    use deckhand_core::vocabulary::EncodingMisses;
    use deckhand_envs::sts2;
    use deckhand_envs::sts2::question;
    use rand::{RngExt, SeedableRng};

    use super::*;
    use crate::registry::games;

    /// From random play at the last stage, which is the same at every call.
    fn queries(model: &Model, gaps: &mut EncodingMisses) -> Vec<Query> {
        let (rules, rng) = (&Rules::default(), &mut Rng::seed_from_u64(1));
        let (mut game, mut queries) = (model.game.simulator(None).unwrap(), Vec::new());
        while queries.len() < 300 {
            let stage = model.last_stage(rules);
            game.reset(Start { seed: EpisodeSeed::training(rng), stage, rules }).unwrap();
            while game.advance().unwrap().kind == EventKind::Question && !game.is_overtime() {
                queries.push(game.query(&mut model.tokenizer(gaps)).unwrap());
                game.answer_as("random", rng).unwrap();
            }
        }
        queries.iter().step_by(queries.len() / 30).cloned().collect()
    }

    /// Fresh weights have zero biases and nearly equal scores, which would hide a fault.
    fn shake(model: &mut Model, rng: &mut Rng) {
        let shaken = model.weights.map(|name, weight| {
            let blank = if name.contains("_emb") && model.game.players() == 1 { 1 } else { 0 };
            let row = weight.elem_count() / weight.dim(0)?;
            let noise = (0..weight.elem_count())
                .map(|at| if at < blank * row { 0.0 } else { rng.random_range(-0.05f32..0.05) });
            Ok((weight + Tensor::from_iter(noise, &Device::Cpu)?.reshape(weight.shape())?)?)
        });
        model.weights = shaken.unwrap();
    }

    fn assert_equal(model: &Model, queries: &[Query]) {
        let [kernels, candle] =
            [Inference::Kernels, Inference::Candle].map(|each| each.policy(model).unwrap());
        for query in queries {
            let (got, expected) =
                (kernels.evaluate(query).unwrap(), candle.evaluate(query).unwrap());
            assert_eq!(got.scores.len(), expected.scores.len());
            let scores = got.scores.iter().zip(&expected.scores);
            for (got, expected) in scores.chain([(&got.value, &expected.value)]) {
                let (net, head) = (model.network.name(), query.head);
                let is_near = (got - expected).abs() <= 1e-3 * (1.0 + expected.abs());
                assert!(is_near, "{net}, {head:?}: {got}, not {expected}");
            }
        }
    }

    #[test]
    fn the_kernels_agree_with_candle_for_every_network_and_head() {
        let rng = &mut Rng::seed_from_u64(0);
        for &game in games() {
            for network in game.networks() {
                let (mut model, mut gaps) =
                    (Model::new(game, network, rng).unwrap(), EncodingMisses::default());
                queries(&model, &mut gaps);
                // Half of the ids stay unknown.
                let ids: BTreeSet<_> = gaps.new_ids.iter().step_by(2).cloned().collect();
                model.learn_ids(&ids, rng).unwrap();
                shake(&mut model, rng);
                let mut queries = queries(&model, &mut gaps);
                if game.name() == sts2::NAME {
                    for (head, options) in [
                        (question::DISCARD, [0, 1]),
                        (question::CHOICE, [0, 2]),
                        (Head::DRAFT, [1, 2]),
                    ] {
                        let menu = Menu::new(options.into(), 1, 1).unwrap();
                        queries.push(Query { head, menu, ..queries[0].clone() });
                    }
                    assert_equal(&model, &queries);
                    model.add_picker(rng).unwrap();
                    shake(&mut model, rng);
                }
                assert_equal(&model, &queries);
            }
        }
    }
}
