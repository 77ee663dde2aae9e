//! What worked differently in older versions of the game. Each rule goes by the version alone.

use deckhand_games::sts2::Combat;

use super::names::{self, HURT_WHEN_HELD, base};
use super::record::{Action, Fight, Round};
use super::sight::Body;

/// Cards, and powers of the same name, with the first version known to have them as they are now.
/// A name with a `+` stands for the upgrade alone.
const CARDS: &[(&str, u32)] = &[
    ("ANTICIPATE+", 107),
    ("BLADE_OF_INK", 111),
    ("BRIGHTEST_FLAME", 111),
    ("EXPERTISE", 109),
    ("FASTEN", 107),
    ("FLICK_FLACK", 109),
    ("FOLLOW_THROUGH", 111),
    ("HAZE", 110),
    ("OUTBREAK", 110),
    ("POUNCE", 107),
    ("RELAX", 110),
    ("REND", 111),
    ("TRACKING", 109),
    ("UNTOUCHABLE+", 107),
];
/// Until this version, Well-Laid Plans kept chosen cards and not the whole hand.
const PLANS: (&str, u32) = ("WELL_LAID_PLANS", 109);
/// Powers that put a mark on cards.
const AFFLICTING: &[&str] =
    &["CHAINS_OF_BINDING", "GALVANIC", "HEX", "RINGING", "SMOGGY", "TANGLED", "VITAL_SPARK"];
/// Within this much of 0 or of the max, the order of healing and damage matters.
const NEAR: i32 = 15;

/// What has since changed in the last of these rounds, which are the fight's so far.
pub fn in_round<'a>(fight: &'a Fight, rounds: &'a [Round]) -> Option<&'a str> {
    let round = rounds.last()?;
    // Some formats name the enemies only once, and some rounds have no snapshot.
    let named = rounds.iter().rev().find(|round| round.start.line_up().is_some());
    let is_current = named.is_some_and(|named| std::ptr::eq(named, round));
    let mut enemies = named.iter().flat_map(|round| round.start.enemies());
    let enemy = enemies.find(|enemy| is_other_turn(fight, round, enemy, is_current));
    let discards = round.cards().filter(|card| acts_when_discarded(fight, card));
    let mut used = round.plays().chain(discards).chain(round.powers());
    (enemy.and_then(|enemy| enemy.id.as_deref()))
        .or_else(|| used.find(|card| is_other_card(fight, card)).map(base))
        .or_else(|| interaction(fight, rounds))
}

pub fn is_other_card(fight: &Fight, card: &str) -> bool {
    let is_it =
        |name: &str| base(name) == base(card) && (!name.contains('+') || card.contains('+'));
    CARDS.iter().any(|&(name, version)| fight.version.is_before(version) && is_it(name))
}

/// Tactician only gives energy, which is not compared. Haze used to be Sly.
pub fn acts_when_discarded(fight: &Fight, card: &str) -> bool {
    match base(card) {
        "HAZE" => is_other_card(fight, card),
        "TACTICIAN" => false,
        _ => names::look_up(card).is_some_and(|card| card.sly),
    }
}

pub fn had_other_hp(fight: &Fight, monster: &str) -> bool {
    match monster {
        "OWL_MAGISTRATE" | "SCROLL_OF_BITING" | "SLIMED_BERSERKER" => fight.version.is_before(107),
        "ENTOMANCER" | "EXOSKELETON" => fight.version.is_before(111) && fight.ascension >= 8,
        _ => false,
    }
}

