//! Six runs of an older version, of which only the fights, events and Ancients were recorded.

use super::super::map::{ANCIENT, Map};
use super::recorded_floors::{SEEDS, act_in, judge_ancient, judge_event};
use super::*;
use crate::sts2::lookup::relic_of_name;
use crate::sts2::rules::encounter::Suite;
use crate::sts2::tables::{CardId, MonsterId, PotionId};

/// The floors of the Ancients.
const ACT_STARTS: [i32; 3] = [1, 18, 34];

fn could_field(encounter: EncounterId, fight: &Value) -> bool {
    let mut monsters = list(&fight["enemies"]).iter().map(|id| MonsterId::parse(text(id)));
    monsters.all(|id| id.is_some_and(|id| encounter.def().line_up.may_have(id)))
}

/// How many records were judged, and the floors of those refused, each with the reason.
fn refusals(recording: &Value) -> (usize, Vec<(i32, &'static str)>) {
    let mut run = holding(0, &[]);
    run.ascension = number(&recording["ascension"]) as u8;
    let (fights, events) = (list(&recording["fights"]), list(&recording["events"]));
    let opens_with =
        |region: &Region| region.encounters(Suite::Weak).any(|id| could_field(id, &fights[0]));
    let regions = [REGIONS.into_iter().find(opens_with).unwrap(), Region::Hive, Region::Glory];
    let (mut judged, mut refused) = (0, Vec::new());
    run.log = Log::default();
    for floor in 1..=number(&recording["final_floor"]) {
        let act = ACT_STARTS.iter().rposition(|&start| start <= floor).unwrap();
        let row = (floor - ACT_STARTS[act]) as u8;
        if row == 0 {
            run.act = act_in(regions[act], run.ascension);
        }
        // The Architect is the scene after the last boss.
        let event = events.iter().find(|it| it["floor"] == floor && it["event"] != "THE_ARCHITECT");
        let fight = fights.iter().find(|fight| fight["floor"] == floor);
        let verdicts = [
            event.map(|event| judge_visit(&mut run, row, event, fight)),
            fight.map(|fight| judge_fight(&mut run, row, fight, event.is_some())),
        ];
        judged += verdicts.iter().flatten().count();
        refused.extend(verdicts.iter().flatten().filter_map(|it| Some((floor, it.err()?))));
        run.log.begin_floor(&run.hero, run.act.region.act(), NodeKind::Unknown, RoomKind::Event);
    }
    (judged, refused)
}

fn judge_fight(run: &mut Run, row: u8, fight: &Value, is_of_event: bool) -> Verdict {
    let names = list(&fight["relics"]).iter().map(|name| relic_of_name(text(name)));
    run.hero.relics = names.filter_map(|id| RunRelicId::parse(&id)).map(HeldRelic::new).collect();
    run.hero.max_hp = number(&fight["max_hp"]);
    let (map, node) = (Map::blank(run.act.region.layout().rows), node_of(&fight["kind"]));
    let fits = |&id: &EncounterId| could_field(id, fight);
    let order = match node {
        _ if is_of_event => {
            let of_events = EncounterId::ALL.iter().filter(|id| id.def().act.is_none());
            return ensure(of_events.into_iter().any(fits), "encounter");
        }
        NodeKind::Boss => {
            ensure(row == map.boss().row, "node")?;
            return ensure(run.act.region.encounters(Suite::Boss).any(|id| fits(&id)), "encounter");
        }
        NodeKind::Elite => &mut run.act.elites,
        _ => &mut run.act.monsters,
    };
    let encounter = order.candidates().into_iter().find(fits).ok_or("encounter")?;
    order.take(encounter);
    ensure(map.allows(Place { row, ..ANCIENT }, node), "node")
}

/// Options are recorded by title, so any choices may lead to an event's recorded HP and gold.
fn judge_visit(run: &mut Run, row: u8, event: &Value, fight: Option<&Value>) -> Verdict {
    let (id, hero) = (text(&event["event"]), &mut run.hero);
    (hero.hp, hero.gold) = (number(&event["hp_before"]), number(&event["gold_before"]));
    hero.max_hp = hero.max_hp.max(hero.hp);
    // Potions were not recorded.
    hero.potions = vec![PotionId::FIRE_POTION, PotionId::BLOCK_POTION];
    if row == 0 {
        judge_ancient(run, id)?;
        let offer: Vec<_> =
            list(&event["options"]).iter().map(|it| relic_of_name(text(it))).collect();
        let mut run = run.clone();
        let is_offered = |seed| {
            run.dice = Dice::new(seed);
            run.menu.entries.clear();
            run.show_ancient();
            let options = run.menu.entries.iter().map(|entry| entry.label.option().id.unwrap());
            options.eq(offer.iter().map(String::as_str))
        };
        return ensure((0..SEEDS).any(is_offered), "offer");
    }
    judge_event(run, id)?;
    let after = (number(&event["hp_after"]), number(&event["gold_after"]));
    let mut outcomes = (0..3_000).map(|seed| {
        let (mut run, mut rng) =
            (Run { dice: Dice::new(seed), ..run.clone() }, Rng::seed_from_u64(seed));
        // Some records start before Planisphere heals, and some after.
        run.hero.relics.retain(|relic| relic.id != RunRelicId::PLANISPHERE || seed % 2 == 0);
        visit(&mut run, RoomKind::Event);
        play_room(&mut run, |screen| rng.random_range(0..screen.options.len()));
        (run.hero.hp, run.hero.gold)
    });
    // A record ends where its fight begins.
    let verdict = ensure(fight.is_some() || outcomes.any(|outcome| outcome == after), "outcome");
    run.seen_events.extend(EventId::parse(id));
    if id == "THE_LANTERN_KEY" && fight.is_some() {
        run.hero.deck.push(DeckCard { card: Card::plain(CardId::LANTERN_KEY), age: 0 });
    }
    verdict
}

#[test]
#[ignore = "needs DECKHAND_REFERENCE_DIR"]
fn the_agents_floors_are_allowed_but_for_what_the_game_has_changed() {
    let (judged, refused): (Vec<_>, Vec<_>) =
        recorded("silent_agent_v0.103.1.jsonl").iter().map(refusals).unzip();
    let expected: [&[_]; 6] = [
        // The Doormaker is no longer a boss.
        &[(48, "encounter")],
        &[],
        // The Strangler may no longer follow the Flyconid.
        &[(7, "encounter")],
        &[],
        &[],
        // Scroll Boxes had a price then.
        &[(1, "offer")],
    ];
    assert_eq!(refused, expected);
    assert_eq!(judged.iter().sum::<usize>(), 124);
}
