//! Every floor of three recorded runs, played again by the simulator.
//!
//! A floor passes if its room, encounter, event and goods are ones that the rules allow there, and
//! if on some seed the recorded choices lead to the recorded offer, gold and HP. Fights are won by
//! fiat, so their HP is not compared. The Silent's deck stands in for other characters'.

use super::super::map::{ANCIENT, Map};
use super::super::odds::UnknownOdds;
use super::super::tables::AncientId;
use super::maps::{place_of, read_map};
use super::*;
use crate::sts2::rules::encounter::Suite;

/// Neow's rarest offer comes once in 4,800.
pub const SEEDS: u64 = 30_000;

pub struct Replay {
    pub run: Run,
    pub is_silent: bool,
    map: Option<Map>,
    /// The nodes that the player could be on.
    places: Vec<Place>,
    /// Every relic that has left the main bag.
    pub shown: Vec<RunRelicId>,
}

/// The floors that are refused, each with the reason.
fn refusals(recording: &Value) -> Vec<(i32, &'static str)> {
    let mut run = Run::new(0, number(&recording["ascension"]) as u8).unwrap();
    run.log = Log::default();
    let first = &recording["acts"][0]["floors"][0];
    (run.hero.hp, run.hero.max_hp) = (0, number(&first["hp_healed"]));
    let is_silent = recording["character"] == "SILENT";
    let mut replay = Replay { run, is_silent, map: None, places: Vec::new(), shown: Vec::new() };
    let mut refused = Vec::new();
    for act in list(&recording["acts"]) {
        replay.begin_act(act);
        for (row, floor) in (0..).zip(list(&act["floors"])) {
            let verdict = replay.step(row, floor, &act["path"][usize::from(row)]);
            refused.extend(verdict.err().map(|fault| (number(&floor["floor"]), fault)));
            replay.adopt(floor);
        }
        refused.extend(replay.judge_odds(&act["at_end"]).err().map(|fault| (0, fault)));
    }
    refused
}

/// An act of this region, on some seed.
pub fn act_in(region: Region, ascension: u8) -> Act {
    let acts = (0..).map(|seed| Act::new(region.act(), ascension, Shape::Open, &Dice::new(seed)));
    acts.into_iter().find(|act| act.region == region).unwrap()
}

pub fn judge_ancient(run: &mut Run, id: &str) -> Verdict {
    run.act.ancient = AncientId::parse(id).ok_or("ancient")?;
    ensure(run.act.ancient.def().act.map_or(run.act() > 1, |act| act == run.act()), "ancient")
}

/// Also lines the event up as the next. The run is still on the floor before it.
pub fn judge_event(run: &mut Run, id: &str) -> Verdict {
    let event = EventId::parse(id).ok_or("event")?;
    run.act.events = vec![event];
    let mut there = run.clone();
    there.log.begin_floor(&run.hero, run.act(), NodeKind::Unknown, RoomKind::Event);
    let is_drawn = event.def().regions.contains(&run.act.region) || there.is_led_by_key();
    let is_fresh = !run.seen_events.contains(&event);
    ensure(is_drawn && is_fresh && there.meets_all(event.def().needs), "event")
}

pub fn field<'a>(items: &'a Value, key: &str) -> Vec<&'a str> {
    list(items).iter().map(|item| text(&item[key])).collect()
}

impl Replay {
    fn begin_act(&mut self, act: &Value) {
        self.run.act = act_in(region_of(&act["act"]), self.run.ascension);
        self.map = act["map"].is_array().then(|| read_map(&act["map"]));
        self.places = vec![ANCIENT];
    }

    /// Enters the floor whatever the verdict, so that those after it are judged on their own.
    fn step(&mut self, row: u8, floor: &Value, walked: &Value) -> Verdict {
        let (node, first) = (node_of(&floor["node"]), &floor["rooms"][0]);
        let room = match node {
            NodeKind::Ancient => RoomKind::Ancient,
            _ => RoomKind::parse(text(&first["room_type"]).trim_end_matches("_site")).unwrap(),
        };
        let verdicts = [
            ensure(number(&floor["floor"]) == i32::from(self.run.floor()) + 1, "number"),
            self.judge_node(row, node, walked),
            self.judge_room(node, room, text(&first["model_id"])),
            self.judge_relics(room, floor),
            self.judge_cards(room, floor),
        ];
        let played = match room {
            RoomKind::Shop => self.judge_shop(floor),
            _ => self.play(node, room, floor),
        };
        if room == RoomKind::Shop || played.is_err() {
            self.run.log.begin_floor(&self.run.hero, self.run.act.region.act(), node, room);
        }
        verdicts.into_iter().collect::<Verdict>().and(played)
    }

