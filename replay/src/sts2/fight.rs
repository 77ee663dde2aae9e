//! Replaying a fight round by round, each from its own snapshot.

use deckhand_games::sts2::{Combat, ForceError};

use super::action::Attempt;
use super::guess::Guess;
use super::record::{Action, Fight, Hidden, Round};
use super::round::Replay;
use super::sight::Sight;
use super::verdict::Verdict;
use super::worlds::Fit;
use super::{hand, opening, prompts, relics, resync, skip, worlds};

/// Enough to meet each kind of summon.
const SUMMON_ROLLS: u64 = 32;

/// A verdict for each round. Any play of an `assumed` card may be of its enchanted copy.
pub fn replay(fight: &Fight, assumed: &[Hidden]) -> Vec<Verdict> {
    let Some(first) = fight.rounds.first() else { return Vec::new() };
    let (mut worlds, mut differences) = match opening::open(fight, &first.start) {
        Ok(opening) => opening,
        Err(skip) => return fight.rounds.iter().map(|_| Verdict::Skipped(skip.clone())).collect(),
    };
    let mut verdicts: Vec<Verdict> = Vec::new();
    for round in &fight.rounds {
        let skip = skip::before_round(fight, &verdicts);
        // Otherwise nothing says which moves led up to this round.
        let in_step = verdicts.last().map_or(skip.is_none(), Verdict::agrees);
        differences.extend(begin(&mut worlds, round, in_step));
        if verdicts.last().is_none_or(|last| !last.agrees()) {
            worlds = relics::with_any_counters(worlds, &round.start);
        }
        let start = worlds[0].clone();
        let played = match skip {
            Some(skip) => Err(skip),
            None => Replay::new(fight, round, assumed, worlds).play(),
        };
        let verdict;
        (worlds, verdict) = match played {
            Ok((worlds, found)) => (worlds, Verdict::Checked([differences, found].concat())),
            Err(skip) => (Vec::new(), Verdict::Skipped(skip)),
        };
        worlds.retain(|world| world.outcome().is_none());
        if worlds.is_empty() {
            worlds.push(pass_over(start, round));
        }
        differences = Vec::new();
        verdicts.push(verdict);
    }
    verdicts
}

/// Sets the worlds to the snapshot and keeps those that show its intents. Returns what differs.
fn begin(worlds: &mut Vec<Combat>, round: &Round, in_step: bool) -> Vec<String> {
    let fit = |world: Combat| {
        let differences = round.start.intent_differences(&Sight::of(&world));
        (world, Fit::new(differences))
    };
    let errors: Vec<_> = worlds.iter_mut().filter_map(|world| set(world, round).err()).collect();
    let mut differences;
    (*worlds, differences) = worlds::closest(worlds.drain(..).map(fit));
    if !in_step || !differences.is_empty() {
        let fitting = resync::with_fitting_moves(&worlds[0], &round.start);
        let remaining;
        (*worlds, remaining) = worlds::closest(fitting.into_iter().map(fit));
        if !in_step {
            differences = remaining;
        }
    }
    // How much block was kept from a round that was not followed is anyone's guess.
    if let Some(block) = round.block_seen.filter(|_| !in_step) {
        let kept = worlds.iter().cloned();
        let seen = kept.filter_map(|mut world| world.force_block(None, block).ok().map(|()| world));
        worlds.extend(seen.collect::<Vec<_>>());
    }
    differences.extend(errors.first().map(|error| format!("impossible snapshot: {error}")));
    differences
}

fn set(world: &mut Combat, round: &Round) -> Result<(), ForceError> {
    prompts::dismiss(world);
    world.force_turn(round.number);
    resync::set_numbers(world, &round.start)?;
    round.hand.as_ref().map_or(Ok(()), |cards| hand::set(world, cards))
}

/// Gets through a round that cannot be followed, doing what can be done of it for the sake of
/// what snapshots do not show. The fight is still on afterwards.
fn pass_over(mut world: Combat, round: &Round) -> Combat {
    let mut attempt = |change: &dyn Fn(&mut Combat)| {
        let mut next = world.clone();
        change(&mut next);
        if next.outcome().is_none() {
            world = next;
        }
    };
    let perform = |world: &mut Combat, action: &Action| {
        let guess = &Guess::default();
        drop(Attempt { action, next: None, guess, between_turns: false }.begin(world));
    };
    let mut steps = round.steps.iter();
    for step in steps.by_ref().take_while(|step| !matches!(step.action, Action::EndTurn)) {
        if !step.action.is_pick() {
            attempt(&prompts::dismiss);
        }
        attempt(&|world| perform(world, &step.action));
    }
    attempt(&prompts::dismiss);
    attempt(&|world| resync::remove_the_dead(world, &round.start, &round.end));
    attempt(&|world| {
        // What was left undone may have saved the player, and the enemies must still move on.
        let max_hp = world.state().player.max_hp;
        drop(world.force_hp(None, max_hp, max_hp));
        let end_turn = |seed| {
            let mut next = world.clone();
            next.reseed(seed);
            perform(&mut next, &Action::EndTurn);
            next
        };
        let line_up = round.end.line_up();
        let fits = |next: &Combat| line_up.is_none() || Sight::of(next).line_up() == line_up;
        *world = (0..SUMMON_ROLLS).map(end_turn).find(fits).unwrap_or_else(|| end_turn(0));
    });
    steps.for_each(|step| attempt(&|world| perform(world, &step.action)));
    attempt(&prompts::dismiss);
    world
}
