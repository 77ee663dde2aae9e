//! What a model makes of one position.

mod screen;

use std::collections::BTreeSet;
use std::fmt;

use anyhow::Result;
use deckhand_core::distribution;
use deckhand_core::distribution::MASKED;
use deckhand_core::nn::{Evaluation, Network, Weights};
use deckhand_core::query::{Menu, Query};
use deckhand_core::text::quote;
use deckhand_core::vocabulary::{EncodingMisses, Tokenizer, Vocabulary};
use deckhand_games::sts2::protocol::{Action, CardOption, Choice, Decision, Purpose};
pub use deckhand_games::sts2::run::Screen;
use deckhand_games::sts2::state::{Card, State};
use serde::Serialize;
use serde_json::Value;

pub use self::screen::{ScreenExplanation, explain_screen};
use super::mlp::{self, MlpPolicy};
use super::narrate::{self, Move};
use super::question::{DISCARD, POLICY, Question};
use super::spelling::speller;
use super::{ACTIONS, MAX_ENEMIES, MAX_HAND};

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
    /// Before masking. Only `mlp` scores more than the legal actions; the others are -1e9. The uses of
    /// potions follow the 61 actions.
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
        Position::Asking(question) => {
            question.fit_to(vocabulary);
            question.respell(vocabulary);
        }
        Position::Waiting(state) => speller(vocabulary).state(state),
    }
    let (mut gaps, policy) = (EncodingMisses::default(), network.policy(weights)?);
    let tokens = &mut Tokenizer { vocabulary, gaps: &mut gaps, wants_facts: network.wants_facts() };
    let score = |question: &Question, tokens: &mut Tokenizer| {
        let query = question.query(tokens)?;
        anyhow::Ok((policy.evaluate(&query)?, query))
    };
    let (question, is_asked) = match position {
        Position::Asking(question) if !question.is_empty() => (question, true),
        Position::Asking(Question { state, .. }) | Position::Waiting(state) => {
            (Question::decision(Decision { state, legal_actions: vec![Action::EndTurn] })?, false)
        }
    };
    let (Evaluation { scores, value }, query) = score(&question, tokens)?;
    let (mut legal, mut action, mut moves) = (Vec::new(), Value::Null, Vec::new());
    let (mut input, mut logits, mut discard_scores) =
        (None, vec![MASKED; ACTIONS], vec![MASKED; MAX_HAND]);
    if is_asked {
        action = question.wire_answer(&distribution::best(&scores, &query.menu).picks);
        moves = narrate::ranked(&question, &scores);
        legal = (0..scores.len() as u32).collect();
    }
    if is_asked && query.head == POLICY {
        legal = question.indices().collect();
        logits.resize(legal.iter().fold(ACTIONS, |size, &at| size.max(at as usize + 1)), MASKED);
        legal.iter().zip(&scores).for_each(|(&at, &score)| logits[at as usize] = score);
    }
    if network.name() == mlp::NAME {
        // It has an output for every slot, and the others score only what is there.
        input = Some(MlpPolicy::new(weights)?.input(&query.observation)?.into());
        for (head, outputs) in [(POLICY, &mut logits), (DISCARD, &mut discard_scores)] {
            let menu = Menu::one_of((0..outputs.len() as u32).collect())?;
            *outputs = policy.evaluate(&Query { head, menu, ..query.clone() })?.scores.to_vec();
        }
    } else if !question.state.hand.is_empty() {
        let tokens =
            &mut Tokenizer { gaps: &mut EncodingMisses::default(), vocabulary, wants_facts: true };
        let (Evaluation { scores, .. }, _) = score(&any_discard(&question)?, tokens)?;
        discard_scores[..scores.len()].copy_from_slice(&scores);
    }
    Ok(Explanation {
        input,
        logits,
        value,
        discard_scores,
        legal,
        action,
        unknown_ids: gaps.new_ids.into_iter().map(|(_, id)| id).collect(),
        clipped_values: gaps.clipped,
        left_out: gaps.left_out,
        moves,
        state: question.state,
    })
}

/// The same position, were the player asked to discard a card.
fn any_discard(question: &Question) -> Result<Question> {
    let state = question.state.clone();
    let option = |(at, card): (i32, &Card)| CardOption { id: card.id.clone(), hand_idx: Some(at) };
    let options = (0..).zip(&state.hand).take(MAX_HAND).map(option).collect();
    let choice = Choice { purpose: Purpose::Discard, state, options, min_select: 1, max_select: 1 };
    Ok(Question::choice(choice)?.with_belt(question.belt.clone()))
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
        write_misses(out, self.clipped_values, &self.unknown_ids)
    }
}

fn write_misses(out: &mut fmt::Formatter, clipped: u32, unknown: &BTreeSet<String>) -> fmt::Result {
    if clipped > 0 {
        write!(out, "\nCut to the encoder's limits: {clipped} of the values.")?;
    }
    if !unknown.is_empty() {
        let ids: Vec<_> = unknown.iter().map(|id| quote(id)).collect();
        write!(out, "\nUnknown to this model: {}", ids.join(", "))?;
    }
    Ok(())
}
