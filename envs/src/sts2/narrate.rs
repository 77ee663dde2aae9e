//! A fight in words, for `play` and `explain`.

use deckhand_core::distribution::STOP_SCORE;
use deckhand_core::text::quote;
use deckhand_games::sts2::potion::{self, PotionUse};
use deckhand_games::sts2::protocol::{Action, Answer, Purpose};
use deckhand_games::sts2::state::{Card, Enemy, Power, State};
use serde::Serialize;

use super::question::Question;
use super::{MAX_ENEMIES, MAX_HAND};

/// One move. The first of a turn is headed by the position.
/// `open_turn` is that of the decision before, unless that ended it.
pub(super) fn step(question: &Question, picks: &[usize], open_turn: Option<i32>) -> String {
    let opens_turn = question.purpose().is_none() && open_turn != Some(question.state.turn);
    let mut heading = if opens_turn { position(&question.state) } else { String::new() };
    if opens_turn && !question.belt.potions.is_empty() {
        heading += &format!("  potions: {}\n", quote(&question.belt.potions.join(", ")));
    }
    format!("{heading}  > {}", answer(question, picks))
}

#[derive(Debug, Serialize)]
pub struct Move {
    pub text: String,
    /// Of being the first pick.
    pub probability: f32,
}

/// Every option of the question's menu, and skipping if it is allowed, likeliest first.
pub(super) fn ranked(question: &Question, scores: &[f32]) -> Vec<Move> {
    let options = scores.len();
    let scores = [scores, &[STOP_SCORE][..usize::from(question.can_skip())]].concat();
    let top = scores.iter().copied().fold(f32::MIN, f32::max);
    let total: f32 = scores.iter().map(|score| (score - top).exp()).sum();
    let of_option = |(at, score): (usize, &f32)| Move {
        text: answer(question, &[at][..usize::from(at < options)]),
        probability: (score - top).exp() / total,
    };
    let mut moves: Vec<_> = scores.iter().enumerate().map(of_option).collect();
    moves.sort_by(|a, b| b.probability.total_cmp(&a.probability));
    moves
}

pub(super) fn advice(state: &State, value: f32, moves: &[Move]) -> String {
    let line = |each: &Move| format!("\n  {:5.1}%  {}", 100.0 * each.probability, each.text);
    format!(
        "{}Value {value:+.3} and first moves, by the network alone:{}",
        position(state),
        moves.iter().map(line).collect::<String>()
    )
}

/// A line for each kind of thing that the network has no place for. `actions` is how many of those.
pub(super) fn left_out(state: &State, actions: u32) -> String {
    let cards: Vec<_> = state.hand.iter().skip(MAX_HAND).map(card).collect();
    let enemies: Vec<_> = state.enemies.iter().skip(MAX_ENEMIES).map(|e| quote(&e.id)).collect();
    let mut lines = String::new();
    for (names, limit, kind) in [(cards, MAX_HAND, "cards"), (enemies, MAX_ENEMIES, "enemies")] {
        if !names.is_empty() {
            lines +=
                &format!("\nLeft out, past the first {limit} {kind}: {}", quote(&names.join(", ")));
        }
    }
    if actions > 0 {
        lines += &format!(
            "\nLeft out of the ranking: {actions} of the legal actions. The model scores only \
             `end_turn`, `play` of the first {MAX_HAND} cards at the first {MAX_ENEMIES} enemies, and \
             if its network is spire `use_potion`."
        );
    }
    lines
}

fn answer(question: &Question, picks: &[usize]) -> String {
    let state = &question.state;
    let aim = |target_idx: i32| {
        let target = usize::try_from(target_idx).ok().and_then(|at| state.enemies.get(at));
        target
            .map(|enemy| format!(" at {} ({} HP)", quote(&enemy.id), enemy.hp))
            .unwrap_or_default()
    };
    if let potion::Move::Potion(PotionUse { potion_idx, target_idx }) = question.chosen(picks) {
        return format!("use {}{}", quote(&question.belt.potions[potion_idx]), aim(target_idx));
    }
    match question.answer(picks) {
        Answer::Act(Action::Play { card_idx, target_idx }) => {
            format!("play {}{}", card(&state.hand[card_idx]), aim(target_idx))
        }
        Answer::Act(_) => format!("end turn with {} block", state.player.block),
        Answer::Choose(picks) => {
            let ids: Vec<_> =
                picks.iter().filter_map(|&at| question.option_id(at)).map(quote).collect();
            let verb =
                if question.purpose() == Some(Purpose::Discard) { "discard" } else { "choose" };
            format!("{verb} {}", if ids.is_empty() { "nothing".into() } else { ids.join(", ") })
        }
    }
}

fn position(state: &State) -> String {
    let p = &state.player;
    let named = [
        ("block", p.block),
        ("strength", p.strength),
        ("dexterity", p.dexterity),
        ("vulnerable", p.vulnerable),
        ("weak", p.weak),
        ("frail", p.frail),
        ("intangible", p.intangible),
        ("thorns", p.thorns),
    ];
    let status = effects(&named, &p.powers);
    let enemies: String = state.enemies.iter().map(enemy).collect();
    let hand: Vec<_> = state.hand.iter().map(card).collect();
    format!(
        "Turn {}: {}/{} HP, {} energy{status}\n{enemies}  hand: {}\n",
        state.turn,
        p.hp,
        p.max_hp,
        p.energy,
        hand.join(", ")
    )
}

fn enemy(e: &Enemy) -> String {
    let named = [
        ("block", e.block),
        ("strength", e.strength),
        ("vulnerable", e.vulnerable),
        ("weak", e.weak),
        ("poison", e.poison),
        ("artifact", e.artifact),
        ("intangible", e.intangible),
        ("thorns", e.thorns),
        ("ritual", e.ritual),
    ];
    let attack = format!("attack {}x{}", e.intent_damage, e.intent_hits);
    let intents = [
        (e.intends_attack, &attack[..]),
        (e.intends_block, "block"),
        (e.intends_buff, "buff"),
        (e.intends_debuff, "debuff"),
    ];
    let intents: Vec<_> = intents.iter().filter(|intent| intent.0).map(|intent| intent.1).collect();
    let plan = if intents.is_empty() { "no attack".into() } else { intents.join(" + ") };
    let status = effects(&named, &e.powers);
    format!("  {} {}/{} HP{status}; intends {plan}\n", quote(&e.id), e.hp, e.max_hp)
}

fn effects(named: &[(&str, i32)], powers: &[Power]) -> String {
    let all = named.iter().copied().chain(powers.iter().map(|power| (&*power.id, power.amount)));
    all.filter(|&(_, amount)| amount != 0)
        .map(|(name, amount)| format!(", {} {amount}", quote(name).to_lowercase()))
        .collect()
}

fn card(card: &Card) -> String {
    let mark = if card.upgraded { "+" } else { "" };
    format!("{}{mark}", quote(card.id.trim_end_matches('+')))
}
