//! Setting a world to a snapshot that has already been compared, so that one wrong round does
//! not spoil the next. What no snapshot shows, such as a monster's past moves, carries over.

use deckhand_games::sts2::{Combat, ForceError};

use super::names;
use super::sight::{Body, Sight};

pub fn set_numbers(world: &mut Combat, sight: &Sight) -> Result<(), ForceError> {
    if let Some(line_up) = sight.line_up()
        && Sight::of(world).line_up().as_ref() != Some(&line_up)
    {
        world.force_line_up(&line_up)?;
    }
    let current = Sight::of(world);
    set_body(world, None, &sight.player, &current.player)?;
    for (index, (real, current)) in sight.enemies().iter().zip(current.enemies()).enumerate() {
        set_body(world, Some(index), real, current)?;
    }
    sight.counters.iter().try_for_each(|(relic, &count)| world.force_counter(relic, count))
}

pub fn set_hand(world: &mut Combat, hand: &[String]) -> Result<(), ForceError> {
    world.force_hand(&hand.iter().map(|card| names::stand_in(card)).collect::<Vec<_>>())
}

/// Kills the enemies that `before` shows and `after` does not, with all that a death sets off.
pub fn remove_the_dead(world: &mut Combat, before: &Sight, after: &Sight) {
    let shows = |sight: &Sight, enemy: &Body| {
        sight.enemies().iter().any(|other| (&other.id, other.max_hp) == (&enemy.id, enemy.max_hp))
    };
    let is_dead = |enemy: &&Body| after.enemies.is_some() && !shows(after, enemy);
    for dead in before.enemies().iter().filter(is_dead) {
        let same = |enemy: &Body| (&enemy.id, enemy.max_hp) == (&dead.id, dead.max_hp);
        if let Some(index) = Sight::of(world).enemies().iter().position(same) {
            world.force_death(index).expect("the enemy was just found");
        }
    }
}

/// The world with each choice of moves that shows the recorded intents, whatever came before.
/// An enemy with no such move keeps its own.
pub fn with_fitting_moves(world: Combat, sight: &Sight) -> Vec<Combat> {
    let moves: Vec<_> = world.outlooks().map(|outlook| outlook.moves).collect();
    let mut worlds = vec![world];
    for (index, (real, moves)) in sight.enemies().iter().zip(moves).enumerate() {
        let fits = |world: &Combat| {
            real.intent.differences("", &Sight::of(world).enemies()[index].intent).is_empty()
        };
        let forced = worlds.iter().flat_map(|world| {
            moves.iter().filter_map(move |name| {
                let mut world = world.clone();
                world.force_move(index, name).ok().map(|()| world)
            })
        });
        // The world as it stands is a candidate too: no move is named for a stun.
        let fitting: Vec<_> = worlds.iter().cloned().chain(forced).filter(fits).collect();
        if !fitting.is_empty() {
            worlds = fitting;
        }
    }
    worlds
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
    // Twice, because setting a power such as Piercing Wail also moves the one that it lends.
    let all = current.keys().chain(real.keys()).filter(|power| names::knows_power(power));
    for power in all.clone().chain(all) {
        let amount = real.get(power).map_or(0, |&n| n.clamp(i16::MIN.into(), i16::MAX.into()));
        world.force_power(who, power, amount as i16)?;
    }
    Ok(())
}
