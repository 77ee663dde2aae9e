//! A recorded fight, in the game's ids. Whatever a format does not record is `None` or empty.

use super::change::Change;
use super::sight::Sight;
use super::verdict::Skip;
use super::version::Version;

#[derive(Debug, Default)]
pub struct Fight {
    /// Where it begins in the file.
    pub line: usize,
    /// Given where the fights of a run share a deck whose enchantments are not recorded.
    pub run: Option<u64>,
    pub version: Version,
    pub ascension: u8,
    /// On entering the fight.
    pub hp: Option<i32>,
    pub max_hp: i32,
    pub deck: Vec<String>,
    /// Each may have a counter, as in `PEN_NIB:7`.
    pub relics: Vec<String>,
    /// Enchantments that the deck is known to have, and that card names do not show.
    pub hidden: Vec<Hidden>,
    pub rounds: Vec<Round>,
}

#[derive(Debug, Default)]
pub struct Round {
    pub number: i32,
    /// The snapshot after the hand is drawn.
    pub start: Sight,
    pub hand: Option<Vec<String>>,
    /// The player's block at the start, or when the recorder looked again after a draw or a death.
    pub block_seen: Option<i32>,
    pub steps: Vec<Step>,
    /// The next snapshot, or the result. Its intents are judged with the next round.
    pub end: Sight,
    /// A reason to skip it that only its format can tell.
    pub skip: Option<Skip>,
}

#[derive(Debug)]
pub struct Step {
    /// The hand before the action.
    pub hand: Option<Vec<String>>,
    /// Places in that hand of cards that were picked, and may have left it by the time it is played.
    pub leaving: Vec<usize>,
    pub action: Action,
    pub then: Sight,
    pub change: Option<Change>,
}

#[derive(Debug)]
pub enum Action {
    Play(Play),
    /// Answers a prompt with these cards.
    Pick(Vec<String>),
    /// Answers a prompt with these places in the hand, or else among its options.
    PickPlaces(Vec<usize>),
    /// With its possible targets, as for a [`Play`].
    Potion(String, Vec<Target>),
    /// Another character's card: its recorded result is taken over, and only intents are compared.
    Adopt(Sight),
    EndTurn,
}

#[derive(Debug, Default)]
pub struct Play {
    pub card: String,
    /// Tells the copies of a card apart, but not their places in the hand.
    pub serial: Option<String>,
    /// More than one where the recording leaves a doubt.
    pub targets: Vec<Target>,
    /// Energy paid, which an X cost needs.
    pub spent: Option<i32>,
    /// The cards that it draws, as far as they are known.
    pub draws: Vec<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Target {
    pub index: usize,
    /// The index also counts enemies that are waiting to revive.
    pub counts_downed: bool,
    /// Settles it where the index finds another kind of enemy.
    pub id: Option<String>,
}

impl Fight {
    pub fn has_relic(&self, id: &str) -> bool {
        self.relic_ids().any(|relic| relic == id)
    }

    pub fn relic_ids(&self) -> impl Iterator<Item = &str> {
        self.relics.iter().filter_map(|relic| relic.split(':').next())
    }
}

impl Action {
    pub fn is_pick(&self) -> bool {
        matches!(self, Self::Pick(_) | Self::PickPlaces(_))
    }

    /// The cards that it plays or picks by name.
    pub fn cards(&self) -> &[String] {
        match self {
            Self::Play(play) => std::slice::from_ref(&play.card),
            Self::Pick(cards) => cards,
            _ => &[],
        }
    }
}

impl Step {
    pub fn new(action: Action) -> Self {
        Self { hand: None, leaving: Vec::new(), action, then: Sight::default(), change: None }
    }
}

impl Round {
    pub fn plays(&self) -> impl Iterator<Item = &str> {
        self.steps.iter().filter_map(|step| match &step.action {
            Action::Play(play) => Some(play.card.as_str()),
            _ => None,
        })
    }

    /// The cards that it plays or picks by name.
    pub fn cards(&self) -> impl Iterator<Item = &str> {
        self.steps.iter().flat_map(|step| step.action.cards()).map(String::as_str)
    }

    pub fn potions(&self) -> impl Iterator<Item = &str> {
        self.steps.iter().filter_map(|step| match &step.action {
            Action::Potion(potion, _) => Some(potion.as_str()),
            _ => None,
        })
    }

    /// Every power that its record mentions.
    pub fn powers(&self) -> impl Iterator<Item = &str> {
        let adopted = self.steps.iter().filter_map(|step| match &step.action {
            Action::Adopt(sight) => Some(sight),
            _ => None,
        });
        let sights = adopted.chain([&self.start, &self.end]);
        let bodies = sights.flat_map(|sight| sight.enemies().iter().chain([&sight.player]));
        let held = bodies.filter_map(|body| body.powers.as_ref()).flat_map(|powers| powers.keys());
        let changes = self.steps.iter().filter_map(|step| step.change.as_ref());
        held.chain(changes.flat_map(|change| &change.powers)).map(String::as_str)
    }

    /// Choices may follow, up to the player's next decision.
    pub fn ends_turn(&self) -> bool {
        self.steps.iter().any(|step| matches!(step.action, Action::EndTurn))
    }
}

/// Ends each round but the last with the snapshot of the next, unless rounds are missing there.
pub fn link(rounds: &mut [Round]) {
    for next in 1..rounds.len() {
        let (number, start) = (rounds[next].number, rounds[next].start.clone());
        let round = &mut rounds[next - 1];
        if round.ends_turn() && round.number.checked_add(1) == Some(number) {
            round.end = start;
        } else {
            round.skip.get_or_insert(Skip::incomplete());
        }
    }
}

/// Some copy of a card has an enchantment.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Hidden {
    /// Without its upgrade.
    pub card: String,
    /// Such as `SHARP:2`.
    pub mark: String,
    /// The relic that put it there, with the most cards that it enchants.
    pub source: Option<(&'static str, usize)>,
}
