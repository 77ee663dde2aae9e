//! The input rows of one query. Every row starts with its plain numbers, scaled to about 1.

use anyhow::Result;
use arrayvec::ArrayVec;
use deckhand_core::nn::ops::InputSink;
use deckhand_core::query::{Head, Query};

use super::words::{
    DeckWords, EnemyWords, ItemWords, KINDS, MAX_ITEMS, NONE, OptionKind, OptionWords, Position,
    PowerWords, RelicWords,
};
use super::{ENCHANTMENTS, POTIONS, Spire};
use crate::sts2::heads::{CHOICE, DISCARD};
use crate::sts2::scorer::{CARD_EMB, CODE, Layout, Numbers, PILE_EMB, Part, Rows, embed, number};
use crate::sts2::{CARDS, ENEMIES, MAX_ENEMIES, POWERS, RELICS};

const ENEMY_EMB: usize = 32;
const RELIC_EMB: usize = 32;
const POWER_EMB: usize = 24;

const CARD_TABLE: usize = 0;
const PILE_TABLE: usize = 1;
const ENEMY_TABLE: usize = 2;
const RELIC_TABLE: usize = 3;
const POWER_TABLE: usize = 4;
const POTION_TABLE: usize = 5;
const ENCHANTMENT_TABLE: usize = 6;

const ITEM_NUMBERS: usize = 40;
const ENEMY_NUMBERS: usize = 32;
const STATE_NUMBERS: usize = 64;
const OPTION_NUMBERS: usize = KINDS + 24;

impl Layout for Spire {
    /// A potion and an enchantment are added into the columns of a card.
    const TABLES: &[(&str, usize, usize)] = &[
        ("card_emb.weight", CARDS, CARD_EMB),
        ("pile_emb.weight", CARDS, PILE_EMB),
        ("enemy_emb.weight", ENEMIES, ENEMY_EMB),
        ("relic_emb.weight", RELICS, RELIC_EMB),
        ("power_emb.weight", POWERS, POWER_EMB),
        ("potion_emb.weight", POTIONS, CARD_EMB),
        ("enchantment_emb.weight", ENCHANTMENTS, CARD_EMB),
    ];
    const WIDTHS: [usize; 4] = [
        ITEM_NUMBERS + CARD_EMB,
        ENEMY_NUMBERS + ENEMY_EMB + 2 * POWER_EMB,
        STATE_NUMBERS + 2 * CODE + 2 * PILE_EMB + 2 * RELIC_EMB + 2 * POWER_EMB + CARD_EMB,
        OPTION_NUMBERS + 3 * CODE,
    ];
    const NUMBERS: [usize; 4] = [ITEM_NUMBERS, ENEMY_NUMBERS, STATE_NUMBERS, OPTION_NUMBERS];

    fn write(query: &Query, rows: &mut impl Rows) -> Result<()> {
        let position = &Position::read(&query.observation)?;
        let mut items = ArrayVec::<_, MAX_ITEMS>::new();
        for (at, words) in position.items.iter().enumerate() {
            let copy = position.items[..at].iter().position(|earlier| earlier == words);
            let write = |out: &mut dyn InputSink| item(position, ItemWords::read(words), out);
            items.push(copy.map_or_else(|| rows.push(Part::Card, &write), |copy| items[copy]));
        }
        let enemies: ArrayVec<_, MAX_ENEMIES> = (0..position.enemies.len())
            .map(|at| rows.push(Part::Enemy, &|out| enemy(position, at, out)))
            .collect();
        let hand = &items[..items.len().min(position.player.hand_size.max(0) as usize)];
        let context = rows.push(Part::State, &|out| state(query, position, hand, &enemies, out));
        if query.head == Head::DRAFT {
            return Ok(());
        }
        for &place in query.menu.options() {
            let option = OptionWords::read(&position.options[place as usize]);
            let targets = if option.target == NONE {
                &enemies[..]
            } else {
                &enemies[option.target as usize..][..1]
            };
            let item = if option.item == NONE { 0 } else { items[option.item as usize] };
            rows.push(Part::Option, &|out| {
                out.put(0, &option_numbers(position, option));
                out.embed(OPTION_NUMBERS, Self::table(Part::Card), item, 1.0);
                for &enemy in targets {
                    let share = 1.0 / targets.len() as f32;
                    out.embed(OPTION_NUMBERS + CODE, Self::table(Part::Enemy), enemy, share);
                }
                out.embed(OPTION_NUMBERS + 2 * CODE, Self::table(Part::State), context, 1.0);
            });
        }
        Ok(())
    }
}

