//! Doing in one world what the player did.

use anyhow::{Context, Result, ensure};
use deckhand_games::sts2::potion::PotionUse;
use deckhand_games::sts2::state::{Card, State};
use deckhand_games::sts2::{Combat, protocol};

use super::guess::Guess;
use super::names::base;
use super::record::{Action, Play, Target};
use super::sight::Sight;
use super::{hand, prompts, resync};

/// No recording lists it, as it cannot be used by hand.
const SPARE_POTION: &str = "FAIRY_IN_A_BOTTLE";
const A_SKILL: &str = "DEFLECT";

/// One try at an action.
#[derive(Clone, Copy)]
pub struct Attempt<'a> {
    pub action: &'a Action,
    /// The round's next action, which may answer this one's prompt.
    pub next: Option<&'a Action>,
    pub guess: &'a Guess,
    /// The turn has been ended, by this action or an earlier one.
    pub between_turns: bool,
}

impl Attempt<'_> {
    /// The `roll` makes the choices that are not recorded.
    pub fn perform(self, world: &mut Combat, roll: u64) -> Result<()> {
        self.begin(world)?;
        if !self.next.is_some_and(Action::is_pick) && prompts::open(world).is_some() {
            let before = world.state().hand;
            prompts::settle(world, roll, self.between_turns)?;
            hand::hide_newcomers(world, &before, |card| self.is_certain(card))?;
        }
        Ok(())
    }

    /// Goes as far as the first prompt that the action itself does not answer.
    pub fn begin(self, world: &mut Combat) -> Result<()> {
        let Self { action, guess, .. } = self;
        hand::set_draws(world, [].into_iter())?;
        let spare = guess.has_spare_potion.then_some(SPARE_POTION);
        // A potion may be waiting for this pick, and Belt Buckle for that potion.
        if !action.is_pick() {
            world.force_potions(spare.as_slice())?;
        }
        let place = match action {
            Action::Play(play) => Some(find_played(world, play, guess)?),
            _ => None,
        };
        self.name_coming_picks(world, place);
        let mut before = world.state().hand;
        if let Some(place) = place {
            before.remove(place);
        }
        match action {
            Action::Play(play) => play_card(world, play, place.unwrap_or_default(), guess)?,
            Action::Pick(cards) => prompts::pick_cards(world, cards, guess)?,
            Action::PickPlaces(places) => prompts::pick_places(world, places, guess)?,
            Action::Potion(potion, targets) => {
                world.force_potions(&[&[potion.as_str()], spare.as_slice()].concat())?;
                let uses = aims(world, targets.get(guess.target));
                let mut uses = uses.map(|target_idx| PotionUse { potion_idx: 0, target_idx });
                let legal = world.potion_uses();
                let found = uses.find(|each| legal.contains(each));
                world.use_potion(found.context("the potion cannot be used")?)?;
            }
            Action::Adopt(sight) => {
                resync::remove_the_dead(world, &Sight::of(world), sight);
                resync::set_numbers(world, sight)?;
            }
            Action::EndTurn => world.act(protocol::Action::EndTurn)?,
        }
        hand::hide_newcomers(world, &before, |card| self.is_certain(card))
    }

    /// A prompt may offer only some kinds of card, so those picked must be in the hand as it opens.
    fn name_coming_picks(self, world: &mut Combat, played: Option<usize>) {
        let Some(Action::Pick(cards)) = self.next.filter(|_| !self.between_turns) else { return };
        let mut taken = Vec::from_iter(played);
        for card in cards {
            taken.extend(hand::find(world, card, &taken).ok());
        }
    }

    /// Whether a card that joins the hand is no matter of chance.
    fn is_certain(self, card: &Card) -> bool {
        let is_status = !(card.is_attack || card.is_skill || card.is_power);
        let is_drawn = |play: &Play| play.draws.iter().any(|other| base(other) == base(&card.id));
        matches!(base(&card.id), "SHIV" | "WITHER")
            || self.between_turns && is_status
            || matches!(self.action, Action::Play(play) if is_drawn(play))
    }
}

fn find_played(world: &mut Combat, play: &Play, guess: &Guess) -> Result<usize> {
    ensure!(world.outcome().is_none(), "the fight is over");
    let place = guess.place.map_or_else(|| hand::find(world, &play.card, &[]), Ok)?;
    guess.mark_one_of(world, &[place])?;
    Ok(place)
}

fn play_card(world: &mut Combat, play: &Play, card_idx: usize, guess: &Guess) -> Result<()> {
    let State { player, hand, .. } = world.state();
    // Potions, enchantments and relic counters all give energy off the record.
    let energy = play.spent.filter(|_| hand[card_idx].x_cost).unwrap_or(player.energy);
    world.force_energy(energy.max(hand[card_idx].cost));
    if base(&play.card) == "GRAND_FINALE" {
        world.force_empty_draw_pile();
    }
    let skills = std::iter::repeat_n(A_SKILL, guess.skills);
    hand::set_draws(world, play.draws.iter().map(String::as_str).chain(skills))?;
    let targets = aims(world, play.targets.get(guess.target));
    let mut plays = targets.map(|target_idx| protocol::Action::Play { card_idx, target_idx });
    let legal = world.legal_actions();
    let action = plays.find(|play| legal.contains(play)).context("the play is not legal")?;
    Ok(world.act(action)?)
}

/// The recorder may name a target where none is needed, or none for a lone enemy.
fn aims(world: &Combat, target: Option<&Target>) -> impl Iterator<Item = i32> + use<> {
    let is_alone = world.outlooks().count() == 1;
    let aim = target.and_then(|target| target.find(world)).or(is_alone.then_some(0));
    [-1].into_iter().chain(aim.map(|index| index as i32))
}

impl Target {
    /// Its index among the living.
    fn find(&self, world: &Combat) -> Option<usize> {
        let listed = world.roster().filter(|&(_, is_down)| self.counts_downed || !is_down);
        let living: Vec<_> = listed.enumerate().filter(|(_, (_, is_down))| !is_down).collect();
        let is_it = |id: &str| self.id.as_ref().is_none_or(|wanted| wanted == id);
        let at_index = living.iter().position(|&(at, (id, _))| at == self.index && is_it(id));
        at_index.or_else(|| self.id.as_ref().and(living.iter().position(|(_, (id, _))| is_it(id))))
    }
}
