//! Where the run stands: what the latest message says, laid over what earlier ones did.

use deckhand_games::sts2::marks::MarkedId;
use deckhand_games::sts2::run::{OptionKind, Place, Run, RunOption, RunState, Screen, ScreenKind};
use deckhand_games::sts2::state::{Id, State};
use serde_json::Value;

use super::Menu;
use super::errands::Errand;
use super::layout::{Layout, Room};
use super::map::Chart;
use super::visit::Visit;
use crate::source::mods::fields::{Fields, HP};
use crate::source::mods::{Format, cards, entities, marks, potions};

/// The floor of each act's Ancient.
const FIRST_FLOORS: [u8; 3] = [1, 18, 34];
const LAST_BOSS_FLOOR: u8 = 48;
const MAX_ASCENSION: u8 = 10;
const MAX_RELICS: usize = 256;
const MAX_DECK: usize = 1024;
/// For mods that do not count the slots.
const EXTRA_SLOTS: [(&str, u8); 3] =
    [("POTION_BELT", 2), ("ALCHEMICAL_COFFER", 4), ("PHIAL_HOLSTER", 1)];
/// Relics add these to a fight before its first move.
const NOT_OF_THE_DECK: [&str; 4] = ["SHIV", "DAZED", "SOOT", "LUMINESCE"];

pub(in crate::source::mods) struct Journal {
    /// Without the map and the position, which are the chart's.
    pub(super) state: RunState,
    /// A simulated run at its start. It stands in for what a mod has yet to show.
    typical: RunState,
    pub(super) chart: Chart,
    pub(super) visit: Visit,
    /// The last fight was won, and was against a boss of the last act.
    pub has_won: bool,
    is_over: bool,
}

impl Journal {
    /// `ascension` holds until a mod says otherwise.
    pub fn new(ascension: u8) -> Self {
        let typical = Run::new(0, ascension.min(MAX_ASCENSION)).map(|run| run.state());
        let typical = typical.unwrap_or_default();
        let mut state = typical.clone();
        (state.floor, state.boss) = (0, None);
        let (chart, visit) = Default::default();
        Self { state, typical, chart, visit, has_won: false, is_over: false }
    }

    pub fn floor(&self) -> u8 {
        self.state.floor
    }

    pub fn deck(&self) -> &[Id] {
        &self.state.deck
    }

    /// The deck as it was before a choice that the game did not take.
    pub fn put_back(&mut self, deck: Vec<Id>) {
        self.state.deck = deck;
    }

    pub(super) fn holds(&self, relic: &str) -> bool {
        self.state.relics.iter().any(|held| held.id == relic)
    }

    pub(super) fn has_room_for_a_potion(&self) -> bool {
        self.state.potions.len() < self.state.potion_slots.into() && !self.holds("SOZU")
    }

    pub fn is_at_last_boss(&self) -> bool {
        self.state.act == 3 && (self.visit.is_boss || self.state.floor >= LAST_BOSS_FLOOR)
    }

    /// Returns false if the run was known to be over.
    pub fn end(&mut self) -> bool {
        !std::mem::replace(&mut self.is_over, true)
    }

    /// Takes a message from within a run. While cards are being picked, the deck stays as our picks
    /// have left it.
    pub fn observe(&mut self, format: Format, message: &Value, is_picking: bool) {
        let layout = Layout::new(format, message);
        let (act, floor) = self.place_in(&layout);
        let ascension = small(layout.run.number("ascension")).unwrap_or(self.state.ascension);
        if self.is_over || (floor <= 1 && self.floor() > 1) || ascension != self.state.ascension {
            *self = Self::new(ascension);
            self.state.ascension = ascension;
        }
        if act != self.state.act && self.floor() > 0 {
            self.chart.begin_act(floor);
            self.state.boss = None;
        } else if floor == 1 {
            self.chart.stand_at(Place::default(), floor);
        }
        if floor != self.floor() {
            self.chart.climb_to(floor, &layout);
            self.visit = Visit::default();
        }
        (self.state.act, self.state.floor) = (act, floor);
        self.chart.read(if layout.room == Room::Map { layout.body } else { layout.root }, floor);
        self.visit.is_boss |= layout.name == "boss" || layout.run["room_type"] == "Boss";
        let bosses = [
            layout.run.text("boss_id"),
            layout.root.text("boss_encounter_id"),
            layout.run["boss"].text("id"),
            layout.body["boss"].text("id"),
        ];
        if let Some(boss) = bosses.into_iter().find(|id| !id.is_empty()) {
            self.state.boss = Some(boss.to_owned().into());
        }
        self.read_player(&layout, is_picking);
    }

