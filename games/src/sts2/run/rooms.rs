//! Moving from room to room and from act to act, and the rooms that are soon told: chests and rest
//! sites.

use rand::RngExt;

use super::act::{Act, LAST_ACT};
use super::bags::Source;
use super::dice::Stream;
use super::events::Visit;
use super::fight::Prize;
use super::map::Shape;
use super::menu::Label;
use super::odds::{CHEST_GOLD, ancient_heal, cut_gold, roll_tier};
use super::offers::OpenOffer;
use super::rules::edit::Change;
use super::rules::effect::{Effect, gold};
use super::rules::offer::Odds;
use super::rules::relic::Moment;
use super::screen::{NodeKind, OptionKind, Place, ScreenKind};
use super::shop::Stock;
use super::tables::RunRelicId::*;
use super::tables::{EventId, RestId};
use super::tasks::Task;
use super::{RoomKind, Run};
use crate::sts2::tables::{CardId, EncounterId};

/// The unknown nodes that Dowsing waits for.
const DOWSING_NODES: u8 = 5;
pub const SPOILS_GOLD: i32 = 600;
const SPOILS_ACT: u8 = 2;

/// What lasts only until the next room.
#[derive(Clone, Debug, Default)]
pub struct Room {
    pub visit: Visit,
    pub stock: Stock,
    pub offer: Option<OpenOffer>,
    /// The actions taken at this rest site.
    rested: Vec<RestId>,
    /// Lasting Candy acts on the rewards of this room's fight.
    pub has_candy: bool,
    /// And Lava Lamp.
    pub is_unscathed: bool,
}

impl Run {
    /// The room is done with.
    pub(super) fn move_on(&mut self) {
        if self.room() != RoomKind::Boss {
            self.show_map();
        } else if let Some(boss) = self.act.second_boss.take() {
            self.act.boss = boss;
            self.enter(NodeKind::Boss, RoomKind::Boss);
        } else if self.act() == LAST_ACT {
            self.end(true);
        } else {
            let number = self.act() + 1;
            let has_map = number == SPOILS_ACT && self.hero.has_card(CardId::SPOILS_MAP);
            let shape = if has_map { Shape::Hourglass } else { Shape::Open };
            self.act = Act::new(number, self.ascension, shape, &self.dice);
            self.enter(NodeKind::Ancient, RoomKind::Ancient);
        }
    }

    fn show_map(&mut self) {
        let (map, here) = (&self.act.map, self.act.position);
        let can_fly = self.hero.relic(WINGED_BOOTS).is_some_and(|boots| !boots.is_spent());
        self.menu.open(ScreenKind::Map, None);
        for place in map.row(here.row + 1).filter(|place| can_fly || map.leads(here, place.col)) {
            let label = Label::named(OptionKind::Travel, map.kind(place).name());
            self.menu.add(Label { node: Some(place), ..label }, [Task::Travel(place)]);
        }
    }

    pub(super) fn travel(&mut self, place: Place) {
        if !self.act.map.leads(self.act.position, place.col) {
            self.hero.use_charge(WINGED_BOOTS);
        }
        self.act.position = place;
        let node = self.act.map.kind(place);
        let room = RoomKind::of(node).unwrap_or_else(|| self.reveal(place));
        self.enter(node, room);
    }

    /// What an unknown node turns out to hold.
    fn reveal(&mut self, place: Place) -> RoomKind {
        let is_all_events = self.act.is_golden || self.is_led_by_key();
        let map = &self.act.map;
        let is_near_shop = self.room() == RoomKind::Shop
            || map.children(place).all(|child| map.kind(child) == NodeKind::Shop);
        let is_open = |room| match room {
            _ if is_all_events => false,
            RoomKind::Monster => !self.hero.holds(JUZU_BRACELET),
            RoomKind::Shop => !is_near_shop,
            _ => true,
        };
        self.act.unknown_odds.roll(is_open, &mut self.act.unknown_dice)
    }

