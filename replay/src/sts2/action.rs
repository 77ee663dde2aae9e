//! Doing in one world what the player did.

use anyhow::{Context, Result, bail};
use deckhand_games::sts2::state::{Enemy, State};
use deckhand_games::sts2::{Combat, protocol};

use super::names::UNSEEN;
use super::record::{Action, Play, Target};
use super::sight::Sight;
use super::{names, resync};

/// As many as a step can draw.
const DRAWS: usize = 16;

/// For [`perform`]: not doubled.
pub const ONCE: bool = false;

/// With `doubled`, a card resolves twice although the recording does not say so.
pub fn perform(world: &mut Combat, action: &Action, doubled: bool) -> Result<()> {
    world.force_draws(&[UNSEEN; DRAWS])?;
    match action {
        Action::Play(play) => play_card(world, play, doubled)?,
        // With no more cards than it needs, the simulator has taken them without asking.
        Action::Pick(_) | Action::PickPlaces(_) if world.prompt().is_none() => {}
        Action::Pick(cards) => {
            let mut places = Vec::new();
            for card in cards {
                places.push(find_in_hand(world, card, &places)?);
            }
            pick(world, &places)?;
        }
        Action::PickPlaces(places) => pick(world, places)?,
        Action::GainDexterity(amount) => {
            let held = i16::try_from(world.state().player.dexterity)?;
            world.force_power(None, "DEXTERITY", held + amount)?;
        }
        Action::GainCards(cards) => {
            let hand: Vec<_> = world.state().hand.iter().map(names::of).collect();
            world.force_hand(&hand.iter().chain(cards).map(String::as_str).collect::<Vec<_>>())?;
        }
        Action::Adopt(sight) => {
            resync::remove_the_dead(world, &Sight::of(world), sight);
            resync::set_numbers(world, sight)?;
        }
        Action::EndTurn => world.act(protocol::Action::EndTurn)?,
    }
    Ok(())
}

/// Takes the first options of any prompt, so that a round that is not judged can go on.
pub fn dismiss_prompts(world: &mut Combat) {
    while world.outcome().is_none()
        && let Some(count) = world.prompt().map(|prompt| prompt.min_select)
    {
        world.choose(&Vec::from_iter(0..count)).expect("the first options are an answer");
    }
}

fn play_card(world: &mut Combat, play: &Play, doubled: bool) -> Result<()> {
    if world.outcome().is_some() {
        bail!("the fight is over");
    }
    let card_idx = find_in_hand(world, &play.card, &[])?;
    let State { player, hand, enemies, .. } = world.state();
    // Potions, enchantments and relic counters all give energy off the record.
    let energy = play.spent.filter(|_| hand[card_idx].x_cost).unwrap_or(player.energy);
    world.force_energy(energy.max(hand[card_idx].cost));
    let known = play.draws.iter().map(|card| names::stand_in(card));
    world.force_draws(&known.chain([UNSEEN; DRAWS]).take(DRAWS).collect::<Vec<_>>())?;
    if play.twice || doubled {
        world.force_replay();
    }
    // The recorder may name a target for a card that needs none, or none for a lone enemy.
    let aim = play.target.as_ref().map_or((enemies.len() == 1).then_some(0), |t| t.find(&enemies));
    let targets = [-1].into_iter().chain(aim.map(|index| index as i32));
    let mut plays = targets.map(|target_idx| protocol::Action::Play { card_idx, target_idx });
    let legal = world.legal_actions();
    let action = plays.find(|play| legal.contains(play)).context("the play is not legal")?;
    Ok(world.act(action)?)
}

/// A card that is not there must be one of those drawn unseen.
fn find_in_hand(world: &mut Combat, card: &str, taken: &[usize]) -> Result<usize> {
    let (hand, wanted) = (world.state().hand, names::stand_in(card));
    let find = |name: &str| {
        (0..hand.len()).find(|place| !taken.contains(place) && names::of(&hand[*place]) == name)
    };
    if let Some(place) = find(wanted) {
        return Ok(place);
    }
    let place = find(UNSEEN).with_context(|| format!("{card} is not in the hand"))?;
    world.force_card(place, wanted)?;
    Ok(place)
}

fn pick(world: &mut Combat, places: &[usize]) -> Result<()> {
    let options = world.prompt().map(|prompt| prompt.options.clone()).unwrap_or_default();
    let option = |&place: &usize| options.iter().position(|&at| usize::from(at) == place);
    let indices: Option<Vec<_>> = places.iter().map(option).collect();
    Ok(world.choose(&indices.context("the card picked is not on offer")?)?)
}

impl Target {
    fn find(&self, enemies: &[Enemy]) -> Option<usize> {
        let is_it = |enemy: &Enemy| self.id.as_ref().is_none_or(|id| *id == enemy.id);
        let at_index = enemies.get(self.index).is_some_and(is_it).then_some(self.index);
        at_index.or_else(|| self.id.as_ref().and(enemies.iter().position(is_it)))
    }
}
