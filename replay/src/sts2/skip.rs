//! The rules for leaving a round unjudged. They look at what was held, played and faced, and
//! never at whether the numbers agree.

use deckhand_games::sts2::protocol::Purpose;
use deckhand_games::sts2::state::{Card, State};
use deckhand_games::sts2::{Combat, lookup};

use super::action::Attempt;
use super::names::{HURT_WHEN_HELD, UNSEEN, base};
use super::patches::acts_when_discarded;
use super::prompts::Unanswered;
use super::record::{Action, Fight, Round};
use super::verdict::{Rule, Skip, Verdict};
use super::{names, opening, patches, prompts, relics};

/// Cards whose result depends on what kinds of card are in the hand.
const READ_THE_HAND: &[&str] = &["CLASH", "DUAL_WIELD", "FLECHETTES", "HAND_TRICK", "IMPATIENCE"];
/// Cards, potions and powers that count the cards of a pile, or play them unnamed.
const READ_THE_PILES: &[&str] = &[
    "ANOINTED",
    "BEAT_DOWN",
    "CATASTROPHE",
    "DISTILLED_CHAOS",
    "MAYHEM",
    "MIND_BLAST",
    "STACK",
    "STRATAGEM",
];
/// Played last, these discard what they draw without a prompt.
const DRAW_AND_DISCARD: &[&str] = &["DAGGER_THROW", "PREPARED"];
/// Cards whose result depends on all the rounds before.
const READ_THE_PAST: &[&str] = &["GOLD_AXE", "KNIFE_TRAP", "MAUL", "MURDER"];

/// The rules that need only the recording, for the round after those that have `earlier` verdicts.
pub fn before_round(fight: &Fight, earlier: &[Verdict]) -> Option<Skip> {
    let rounds = fight.rounds.get(..=earlier.len())?;
    let round = rounds.last()?;
    let rule = |rule, cause: Option<&str>| cause.map(|cause| Skip::new(rule, cause));
    (round.skip.clone())
        .or_else(|| rule(Rule::Patched, patches::in_round(fight, rounds)))
        .or_else(|| rule(Rule::Setup, foreign_enemy(round, earlier.is_empty())))
        .or_else(|| rule(Rule::Relic, relics::unsimulated(fight, round)))
        .or_else(|| rule(Rule::Potion, round.potions().find(|id| lookup::potion_aim(id).is_none())))
        .or_else(|| rule(Rule::Card, round.plays().find(|card| names::look_up(card).is_none())))
        .or_else(|| rule(Rule::Power, round.powers().find(|power| !names::knows_power(power))))
        .or_else(|| rule(Rule::Counter, relics::unrecorded(fight, round)))
        .or_else(|| rule(Rule::Draw, reads_the_piles(rounds)))
        .or_else(|| rule(Rule::History, lost_history(round, earlier)))
}

/// A prompt that is still open must meet a recorded answer of the right size.
pub fn at_prompt(world: &Combat, next: Option<Attempt>) -> Result<(), Skip> {
    let answers = |next: Attempt| {
        next.action.is_pick()
            && !next.begin(&mut world.clone()).is_err_and(|error| error.is::<Unanswered>())
    };
    if prompts::open(world).is_some() && !next.is_some_and(answers) {
        return Err(Skip::new(Rule::Choice, "prompt"));
    }
    Ok(())
}

/// An unrecorded discard between turns matters only if the card may be Sly.
pub fn at_unanswered_prompt(fight: &Fight, world: &Combat, attempt: Attempt) -> Result<(), Skip> {
    let discards = prompts::open(world).is_some_and(|it| it.purpose() == Purpose::Discard);
    let is_unanswered = attempt.between_turns && !attempt.next.is_some_and(Action::is_pick);
    if discards && is_unanswered && may_discard_sly(fight) {
        return Err(Skip::new(Rule::Choice, "between turns"));
    }
    Ok(())
}

/// The rules about cards that the recording does not name, which only playing brings to light.
pub fn after_action(
    fight: &Fight,
    action: &Action,
    before: &State,
    after: &State,
) -> Result<(), Skip> {
    let unseen = |state: &State| state.hand.iter().any(names::is_unseen);
    let discarded = discarded_unasked(action, before, after);
    let acts = |card: &&&Card| acts_when_discarded(fight, &card.id);
    for card in discarded.iter().filter(acts) {
        if patches::is_other_card(fight, &names::of(card)) {
            return Err(Skip::new(Rule::Patched, base(&card.id)));
        }
    }
    match action {
        Action::Play(play) => {
            let id = base(&play.card);
            let cycles = DRAW_AND_DISCARD.contains(&id) && after.hand.is_empty()
                || id == "CALCULATED_GAMBLE" && unseen(before);
            if (cycles || discarded.into_iter().any(names::is_unseen)) && may_discard_sly(fight) {
                return Err(Skip::new(Rule::Draw, "discard that may be Sly"));
            } else if READ_THE_HAND.contains(&id) && unseen(after) {
                return Err(Skip::new(Rule::Draw, id));
            }
        }
        Action::EndTurn if unseen(before) && may_draw_hurtful_cards(before) => {
            return Err(Skip::new(Rule::Draw, "held card that may hurt"));
        }
        _ => {}
    }
    Ok(())
}

/// The cards that an action took from the hand without the recording naming them.
pub fn discarded_unasked<'a>(action: &Action, before: &'a State, after: &State) -> Vec<&'a Card> {
    let mut gone: Vec<&Card> = before.hand.iter().collect();
    let position = |gone: &[&Card], id: &str| gone.iter().position(|card| base(&card.id) == id);
    let named = match action {
        Action::Play(play) => Some(base(&play.card)),
        Action::PickPlaces(_) => None,
        _ => return Vec::new(),
    };
    for id in named.into_iter().chain(after.hand.iter().map(|card| base(&card.id))) {
        // A card that was not there may have been among the unseen.
        if let Some(place) = position(&gone, id).or_else(|| position(&gone, UNSEEN)) {
            gone.remove(place);
        }
    }
    gone
}

fn may_discard_sly(fight: &Fight) -> bool {
    fight.deck.iter().any(|card| acts_when_discarded(fight, card))
}

fn may_draw_hurtful_cards(state: &State) -> bool {
    let mut piled = state.draw_pile.iter().chain(&state.discard_pile);
    piled.any(|card| HURT_WHEN_HELD.contains(&base(card)))
}

fn foreign_enemy(round: &Round, first: bool) -> Option<&str> {
    let mut ids = round.start.enemies().iter().filter_map(|enemy| enemy.id.as_deref());
    let unknown = ids.find(|id| !names::knows_monster(id));
    let usual = !first || round.number == 1 && opening::is_encounter(&round.start);
    unknown.or((!usual).then_some("opening"))
}

/// For the last of these rounds. Hidden Gem marks an unnamed card for the rest of the fight.
fn reads_the_piles(rounds: &[Round]) -> Option<&str> {
    let round = rounds.last()?;
    let mut used = round.plays().map(base).chain(round.potions()).chain(round.powers());
    let mut played = rounds.iter().flat_map(Round::plays).map(base);
    used.find(|id| READ_THE_PILES.contains(id)).or_else(|| played.find(|&id| id == "HIDDEN_GEM"))
}

fn lost_history<'a>(round: &'a Round, earlier: &[Verdict]) -> Option<&'a str> {
    earlier.iter().find(|verdict| matches!(verdict, Verdict::Skipped(_)))?;
    match round.start.player.powers {
        None => Some("no snapshot of powers"),
        Some(_) => round.plays().map(base).find(|card| READ_THE_PAST.contains(card)),
    }
}
