//! Answering the simulator's prompts, with the recording's picks or for want of them.

use std::fmt;

use anyhow::{Context, Result, ensure};
use deckhand_games::sts2::protocol::Request;
use deckhand_games::sts2::{Combat, Prompt};

use super::guess::Guess;
use super::{hand, names};

/// The recording has too few picks for a prompt, or too many.
#[derive(Debug)]
pub struct Unanswered;

impl fmt::Display for Unanswered {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("the picks do not answer the prompt")
    }
}

pub fn open(world: &Combat) -> Option<Prompt> {
    world.prompt().filter(|_| world.outcome().is_none()).cloned()
}

/// Picks in a row may answer several prompts. With no more cards than it needs, the simulator has
/// taken them without asking.
pub fn pick_cards(world: &mut Combat, mut cards: &[String], guess: &Guess) -> Result<()> {
    let was_asked = open(world).is_some();
    while let Some(prompt) = open(world) {
        let picked;
        (picked, cards) = cards.split_at(cards.len().min(prompt.max_select));
        if prompt.is_from_hand() {
            let mut places = Vec::new();
            for card in picked {
                places.push(hand::find(world, card, &places)?);
            }
            pick_places(world, &places, guess)?;
        } else {
            pick_places(world, &named_options(world, picked), guess)?;
        }
        if cards.is_empty() {
            return Ok(());
        }
    }
    ensure!(!was_asked || world.outcome().is_some() || world.state().hand.is_empty(), Unanswered);
    Ok(())
}

pub fn pick_places(world: &mut Combat, places: &[usize], guess: &Guess) -> Result<()> {
    let Some(prompt) = open(world) else { return Ok(()) };
    if !prompt.is_from_hand() {
        // The piles and the offers are the simulator's own, so they may lack the option.
        if world.choose(places).is_err() {
            let count = places.len().clamp(prompt.min_select, prompt.max_select);
            world.choose(&Vec::from_iter(0..count))?;
        }
        return Ok(());
    }
    ensure!((prompt.min_select..=prompt.max_select).contains(&places.len()), Unanswered);
    guess.mark_one_of(world, places)?;
    let option = |&place: &usize| prompt.options.iter().position(|&at| usize::from(at) == place);
    let indices: Option<Vec<_>> = places.iter().map(option).collect();
    Ok(world.choose(&indices.context("the card picked is not on offer")?)?)
}

/// Answers the prompts that a recording may pass over: those not over the hand, where the `roll`
/// picks; those that can be declined; and `between_turns` any, as the next hand is forced.
pub fn settle(world: &mut Combat, roll: u64, between_turns: bool) -> Result<()> {
    while let Some(prompt) = open(world) {
        let (first, count) = match prompt.is_from_hand() {
            false => (roll as usize % prompt.count(), prompt.max_select),
            true if between_turns || prompt.min_select == 0 => (0, prompt.min_select),
            true => break,
        };
        world.choose(&Vec::from_iter((first..first + count).map(|at| at % prompt.count())))?;
    }
    Ok(())
}

/// Takes the first options of any prompt, so that a round that is not judged can go on.
pub fn dismiss(world: &mut Combat) {
    while let Some(prompt) = open(world) {
        let first = Vec::from_iter(0..prompt.min_select);
        world.choose(&first).expect("the first options are an answer");
    }
}

/// A card that is not on offer is stood in for by the first option.
fn named_options(world: &Combat, cards: &[String]) -> Vec<usize> {
    let Request::Choice(choice) = world.request() else { return Vec::new() };
    let find = |card: &String| {
        choice.options.iter().position(|option| names::base(&option.id) == names::base(card))
    };
    cards.iter().map(|card| find(card).unwrap_or(0)).collect()
}
