//! What a recording leaves open about one step. Each possibility is tried, as each roll is.

use anyhow::Result;
use deckhand_games::sts2::Combat;
use deckhand_games::sts2::marks::MarkedId;
use deckhand_games::sts2::state::Card;

use super::names::{self, base};
use super::record::{Action, Fight, Hidden, Play, Step};

/// The game has one name for them all.
const RIDERS: [&str; 9] = [
    "MAD_SCIENCE_SAPPING",
    "MAD_SCIENCE_VIOLENCE",
    "MAD_SCIENCE_CHOKING",
    "MAD_SCIENCE_ENERGIZED",
    "MAD_SCIENCE_WISDOM",
    "MAD_SCIENCE_CHAOS",
    "MAD_SCIENCE_EXPERTISE",
    "MAD_SCIENCE_CURIOUS",
    "MAD_SCIENCE_IMPROVEMENT",
];

/// The default takes the recording at its word.
#[derive(Clone, Debug, Default)]
pub struct Guess {
    /// What a card that is played or picked really is.
    card: Option<String>,
    /// Which copy in the hand is played.
    pub place: Option<usize>,
    /// Which of the possible targets is meant.
    pub target: usize,
    /// How many of Escape Plan's unseen draws are Skills.
    pub skills: usize,
    /// The player holds a potion that is not used by hand.
    pub has_spare_potion: bool,
}

impl Guess {
    /// Makes one of these cards of the hand what it is guessed to be.
    pub fn mark_one_of(&self, world: &mut Combat, places: &[usize]) -> Result<()> {
        let Some(name) = &self.card else { return Ok(()) };
        let hand = world.state().hand;
        let held = || places.iter().filter_map(|&place| Some((place, hand.get(place)?)));
        let mut marked = MarkedId::read(name);
        if let Some((place, card)) = held().find(|(_, card)| marked.id.starts_with(base(&card.id)))
        {
            marked.is_upgraded = card.upgraded;
            world.force_marks(place, &marked.to_string())?;
        } else if let Some((place, _)) = held().find(|(_, card)| names::is_unseen(card)) {
            world.force_marks(place, name)?;
        }
        Ok(())
    }
}

/// Never empty.
pub fn all(fight: &Fight, assumed: &[Hidden], step: &Step, hand: &[Card]) -> Vec<Guess> {
    let mut guesses = vec![Guess::default()];
    let cards = cards(fight, assumed, step, hand);
    vary(&mut guesses, cards.into_iter(), |guess, card| guess.card = Some(card));
    let (targets, changes_belt) = match &step.action {
        Action::Play(play) => {
            vary(&mut guesses, copies(play, hand), |guess, place| guess.place = Some(place));
            if base(&play.card) == "ESCAPE_PLAN" && play.draws.is_empty() {
                vary(&mut guesses, 1..=2, |guess, skills| guess.skills = skills);
            }
            (play.targets.len(), base(&play.card) == "ALCHEMIZE")
        }
        Action::Potion(_, targets) => (targets.len(), true),
        _ => (0, false),
    };
    vary(&mut guesses, 1..targets, |guess, target| guess.target = target);
    if changes_belt && fight.has_relic("BELT_BUCKLE") {
        vary(&mut guesses, [true].into_iter(), |guess, has| guess.has_spare_potion = has);
    }
    guesses
}

/// Adds each guess with each of the values.
fn vary<T>(guesses: &mut Vec<Guess>, values: impl Iterator<Item = T>, set: impl Fn(&mut Guess, T))
where
    T: Clone,
{
    let plain = guesses.clone();
    for value in values {
        for mut guess in plain.iter().cloned() {
            set(&mut guess, value.clone());
            guesses.push(guess);
        }
    }
}

/// The places that a play may come from, where they matter to picks by place.
fn copies<'a>(play: &'a Play, hand: &'a [Card]) -> impl Iterator<Item = usize> + 'a {
    let is_copy = |&place: &usize| base(&hand[place].id) == base(&play.card);
    let places: Vec<_> = (0..hand.len()).filter(is_copy).collect();
    let is_plain = matches!(places[..], [only] if names::of(&hand[only]) == play.card);
    places.into_iter().filter(move |_| play.serial.is_some() && !is_plain)
}

fn cards(fight: &Fight, assumed: &[Hidden], step: &Step, hand: &[Card]) -> Vec<String> {
    let is_sly = |card: &&String| names::look_up(card).is_some_and(|card| card.sly);
    let mut cards = Vec::new();
    let acting: Vec<String> = match &step.action {
        Action::Play(play) => vec![play.card.clone()],
        Action::Pick(picked) => picked.iter().filter(is_sly).cloned().collect(),
        Action::PickPlaces(places) => {
            let picked = places.iter().filter_map(|&place| hand.get(place));
            if picked.clone().any(names::is_unseen) {
                cards.extend(fight.deck.iter().filter(is_sly).cloned());
            }
            picked.filter(|card| card.sly).map(names::of).collect()
        }
        _ => Vec::new(),
    };
    for card in &acting {
        if base(card) == "MAD_SCIENCE" {
            cards.extend(RIDERS.map(|rider| card.replacen("MAD_SCIENCE", rider, 1)));
        }
        let hidden = fight.hidden.iter().chain(assumed).filter(|hidden| hidden.card == base(card));
        cards.extend(hidden.flat_map(|hidden| hidden.names_at(fight, step)));
    }
    cards
}
