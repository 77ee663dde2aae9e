//! The input rows of the run tower. Its "cards" are the items that options name, and its "enemies"
//! are routes. Every row starts with its plain numbers, scaled to about 1.

use anyhow::Result;
use deckhand_core::nn::ops::InputSink;
use deckhand_core::query::Query;
use deckhand_games::sts2::run::OptionKind;
use smallvec::SmallVec;

use super::words::{
    CardFacts, DeckWords, ItemWords, NODE_KINDS, OPTION_KINDS, OptionWords, Position, RelicWords,
    RouteWords, SCREEN_KINDS, read_item,
};
use super::{CHOICES, RUN_RELICS};
use crate::sts2::CARDS;
use crate::sts2::scorer::{CODE, Layout, Numbers, Part, Rows, embed, number, softened};
use crate::sts2::spire::{ENCHANTMENTS, POTIONS};

/// Of every table, so that items of any kind share their columns. What is offered and what is held
/// read the same rows, so the value's knowledge of a card reaches the choice of it.
const EMB: usize = 48;

const CARD_TABLE: usize = 0;
/// What a card's upgrade adds to it.
const UPGRADE_TABLE: usize = 1;
const RELIC_TABLE: usize = 2;
const POTION_TABLE: usize = 3;
const CHOICE_TABLE: usize = 4;
const ENCHANTMENT_TABLE: usize = 5;

const ITEM_NUMBERS: usize = 48;
const ROUTE_NUMBERS: usize = 40;
const STATE_NUMBERS: usize = 96;
const OPTION_NUMBERS: usize = 40;

pub(super) struct RunTower;

impl Layout for RunTower {
    const PREFIX: &str = "run.";
    const TABLES: &[(&str, usize, usize)] = &[
        ("run.card_emb.weight", CARDS, EMB),
        ("run.upgrade_emb.weight", CARDS, EMB),
        ("run.relic_emb.weight", RUN_RELICS, EMB),
        ("run.potion_emb.weight", POTIONS, EMB),
        ("run.choice_emb.weight", CHOICES, EMB),
        ("run.enchantment_emb.weight", ENCHANTMENTS, EMB),
    ];
    const WIDTHS: [usize; 4] = [
        ITEM_NUMBERS + EMB,
        ROUTE_NUMBERS,
        STATE_NUMBERS + 2 * CODE + 4 * EMB,
        OPTION_NUMBERS + 3 * CODE,
    ];
    const NUMBERS: [usize; 4] = [ITEM_NUMBERS, ROUTE_NUMBERS, STATE_NUMBERS, OPTION_NUMBERS];

    fn write(query: &Query, rows: &mut impl Rows) -> Result<()> {
        let position = &Position::read(&query.observation)?;
        let items: SmallVec<[usize; 32]> = (position.items.iter().map(read_item))
            .map(|(words, facts)| rows.push(Part::Card, &|out| item(words, facts, out)))
            .collect();
        let routes: SmallVec<[usize; 8]> = (position.routes.iter().map(RouteWords::read))
            .map(|words| rows.push(Part::Enemy, &|out| out.put(0, &route_numbers(words))))
            .collect();
        let context = rows.push(Part::State, &|out| state(position, &items, routes[0], out));
        for &place in query.menu.options() {
            let option = OptionWords::read(&position.options[place as usize]);
            let own = &items[option.first_item as usize..][..option.items as usize];
            rows.push(Part::Option, &|out| {
                out.put(0, &option_numbers(position, option));
                for &item in own {
                    out.embed(
                        OPTION_NUMBERS,
                        Self::table(Part::Card),
                        item,
                        1.0 / own.len() as f32,
                    );
                }
                let route = routes[option.route as usize];
                out.embed(OPTION_NUMBERS + CODE, Self::table(Part::Enemy), route, 1.0);
                out.embed(OPTION_NUMBERS + 2 * CODE, Self::table(Part::State), context, 1.0);
            });
        }
        Ok(())
    }
}

fn item(item: ItemWords, facts: CardFacts, out: &mut dyn InputSink) {
    let mut numbers = Numbers::<ITEM_NUMBERS>::new();
    numbers.flags(1 << item.kind, OPTION_KINDS);
    card_numbers(facts, 1.0, &mut numbers);
    numbers.uncut(1.0, [1, 2, 3].map(|copies| (item.copies >= copies).into()));
    out.put(0, &numbers.values);
    let upgrade = match item.kind == OptionKind::UpgradeCard as i32 {
        true => 2.0,
        false => number(facts.upgraded),
    };
    embed(out, ITEM_NUMBERS, UPGRADE_TABLE, item.card, upgrade);
    for (table, token) in [
        (CARD_TABLE, item.card),
        (ENCHANTMENT_TABLE, item.enchantment),
        (RELIC_TABLE, item.relic),
        (POTION_TABLE, item.potion),
        (CHOICE_TABLE, item.choice),
    ] {
        embed(out, ITEM_NUMBERS, table, token, 2.0);
    }
}

/// 19 numbers, for about this many cards.
#[inline(always)]
fn card_numbers<const N: usize>(it: CardFacts, cards: f32, numbers: &mut Numbers<N>) {
    let counts = [it.attacks, it.skills, it.powers, it.upgraded, it.starters, it.free];
    numbers.uncut(cards, counts.map(number));
    numbers.uncut(cards, [it.exhausting, it.sly, it.weak, it.vulnerable].map(number));
    numbers.uncut(cards, [it.discard, it.energy].map(number));
    numbers.uncut(2.0 * cards, [it.cards, it.cost, it.draw, it.shivs].map(number));
    numbers.uncut(5.0 * cards, [number(it.poison)]);
    numbers.uncut(10.0 * cards, [it.damage, it.block].map(number));
}

