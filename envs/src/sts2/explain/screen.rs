//! What a model makes of one screen between fights.

use std::collections::BTreeSet;
use std::fmt;

use anyhow::{Context, Result, ensure};
use deckhand_core::distribution;
use deckhand_core::nn::{Evaluation, Network, Weights};
use deckhand_core::text::quote;
use deckhand_core::vocabulary::{EncodingMisses, Tokenizer, Vocabulary};
use deckhand_games::sts2::run::{RunState, Screen, describe, title};
use serde::Serialize;
use serde_json::{Value, json};

use crate::sts2::between::OpenScreen;
use crate::sts2::narrate::Move;
use crate::sts2::spire_run;

/// Serialises to the JSON of `explain` for a screen, and displays as its text.
#[derive(Debug, Serialize)]
#[non_exhaustive]
pub struct ScreenExplanation {
    /// One for each of `legal`.
    pub logits: Vec<f32>,
    /// The return that the network expects of the rest of the run.
    pub value: f32,
    /// The places of the screen's options that the model knows.
    pub legal: Vec<u32>,
    /// The best answer as the game socket carries it.
    pub action: Value,
    /// Those that the model has no row for.
    pub unknown_ids: BTreeSet<String>,
    /// How many values hit a cap.
    pub clipped_values: u32,
    /// How many options, cards and relics the network has no place for.
    pub left_out: u32,
    /// Likeliest first.
    pub moves: Vec<Move>,
    /// As it was read.
    pub screen: Screen,
}

/// Scores the options of `screen` that play would ask about. Fails for a network that only fights,
/// and for a screen that play would leave to a rule.
pub fn explain_screen(
    network: &dyn Network,
    weights: &Weights,
    vocabulary: &Vocabulary,
    screen: Screen,
) -> Result<ScreenExplanation> {
    ensure!(
        network.name() == spire_run::NAME,
        "a screen between fights needs a {} model, which `train --whole-runs` makes, and this is a {} one",
        spire_run::NAME,
        network.name()
    );
    ensure!(!screen.options.is_empty(), "options: a screen needs at least one");
    let mut doubts = Vec::new();
    let open = OpenScreen::new(screen, vocabulary, &mut |doubt| doubts.push(doubt.to_owned()));
    let open = open.with_context(|| doubts.first().cloned().unwrap_or_default())?;
    let (OpenScreen { screen, shown, places, .. }, mut gaps) = (&open, EncodingMisses::default());
    let tokens = &mut Tokenizer { vocabulary, gaps: &mut gaps, wants_facts: network.wants_facts() };
    let query = spire_run::query(screen, tokens)?;
    let Evaluation { scores, value } = network.policy(weights)?.evaluate(&query)?;
    let rank = |(place, option)| Move {
        text: quote(&describe(shown, option)),
        probability: distribution::log_prob(&scores, &query.menu, &[place]).exp(),
    };
    let mut moves: Vec<_> =
        screen.options.iter().enumerate().take(scores.len()).map(rank).collect();
    moves.sort_by(|a, b| b.probability.total_cmp(&a.probability));
    let best = distribution::best(&scores, &query.menu).picks;
    let best: Vec<_> = best.iter().map(|&at| places[at]).collect();
    let unknown = open.unknown().filter_map(|option| Some(option.id.as_deref()?.to_owned()));
    Ok(ScreenExplanation {
        logits: scores.to_vec(),
        value,
        legal: places.iter().map(|&place| place as u32).collect(),
        action: json!({ "type": "choose", "indices": best }),
        unknown_ids: gaps.new_ids.into_iter().map(|(_, id)| id).chain(unknown).collect(),
        clipped_values: gaps.clipped,
        left_out: gaps.left_out,
        moves,
        screen: open.shown,
    })
}

impl fmt::Display for ScreenExplanation {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let RunState { act, floor, hp, max_hp, gold, deck, .. } = &self.screen.run;
        let (title, cards) = (quote(&title(&self.screen)), deck.len());
        writeln!(
            out,
            "{title}. Act {act}, floor {floor}: {hp}/{max_hp} HP, {gold} gold, {cards} cards"
        )?;
        write!(out, "Value {:+.3} and options, by the network:", self.value)?;
        for Move { text, probability } in &self.moves {
            write!(out, "\n  {:5.1}%  {text}", 100.0 * probability)?;
        }
        if self.left_out > 0 {
            write!(out, "\nLeft out, past the network's limits: {} items.", self.left_out)?;
        }
        super::write_misses(out, self.clipped_values, &self.unknown_ids)
    }
}