fn item(position: &Position, item: ItemWords, out: &mut dyn InputSink) {
    let [playable, damage, hits, block] =
        [item.playable, item.damage, item.hits, item.block].map(number);
    let [poison, weak, vulnerable] = [item.poison, item.weak, item.vulnerable].map(number);
    let [draw, discard, energy, shivs] =
        [item.draw, item.discard, item.energy, item.shivs].map(number);
    let [cost, dealt, averted, kills] =
        [item.cost, item.dealt, item.averted, item.kills].map(number);
    let player = &position.player;
    let saved = (block + averted).min(number(player.exposure).max(0.0));
    let spare = number(player.energy) - cost;
    let mut numbers = Numbers::<ITEM_NUMBERS>::new();
    numbers.flags(item.flags, 11);
    numbers.uncut(
        1.0,
        [item.potion != 0, cost == 0.0, spare == 0.0, item.level == 0, true].map(f32::from),
    );
    numbers.uncut(1.0, [playable, kills]);
    numbers.uncut(2.0, [cost, spare, weak, vulnerable, draw, discard, energy, hits]);
    numbers.uncut(
        10.0,
        [damage, dealt, block, averted, saved, poison, shivs * number(player.shiv_damage)],
    );
    numbers.uncut(10.0, [saved, dealt].map(|worth| playable * worth / cost.max(0.5)));
    numbers.uncut(5.0, [number(item.level.max(0))]);
    out.put(0, &numbers.values);
    for (table, token) in [
        (CARD_TABLE, item.card),
        (POTION_TABLE, item.potion),
        (ENCHANTMENT_TABLE, item.enchantment),
    ] {
        embed(out, ITEM_NUMBERS, table, token, 1.0);
    }
}

fn enemy(position: &Position, at: usize, out: &mut dyn InputSink) {
    let it = EnemyWords::read(&position.enemies[at]);
    let [hp, max_hp, block, damage, hits] =
        [it.hp, it.max_hp, it.block, it.intent_damage, it.intent_hits].map(number);
    let [vulnerable, weak, poison, strength] =
        [it.vulnerable, it.weak, it.poison, it.strength].map(number);
    let [artifact, intangible, thorns, ritual] =
        [it.artifact, it.intangible, it.thorns, it.ritual].map(number);
    let [threat, left, reach] = [it.threat, it.hp_left, it.reach].map(number);
    let mut numbers = Numbers::<ENEMY_NUMBERS>::new();
    numbers.flags(it.intents, 4);
    numbers.uncut(
        1.0,
        [hp / max_hp.max(1.0), (left == 0.0).into(), weak.min(1.0), vulnerable.min(1.0)],
    );
    numbers.uncut(3.0, [hits, vulnerable, weak, artifact, intangible, thorns, ritual]);
    numbers.uncut(15.0, [block, damage, poison, strength, threat]);
    // Near a kill a few HP matter, and far from one only the size does.
    numbers.uncut(15.0, [left.min(45.0), (left + block - reach).clamp(-30.0, 30.0)]);
    numbers.uncut(50.0, [left.min(150.0)]);
    numbers.uncut(170.0, [hp, max_hp]);
    out.put(0, &numbers.values);
    embed(out, ENEMY_NUMBERS, ENEMY_TABLE, it.token, 1.0);
    powers(position, at as i32, ENEMY_NUMBERS + ENEMY_EMB, out);
}

fn state(
    query: &Query,
    position: &Position,
    hand: &[usize],
    enemies: &[usize],
    out: &mut dyn InputSink,
) {
    out.put(0, &state_numbers(query, position));
    let mut at = STATE_NUMBERS;
    for (part, tokens, weight) in [(Part::Card, hand, 0.4), (Part::Enemy, enemies, 0.7)] {
        tokens.iter().for_each(|&token| out.embed(at, Spire::table(part), token, weight));
        at += CODE;
    }
    // What the next draws will be like, and what the whole deck holds.
    let draw_size = number(position.player.draw_size).max(5.0);
    for card in position.deck.iter().map(DeckWords::read) {
        embed(out, at, PILE_TABLE, card.token, 3.0 * number(card.in_draw_pile) / draw_size);
        let weight = 0.25 * number(card.copies) + 0.08 * number(card.upgraded);
        embed(out, at + PILE_EMB, PILE_TABLE, card.token, weight);
    }
    at += 2 * PILE_EMB;
    for RelicWords { token, counter } in position.relics.iter().map(RelicWords::read) {
        embed(out, at, RELIC_TABLE, token, 0.7);
        embed(out, at + RELIC_EMB, RELIC_TABLE, token, root(counter));
    }
    at += 2 * RELIC_EMB;
    powers(position, NONE, at, out);
    at += 2 * POWER_EMB;
    // One block of columns serves both: potions cannot be used at a prompt.
    position.potions.iter().for_each(|&[token]| embed(out, at, POTION_TABLE, token, 0.5));
    embed(out, at, CARD_TABLE, position.player.prompting_card, 2.0);
    embed(out, at, POTION_TABLE, position.player.prompting_potion, 2.0);
}

