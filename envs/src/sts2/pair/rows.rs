//! The input rows of one query. Every row starts with its plain numbers, scaled to about 1.

use std::ops::{Deref, Range};

use anyhow::{Context, Result, ensure};
use arrayvec::ArrayVec;
use deckhand_core::nn::ops::InputSink;
use deckhand_core::query::{Head, MAX_OPTIONS, Query};

use super::Pair;
use crate::sts2::facts::{Facts, ImpactFacts};
use crate::sts2::observation::{CardWords, Observation};
use crate::sts2::question::{CHOICE, DISCARD, POLICY};
use crate::sts2::scorer::{
    CARD_EMB, CODE, LARGEST, Layout, Numbers, PILE_EMB, Part, Rows, number, softened,
};
use crate::sts2::{CARDS, ENEMIES, MAX_ENEMIES, MAX_HAND, POWERS, RELICS};

const ENEMY_EMB: usize = 24;
const RELIC_EMB: usize = 32;
const POWER_EMB: usize = 24;

const CARD_TABLE: usize = 0;
const PILE_TABLE: usize = 1;
const ENEMY_TABLE: usize = 2;
const RELIC_TABLE: usize = 3;
const POWER_TABLE: usize = 4;

const CARD_NUMBERS: usize = 32;
const ENEMY_NUMBERS: usize = 24;
const STATE_NUMBERS: usize = 48;
const OPTION_NUMBERS: usize = 16;

impl Layout for Pair {
    const TABLES: &[(&str, usize, usize)] = &[
        ("card_emb.weight", CARDS, CARD_EMB),
        ("pile_emb.weight", CARDS, PILE_EMB),
        ("enemy_emb.weight", ENEMIES, ENEMY_EMB),
        ("relic_emb.weight", RELICS, RELIC_EMB),
        ("power_emb.weight", POWERS, POWER_EMB),
    ];
    const WIDTHS: [usize; 4] = [
        CARD_NUMBERS + CARD_EMB,
        ENEMY_NUMBERS + ENEMY_EMB + 2 * POWER_EMB,
        STATE_NUMBERS + 2 * CODE + 2 * PILE_EMB + 2 * RELIC_EMB + 2 * POWER_EMB,
        OPTION_NUMBERS + 3 * CODE,
    ];
    const NUMBERS: [usize; 4] = [CARD_NUMBERS, ENEMY_NUMBERS, STATE_NUMBERS, OPTION_NUMBERS];

    fn write(query: &Query, rows: &mut impl Rows) -> Result<()> {
        write(query, rows)
    }
}

/// An observation that has its facts.
struct Position<'a> {
    observation: Observation<'a>,
    facts: Facts<'a>,
}

impl<'a> Position<'a> {
    fn read(query: &'a Query) -> Result<Self> {
        let mut observation = Observation::read(&query.observation)?;
        let facts = observation.facts.take().context("the observation has no facts")?;
        Ok(Self { observation, facts })
    }

    fn are_alike(&self, card: usize, other: usize) -> bool {
        self.hand[card] == self.hand[other]
            && self.facts.hand[card] == self.facts.hand[other]
            && self.facts.impacts(card) == self.facts.impacts(other)
    }
}

impl<'a> Deref for Position<'a> {
    type Target = Observation<'a>;

    fn deref(&self) -> &Self::Target {
        &self.observation
    }
}

/// Refuses an option whose card or target is not in the observation.
pub(super) fn check(query: &Query) -> Result<()> {
    let position = Position::read(query)?;
    for &option in query.menu.options() {
        let (card, target) = card_and_target(query.head, option);
        let fits = card.is_none_or(|card| card < position.hand.len())
            && target < position.enemies.len().max(1);
        ensure!(fits, "option {option} names a card or an enemy that is not there");
    }
    Ok(())
}

