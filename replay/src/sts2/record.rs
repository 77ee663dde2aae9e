//! A recorded fight, in the game's ids. Whatever a format does not record is `None` or empty.

use super::change::Change;
use super::sight::Sight;
use super::verdict::Skip;

#[derive(Debug, Default)]
pub struct Fight {
    /// Where it begins in the file.
    pub line: usize,
    /// Given where the fights of a run share a deck whose enchantments are not recorded.
    pub run: Option<u64>,
    /// Played on v0.103, before the patches that [`skip`](super::skip) lists.
    pub outdated: bool,
    pub ascension: u8,
    /// On entering the fight.
    pub hp: Option<i32>,
    pub max_hp: i32,
    pub deck: Vec<String>,
    pub relics: Vec<String>,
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
    pub action: Action,
    pub then: Sight,
    pub change: Option<Change>,
}

#[derive(Debug)]
pub enum Action {
    Play(Play),
    /// Answers a prompt with these cards.
    Pick(Vec<String>),
    /// Answers a prompt with these places in the hand.
    PickPlaces(Vec<usize>),
    /// A potion that gives this much Dexterity.
    GainDexterity(i16),
    /// A potion that puts these cards in the hand.
    GainCards(Vec<String>),
    /// Another character's card: its recorded result is taken over, and only intents are compared.
    Adopt(Sight),
    EndTurn,
}

#[derive(Debug, Default)]
pub struct Play {
    pub card: String,
    pub target: Option<Target>,
    /// Energy paid, which an X cost needs.
    pub spent: Option<i32>,
    /// An enchantment makes it resolve twice.
    pub twice: bool,
    /// The cards that it draws, as far as they are known.
    pub draws: Vec<String>,
}

#[derive(Clone, Debug)]
pub struct Target {
    pub index: usize,
    /// Settles it where the index also counts an enemy that is waiting to revive.
    pub id: Option<String>,
}

impl Step {
    pub fn new(action: Action) -> Self {
        Self { hand: None, action, then: Sight::default(), change: None }
    }
}

impl Round {
    pub fn plays(&self) -> impl Iterator<Item = &str> {
        self.steps.iter().filter_map(|step| match &step.action {
            Action::Play(play) => Some(play.card.as_str()),
            _ => None,
        })
    }

    pub fn ends_turn(&self) -> bool {
        self.steps.last().is_some_and(|step| matches!(step.action, Action::EndTurn))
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