    fn judge_node(&mut self, row: u8, node: NodeKind, walked: &Value) -> Verdict {
        let Some(map) = self.map.as_ref().filter(|_| row > 0) else {
            let map = Map::blank(self.run.act.region.layout().rows);
            let is_room = (1..map.boss().row).contains(&row);
            let place = Place { row, ..ANCIENT };
            return ensure(
                if is_room { map.allows(place, node) } else { map.kind(place) == node },
                "node",
            );
        };
        let can_fly = self.run.hero.holds(RunRelicId::WINGED_BOOTS);
        let is_reached = |to: &Place| {
            let is_joined = can_fly || self.places.iter().any(|&from| map.leads(from, to.col));
            is_joined && map.kind(*to) == node && (walked.is_null() || place_of(walked) == *to)
        };
        let reached: Vec<_> = map.row(row).filter(is_reached).collect();
        let verdict = ensure(!reached.is_empty(), "node");
        self.places = if reached.is_empty() { map.row(row).collect() } else { reached };
        verdict
    }

    fn judge_room(&mut self, node: NodeKind, room: RoomKind, id: &str) -> Verdict {
        let run = &mut self.run;
        let is_rolled = UnknownOdds::START.0.iter().any(|&(other, _)| other == room);
        let is_barred = room == RoomKind::Shop && run.room() == RoomKind::Shop;
        let may_hide = room == RoomKind::Event || is_rolled && !is_barred;
        ensure(RoomKind::of(node).map_or(may_hide, |shown| shown == room), "room")?;
        let order = match room {
            RoomKind::Ancient => return judge_ancient(run, id),
            RoomKind::Event => return judge_event(run, id),
            RoomKind::Boss => {
                let mut bosses = run.act.region.encounters(Suite::Boss);
                return ensure(bosses.any(|boss| boss.name() == id), "encounter");
            }
            RoomKind::Monster => &mut run.act.monsters,
            RoomKind::Elite => &mut run.act.elites,
            _ => return Ok(()),
        };
        let encounter = EncounterId::parse(id).ok_or("encounter")?;
        let verdict = ensure(order.candidates().contains(&encounter), "encounter");
        order.take(encounter);
        verdict
    }

    fn play(&mut self, node: NodeKind, room: RoomKind, floor: &Value) -> Verdict {
        let seeds = if room == RoomKind::Ancient { SEEDS } else { 500 };
        // The recorded relic may act on this very floor, so the bags hold no other.
        let (found, mut bags) = (field(&floor["relic_choices"], "choice"), self.run.bags.clone());
        let others = RunRelicId::ALL.iter().filter(|id| !found.contains(&id.name()));
        others.for_each(|&id| bags.strike_out(id));
        let played = (0..seeds).find_map(|seed| {
            let mut run = Run { dice: Dice::new(seed), bags: bags.clone(), ..self.run.clone() };
            reproduces(&mut run, node, room, floor).then_some(run)
        });
        let Run { mut hero, log, seen_events, has_opened_chest, .. } = played.ok_or("outcome")?;
        hero.relics.retain(|relic| self.run.hero.holds(relic.id));
        self.run = Run { hero, log, seen_events, has_opened_chest, ..self.run.clone() };
        Ok(())
    }

    /// Takes over what the recording says that the player has.
    fn adopt(&mut self, floor: &Value) {
        let hero = &mut self.run.hero;
        hero.hp = number(&floor["current_hp"]);
        (hero.max_hp, hero.gold) = (number(&floor["max_hp"]), number(&floor["current_gold"]));
        hero.potions.clear();
        let taken = list(&floor["relic_choices"]).iter().filter(|it| it["was_picked"] == true);
        let taken = taken.filter_map(|choice| RunRelicId::parse(text(&choice["choice"])));
        hero.relics.extend(taken.map(HeldRelic::new));
        hero.relics.retain(|it| list(&floor["relics_removed"]).iter().all(|id| id != it.id.name()));
    }
}