    pub(super) fn is_led_by_key(&self) -> bool {
        let repy = EventId::WAR_HISTORIAN_REPY;
        self.meets_all(repy.def().needs) && !self.seen_events.contains(&repy)
    }

    pub(super) fn enter(&mut self, node: NodeKind, room: RoomKind) {
        self.log.begin_floor(&self.hero, self.act.region.act(), node, room);
        self.room = Room::default();
        self.dice.start_room(Stream::Room, self.floor());
        // Each step from here on runs before the one above it.
        match room {
            RoomKind::Ancient => self.enter_ancient(),
            RoomKind::Monster => {
                let encounter = self.act.monsters.draw();
                self.await_fight(encounter, Odds::Monster);
            }
            RoomKind::Elite => {
                let encounter = self.act.elites.draw();
                self.await_fight(encounter, Odds::Elite);
            }
            RoomKind::Boss if self.act() == LAST_ACT => {
                self.tasks.push(Task::Fight(self.act.boss, Prize::Nothing));
            }
            RoomKind::Boss => self.await_fight(self.act.boss, Odds::Boss),
            RoomKind::Rest => {
                self.hero.relics.iter_mut().for_each(|relic| relic.is_armed = relic.is_tea_set());
                self.schedule([Task::Fire(Moment::EnteredRestSite), Task::ShowRestSite]);
            }
            RoomKind::Shop => self.enter_shop(),
            RoomKind::Treasure => self.tasks.push(Task::OpenChest),
            RoomKind::Event => self.enter_event(),
        }
        if node == NodeKind::Unknown {
            for place in self.hero.age_cards(CardId::DOWSING, DOWSING_NODES) {
                self.change_card(Change::Become(CardId::ABUNDANCE), place);
            }
            self.fire(Moment::EnteredUnknown);
        }
        self.fire(Moment::EnteredRoom);
    }

    fn await_fight(&mut self, encounter: EncounterId, odds: Odds) {
        self.tasks.push(Task::Fight(encounter, Prize::Usual(odds)));
    }

    fn enter_ancient(&mut self) {
        self.hero.hp += ancient_heal(self.hero.max_hp - self.hero.hp, self.ascension);
        self.log.here_mut().event = Some(self.act.ancient.name());
        self.dice.start_room(Stream::Ancient, self.act());
        self.tasks.push(Task::MeetAncient);
    }

    pub(super) fn open_chest(&mut self) {
        let is_first = !std::mem::replace(&mut self.has_opened_chest, true);
        if is_first && self.hero.holds(SILVER_CRUCIBLE) {
            return;
        }
        let found = cut_gold(self.dice.chests.random_range(CHEST_GOLD), self.ascension);
        self.log.here_mut().gold_offered = found;
        let tier = roll_tier(&mut self.dice.chests);
        let relic = self.bags.draw(Source::Chest, tier, self.floor());
        self.schedule([gold(found), Effect::Relic(relic)].map(Task::Do));
        let is_marked = self.act() == SPOILS_ACT && self.log.here().node == NodeKind::Treasure;
        let spoils = self.hero.cards().position(|card| card.id == CardId::SPOILS_MAP);
        if let Some(place) = spoils.filter(|_| is_marked) {
            self.hero.remove_card(place);
            self.gain_gold(SPOILS_GOLD);
        }
    }

    pub(super) fn show_rest_site(&mut self) {
        self.menu.open(ScreenKind::Rest, None);
        for &action in RestId::ALL {
            if !self.room.rested.contains(&action) && self.meets_all(action.def().needs) {
                self.menu.add(Label::named(OptionKind::Rest, action.name()), [Task::Rest(action)]);
            }
        }
        if !self.room.rested.is_empty() {
            self.menu.add_skip();
        }
    }

    pub(super) fn rest(&mut self, action: RestId) {
        self.room.rested.push(action);
        if self.hero.holds(MINIATURE_TENT) {
            self.tasks.push(Task::ShowRestSite);
        }
        self.tasks.push(Task::DoAll(action.def().effects));
    }
}