fn state_numbers(query: &Query, position: &Position) -> [f32; STATE_NUMBERS] {
    let p = &position.player;
    let [hp, max_hp, block, energy, max_energy] =
        [p.hp, p.max_hp, p.block, p.energy, p.max_energy].map(number);
    let [draw, discard, exhaust, turn, hand] =
        [p.draw_size, p.discard_size, p.exhaust_size, p.turn, p.hand_size].map(number);
    let [exposure, shiv] = [p.exposure, p.shiv_damage].map(number);
    let enemy_hp: f32 =
        position.enemies.iter().map(|it| number(EnemyWords::read(it).hp_left)).sum();
    let upgrades: f32 = position.deck.iter().map(|it| number(DeckWords::read(it).upgraded)).sum();
    let (least, most) = (query.menu.min_picks() as f32, query.menu.max_picks() as f32);
    let mut numbers = Numbers::new();
    numbers.uncut(1.0, [DISCARD, CHOICE, Head::DRAFT].map(|head| (query.head == head).into()));
    numbers.uncut(1.0, [1.0, 2.0, 3.0, 4.0, 5.0, 6.0, 7.0].map(|n| (turn == n).into()));
    numbers.uncut(1.0, [1.0, 2.0, 3.0, 4.0].map(|n| (energy >= n).into()));
    numbers.uncut(1.0, [hp / max_hp.max(1.0), (exposure >= hp).into(), (exposure > 0.0).into()]);
    numbers.uncut(1.0, [least - 1.0, (most - 1.0).min(2.0), (draw < 5.0).into()]);
    numbers.uncut(
        3.0,
        [energy, max_energy, position.enemies.len() as f32, position.potions.len() as f32],
    );
    numbers.uncut(
        3.0,
        [p.strength, p.dexterity, p.vulnerable, p.weak, p.frail, p.intangible, p.thorns]
            .map(number),
    );
    numbers.uncut(3.0, [p.attacks_played, p.skills_played, p.powers_played].map(number));
    numbers.uncut(12.0, [block, exposure.max(0.0), (-exposure).max(0.0), shiv]);
    numbers
        .uncut(12.0, [draw, discard, exhaust, turn, hand, upgrades, position.relics.len() as f32]);
    numbers.uncut(15.0, [hp.min(30.0), (hp - exposure).clamp(-15.0, 30.0), enemy_hp.min(45.0)]);
    numbers.uncut(50.0, [hp, max_hp, enemy_hp.min(150.0)]);
    numbers.uncut(170.0, [enemy_hp]);
    let [saved, damage] = [p.best_saved, p.best_damage].map(number);
    let unavoidable = exposure.max(0.0) - saved;
    numbers.uncut(12.0, [saved, damage, unavoidable, (enemy_hp - damage).clamp(-12.0, 36.0)]);
    numbers.uncut(1.0, [damage >= enemy_hp, unavoidable >= hp].map(f32::from));
    numbers.values
}

fn option_numbers(position: &Position, option: OptionWords) -> [f32; OPTION_NUMBERS] {
    let player = &position.player;
    let is_used =
        [OptionKind::Play, OptionKind::UsePotion].iter().any(|&kind| kind as i32 == option.kind);
    let item = position.items.get(option.item as usize).filter(|_| is_used);
    let item = item.map(ItemWords::read).unwrap_or_default();
    let [dealt, averted, kills, exposure] =
        [option.dealt, option.averted, option.kills, player.exposure].map(number);
    let spare = number(player.energy) - number(item.cost);
    let after = exposure - number(item.block) - averted;
    let hps = || position.enemies.iter().map(|it| number(EnemyWords::read(it).hp_left));
    let (left, targets) = match hps().nth(option.target as usize) {
        Some(hp) => (hp, 1.0),
        None => (hps().sum(), position.enemies.len() as f32),
    };
    let alive = hps().filter(|&hp| hp > 0.0).count() as f32;
    let mut numbers = Numbers::new();
    numbers.flags(1 << option.kind, KINDS);
    numbers.uncut(1.0, [kills >= alive, after <= 0.0, after >= number(player.hp)].map(f32::from));
    numbers.uncut(1.0, [kills, spare.min(1.0), spare.clamp(1.0, 3.0) - 1.0, targets - 1.0]);
    numbers.uncut(5.0, [exposure.max(0.0) - after.max(0.0), (-after).clamp(0.0, 10.0)]);
    numbers.uncut(10.0, [dealt, averted, after.max(0.0), (left - dealt).clamp(0.0, 30.0)]);
    // What taking it gives up, beside the best that the hand can do.
    let [saved, damage, both] =
        [option.best_saved, option.best_damage, option.best_both].map(number);
    let lost = number(player.best_both) - both;
    numbers.uncut(4.0, [number(player.best_saved) - saved]);
    numbers
        .uncut(8.0, [number(player.best_damage) - damage, lost, (left - damage).clamp(-8.0, 16.0)]);
    numbers.uncut(1.0, [lost <= 0.0, damage >= left, saved >= exposure].map(f32::from));
    numbers.values
}

/// Two sums: of the powers' embeddings, and of the same weighted by their amounts.
fn powers(position: &Position, owner: i32, at: usize, out: &mut dyn InputSink) {
    for power in position.powers.iter().map(PowerWords::read).filter(|it| it.owner == owner) {
        embed(out, at, POWER_TABLE, power.token, 1.0);
        embed(out, at + POWER_EMB, POWER_TABLE, power.token, root(power.amount));
    }
}

/// The difference between 1 and 2 of an amount matters most.
fn root(amount: i32) -> f32 {
    0.6 * number(amount).abs().sqrt().copysign(number(amount))
}
