//! Setting a world to a snapshot that has already been compared, so that one wrong round does
//! not spoil the next. What no snapshot shows, such as a monster's past moves, carries over.

use deckhand_games::sts2::{Combat, ForceError};

use super::names;
use super::sight::{Body, Sight};
use super::worlds::MAX_WORLDS;

/// The highest stored number that is tried.
const MAX_STORED: u8 = 60;

pub fn set_numbers(world: &mut Combat, sight: &Sight) -> Result<(), ForceError> {
    let held = Sight::of(world);
    let lacks_downed = sight.downed.iter().flatten().count() > held.downed.iter().flatten().count();
    if let Some(roster) = sight.roster()
        && (held.line_up() != sight.line_up() || lacks_downed)
    {
        world.force_roster(&roster)?;
    }
    let current = Sight::of(world);
    set_body(world, None, &sight.player, &current.player)?;
    for (index, (real, current)) in sight.enemies().iter().zip(current.enemies()).enumerate() {
        set_body(world, Some(index), real, current)?;
    }
    sight.counters.iter().try_for_each(|(relic, &count)| world.force_counter(relic, count))
}

/// Kills the enemies that `before` shows and `after` does not, with all that a death sets off.
pub fn remove_the_dead(world: &mut Combat, before: &Sight, after: &Sight) {
    let shows = |sight: &Sight, enemy: &Body| {
        sight.enemies().iter().any(|other| (&other.id, other.max_hp) == (&enemy.id, enemy.max_hp))
    };
    let is_dead = |enemy: &&Body| {
        // An egg has another max HP once it has hatched.
        let hatches = enemy.powers.as_ref().is_some_and(|powers| powers.contains_key("HATCH"));
        after.enemies.is_some() && !shows(after, enemy) && !hatches
    };
    for dead in before.enemies().iter().filter(is_dead) {
        let same = |enemy: &Body| (&enemy.id, enemy.max_hp) == (&dead.id, dead.max_hp);
        if let Some(index) = Sight::of(world).enemies().iter().position(same) {
            world.force_death(index).expect("the enemy was just found");
        }
    }
}

/// The world with each choice of moves, and each way to face, that shows the recorded intents,
/// whatever came before. An enemy with no such move keeps its own.
pub fn with_fitting_moves(world: &Combat, sight: &Sight) -> Vec<Combat> {
    let moves: Vec<_> = world.outlooks().map(|outlook| outlook.moves).collect();
    let is_surrounded = world.state().player.powers.iter().any(|power| power.id == "SURROUNDED");
    let facings = (0..moves.len()).filter(|_| is_surrounded);
    let mut worlds = vec![world.clone()];
    worlds.extend(facings.filter_map(|enemy| changed(world, |it| it.force_facing(enemy))));
    for (index, (real, moves)) in sight.enemies().iter().zip(moves).enumerate() {
        let fits = |world: &Combat| {
            real.intent.differences("", &Sight::of(world).enemies()[index].intent).is_empty()
        };
        let mut tried = worlds.clone();
        for name in moves {
            tried.extend(
                worlds.iter().filter_map(|it| changed(it, |it| it.force_move(index, name))),
            );
        }
        let mut fitting: Vec<_> = tried.iter().filter(|world| fits(world)).cloned().collect();
        if real.intent.hits == Some(0) {
            let stunned = tried.iter().filter_map(|it| changed(it, |it| it.force_stun(index)));
            fitting.extend(stunned.filter(fits));
        } else if fitting.is_empty() {
            let with =
                |n| tried.iter().filter_map(move |it| changed(it, |it| it.force_stored(index, n)));
            fitting.extend((0..=MAX_STORED).flat_map(with).filter(fits));
        }
        if !fitting.is_empty() {
            fitting.truncate(MAX_WORLDS);
            worlds = fitting;
        }
    }
    worlds
}

fn changed(
    world: &Combat,
    change: impl FnOnce(&mut Combat) -> Result<(), ForceError>,
) -> Option<Combat> {
    let mut world = world.clone();
    change(&mut world).ok().map(|()| world)
}

fn set_body(
    world: &mut Combat,
    who: Option<usize>,
    real: &Body,
    current: &Body,
) -> Result<(), ForceError> {
    if let (Some(hp), Some(max_hp)) = (real.hp, real.max_hp.or(current.max_hp.max(real.hp))) {
        world.force_hp(who, hp, max_hp)?;
    }
    if let Some(block) = real.block {
        world.force_block(who, block)?;
    }
    let (Some(real), Some(current)) = (&real.powers, &current.powers) else { return Ok(()) };
    // A recording shows one of a power's copies, and the simulator their sum.
    let in_copies: Vec<_> = world.powers_in_copies().filter(|_| who.is_none()).collect();
    let is_forced = |power: &&String| {
        names::knows_power(power) && !(in_copies.contains(&&***power) && real.contains_key(*power))
    };
    // Twice, because setting a power such as Piercing Wail also moves the one that it lends.
    let all = current.keys().chain(real.keys()).filter(is_forced);
    for power in all.clone().chain(all) {
        let amount = real.get(power).map_or(0, |&n| n.clamp(i16::MIN.into(), i16::MAX.into()));
        world.force_power(who, power, amount as i16)?;
    }
    Ok(())
}