    /// Whether sts2-cli should be asked for the map, which it sends with no screen.
    pub fn wants_map(&self, message: &Value) -> bool {
        self.chart.nodes.is_empty() || Layout::new(Format::Cli, message).room == Room::Map
    }

    pub fn read_map(&mut self, reply: &Value) {
        self.chart.read(reply, self.state.floor);
    }

    /// The act and the floor.
    fn place_in(&self, Layout { format, root, run, .. }: &Layout) -> (u8, u8) {
        // STS2-Agent's `act_id` counts from 0.
        let act = run.number("act").or(root.number("act"));
        let act = small(act.or(run.number("act_id").map(|id| id.saturating_add(1))));
        let act = act.map(|act| act.clamp(1, 3));
        let Some(floor) = small(run.number("floor")) else {
            return (act.unwrap_or(self.state.act), self.floor());
        };
        let by_floor = FIRST_FLOORS.iter().filter(|&&first| floor >= first).count().max(1);
        let act = act.unwrap_or(by_floor as u8);
        // sts2-cli counts the floors of each act from 1.
        let first = FIRST_FLOORS[usize::from(act) - 1];
        (act, if *format == Format::Cli && floor < first { floor + first - 1 } else { floor })
    }

    fn read_player(&mut self, Layout { format, player, root, .. }: &Layout, is_picking: bool) {
        let state = &mut self.state;
        // In a fight, the TCP bridge has HP in an object of its own.
        let number = |keys| player.number(keys).or(root["player"].number(keys));
        state.hp = number(HP).unwrap_or(state.hp);
        state.max_hp = number("max_hp run_max_hp").unwrap_or(state.max_hp);
        state.gold = number("gold").unwrap_or(state.gold);
        let deck = player.list(cards::DECK);
        if !deck.is_empty() && !is_picking {
            state.deck = cards::pile(deck, player.text("character character_id"));
        }
        let belt = player.any("potions potion_slots");
        state.potions = potions::held(belt).unwrap_or(std::mem::take(&mut state.potions));
        if let Some(listed) = player["relics"].as_array() {
            let relics = entities::relics(&listed[..listed.len().min(MAX_RELICS)]);
            let before = std::mem::replace(&mut state.relics, relics);
            let is_new = |id: &&Id| before.iter().all(|old| old.id != **id);
            let newest = state.relics.last().map(|relic| &relic.id).filter(is_new);
            let errand = newest.and_then(|id| Errand::of_relic(id, state));
            if let Some(errand) = errand {
                self.visit.errands = vec![errand];
            }
        }
        let counted = match belt.as_array() {
            Some(slots) if *format == Format::Agent => slots.len().try_into().ok(),
            _ => small(player.number("max_potion_slots")),
        };
        let extra = EXTRA_SLOTS.iter().filter(|(relic, _)| self.holds(relic)).map(|it| it.1);
        self.state.potion_slots = counted.unwrap_or(self.typical.potion_slots + extra.sum::<u8>());
    }