fn reproduces(run: &mut Run, node: NodeKind, room: RoomKind, floor: &Value) -> bool {
    let titles = field(&floor["event_choices"], "title");
    let keys = titles.iter().filter_map(|title| title.rsplit('.').next());
    let mut keys = keys.chain(list(&floor["rest_site_choices"]).iter().map(text)).peekable();
    let (mut cards_due, mut is_alike) = (list(&floor["cards_gained"]).len(), true);
    run.menu.entries.clear();
    run.enter(node, room);
    play_room(run, |screen| {
        let ids = screen.options.iter().map(|option| option.id.as_deref().unwrap_or_default());
        let is_trade = screen.subject.as_deref() == Some("RELIC_TRADER");
        match screen.kind {
            ScreenKind::Deck => 0,
            ScreenKind::CardReward if cards_due > 0 => {
                cards_due -= 1;
                0
            }
            ScreenKind::Ancient | ScreenKind::Event | ScreenKind::Rest if keys.peek().is_some() => {
                let offer = field(&floor["ancient_choice"], "title");
                is_alike &= offer.is_empty() || ids.clone().eq(offer);
                let key = keys.next().unwrap();
                let place = match is_trade {
                    true => event_options("RELIC_TRADER").position(|other| other == key),
                    false => ids.clone().position(|id| id == key),
                };
                is_alike &= place.is_some();
                place.unwrap_or(last(screen))
            }
            _ => last(screen),
        }
    });
    let here = run.floors().pop().unwrap();
    let is_hp_alike =
        (here.hp, here.max_hp) == (number(&floor["current_hp"]), number(&floor["max_hp"]));
    let is_reward_alike = here.cards_offered.len() == list(&floor["card_choices"]).len();
    is_alike
        && keys.next().is_none()
        && here.gold == number(&floor["current_gold"])
        && if here.encounter.is_some() { is_reward_alike } else { is_hp_alike }
}

#[test]
#[ignore = "needs DECKHAND_REFERENCE_DIR"]
fn every_floor_of_the_whole_runs_is_allowed() {
    let refused: Vec<_> = recorded("whole_runs_v0.107.1.jsonl").iter().map(refusals).collect();
    assert_eq!(refused, [[], [], []]);
}

#[test]
#[ignore = "needs DECKHAND_REFERENCE_DIR"]
fn a_spoiled_floor_is_refused() {
    let silent = &recorded("whole_runs_v0.107.1.jsonl")[0];
    for (floor, key, value, fault) in [
        (1, "/ancient_choice/0/title", Value::from("NEW_LEAF"), "outcome"),
        (2, "/current_gold", 120.into(), "outcome"),
        (2, "/card_choices/1/card/id", "MALAISE".into(), "rarity"),
        (3, "/rooms/0/model_id", "SLIMES_WEAK".into(), "encounter"),
        (3, "/node", "rest_site".into(), "node"),
        (4, "/rooms/0/model_id", "LUMINOUS_CHOIR".into(), "event"),
        (7, "/current_hp", 58.into(), "outcome"),
        (10, "/relic_choices/0/choice", "TINGSHA".into(), "relic"),
        (13, "/gold_spent", 70.into(), "price"),
        (13, "/card_choices/0/card/id", "FOOTWORK".into(), "stock"),
        (15, "/relic_choices/0/choice", "WHETSTONE".into(), "relic"),
        (18, "/rooms/0/model_id", "TANX".into(), "ancient"),
        (22, "/current_hp", 48.into(), "outcome"),
        (43, "/relic_choices/0/choice", "SHOVEL".into(), "relic"),
    ] {
        let mut spoiled = silent.clone();
        let acts = spoiled["acts"].as_array_mut().unwrap().iter_mut();
        let mut floors = acts.flat_map(|act| act["floors"].as_array_mut().unwrap());
        *floors.find(|it| it["floor"] == floor).unwrap().pointer_mut(key).unwrap() = value;
        assert_eq!(refusals(&spoiled).first(), Some(&(floor, fault)), "{key}");
    }
}
