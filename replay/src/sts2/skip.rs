//! The rules for leaving a round unjudged. They look at what was held, played and faced, and
//! never at whether the numbers agree.

use deckhand_games::sts2::Combat;
use deckhand_games::sts2::state::{Card, State};

use super::names::UNSEEN;
use super::record::{Action, Fight, Round};
use super::sight::{Body, Sight};
use super::verdict::{Rule, Skip, Verdict};
use super::{names, opening, relics};

/// Cards, and powers of the same name, that worked differently in v0.103. A name with a `+`
/// stands for the upgrade alone.
const PATCHED_CARDS: &[&str] = &[
    "ANTICIPATE+",
    "BLADE_OF_INK",
    "EXPERTISE",
    "FLICK_FLACK",
    "HAZE",
    "OUTBREAK",
    "POUNCE",
    "TRACKING",
    "UNTOUCHABLE+",
    "WELL_LAID_PLANS",
];
/// Cards outside the pool that act from the hand.
const ACTIVE_IN_HAND: &[&str] =
    &["BAD_LUCK", "BURN", "DECAY", "DOUBT", "REGRET", "SHAME", "TOXIC", "WITHER"];
/// Monsters that deal out cards which hurt when held.
const DEAL_HURTFUL_CARDS: &[&str] = &["PHROG_PARASITE", "SOUL_FYSH", "WRIGGLER"];
/// Cards whose result depends on what kinds of card are in the hand.
const READ_THE_HAND: &[&str] = &["ESCAPE_PLAN", "FLECHETTES", "HAND_TRICK"];
/// Played last, these discard what they draw without a prompt.
const DRAW_AND_DISCARD: &[&str] = &["DAGGER_THROW", "PREPARED"];
/// Cards whose result depends on all the rounds before.
const READ_THE_PAST: &[&str] = &["KNIFE_TRAP", "MURDER"];

/// The rules that need only the recording. `earlier` has the verdicts on the rounds before.
pub fn before_round(fight: &Fight, round: &Round, earlier: &[Verdict]) -> Option<Skip> {
    let rule = |rule, cause: Option<&str>| cause.map(|cause| Skip::new(rule, cause));
    let mut held = round.hand.iter().flatten().map(String::as_str);
    let unknown_card = round.plays().find(|card| names::look_up(card).is_none());
    let unknown_card = unknown_card.or_else(|| held.find(|card| ACTIVE_IN_HAND.contains(card)));
    (round.skip.clone())
        .or_else(|| rule(Rule::Setup, foreign_enemy(round, earlier.is_empty())))
        .or_else(|| rule(Rule::Relic, relics::unsimulated(fight, round)))
        .or_else(|| rule(Rule::Card, unknown_card))
        .or_else(|| rule(Rule::Power, powers(round).find(|power| !names::knows_power(power))))
        .or_else(|| rule(Rule::Patched, patched(round).filter(|_| fight.outdated)))
        .or_else(|| rule(Rule::Draw, round.plays().find(|card| base(card) == "GRAND_FINALE")))
        .or_else(|| rule(Rule::History, lost_history(round, earlier)))
}

/// A prompt must meet a recorded answer of the right size.
pub fn at_prompt(world: &Combat, next: Option<&Action>) -> Result<(), Skip> {
    let Some(prompt) = world.prompt().filter(|_| world.outcome().is_none()) else { return Ok(()) };
    let picked = match next {
        Some(Action::Pick(cards)) => Some(cards.len()),
        Some(Action::PickPlaces(places)) => Some(places.len()),
        _ => None,
    };
    match picked {
        Some(count) if (prompt.min_select..=prompt.max_select).contains(&count) => Ok(()),
        _ => Err(Skip::new(Rule::Choice, "prompt")),
    }
}

/// The rules about cards that the recording does not name, which only playing brings to light.
pub fn after_action(
    fight: &Fight,
    action: &Action,
    before: &State,
    after: &State,
) -> Result<(), Skip> {
    let unseen = |state: &State| state.hand.iter().any(|card| card.id == UNSEEN);
    for card in discarded_unasked(action, before, after) {
        if fight.outdated && is_patched(&names::of(card)) {
            return Err(Skip::new(Rule::Patched, &card.id));
        }
    }
    if discards_unseen(action, before, after) && fight.deck.iter().any(|c| acts_when_discarded(c)) {
        return Err(Skip::new(Rule::Draw, "discard that may be Sly"));
    }
    match action {
        Action::Play(play) if READ_THE_HAND.contains(&base(&play.card)) && unseen(after) => {
            Err(Skip::new(Rule::Draw, base(&play.card)))
        }
        Action::EndTurn if unseen(before) && may_draw_hurtful_cards(fight, before) => {
            Err(Skip::new(Rule::Draw, "held card that may hurt"))
        }
        _ => Ok(()),
    }
}

