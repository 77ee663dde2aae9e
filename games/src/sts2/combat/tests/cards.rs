//! The Silent's cards, plain and upgraded, and the statuses and curses of Act 1.

use super::*;
use crate::sts2::tables::CardId;

pub(super) type Case = (&'static str, &'static str, &'static str);

/// Id, face, and what playing it changes besides its cost and its own place. Values are
/// `plain/upgraded`. It is played with 3 energy and three Wounds, at the first of two enemies.
#[rustfmt::skip]
const CARDS: &[Case] = &[
    ("ABRASIVE", "is_power cost=3 sly", "dexterity=1 thorns=4/6"),
    ("ACCELERANT", "is_power cost=1", "ACCELERANT=1/2"),
    ("ACCURACY", "is_power cost=1", "ACCURACY=4/6"),
    ("ACROBATICS", "is_skill cost=1", "draw=-3/-4 discard.WOUND=1"),
    ("ADRENALINE", "is_skill exhaust", "energy=1/2 draw=-2"),
    ("AFTERIMAGE", "is_power cost=1 innate=0/1", "AFTERIMAGE=1"),
    ("ANTICIPATE", "is_skill", "ANTICIPATE=2/4 dexterity=2/4"),
    ("ASSASSINATE", "is_attack innate exhaust", "e0.hp=-10/-13 e0.vulnerable=1/2"),
    ("BACKFLIP", "is_skill cost=1", "block=5/8 draw=-2"),
    ("BACKSTAB", "is_attack innate exhaust", "e0.hp=-11/-15"),
    ("BLADE_DANCE", "is_skill cost=1 exhaust", "hand.SHIV=3/4"),
    ("BLADE_OF_INK", "is_skill cost=1", "hand.SHIV=2/3"),
    ("BLUR", "is_skill cost=1", "block=5/8 BLUR=1"),
    ("BOUNCING_FLASK", "is_skill cost=2", "e0.poison=6 e1.poison=3/6"),
    ("BUBBLE_BUBBLE", "is_skill cost=1", "e0.poison=9/12"),
    ("BULLET_TIME", "is_skill cost=3/2", "NO_DRAW=1"),
    ("BURST", "is_skill cost=1", "BURST=1/2"),
    ("CALCULATED_GAMBLE", "is_skill exhaust retain=0/1", "discard.WOUND=3 draw=-3"),
    ("CLOAK_AND_DAGGER", "is_skill cost=1", "block=6 hand.SHIV=1/2"),
    ("CORROSIVE_WAVE", "is_skill cost=1", "CORROSIVE_WAVE=2/3"),
    ("DAGGER_SPRAY", "is_attack cost=1", "e0.hp=-8/-12 e1.hp=-8/-12"),
    ("DAGGER_THROW", "is_attack cost=1", "e0.hp=-9/-12 draw=-1 discard.WOUND=1"),
    ("DASH", "is_attack cost=2", "block=10/13 e0.hp=-10/-13"),
    ("DEADLY_POISON", "is_skill cost=1", "e0.poison=5/7"),
    ("DEFEND_SILENT", "is_skill cost=1", "block=5/8"),
    ("DEFLECT", "is_skill", "block=4/7"),
    ("DODGE_AND_ROLL", "is_skill cost=1", "block=4/6 BLOCK_NEXT_TURN=4/6"),
    ("ECHOING_SLASH", "is_attack cost=1", "e0.hp=-10/-13 e1.hp=-10/-13"),
    ("ENVENOM", "is_power cost=2", "ENVENOM=1/2"),
    ("ESCAPE_PLAN", "is_skill", "hand.DEFLECT=1 block=3/5"),
    ("EXPERTISE", "is_skill cost=1", "draw=-2/-3"),
    ("EXPOSE", "is_skill exhaust", "e0.vulnerable=2/3"),
    ("FAN_OF_KNIVES", "is_power cost=2", "FAN_OF_KNIVES=1 hand.SHIV=4/5"),
    ("FINISHER", "is_attack cost=1", "e0.hp=-12/-16"),
    ("FLECHETTES", "is_attack cost=1", "e0.hp=-10/-14"),
    ("FLICK_FLACK", "is_attack cost=1 sly", "e0.hp=-7/-9 e1.hp=-7/-9"),
    ("FOOTWORK", "is_power cost=1", "dexterity=2/3"),
    ("GRAND_FINALE", "is_attack", "e0.hp=-60/-75 e1.hp=-60/-75"),
    ("HAND_TRICK", "is_skill cost=1", "block=7/10"),
    ("HAZE", "is_skill cost=2", "e0.poison=4/6 e1.poison=4/6 e0.weak=1/2 e1.weak=1/2"),
    ("HIDDEN_DAGGERS", "is_skill", "discard.WOUND=2 hand.SHIV=2/0 hand.SHIV+=0/2"),
    ("INFINITE_BLADES", "is_power cost=1 innate=0/1", "INFINITE_BLADES=1"),
    ("KNIFE_TRAP", "is_skill cost=2", "e0.hp=-8/-12"),
    ("LEADING_STRIKE", "is_attack cost=1", "e0.hp=-3/-6 hand.SHIV=2"),
    ("LEG_SWEEP", "is_skill cost=2", "block=11/14 e0.weak=2/3"),
    ("MALAISE", "is_skill x_cost exhaust", "energy=-3 e0.strength=-3/-4 e0.weak=3/4"),
    ("MASTER_PLANNER", "is_power cost=2/1", "MASTER_PLANNER=1"),
    ("MEMENTO_MORI", "is_attack cost=1", "e0.hp=-17/-21"),
    ("MIRAGE", "is_skill cost=1 exhaust=1/0", "block=7"),
    ("MURDER", "is_attack cost=3/2", "e0.hp=-6"),
    ("NEUTRALIZE", "is_attack", "e0.hp=-3/-4 e0.weak=1/2"),
    ("NIGHTMARE", "is_skill cost=3/2 exhaust", "NIGHTMARE=3"),
    ("NOXIOUS_FUMES", "is_power cost=1", "NOXIOUS_FUMES=2/3"),
    ("OUTBREAK", "is_skill cost=3", "e0.hp=-9/-12 e0.poison=8/11 e1.hp=-9/-12 e1.poison=8/11"),
    ("PHANTOM_BLADES", "is_power cost=1", "PHANTOM_BLADES=9/12"),
    ("PIERCING_WAIL", "is_skill cost=1 exhaust",
        "e0.strength=-6/-8 e0.PIERCING_WAIL=6/8 e1.strength=-6/-8 e1.PIERCING_WAIL=6/8"),
    ("PINPOINT", "is_attack cost=3", "e0.hp=-15/-19"),
    ("POISONED_STAB", "is_attack cost=1", "e0.hp=-6/-8 e0.poison=3/4"),
    ("POUNCE", "is_attack cost=2", "e0.hp=-14/-20 FREE_SKILL=1"),
    ("PRECISE_CUT", "is_attack", "e0.hp=-7/-10"),
    ("PREDATOR", "is_attack cost=2", "e0.hp=-15/-20 DRAW_CARDS_NEXT_TURN=2"),
    ("PREPARED", "is_skill", "draw=-1/-2 discard.WOUND=1/2"),
    ("REFLEX", "is_skill cost=3 sly", "draw=-2/-3"),
    ("RICOCHET", "is_attack cost=2 sly", "e0.hp=-6/-9 e1.hp=-6"),
    ("SERPENT_FORM", "is_power cost=3", "SERPENT_FORM=4/6"),
    ("SHADOWMELD", "is_skill cost=1/0", "SHADOWMELD=1"),
    ("SHADOW_STEP", "is_skill cost=1/0", "discard.WOUND=3 SHADOW_STEP=1"),
    ("SHIV", "is_attack exhaust", "e0.hp=-4/-6"),
    ("SIDESTEP", "is_skill", "ENERGY_NEXT_TURN=1/2"),
    ("SKEWER", "is_attack x_cost", "energy=-3 e0.hp=-24/-33"),
    ("SLICE", "is_attack", "e0.hp=-6/-9"),
    ("SNAKEBITE", "is_skill cost=2 retain", "e0.poison=7/10"),
    ("SPEEDSTER", "is_power cost=2 innate=0/1", "SPEEDSTER=2"),
    ("STORM_OF_STEEL", "is_skill cost=1", "discard.WOUND=3 hand.SHIV=3/0 hand.SHIV+=0/3"),
    ("STRANGLE", "is_attack cost=1", "e0.hp=-8/-10 e0.STRANGLE=2/3"),
    ("STRIKE_SILENT", "is_attack cost=1", "e0.hp=-6/-9"),
    ("SUCKER_PUNCH", "is_attack cost=1", "e0.hp=-8/-10 e0.weak=1/2"),
    ("SUPPRESS", "is_attack innate", "e0.hp=-11/-17 e0.weak=3/5"),
    ("SURVIVOR", "is_skill cost=1", "block=8/11 discard.WOUND=1"),
    ("TACTICIAN", "is_skill cost=3 sly", "energy=1/2"),
    ("THE_HUNT", "is_attack cost=1 exhaust", "e0.hp=-10/-15"),
    ("TOOLS_OF_THE_TRADE", "is_power cost=1/0", "TOOLS_OF_THE_TRADE=1"),
    ("TRACKING", "is_power cost=2/1", "TRACKING=50"),
    ("UNTOUCHABLE", "is_skill cost=2 sly", "block=6/9"),
    ("UP_MY_SLEEVE", "is_skill cost=2", "hand.SHIV=3/4"),
    ("WELL_LAID_PLANS", "is_power cost=2/1", "WELL_LAID_PLANS=1"),
    ("WRAITH_FORM", "is_power cost=3", "intangible=2/3 WRAITH_FORM=1"),
];

/// Id, face, and the result of ending the turn with it and 2 block, when no enemy attacks.
const JUNK: &[Case] = &[
    ("ASCENDERS_BANE", "cost=-1 ethereal", "hp=500 exhaust=1"),
    ("BECKON", "cost=1", "hp=494 discard=1"),
    ("CLUMSY", "cost=-1 ethereal", "hp=500 exhaust=1"),
    ("DAZED", "cost=-1 ethereal", "hp=500 exhaust=1"),
    ("INFECTION", "cost=-1", "hp=499 discard=1"),
    ("SLIMED", "cost=1 exhaust", "hp=500 discard=1"),
    ("WOUND", "cost=-1", "hp=500 discard=1"),
];

/// Gives the cards with a condition what they need.
fn stage(id: &str, name: &str) -> Combat {
    let mut combat = fight(&[DUMMY, DUMMY], &["SHIV", "SHIV"]);
    match id {
        "FINISHER" | "KNIFE_TRAP" => (0..2).for_each(|_| combat.play("SHIV")),
        "MEMENTO_MORI" => _ = combat.discard(&combat.hand(), false),
        _ => combat.piles.send_all(Zone::Hand, Zone::Gone),
    }
    combat.force_hand(&[name, "WOUND", "WOUND", "WOUND"]).unwrap();
    combat.force_targets(&[0, 1, 0, 1, 0]).unwrap();
    match id {
        "BUBBLE_BUBBLE" => combat.force_power(Some(0), "POISON", 1).unwrap(),
        "ESCAPE_PLAN" => combat.force_draws(&["DEFLECT"]).unwrap(),
        "FLECHETTES" => combat.force_hand(&[name, "DEFLECT", "SLICE", "BLUR"]).unwrap(),
        "MIRAGE" => give(&mut combat, "e0.POISON=3 e1.POISON=4"),
        "GRAND_FINALE" => combat.piles.send_all(Zone::Draw, Zone::Discard),
        _ => {}
    }
    combat
}

#[test]
fn each_card_does_what_it_says() {
    assert_cards(CARDS, stage);
}

/// Plays each, plain and upgraded. A prompt gets as many of its first options as it takes.
pub(super) fn assert_cards(cases: &[Case], stage: fn(&str, &str) -> Combat) {
    for (&(id, face, effect), column) in cases.iter().flat_map(|row| [(row, 0), (row, 1)]) {
        let name = format!("{id}{}", ["", "+"][column]);
        let mut combat = stage(id, &name);
        let before = combat.state();
        let card = &before.hand[0];
        assert_eq!(fields(card), parse(&format!("{face} upgraded=0/1"), column), "{name}");

        combat.play(id);
        if let Some(count) = combat.prompt().map(|prompt| prompt.max_select) {
            combat.choose(&Vec::from_iter(0..count)).unwrap();
        }
        let mut expected = parse(&format!("{effect} hand.{name}=-1"), column);
        *expected.entry("energy".into()).or_default() -= card.cost;
        let pile = if card.exhaust { "exhaust" } else { "discard" };
        expected.insert(format!("{pile}.{name}"), i32::from(!card.is_power));
        if name == "KNIFE_TRAP+" {
            expected.extend(parse("exhaust.SHIV=-2 exhaust.SHIV+=2", column));
        }
        expected.retain(|_, change| *change != 0);
        assert_eq!(changes(&before, &combat.state()), expected, "{name}");
    }
}

#[test]
fn statuses_and_curses_do_their_harm() {
    for &(id, face, result) in JUNK.iter().chain(other_cards::JUNK) {
        let mut combat = fight(&["DAMP_CULTIST"], &[id]);
        assert_eq!(fields(&combat.state().hand[0]), parse(face, 0), "{id}");
        assert_eq!(combat.offer(id).is_some(), !face.contains("cost=-1"), "{id}");
        combat.player.block = 2;
        combat.pass();
        combat.check(result);
    }
}

#[test]
fn every_card_has_a_case() {
    let cases = [CARDS, JUNK, other_cards::CARDS, other_cards::JUNK].concat();
    for id in CardId::ALL {
        assert!(cases.iter().any(|row| row.0 == id.name()), "{id:?}");
    }
}

#[test]
fn slimed_draws_and_exhausts() {
    let mut combat = fight(&[DUMMY], &["SLIMED"]);
    combat.play("SLIMED");
    combat.check("energy=2 hand.WOUND=1 exhaust.SLIMED=1");
}

#[test]
fn inky_shivs_weaken_and_accuracy_helps_only_shivs() {
    let mut combat = fight(&[DUMMY], &["BLADE_OF_INK", "ACCURACY", "SLICE"]);
    for id in ["BLADE_OF_INK", "SHIV", "ACCURACY", "SHIV", "SLICE"] {
        combat.play(id);
    }
    combat.check("e0.hp=82 e0.weak=2");
}

#[test]
fn expose_strips_block_and_artifact_first() {
    let mut combat = fight(&["PUNCH_CONSTRUCT"], &[]);
    combat.pass();
    combat.check("e0.block=10 e0.artifact=1");
    combat.force_hand(&["EXPOSE"]).unwrap();
    combat.play("EXPOSE");
    combat.check("e0.block=0 e0.artifact=0 e0.vulnerable=2");
}

#[test]
fn conditions_can_fail() {
    let mut combat = fight(&[DUMMY], &["BUBBLE_BUBBLE", "GRAND_FINALE"]);
    combat.play("BUBBLE_BUBBLE");
    combat.check("e0.poison=0");
    assert_eq!(combat.offer("GRAND_FINALE"), None);
}

#[test]
fn up_my_sleeve_stays_cheaper() {
    let mut combat = fight(&[DUMMY], &["UP_MY_SLEEVE"]);
    for cost in [2, 1, 0, 0] {
        assert_eq!(combat.state().hand[0].cost, cost);
        combat.play("UP_MY_SLEEVE");
        combat.pass();
        combat.force_hand(&["UP_MY_SLEEVE"]).unwrap();
    }
}

#[test]
fn counting_cards_count_the_right_things() {
    for script in [
        "FINISHER e0.hp=100 FINISHER e0.hp=94 | FINISHER e0.hp=94",
        "ESCAPE_PLAN hand.WOUND=1 block=0",
        "hold:SURVIVOR,WOUND play:SURVIVOR | MEMENTO_MORI e0.hp=91",
        "| ESCAPE_PLAN MURDER e0.hp=88",
        "DEFLECT*2 PINPOINT energy=2 DEFLECT*2 PINPOINT energy=2 | PINPOINT energy=0",
        "give:DEXTERITY=2 give:FRAIL DEADLY_POISON MIRAGE block=5",
    ] {
        fight(&[DUMMY], &[]).follow(script, None);
    }
}

#[test]
fn each_kill_echoes() {
    let mut combat = fight(&[DUMMY; 4], &["ECHOING_SLASH"]);
    for (enemy, hp) in [(0, 10), (1, 10), (2, 25)] {
        combat.force_hp(Some(enemy), hp, 100).unwrap();
    }
    combat.play("ECHOING_SLASH");
    combat.check("e0.hp=60 e1.hp=0");
}