/// An option's place in the hand and among the enemies.
fn card_and_target(head: Head, option: u32) -> (Option<usize>, usize) {
    match (head, option as usize) {
        (POLICY, action @ 1..) => (Some((action - 1) / MAX_ENEMIES), (action - 1) % MAX_ENEMIES),
        (DISCARD, slot) => (Some(slot), 0),
        _ => (None, 0),
    }
}

pub(super) fn write(query: &Query, rows: &mut impl Rows) -> Result<()> {
    let position = &Position::read(query)?;
    let (options, mut cards) = (query.menu.options(), ArrayVec::<_, MAX_HAND>::new());
    for at in 0..position.hand.len() {
        let copy = (0..at).find(|&earlier| position.are_alike(at, earlier)).map(|copy| cards[copy]);
        cards.push(copy.unwrap_or_else(|| rows.push(Part::Card, &|out| card(position, at, out))));
    }
    let mut offered = ArrayVec::<_, MAX_OPTIONS>::new();
    if query.head == CHOICE {
        offered.extend(options.iter().map(|&token| {
            rows.push(Part::Card, &|out| out.embed(CARD_NUMBERS, CARD_TABLE, token as usize, 1.0))
        }));
    }
    let enemies: ArrayVec<_, MAX_ENEMIES> = (0..position.enemies.len())
        .map(|at| rows.push(Part::Enemy, &|out| enemy(position, at, out)))
        .collect();
    let context = rows.push(Part::State, &|out| state(query, position, &cards, &enemies, out));
    if query.head == Head::DRAFT {
        return Ok(());
    }
    for (at, &option) in options.iter().enumerate() {
        let (slot, target) = card_and_target(query.head, option);
        // An action does not say whether its card takes a target; having a choice of them does.
        let is_aimed = query.head == POLICY
            && options
                .iter()
                .any(|&other| other != option && card_and_target(POLICY, other).0 == slot);
        let targets = if is_aimed { target..target + 1 } else { 0..enemies.len() };
        let card = offered.get(at).copied().or(slot.map(|slot| cards[slot]));
        rows.push(Part::Option, &|out| {
            out.put(0, &option_numbers(query.head, position, slot, targets.clone()));
            out.embed(OPTION_NUMBERS, Pair::table(Part::Card), card.unwrap_or(0), 1.0);
            for &enemy in &enemies[targets.clone()] {
                out.embed(
                    OPTION_NUMBERS + CODE,
                    Pair::table(Part::Enemy),
                    enemy,
                    1.0 / targets.len() as f32,
                );
            }
            out.embed(OPTION_NUMBERS + 2 * CODE, Pair::table(Part::State), context, 1.0);
        });
    }
    Ok(())
}

fn card(position: &Position, at: usize, out: &mut dyn InputSink) {
    let (CardWords { token, cost, flags }, facts) = (position.card(at), &position.facts);
    let card = facts.card(at);
    let [playable, damage, hits, block] =
        [card.playable, card.damage, card.hits, card.block].map(number);
    let [poison, weak, vulnerable] = [card.poison, card.weak, card.vulnerable].map(number);
    let [draw, discard, energy, shivs] =
        [card.draw, card.discard, card.energy, card.shivs].map(number);
    let [exposure, shiv, cost] = [facts.exposure(), facts.shiv_damage(), cost].map(number);
    let best = |of: fn(ImpactFacts) -> i32| number(facts.impacts_of(at).map(of).max().unwrap_or(0));
    let (dealt, averted, kills) = (best(|it| it.dealt), best(|it| it.averted), best(|it| it.kills));
    let saved = (block + averted).min(exposure.max(0.0));
    let spare = number(position.player_words().energy) - cost;
    let mut numbers = Numbers::<CARD_NUMBERS>::new();
    numbers.flags(flags, 10);
    numbers.scaled(1.0, [playable, kills, (cost == 0.0).into(), (spare == 0.0).into(), 1.0]);
    numbers.scaled(2.0, [cost, spare, weak, vulnerable, draw, discard, energy, hits]);
    numbers.scaled(10.0, [damage, dealt, block, averted, saved, poison, shivs * shiv]);
    numbers.scaled(10.0, [saved, dealt].map(|worth| playable * worth / cost.max(0.5)));
    out.put(0, &numbers.values);
    out.embed(CARD_NUMBERS, CARD_TABLE, token as usize, 1.0);
}