/// Before v0.107, an enemy's Plating lost its stack after giving block, and not before the next
/// turn's. The block is the same, so the snapshots are rewritten to show the stack still there.
pub fn restore_plating(rounds: &mut [Round]) {
    let mut on_last_stack = Vec::new();
    for round in rounds.iter_mut().filter(|round| round.number > 1) {
        let had_one = std::mem::take(&mut on_last_stack);
        for enemy in round.start.enemies.iter_mut().flatten() {
            let (who, Some(powers)) = ((enemy.id.clone(), enemy.max_hp), &mut enemy.powers) else {
                continue;
            };
            let shown = powers.get("PLATING").copied();
            if let Some(stacks) = shown.or(had_one.contains(&who).then_some(0)) {
                powers.insert("PLATING".to_owned(), stacks.saturating_add(1));
            }
            on_last_stack.extend((shown == Some(1)).then_some(who));
        }
    }
}

/// The old Well-Laid Plans changed only the next hand, which is forced. So a round of an old
/// recording loses the power and its picks, and [`drop_plans`] takes it from the simulator.
pub fn forget_plans(round: &mut Round) {
    if round.powers().all(|power| power != PLANS.0) {
        return;
    }
    if let Some(end) = round.steps.iter().position(|it| matches!(it.action, Action::EndTurn)) {
        round.steps.truncate(end + 1);
    }
    round.start.player.powers.iter_mut().for_each(|powers| _ = powers.remove(PLANS.0));
    round.steps.iter_mut().flat_map(|it| &mut it.change).for_each(|it| it.forget(PLANS.0));
}

pub fn drop_plans(fight: &Fight, world: &mut Combat) {
    if fight.version.is_before(PLANS.1) {
        world.force_power(None, PLANS.0, 0).expect("the power is known");
    }
}

/// Moves are told by their icons, or without any by their place in a cycle of three.
fn is_other_turn(fight: &Fight, round: &Round, enemy: &Body, is_current: bool) -> bool {
    let before = |version| fight.version.is_before(version);
    let intent = if is_current { enemy.intent } else { Default::default() };
    let attacks = intent.hits.is_some_and(|hits| hits > 0);
    let deals_cards = intent.status_cards.map(|cards| cards > 0);
    // A move that is neither shown nor made does not matter.
    let matters = round.ends_turn() || intent != Default::default();
    let is_move = |icon: Option<bool>, place| matters && icon.unwrap_or(round.number % 3 == place);
    let is_a9 = fight.ascension >= 9;
    match enemy.id.as_deref().unwrap_or_default() {
        "DOOR" | "DOORMAKER" => true,
        "ASSASSIN_RUBY_RAIDER" | "HAUNTED_SHIP" | "INFESTED_PRISM" | "SKULKING_COLONY" => {
            before(107)
        }
        "AXEBOT" => before(111),
        // The punches came in the other order, and the fast one gave Weak.
        "PUNCH_CONSTRUCT" => before(107) && attacks,
        // Scream.
        "SOUL_FYSH" => before(107) && intent.debuff == Some(true),
        // Its Slippery at the start, and Dismember.
        "VANTOM" => before(107) && (round.number == 1 || deals_cards == Some(true)),
        // Siphon.
        "WATERFALL_GIANT" => before(107) && round.number > 1 && !attacks,
        // Its opener, and at A9 every tackle.
        "TORCH_HEAD_AMALGAM" => {
            matters && (before(109) && round.number == 1 || before(108) && is_a9)
        }
        // Ebb.
        "AEONGLASS" => before(109) && is_move(intent.block, 1),
        // Flamethrower.
        "MECHA_KNIGHT" => before(111) && is_move(deals_cards, 2),
        // Its Galvanic at the start.
        "GLOBE_HEAD" => before(111) && is_a9 && round.number == 1,
        // Curl and Grow.
        "LOUSE_PROGENITOR" => before(111) && is_a9 && is_move(intent.buff, 2),
        _ => false,
    }
}

