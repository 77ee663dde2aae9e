//! What a model makes of one position.

use std::collections::BTreeSet;
use std::fmt;

use anyhow::{Result, ensure};
use deckhand_games::sts2::protocol::Answer;
use deckhand_games::sts2::state::State;
use serde::Serialize;
use serde_json::{Value, json};

use super::mlp::MlpPolicy;
use super::narrate::{self, Move};
use super::observation;
use super::offer::{Offer, POLICY};
use crate::distribution;
use crate::model::Model;
use crate::network::Policy;
use crate::text::quote;
use crate::vocabulary::{Gaps, Tokenizer};

pub enum Position {
    Asking(Offer),
    /// A fight in which nothing can be done just now, such as the enemy's turn.
    Waiting(State),
}

/// Serialises to the JSON of `explain`, and displays as its text.
#[derive(Debug, Serialize)]
pub struct Explanation {
    pub input: Vec<f32>,
    /// Before masking.
    pub logits: Vec<f32>,
    pub value: f32,
    pub discard_scores: Vec<f32>,
    /// Action indices for a decision; places among the options for a choice.
    pub legal: Vec<u32>,
    /// The best answer as the game socket carries it; null if nothing is asked.
    pub action: Value,
    pub unknown_ids: BTreeSet<String>,
    pub clipped_values: u32,
    pub left_out: u32,
    /// Likeliest first.
    pub moves: Vec<Move>,
    /// What was encoded.
    pub state: State,
}

pub fn explain(model: &Model, position: Position) -> Result<Explanation> {
    ensure!(model.game.name() == super::NAME, "only sts2 models can be explained");
    let (mut gaps, policy) = (Gaps::default(), MlpPolicy::new(&model.weights)?);
    let tokens = &mut Tokenizer { vocabulary: &model.vocabulary, gaps: &mut gaps };
    let (mut legal, mut action, mut moves) = (Vec::new(), Value::Null, Vec::new());
    let (words, state) = match position {
        Position::Asking(offer) if !offer.is_empty() => {
            let query = offer.query(tokens)?;
            let (scores, options) = (policy.evaluate(&query)?.scores, query.menu.options());
            legal = if query.head == POLICY {
                options.into()
            } else {
                (0..options.len() as u32).collect()
            };
            action = match offer.answer(&distribution::best(&scores, &query.menu).picks) {
                Answer::Act(action) => json!(action),
                Answer::Choose(indices) => json!({ "type": "choose", "indices": indices }),
            };
            moves = narrate::ranked(&offer, &scores);
            (query.observation, offer.state)
        }
        Position::Asking(Offer { state, .. }) | Position::Waiting(state) => {
            (observation::encode(&state, tokens), state)
        }
    };
    let input = policy.input(&words)?;
    let outputs = policy.heads(&input);
    Ok(Explanation {
        input: input.into(),
        logits: outputs.logits().into(),
        value: outputs.value(),
        discard_scores: outputs.discard_scores().into(),
        legal,
        action,
        unknown_ids: gaps.new_ids.into_iter().map(|(_, id)| id).collect(),
        clipped_values: gaps.clipped,
        left_out: gaps.left_out,
        moves,
        state,
    })
}

impl fmt::Display for Explanation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&narrate::advice(&self.state, self.value, &self.moves))?;
        if self.moves.is_empty() {
            write!(out, "\nThe game offers no move at this moment.")?;
        }
        if !self.unknown_ids.is_empty() {
            let ids: Vec<_> = self.unknown_ids.iter().map(|id| quote(id)).collect();
            write!(out, "\nUnknown to this model: {}", ids.join(", "))?;
        }
        Ok(())
    }
}