/// The cards that an action took from the hand without the recording naming them.
pub fn discarded_unasked<'a>(action: &Action, before: &'a State, after: &State) -> Vec<&'a Card> {
    let mut gone: Vec<&Card> = before.hand.iter().collect();
    let position = |gone: &[&Card], name: &str| gone.iter().position(|c| names::of(c) == name);
    let named = match action {
        Action::Play(play) if position(&gone, &play.card).is_some() => Some(play.card.clone()),
        Action::Play(_) => Some(UNSEEN.to_owned()),
        Action::PickPlaces(_) => None,
        _ => return Vec::new(),
    };
    for name in named.into_iter().chain(after.hand.iter().map(names::of)) {
        if let Some(place) = position(&gone, &name) {
            gone.remove(place);
        }
    }
    gone
}

fn discards_unseen(action: &Action, before: &State, after: &State) -> bool {
    let cycles =
        matches!(action, Action::Play(play) if DRAW_AND_DISCARD.contains(&base(&play.card)));
    cycles && after.hand.is_empty()
        || discarded_unasked(action, before, after).iter().any(|card| card.id == UNSEEN)
}

fn base(card: &str) -> &str {
    card.trim_end_matches('+')
}

fn is_patched(card: &str) -> bool {
    PATCHED_CARDS.contains(&card) || PATCHED_CARDS.contains(&base(card))
}

/// Tactician only gives energy, which is not compared. Haze used to be Sly.
fn acts_when_discarded(card: &str) -> bool {
    base(card) == "HAZE" || base(card) != "TACTICIAN" && names::look_up(card).is_some_and(|c| c.sly)
}

fn may_draw_hurtful_cards(fight: &Fight, state: &State) -> bool {
    fight.deck.iter().any(|card| ACTIVE_IN_HAND.contains(&card.as_str()))
        || state.turn > 1 && state.enemies.iter().any(|e| DEAL_HURTFUL_CARDS.contains(&&*e.id))
}

fn foreign_enemy(round: &Round, first: bool) -> Option<&str> {
    let mut ids = round.start.enemies().iter().filter_map(|enemy| enemy.id.as_deref());
    let unknown = ids.find(|id| !names::knows_monster(id));
    let usual = !first || round.number == 1 && opening::is_encounter(&round.start);
    unknown.or((!usual).then_some("opening"))
}

/// Every power that the round's record mentions.
fn powers(round: &Round) -> impl Iterator<Item = &str> {
    let adopted = round.steps.iter().filter_map(|step| match &step.action {
        Action::Adopt(sight) => Some(sight),
        _ => None,
    });
    let sights = adopted.chain([&round.start, &round.end]);
    let bodies = sights.flat_map(|sight: &Sight| sight.enemies().iter().chain([&sight.player]));
    let held = bodies.filter_map(|body| body.powers.as_ref()).flat_map(|powers| powers.keys());
    let changes = round.steps.iter().filter_map(|step| step.change.as_ref());
    held.chain(changes.flat_map(|change| &change.powers)).map(String::as_str)
}

fn patched(round: &Round) -> Option<&str> {
    let picked = round.steps.iter().flat_map(|step| match &step.action {
        Action::Pick(cards) => cards.as_slice(),
        _ => &[],
    });
    let mut used = round.plays().chain(picked.map(String::as_str)).chain(powers(round));
    let enemy = round.start.enemies().iter().find(|enemy| is_patched_turn(enemy, round.number));
    enemy.and_then(|enemy| enemy.id.as_deref()).or_else(|| used.find(|c| is_patched(c)).map(base))
}

/// Whether this turn of a monster's was different in v0.103. Moves are told by their icons.
fn is_patched_turn(enemy: &Body, round: i32) -> bool {
    let intent = &enemy.intent;
    let attacks = intent.hits.is_some_and(|hits| hits > 0);
    match enemy.id.as_deref().unwrap_or_default() {
        "ASSASSIN_RUBY_RAIDER" | "HAUNTED_SHIP" | "SKULKING_COLONY" => true,
        // The punches came in the other order, and the fast one gave Weak.
        "PUNCH_CONSTRUCT" => attacks,
        // Scream.
        "SOUL_FYSH" => intent.debuff == Some(true),
        // Its Slippery at the start, and Dismember.
        "VANTOM" => round == 1 || intent.status_cards.is_some_and(|cards| cards > 0),
        // Siphon.
        "WATERFALL_GIANT" => round > 1 && !attacks,
        _ => false,
    }
}

fn lost_history<'a>(round: &'a Round, earlier: &[Verdict]) -> Option<&'a str> {
    earlier.iter().find(|verdict| matches!(verdict, Verdict::Skipped(_)))?;
    match round.start.player.powers {
        None => Some("no snapshot of powers"),
        Some(_) => round.plays().map(base).find(|card| READ_THE_PAST.contains(card)),
    }
}
