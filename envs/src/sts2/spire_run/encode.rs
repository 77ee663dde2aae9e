//! Writing a screen as the words of the run tower.

use anyhow::{Result, ensure};
use deckhand_core::query::{MAX_OPTIONS, Menu, Query};
use deckhand_core::vocabulary::Tokenizer;
use deckhand_games::sts2::forecast::Forecast;
use deckhand_games::sts2::lookup;
use deckhand_games::sts2::marks::MarkedId;
use deckhand_games::sts2::run::{
    self, MapNode, NodeKind, OptionKind, Outline, Routes, RunOption, Screen, ScreenKind,
};
use deckhand_games::sts2::state::{Player, State};

use super::ahead::summarise;
use super::words::{
    CardFacts, DeckWords, ITEM_WORDS, ItemWords, MARKER, MAX_BUNDLE, MAX_ITEMS, MAX_ROUTES,
    OptionWords, RelicWords, RouteWords, RunWords,
};
use super::{CHOICES, RUN_RELICS, plays_runs};
use crate::sts2::CARDS;
use crate::sts2::heads::RUN;
use crate::sts2::observation::MAX_POOL;
use crate::sts2::spire::{ENCHANTMENTS, POTIONS};

/// The screen as `spire-run` takes it. The menu's places are those of the screen's options; any
/// past [`MAX_OPTIONS`] are left out. Fails if there is none.
pub fn query(screen: &Screen, tokens: &mut Tokenizer) -> Result<Query> {
    ensure!(
        plays_runs(tokens.vocabulary),
        "this model only fights; `--whole-runs` trains one that plays runs"
    );
    let offered = screen.options.len().min(MAX_OPTIONS);
    let menu = Menu::one_of((0..offered as u32).collect())?;
    let pools = [screen.run.deck.len(), screen.run.relics.len()];
    let beyond: usize = pools.iter().map(|size| size.saturating_sub(MAX_POOL)).sum();
    tokens.gaps.left_out += (screen.options.len() - offered + beyond) as u32;

    // Cards are judged as they would be on a first turn, with no power and no relic.
    let player = Player { energy: 3, ..Player::default() };
    let blank = State { player, ..State::default() };
    let forecast = Forecast::new(&blank);
    let mut out = Writer { words: Vec::with_capacity(512), tokens, screen, forecast };
    out.words.push(MARKER);
    out.run();
    out.deck();
    out.belongings();
    out.options(&screen.options[..offered]);
    Ok(Query { observation: out.words, head: RUN, menu })
}

struct Writer<'a, 'b> {
    words: Vec<i32>,
    tokens: &'a mut Tokenizer<'b>,
    screen: &'a Screen,
    forecast: Forecast<'a>,
}

impl Writer<'_, '_> {
    fn run(&mut self) {
        let Screen { kind, subject, run, .. } = self.screen;
        let mut words = RunWords {
            kind: *kind as i32,
            ascension: run.ascension.into(),
            act: run.act.into(),
            floor: run.floor.into(),
            row: run.position.map_or(0, |place| place.row.into()),
            hp: run.hp,
            max_hp: run.max_hp,
            gold: run.gold,
            potion_slots: run.potion_slots.into(),
            boss: self.token(CHOICES, run.boss.as_deref()),
            ..RunWords::default()
        };
        match kind {
            ScreenKind::Event => words.event = self.token(CHOICES, subject.as_deref()),
            ScreenKind::Potion => words.potion = self.token(POTIONS, subject.as_deref()),
            ScreenKind::Deck => words.enchantment = self.token(ENCHANTMENTS, subject.as_deref()),
            _ => {}
        }
        self.words.extend(words.words());
    }

    /// Its totals, its cards and its enchantments, sorted so that no game's order shows.
    fn deck(&mut self) {
        let (mut totals, mut cards, mut enchantments) = ([0; CardFacts::WORDS], vec![], vec![]);
        for id in self.screen.run.deck.iter().take(MAX_POOL) {
            totals.iter_mut().zip(self.facts(id).words()).for_each(|(sum, it)| *sum += it);
            let marked = MarkedId::read(id);
            let (token, upgraded) = (self.tokens.token(CARDS, marked.id), marked.is_upgraded);
            cards.push(DeckWords { token, copies: 1, upgraded: upgraded.into() });
            enchantments.extend(marked.enchantment.map(|id| [self.tokens.token(ENCHANTMENTS, id)]));
        }
        cards.sort_unstable_by_key(|card| card.token);
        cards.dedup_by(|card, kept| {
            let is_copy = card.token == kept.token;
            if is_copy {
                kept.copies += 1;
                kept.upgraded += card.upgraded;
            }
            is_copy
        });
        enchantments.sort_unstable();
        self.words.extend(totals);
        self.list(cards.into_iter().map(DeckWords::words).collect());
        self.list(enchantments);
    }

    fn belongings(&mut self) {
        let run = &self.screen.run;
        let relics = run.relics.iter().take(MAX_POOL).map(|relic| {
            let token = self.tokens.token(RUN_RELICS, &relic.id);
            RelicWords { token, counter: relic.counter }.words()
        });
        let relics = relics.collect();
        self.list(relics);
        let potions = run.potions.iter().take(MAX_POOL).map(|id| [self.tokens.token(POTIONS, id)]);
        let potions = potions.collect();
        self.list(potions);
    }

