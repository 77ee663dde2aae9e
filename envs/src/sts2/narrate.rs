//! A fight in words, for `play` and `explain`.

use deckhand_core::commentary::Ranking;
use deckhand_core::distribution::STOP_SCORE;
use deckhand_core::text::quote;
use deckhand_games::sts2::lookup::name_of_id;
use deckhand_games::sts2::potion::{self, PotionUse};
use deckhand_games::sts2::protocol::{Action, Answer, Purpose};
use deckhand_games::sts2::state::{Card, Enemy, Power, State};
use serde::Serialize;

use super::question::Question;
use super::{MAX_ENEMIES, MAX_HAND};

/// How cards, monsters and the like are written.
#[derive(Clone, Copy, PartialEq)]
enum Naming {
    /// As in messages and files.
    Ids,
    /// As on the game's screen.
    Names,
}

impl Naming {
    fn of(self, id: &str) -> String {
        if self == Self::Names { quote(&name_of_id(id)) } else { quote(id) }
    }
}

/// One move. The first of a turn is headed by the position.
/// `open_turn` is that of the decision before, unless that ended it.
pub(super) fn step(question: &Question, picks: &[usize], open_turn: Option<i32>) -> String {
    let opens_turn = question.purpose().is_none() && open_turn != Some(question.state.turn);
    let mut heading =
        if opens_turn { position(&question.state, Naming::Ids) } else { String::new() };
    if opens_turn && !question.belt.potions.is_empty() {
        heading += &format!("  potions: {}\n", quote(&question.belt.potions.join(", ")));
    }
    format!("{heading}  > {}", answer(question, picks, Naming::Ids))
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
        text: answer(question, &[at][..usize::from(at < options)], Naming::Ids),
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
        position(state, Naming::Ids),
        moves.iter().map(line).collect::<String>()
    )
}

/// The same for a person who has the game open.
pub(super) fn ranking(question: &Question, scores: &[f32]) -> Ranking {
    let position = position(&question.state, Naming::Names);
    let mut lines = position.lines().map(|line| line.trim().to_owned());
    let (title, mut situation) = match question.purpose() {
        Some(Purpose::Reward) => ("Card reward".into(), Vec::new()),
        _ => (lines.next().unwrap_or_default(), Vec::from_iter(lines)),
    };
    let potions = Vec::from_iter(question.belt.potions.iter().map(|id| Naming::Names.of(id)));
    situation.extend((!potions.is_empty()).then(|| format!("potions: {}", potions.join(", "))));
    let text = |picks: &[usize]| answer(question, picks, Naming::Names);
    let scored = scores.iter().enumerate().map(|(at, &score)| (text(&[at]), score));
    let skip = question.can_skip().then(|| (text(&[]), STOP_SCORE));
    Ranking::new(title, situation, scored.chain(skip).collect())
}

pub(super) fn ranked_advice(ranking: &Ranking, value: f32) -> String {
    let situation: String = ranking.situation.iter().map(|line| format!("  {line}\n")).collect();
    let (title, moves) = (&ranking.title, ranking.table());
    format!("{title}\n{situation}Value {value:+.3} and first moves, by the network alone:{moves}")
}

/// A line for each kind of thing that the network has no place for. `actions` is how many of those.
pub(super) fn left_out(state: &State, actions: u32) -> String {
    let cards: Vec<_> = state.hand.iter().skip(MAX_HAND).map(|it| card(it, Naming::Ids)).collect();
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

fn answer(question: &Question, picks: &[usize], naming: Naming) -> String {
    let state = &question.state;
    let aim = |target_idx: i32| {
        let at = usize::try_from(target_idx).ok().filter(|&at| at < state.enemies.len());
        at.map(|at| format!(" at {} ({} HP)", monster(state, at, naming), state.enemies[at].hp))
            .unwrap_or_default()
    };
    if let potion::Move::Potion(PotionUse { potion_idx, target_idx }) = question.chosen(picks) {
        return format!("use {}{}", naming.of(&question.belt.potions[potion_idx]), aim(target_idx));
    }
    match question.answer(picks) {
        Answer::Act(Action::Play { card_idx, target_idx }) => {
            format!("play {}{}", card(&state.hand[card_idx], naming), aim(target_idx))
        }
        Answer::Act(_) => format!("end turn with {} block", state.player.block),
        Answer::Choose(picks) => {
            // An option in the hand has its upgrade there.
            let held = question.picking().filter(|_| naming == Naming::Names);
            let name = |&at: &usize| match held.as_ref().and_then(|it| it.places.get(at)) {
                Some(&place) => state.hand.get(place as usize).map(|it| card(it, naming)),
                None => question.option_id(at).map(|id| naming.of(id)),
            };
            let ids: Vec<_> = picks.iter().filter_map(name).collect();
            let verb =
                if question.purpose() == Some(Purpose::Discard) { "discard" } else { "choose" };
            format!("{verb} {}", if ids.is_empty() { "nothing".into() } else { ids.join(", ") })
        }
    }
}

fn position(state: &State, naming: Naming) -> String {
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
    let status = effects(&named, &p.powers, naming);
    let enemies: String = (0..state.enemies.len()).map(|at| enemy(state, at, naming)).collect();
    let hand: Vec<_> = state.hand.iter().map(|it| card(it, naming)).collect();
    format!(
        "Turn {}: {}/{} HP, {} energy{status}\n{enemies}  hand: {}\n",
        state.turn,
        p.hp,
        p.max_hp,
        p.energy,
        hand.join(", ")
    )
}

/// By name, one of several of a kind is told by its place among them, as in search's lines.
fn monster(state: &State, at: usize, naming: Naming) -> String {
    let (enemies, name) = (&state.enemies, naming.of(&state.enemies[at].id));
    let kin = |among: &[Enemy]| among.iter().filter(|it| it.id == enemies[at].id).count();
    match naming {
        Naming::Names if kin(enemies) > 1 => format!("{name} #{}", kin(&enemies[..=at])),
        _ => name,
    }
}

fn enemy(state: &State, at: usize, naming: Naming) -> String {
    let e = &state.enemies[at];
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
    let status = effects(&named, &e.powers, naming);
    format!("  {} {}/{} HP{status}; intends {plan}\n", monster(state, at, naming), e.hp, e.max_hp)
}

fn effects(named: &[(&str, i32)], powers: &[Power], naming: Naming) -> String {
    let all = named.iter().copied().chain(powers.iter().map(|power| (&*power.id, power.amount)));
    all.filter(|&(_, amount)| amount != 0)
        .map(|(name, amount)| format!(", {} {amount}", naming.of(name).to_lowercase()))
        .collect()
}

fn card(card: &Card, naming: Naming) -> String {
    let mark = if card.upgraded { "+" } else { "" };
    naming.of(&format!("{}{mark}", card.id.trim_end_matches('+')))
}