    /// At the start of a fight, the hand and the piles are the deck. That is all that STS2MCP ever
    /// shows of it, and without enchantments, so those that we know of are put back.
    pub fn begin_fight(&mut self, format: Format, fight: &State) {
        (self.visit.has_fought, self.has_won) = (true, false);
        self.visit.errands.clear();
        if format != Format::Mcp || fight.turn > 1 || fight.draw_pile.is_empty() {
            return;
        }
        let hand = fight.hand.iter().map(cards::full_id);
        let all = hand.chain(fight.draw_pile.iter().chain(&fight.discard_pile).cloned());
        let mut deck: Vec<_> =
            all.filter(|id| !NOT_OF_THE_DECK.contains(&marks::strip(id))).collect();
        deck.truncate(MAX_DECK);
        for known in &self.state.deck {
            let mut plain = MarkedId::read(known);
            if plain.enchantment.take().is_some() {
                let plain = plain.to_string();
                if let Some(id) = deck.iter_mut().find(|id| **id == plain) {
                    id.clone_from(known);
                }
            }
        }
        self.state.deck = deck;
    }

    pub fn skipped_reward(&mut self) {
        self.visit.rewards.has_skipped_cards = true;
    }

    /// A menu as the model takes it.
    pub fn screen(&self, menu: &Menu) -> Screen {
        let mut run = self.state.clone();
        (run.map, run.position) = (self.chart.nodes.clone(), self.chart.position);
        // Two mods show the map only once the Ancient has been left, and a model has never chosen
        // without one.
        if run.map.is_empty() && run.position.is_none() && menu.kind != ScreenKind::Map {
            run.map = self.typical.map.clone();
        }
        let options = menu.entries.iter().map(|(option, _)| option.clone());
        let mut screen = Screen::new(menu.kind, run, options.collect());
        screen.subject.clone_from(&menu.subject);
        screen
    }

    /// A person or a rule will choose, and we will not be told what.
    pub fn passed_on(&mut self, screen: &Screen) {
        if !matches!(screen.kind, ScreenKind::Deck | ScreenKind::CardReward) {
            let errands = screen.options.iter().filter_map(|option| Errand::of(screen, option));
            self.visit.errands = errands.collect();
        }
    }

    /// Our answer to a menu needs no command of its own, or is left to the rule.
    pub fn leave(&mut self, kind: ScreenKind) {
        match kind {
            ScreenKind::Potion => self.visit.rewards.potions += 1,
            ScreenKind::Shop | ScreenKind::Event => self.visit.has_left_shop = true,
            _ => {}
        }
    }

    pub fn sent(&mut self, command: &Value) {
        self.visit.pages.note(command);
    }

    /// Notes our choice, and what it does to the deck.
    pub fn chose(&mut self, screen: &Screen, option: &RunOption) {
        let visit = &mut self.visit;
        match (screen.kind, option.kind) {
            (ScreenKind::Map, _) => self.chart.heading = option.node,
            (ScreenKind::Shop, OptionKind::BuyRemoval) => visit.has_removed = true,
            (ScreenKind::Rest, _) => visit.has_rested = true,
            _ => {}
        }
        if !matches!(screen.kind, ScreenKind::Deck | ScreenKind::CardReward) {
            visit.errands = Errand::of(screen, option).into_iter().collect();
        }
        let (deck, id) = (&mut self.state.deck, option.id.clone().unwrap_or_default());
        // A prompt may show fewer marks than the deck does.
        let alike = || deck.iter().position(|held| marks::strip(held) == marks::strip(&id));
        let held = deck.iter().position(|held| *held == id).or_else(alike);
        match (option.kind, held) {
            _ if deck.len() >= MAX_DECK => {}
            (OptionKind::TakeCard | OptionKind::CopyCard, _) => deck.push(id),
            (OptionKind::TakeBundle, _) => deck.extend(option.cards.iter().cloned()),
            (OptionKind::RemoveCard | OptionKind::TransformCard, Some(at)) => drop(deck.remove(at)),
            (OptionKind::UpgradeCard | OptionKind::EnchantCard, Some(at)) => {
                let mut marked = MarkedId::read(&deck[at]);
                marked.is_upgraded |= option.kind == OptionKind::UpgradeCard;
                marked.enchantment = screen.subject.as_deref().or(marked.enchantment);
                deck[at] = marked.to_string().into();
            }
            _ => {}
        }
    }
}

fn small(number: Option<i32>) -> Option<u8> {
    number?.try_into().ok()
}