fn enemy(position: &Position, at: usize, out: &mut dyn InputSink) {
    let enemy = &position.enemies[at];
    let &[token, hp, max_hp, block, damage, hits, intents] = enemy.body;
    let [hp, max_hp, block, damage, hits] = [hp, max_hp, block, damage, hits].map(number);
    let [vulnerable, weak, poison, strength, artifact, intangible, thorns, ritual] =
        enemy.counters.map(number);
    let [threat, left] = position.facts.enemies[at].map(number);
    let playable = (0..position.hand.len()).filter(|&card| position.facts.card(card).playable == 1);
    let impacts = playable.filter_map(|card| position.facts.impacts_of(card).nth(at));
    let reach: f32 = impacts.map(|impact| number(impact.dealt)).sum();
    let mut numbers = Numbers::<ENEMY_NUMBERS>::new();
    numbers.flags(intents, 4);
    numbers.scaled(
        1.0,
        [hp / max_hp.max(1.0), (left == 0.0).into(), weak.min(1.0), vulnerable.min(1.0)],
    );
    numbers.scaled(3.0, [hits, vulnerable, weak, artifact, intangible, thorns, ritual]);
    numbers.scaled(10.0, [block, damage, poison, strength, threat]);
    numbers.scaled(15.0, [left.min(45.0), (left + block - reach).clamp(-30.0, 30.0)]);
    numbers.scaled(80.0, [hp, max_hp]);
    out.put(0, &numbers.values);
    out.embed(ENEMY_NUMBERS, ENEMY_TABLE, token as usize, 1.0);
    powers(enemy.powers, ENEMY_NUMBERS + ENEMY_EMB, out);
}

fn state(
    query: &Query,
    position: &Position,
    cards: &[usize],
    enemies: &[usize],
    out: &mut dyn InputSink,
) {
    let [hp, max_hp, block, energy, max_energy, draw, discard, exhaust, turn, hand] =
        position.player.map(number);
    let [strength, dexterity, vulnerable, weak, frail, intangible, thorns, attacks, skills, played] =
        position.counters.map(number);
    let [exposure, shiv] = position.facts.player.map(number);
    let enemy_hp: f32 = position.facts.of_enemies().map(|enemy| number(enemy.hp_left)).sum();
    let (least, most) = (query.menu.min_picks() as f32, query.menu.max_picks() as f32);
    let mut numbers = Numbers::<STATE_NUMBERS>::new();
    numbers.scaled(1.0, [DISCARD, CHOICE, Head::DRAFT].map(|head| (query.head == head).into()));
    numbers.scaled(1.0, [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0].map(|n| (turn == n).into()));
    numbers.scaled(1.0, [1.0, 2.0, 3.0, 4.0].map(|n| (energy >= n).into()));
    numbers.scaled(1.0, [hp / max_hp.max(1.0), (exposure >= hp).into(), (exposure > 0.0).into()]);
    numbers.scaled(1.0, [least - 1.0, (most - 1.0).min(2.0), (draw < 5.0).into()]);
    numbers.scaled(3.0, [energy, max_energy, strength, dexterity, vulnerable, weak, frail]);
    numbers.scaled(3.0, [intangible, thorns, attacks, skills, played, enemies.len() as f32]);
    numbers.scaled(10.0, [block, exposure.max(0.0), (-exposure).max(0.0), shiv]);
    numbers.scaled(10.0, [draw, discard, exhaust, turn, hand]);
    numbers.scaled(15.0, [hp.min(30.0), (hp - exposure).clamp(-15.0, 30.0), enemy_hp.min(45.0)]);
    numbers.scaled(80.0, [hp, max_hp, enemy_hp]);
    out.put(0, &numbers.values);

    let mut at = STATE_NUMBERS;
    for (part, tokens, weight) in [(Part::Card, cards, 0.4), (Part::Enemy, enemies, 0.7)] {
        tokens.iter().for_each(|&token| out.embed(at, Pair::table(part), token, weight));
        at += CODE;
    }
    // What the next draws will be like, and what the whole deck holds.
    let [draw_pile, discard_pile, _] = position.piles;
    for &[token, copies] in draw_pile {
        out.embed(
            at,
            PILE_TABLE,
            token as usize,
            (3.0 * number(copies) / draw.max(5.0)).min(LARGEST),
        );
    }
    let held = position.hand.iter().map(|&[token, ..]| [token, 1]);
    for [token, copies] in draw_pile.iter().chain(discard_pile).copied().chain(held) {
        out.embed(at + PILE_EMB, PILE_TABLE, token as usize, (0.3 * number(copies)).min(LARGEST));
    }
    at += 2 * PILE_EMB;
    for &[token, counter, _] in position.relics {
        out.embed(at, RELIC_TABLE, token as usize, 1.0);
        if counter != 0 {
            out.embed(at + RELIC_EMB, RELIC_TABLE, token as usize, softened(counter));
        }
    }
    powers(position.powers, at + 2 * RELIC_EMB, out);
}

