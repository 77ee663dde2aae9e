//! What a model makes of one position.

use std::collections::BTreeSet;
use std::fmt;

use anyhow::{Result, ensure};
use deckhand_games::sts2::protocol::{Action, Answer, Decision};
use serde::Serialize;

use super::mlp::MlpPolicy;
use super::narrate;
use super::offer::Offer;
use crate::distribution;
use crate::model::Model;
use crate::text::quote;
use crate::vocabulary::{Gaps, Tokenizer};

/// Serialises to the JSON of `explain`, and displays as its text.
#[derive(Debug, Serialize)]
pub struct Explanation {
    pub input: Vec<f32>,
    /// Before masking.
    pub logits: Vec<f32>,
    pub value: f32,
    pub discard_scores: Vec<f32>,
    pub legal: Vec<u32>,
    pub action: Action,
    pub unknown_ids: BTreeSet<String>,
    pub clipped_values: u32,
    pub left_out: u32,
    /// The legal moves, likeliest first.
    pub moves: Vec<Move>,
    #[serde(skip)]
    position: String,
}

#[derive(Debug, Serialize)]
pub struct Move {
    pub text: String,
    pub probability: f32,
}

pub fn explain(model: &Model, decision: Decision) -> Result<Explanation> {
    ensure!(model.game.name() == super::NAME, "only sts2 models can be explained");
    let offer = Offer::decision(decision)?;
    let mut gaps = Gaps::default();
    let query = offer.query(&mut Tokenizer { vocabulary: &model.vocabulary, gaps: &mut gaps })?;
    let policy = MlpPolicy::new(&model.weights)?;
    let input = policy.input(&query.observation)?;
    let outputs = policy.heads(input.clone())?;

    let legal = query.menu.options().to_vec();
    let scores: Vec<f32> = legal.iter().map(|&action| outputs.logits()[action as usize]).collect();
    let best = distribution::best(&scores, &query.menu);
    let Answer::Act(action) = offer.answer(&best.picks) else { unreachable!("a decision") };
    let mut moves: Vec<_> = (0..legal.len())
        .map(|at| Move {
            text: narrate::answer(&offer, &[at]),
            probability: (scores[at] - scores[best.picks[0]] + best.log_prob).exp(),
        })
        .collect();
    moves.sort_by(|a, b| b.probability.total_cmp(&a.probability));

    Ok(Explanation {
        input,
        logits: outputs.logits().into(),
        value: outputs.value(),
        discard_scores: outputs.discard_scores().into(),
        legal,
        action,
        unknown_ids: gaps.new_ids.into_iter().map(|(_, id)| id).collect(),
        clipped_values: gaps.clipped,
        left_out: gaps.left_out,
        moves,
        position: narrate::position(&offer.state),
    })
}

impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "{}Value {:+.3}", self.position, self.value)?;
        for Move { text, probability } in &self.moves {
            write!(out, "\n  {:5.1}%  {text}", 100.0 * probability)?;
        }
        if !self.unknown_ids.is_empty() {
            let ids: Vec<_> = self.unknown_ids.iter().map(|id| quote(id)).collect();
            write!(out, "\nUnknown to this model: {}", ids.join(", "))?;
        }
        Ok(())
    }
}