/// Changes that show only where two things meet.
fn interaction(fight: &Fight, rounds: &[Round]) -> Option<&'static str> {
    let (round, earlier) = rounds.split_last()?;
    let plays = |id: &str| round.plays().any(|card| base(card) == id);
    let shows = |id: &str| round.powers().any(|power| power == id);
    let has = |relic| fight.has_relic(relic);
    let mauls = rounds.iter().flat_map(Round::plays).filter(|card| base(card) == "MAUL").count();
    let has_vigor = shows("VIGOR") || round.number == 1 && has("AKABEKO");
    let is_mad =
        round.plays().any(|card| matches!(base(card), "MAD_SCIENCE" | "MAD_SCIENCE_VIOLENCE"));
    let may_block = shows("CURL_UP")
        || shows("SKITTISH")
        || round.start.enemies().iter().any(|enemy| enemy.block != Some(0));
    let met_artifact = rounds.iter().flat_map(Round::powers).any(|power| power == "ARTIFACT");
    let is_idle = |round: &Round| round.ends_turn() && round.plays().next().is_none();
    let holds_shiv = round.hand.iter().flatten().any(|card| base(card) == "SHIV");
    let has_played = |id| rounds.iter().flat_map(Round::plays).any(|card| base(card) == id);
    let rules = [
        // Its picks cannot be told from discards at the start of the next turn.
        (PLANS.0, PLANS.1, has_played(PLANS.0) && has_played("TOOLS_OF_THE_TRADE")),
        ("MAUL", 110, plays("MAUL") && mauls > 1),
        ("MAD_SCIENCE", 108, is_mad && has_vigor),
        ("NIGHTMARE", 107, plays("NIGHTMARE") && AFFLICTING.iter().any(|power| shows(power))),
        ("INKY", 111, holds_shiv && plays("SHIV") && earlier.iter().any(leaves_inky_shivs)),
        ("REGEN", 108, shows("REGEN") && is_hurt_near_a_limit(fight, round)),
        ("NUTRITIOUS_SOUP", 107, has("NUTRITIOUS_SOUP") && plays("STRIKE_SILENT")),
        ("DIAMOND_DIADEM", 109, has("DIAMOND_DIADEM")),
        // The repeat comes between two rounds, and bears on both.
        (
            "HISTORY_COURSE",
            109,
            has("HISTORY_COURSE") && rounds.iter().rev().take(2).any(ends_on_skill),
        ),
        ("PAELS_EYE", 107, has("PAELS_EYE") && is_idle(round) && !earlier.iter().any(is_idle)),
        ("UNSETTLING_LAMP", 108, has("UNSETTLING_LAMP") && met_artifact),
        ("HAND_DRILL", 109, has("HAND_DRILL") && plays("EXPOSE") && may_block),
    ];
    let applies =
        |&(_, version, is_met): &(_, u32, bool)| is_met && fight.version.is_before(version);
    rules.into_iter().find(applies).map(|(name, ..)| name)
}

fn leaves_inky_shivs(round: &Round) -> bool {
    let mut left = 0_usize;
    for card in round.plays() {
        match base(card) {
            "BLADE_OF_INK" => left += 2 + usize::from(card.contains('+')),
            "SHIV" => left = left.saturating_sub(1),
            _ => {}
        }
    }
    left > 0
}

fn is_hurt_near_a_limit(fight: &Fight, round: &Round) -> bool {
    let held = round.hand.iter().flatten().any(|card| HURT_WHEN_HELD.contains(&base(card)));
    let is_hurt = held || round.powers().any(|it| matches!(it, "CONSTRICT" | "DISINTEGRATION"));
    let is_near = |hp: i32| hp <= NEAR || hp >= fight.max_hp.saturating_sub(NEAR);
    round.ends_turn() && is_hurt && round.start.player.hp.is_none_or(is_near)
}

/// Whether the last Attack or Skill of a finished turn is a Skill. A Sly discard is a play too.
fn ends_on_skill(round: &Round) -> bool {
    let played = round.steps.iter().flat_map(|step| {
        let cards = step.action.cards().iter().filter_map(|card| names::look_up(card));
        cards.filter(|card| !step.action.is_pick() || card.sly)
    });
    let last = played.rev().find(|card| card.is_attack || card.is_skill);
    round.ends_turn() && last.is_some_and(|card| card.is_skill)
}