fn option_numbers(
    head: Head,
    position: &Position,
    slot: Option<usize>,
    targets: Range<usize>,
) -> [f32; OPTION_NUMBERS] {
    let (player, facts) = (position.player_words(), &position.facts);
    let exposure = number(facts.exposure());
    let played = slot.filter(|_| head == POLICY);
    let total = |of: fn(ImpactFacts) -> i32| {
        let impacts = |slot| facts.impacts_of(slot).take(targets.end).skip(targets.start);
        played.map_or(0.0, |slot| impacts(slot).map(|impact| number(of(impact))).sum())
    };
    let (dealt, averted, kills) =
        (total(|it| it.dealt), total(|it| it.averted), total(|it| it.kills));
    let cost = played.map_or(0, |slot| position.card(slot).cost);
    let block = played.map_or(0, |slot| facts.card(slot).block);
    let spare = number(player.energy) - number(cost);
    let after = exposure - number(block) - averted;
    let aimed_at = facts.of_enemies().take(targets.end).skip(targets.start);
    let left: f32 = aimed_at.map(|enemy| number(enemy.hp_left)).sum();
    let alive = facts.of_enemies().filter(|enemy| enemy.hp_left > 0).count() as f32;
    let ends_turn = head == POLICY && slot.is_none();
    let mut numbers = Numbers::new();
    numbers.scaled(
        1.0,
        [ends_turn, head == DISCARD, head == CHOICE, kills >= alive, after <= 0.0].map(f32::from),
    );
    numbers.scaled(
        1.0,
        [kills, spare.min(1.0), spare.clamp(1.0, 3.0) - 1.0, targets.len() as f32 - 1.0],
    );
    numbers.scaled(5.0, [exposure.max(0.0) - after.max(0.0), (-after).clamp(0.0, 10.0)]);
    numbers.scaled(10.0, [dealt, averted, after.max(0.0), (left - dealt).clamp(0.0, 30.0)]);
    numbers.scaled(1.0, [(after >= number(player.hp)).into()]);
    numbers.values
}

/// Two sums: of the powers' embeddings, and of the same weighted by their amounts.
fn powers(powers: &[[i32; 2]], at: usize, out: &mut dyn InputSink) {
    for &[token, amount] in powers {
        out.embed(at, POWER_TABLE, token as usize, 1.0);
        out.embed(at + POWER_EMB, POWER_TABLE, token as usize, softened(amount));
    }
}