    /// The items, the routes and then the options themselves.
    fn options(&mut self, options: &[RunOption]) {
        let run = &self.screen.run;
        // Games differ in whether their maps have the boss.
        let is_room = |node: &&MapNode| node.kind != NodeKind::Boss;
        let rooms: Vec<_>;
        let map = if run.map.iter().all(|node| is_room(&node)) {
            &run.map[..]
        } else {
            rooms = run.map.iter().filter(is_room).cloned().collect();
            &rooms
        };
        let ahead = Routes::new(map, |kind, next| summarise(Some(kind), next));
        let mut routes = vec![summarise(None, &ahead.after(map, run.position))];
        let (mut items, mut described) = (Vec::new(), Vec::new());
        for option in options {
            let first_item = items.len();
            items.extend(self.items(option).into_iter().take(MAX_ITEMS - first_item));
            let is_routed = option.kind == OptionKind::Travel && routes.len() < MAX_ROUTES;
            if is_routed {
                let alone = || summarise(option.id.as_deref().and_then(NodeKind::parse), &[]);
                let known = option.node.and_then(|node| ahead.at(node)).copied();
                routes.push(known.unwrap_or_else(alone));
            }
            let words = OptionWords {
                kind: option.kind as i32,
                price: option.price,
                first_item: first_item as i32,
                items: (items.len() - first_item) as i32,
                route: if is_routed { routes.len() as i32 - 1 } else { 0 },
                ..outlined(run::outline(self.screen, option))
            };
            described.push(words.words());
        }
        self.list(items);
        self.list(routes.into_iter().map(RouteWords::words).collect());
        self.list(described);
    }

    fn items(&mut self, option: &RunOption) -> Vec<[i32; ITEM_WORDS]> {
        let (id, blank) = (option.id.as_deref(), CardFacts::default());
        let item = ItemWords { kind: option.kind as i32, ..ItemWords::default() };
        let own = match option.kind {
            OptionKind::Skip | OptionKind::Travel | OptionKind::BuyRemoval => None,
            OptionKind::TakeRelic => {
                Some((ItemWords { relic: self.token(RUN_RELICS, id), ..item }, blank))
            }
            OptionKind::TakePotion | OptionKind::DiscardPotion => {
                Some((ItemWords { potion: self.token(POTIONS, id), ..item }, blank))
            }
            OptionKind::Rest | OptionKind::Act => {
                // Events share keys such as LEAVE.
                let is_event = self.screen.kind == ScreenKind::Event;
                let event = self.screen.subject.as_deref().filter(|_| is_event);
                let key = event.zip(id).map(|(event, key)| format!("{event}/{key}"));
                let choice = self.token(CHOICES, key.as_deref().or(id));
                Some((ItemWords { choice, ..item }, blank))
            }
            _ => id.map(|id| self.card(item, id)),
        };
        let cards = option.cards.iter().map(|id| self.card(item, id));
        let joined = |(item, facts): (ItemWords, CardFacts)| {
            let mut words = item.words().into_iter().chain(facts.words());
            std::array::from_fn(|_| words.next().unwrap_or(0))
        };
        own.into_iter().chain(cards).take(MAX_BUNDLE).map(joined).collect()
    }

    fn card(&mut self, item: ItemWords, id: &str) -> (ItemWords, CardFacts) {
        let marked = MarkedId::read(id);
        let held = self.screen.run.deck.iter().filter(|it| MarkedId::read(it).id == marked.id);
        let item = ItemWords {
            copies: held.count() as i32,
            card: self.tokens.token(CARDS, marked.id),
            enchantment: self.token(ENCHANTMENTS, marked.enchantment),
            ..item
        };
        (item, self.facts(id))
    }

    fn facts(&self, id: &str) -> CardFacts {
        let Some(card) = lookup::card(id) else {
            return CardFacts { cards: 1, ..CardFacts::default() };
        };
        let printed = self.forecast.card(&card);
        CardFacts {
            cards: 1,
            attacks: card.is_attack.into(),
            skills: card.is_skill.into(),
            powers: card.is_power.into(),
            upgraded: card.upgraded.into(),
            starters: MarkedId::read(id).id.ends_with("_SILENT").into(),
            free: (card.cost == 0 && !card.x_cost).into(),
            exhausting: card.exhaust.into(),
            sly: card.sly.into(),
            cost: card.cost.max(0),
            damage: printed.damage * printed.hits,
            block: printed.block,
            poison: printed.poison,
            weak: printed.weak,
            vulnerable: printed.vulnerable,
            draw: printed.draw,
            discard: printed.discard,
            energy: printed.energy,
            shivs: printed.shivs,
        }
    }

    fn token(&mut self, list: usize, id: Option<&str>) -> i32 {
        id.map_or(0, |id| self.tokens.token(list, id))
    }

    fn list<const N: usize>(&mut self, records: Vec<[i32; N]>) {
        self.words.push(records.len() as i32);
        self.words.extend(records.as_flattened());
    }
}

fn outlined(it: Outline) -> OptionWords {
    OptionWords {
        hp: it.hp,
        max_hp: it.max_hp,
        gold: it.gold,
        cards: it.cards,
        curses: it.curses,
        removals: it.removals,
        upgrades: it.upgrades,
        transforms: it.transforms,
        enchantments: it.enchantments,
        relics: it.relics,
        potions: it.potions,
        fights: it.fights,
        ..OptionWords::default()
    }
}