fn route_numbers(it: RouteWords) -> [f32; ROUTE_NUMBERS] {
    let mut numbers = Numbers::new();
    numbers.flags(it.kind, NODE_KINDS);
    numbers.flags(it.next, NODE_KINDS);
    numbers.uncut(
        2.0,
        [it.least_elites, it.most_elites, it.least_rests, it.most_rests, it.safety].map(number),
    );
    numbers.uncut(1.0, [it.least_shops, it.most_shops, it.unrested_elites].map(number));
    numbers.uncut(
        3.0,
        [it.least_monsters, it.most_monsters, it.least_unknowns, it.most_unknowns].map(number),
    );
    numbers.uncut(3.0, [it.unrested_fights, it.riches].map(number));
    numbers.uncut(5.0, [it.to_rest, it.to_shop, it.to_elite, it.calm, it.rooms].map(number));
    numbers.values
}

fn state(position: &Position, items: &[usize], route: usize, out: &mut dyn InputSink) {
    out.put(0, &state_numbers(position));
    let (run, mut at) = (&position.run, STATE_NUMBERS);
    for &item in items {
        out.embed(at, RunTower::table(Part::Card), item, 0.5 / items.len() as f32);
    }
    out.embed(at + CODE, RunTower::table(Part::Enemy), route, 0.7);
    at += 2 * CODE;
    for card in position.deck.iter().map(DeckWords::read) {
        // A second copy adds less than the first.
        let weight = 0.5 * number(card.copies).abs().powf(0.8);
        embed(out, at, CARD_TABLE, card.token, weight);
        embed(out, at, UPGRADE_TABLE, card.token, 0.25 * number(card.upgraded));
    }
    position.enchantments.iter().for_each(|&[token]| embed(out, at, ENCHANTMENT_TABLE, token, 0.2));
    at += EMB;
    // Games differ in the counters that they show, so those count for little.
    for RelicWords { token, counter } in position.relics.iter().map(RelicWords::read) {
        embed(out, at, RELIC_TABLE, token, 0.5 + 0.05 * softened(counter));
    }
    at += EMB;
    position.potions.iter().for_each(|&[token]| embed(out, at, POTION_TABLE, token, 0.5));
    at += EMB;
    embed(out, at, CHOICE_TABLE, run.boss, 1.0);
    embed(out, at, CHOICE_TABLE, run.event, 0.5);
    embed(out, at, POTION_TABLE, run.potion, 1.0);
    embed(out, at, ENCHANTMENT_TABLE, run.enchantment, 1.0);
}

fn state_numbers(position: &Position) -> [f32; STATE_NUMBERS] {
    let (run, totals) = (&position.run, position.totals);
    let [hp, max_hp, gold, floor, row] =
        [run.hp, run.max_hp, run.gold, run.floor, run.row].map(number);
    let rooms = position.routes.first().map_or(0, |it| RouteWords::read(it).rooms);
    let (potions, relics) = (position.potions.len() as f32, position.relics.len() as f32);
    let junk = [totals.attacks, totals.skills, totals.powers]
        .into_iter()
        .fold(number(totals.cards), |rest, count| rest - number(count));
    let mut numbers = Numbers::new();
    numbers.flags(1 << run.kind, SCREEN_KINDS);
    numbers.uncut(1.0, [1, 2, 3].map(|act| (run.act == act).into()));
    numbers.uncut(2.0, [1, 2, 3, 4, 5, 6, 7].map(|level| (run.ascension >= level).into()));
    numbers.uncut(1.0, [8, 9, 10].map(|level| (run.ascension >= level).into()));
    numbers.uncut(1.0, [0, 1, 3].map(|left| (rooms <= left).into()));
    // Past an act's boss, nothing that was ahead matters, and HP is about to be restored.
    let is_past_boss = rooms == 0 && position.run.row > last_row(run.act);
    numbers.uncut(1.0, [is_past_boss.into(), 2.0 * hp / max_hp.max(1.0)]);
    numbers.uncut(20.0, [floor, hp.min(20.0), (hp - 20.0).clamp(0.0, 20.0), max_hp - hp]);
    numbers.uncut(30.0, [hp, max_hp - 70.0]);
    numbers.uncut(8.0, [row, number(rooms), relics]);
    numbers.uncut(100.0, [gold.min(100.0), gold.min(300.0), gold / 4.0]);
    numbers.uncut(2.0, [potions, number(run.potion_slots) - potions, junk]);
    card_numbers(totals, 8.0, &mut numbers);
    // The same for a mean hand.
    card_numbers(totals, (number(totals.cards) / 3.0).max(1.0), &mut numbers);
    numbers.values
}

/// Of an act's usual map, whose boss comes next.
fn last_row(act: i32) -> i32 {
    16 - act.clamp(1, 3)
}

fn option_numbers(position: &Position, it: OptionWords) -> [f32; OPTION_NUMBERS] {
    let run = &position.run;
    let [hp, max_hp, gold, price] = [run.hp, run.max_hp, run.gold, it.price].map(number);
    let hp_after = (hp + number(it.hp)).min(max_hp);
    let mut numbers = Numbers::new();
    numbers.flags(1 << it.kind, OPTION_KINDS);
    numbers.uncut(100.0, [price, (gold - price).min(200.0), number(it.gold)]);
    numbers.uncut(10.0, [hp_after - hp, number(it.max_hp), hp_after.min(20.0)]);
    numbers.uncut(1.0, [it.cards, it.curses, it.removals, it.upgrades, it.transforms].map(number));
    numbers.uncut(1.0, [it.enchantments, it.relics, it.potions, it.fights].map(number));
    numbers.values
}
