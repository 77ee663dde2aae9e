//! What a model makes of one position.

use std::collections::BTreeSet;
use std::fmt;

use anyhow::Result;
use deckhand_core::distribution;
use deckhand_core::distribution::MASKED;
use deckhand_core::nn::{Evaluation, Network, Weights};
use deckhand_core::query::{Menu, Query};
use deckhand_core::text::quote;
use deckhand_core::vocabulary::{EncodingMisses, Tokenizer, Vocabulary};
use deckhand_games::sts2::state::State;
use serde::Serialize;
use serde_json::Value;

use super::mlp::{self, MlpPolicy};
use super::narrate::{self, Move};
use super::question::{DISCARD, POLICY, Question};
use super::spelling::speller;
use super::{ACTIONS, MAX_ENEMIES, MAX_HAND, observation};

/// A moment of a fight.
pub enum Position {
    /// The game is waiting for an answer.
    Asking(Question),
    /// A fight in which nothing can be done just now, such as the enemy's turn.
    Waiting(State),
}

/// Serialises to the JSON of `explain`, and displays as its text.
#[derive(Debug, Serialize)]
pub struct Explanation {
    /// Of `mlp` alone.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub input: Option<Vec<f32>>,
    /// Before masking. `pair` scores only the legal actions, and the others are -1e9.
    pub logits: Vec<f32>,
    /// The return that the network expects.
    pub value: f32,
    /// For each slot of the hand, were it asked to discard.
    pub discard_scores: Vec<f32>,
    /// Action indices for a decision; places among the options for a choice.
    pub legal: Vec<u32>,
    /// The best answer as the game socket carries it; null if nothing is asked.
    pub action: Value,
    /// Those that the model has no row for.
    pub unknown_ids: BTreeSet<String>,
    /// How many values hit a cap.
    pub clipped_values: u32,
    /// How many cards, enemies and actions the network has no place for.
    pub left_out: u32,
    /// Likeliest first.
    pub moves: Vec<Move>,
    /// What was encoded.
    pub state: State,
}

/// Scores every option of `position` with one of this game's networks.
pub fn explain(
    network: &dyn Network,
    weights: &Weights,
    vocabulary: &Vocabulary,
    mut position: Position,
) -> Result<Explanation> {
    match &mut position {
        Position::Asking(question) => question.respell(vocabulary),
        Position::Waiting(state) => speller(vocabulary).state(state),
    }
    let (mut gaps, policy) = (EncodingMisses::default(), network.policy(weights)?);
    let tokens = &mut Tokenizer { vocabulary, gaps: &mut gaps, wants_facts: network.wants_facts() };
    let (mut legal, mut action, mut moves) = (Vec::new(), Value::Null, Vec::new());
    let (words, state, actions, value) = match position {
        Position::Asking(question) if !question.is_empty() => {
            let query = question.query(tokens)?;
            let (Evaluation { scores, value }, options) =
                (policy.evaluate(&query)?, query.menu.options());
            let actions = if query.head == POLICY { options.into() } else { Vec::new() };
            legal = if actions.is_empty() {
                (0..options.len() as u32).collect()
            } else {
                actions.clone()
            };
            action = question.wire_answer(&distribution::best(&scores, &query.menu).picks);
            moves = narrate::ranked(&question, &scores);
            (query.observation, question.state, actions, value)
        }
        Position::Asking(Question { state, .. }) | Position::Waiting(state) => {
            let (observation, menu) = (observation::encode(&state, tokens), Menu::one_of(vec![0])?);
            let query = Query { observation, head: POLICY, menu };
            let value = policy.evaluate(&query)?.value;
            (query.observation, state, Vec::new(), value)
        }
    };
    // Scores some options of a head, and leaves the rest of its outputs masked.
    let spread = |head, options: Vec<u32>, outputs: usize| {
        let mut all = vec![MASKED; outputs];
        if !options.is_empty() {
            let query = Query { observation: words.clone(), head, menu: Menu::one_of(options)? };
            let scores = query.menu.options().iter().zip(policy.evaluate(&query)?.scores);
            scores.for_each(|(&option, score)| all[option as usize] = score);
        }
        anyhow::Ok(all)
    };
    // `mlp` has an output for every slot, and `pair` scores only what is there.
    let (input, actions, slots) = if network.name() == mlp::NAME {
        let input = MlpPolicy::new(weights)?.input(&words)?;
        (Some(input.into()), (0..ACTIONS as u32).collect(), MAX_HAND)
    } else {
        (None, actions, state.hand.len().min(MAX_HAND))
    };
    Ok(Explanation {
        input,
        logits: spread(POLICY, actions, ACTIONS)?,
        value,
        discard_scores: spread(DISCARD, (0..slots as u32).collect(), MAX_HAND)?,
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
        let unseen = self.state.hand.len().saturating_sub(MAX_HAND)
            + self.state.enemies.len().saturating_sub(MAX_ENEMIES);
        let actions = self.left_out.saturating_sub(unseen as u32);
        out.write_str(&narrate::left_out(&self.state, actions))?;
        if self.clipped_values > 0 {
            write!(out, "\nCut to the encoder's limits: {} of the values.", self.clipped_values)?;
        }
        if !self.unknown_ids.is_empty() {
            let ids: Vec<_> = self.unknown_ids.iter().map(|id| quote(id)).collect();
            write!(out, "\nUnknown to this model: {}", ids.join(", "))?;
        }
        Ok(())
    }
}
