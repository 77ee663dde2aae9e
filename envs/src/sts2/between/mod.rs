//! A real game's choices between fights, as far as a model can make them.

mod familiar;

use deckhand_core::vocabulary::Vocabulary;
use deckhand_games::sts2::lookup;
use deckhand_games::sts2::protocol::{Choice, Purpose};
use deckhand_games::sts2::run::{OptionKind, Run, RunOption, Screen, ScreenKind};
use deckhand_games::sts2::spelling::{Category, canonical};
use deckhand_games::sts2::state::State;

use super::spire_run::{self, RUN_RELICS};
use super::{Bridge, RELICS};

/// The floor of each act's Ancient.
const FIRST_FLOORS: [u8; 3] = [1, 18, 34];
/// Where in its act a reward that does not say is taken to be.
const MIDDLE_ROW: u8 = 7;

/// What is kept from one question to the next.
#[derive(Default)]
pub(super) struct Between {
    /// That of the model, if it plays runs.
    vocabulary: Option<Vocabulary>,
    /// That of the latest enemy that our tables know.
    act: u8,
}

/// A screen that the model has been asked about.
pub(super) struct OpenScreen {
    /// With only the options that the model knows.
    pub screen: Screen,
    /// With all of the game's.
    pub shown: Screen,
    /// The place of each known option among those.
    pub places: Vec<usize>,
    /// The game sent it as a plain choice of cards, and its last option may stand for taking none.
    pub is_plain_reward: bool,
}

impl OpenScreen {
    /// `None` if the screen is for a rule. `warn` hears of all that the model does not know.
    pub fn new(
        mut shown: Screen,
        vocabulary: &Vocabulary,
        warn: &mut dyn FnMut(&str),
    ) -> Option<Self> {
        familiar::respell(&mut shown);
        let places = familiar::options(&shown, vocabulary, warn)?;
        let mut screen = shown.clone();
        screen.options = places.iter().map(|&place| shown.options[place].clone()).collect();
        Some(Self { screen, shown, places, is_plain_reward: false })
    }

    /// The game's options that the model is not asked about.
    pub fn unknown(&self) -> impl Iterator<Item = &RunOption> {
        let all = self.shown.options.iter().enumerate();
        all.filter(|(place, _)| !self.places.contains(place)).map(|(_, option)| option)
    }
}

impl Between {
    pub fn introduce(&mut self, vocabulary: &Vocabulary) {
        let wanted = Some(vocabulary).filter(|it| spire_run::plays_runs(it));
        if self.vocabulary.as_ref() != wanted {
            self.vocabulary = wanted.cloned();
        }
    }

    pub fn has_chooser(&self) -> bool {
        self.vocabulary.is_some()
    }

    /// A real game lists every relic, where the model's fights had only those that act in them.
    pub fn fit_fight(&mut self, state: &mut State) {
        let Some(vocabulary) = &self.vocabulary else { return };
        let encounter = state.enemies.iter().find_map(|enemy| lookup::encounter_of(&enemy.id));
        self.act = encounter.map_or(self.act, |(_, act)| act);
        state.relics.retain(|relic| {
            let has_row = |list| vocabulary.token(list, &canonical(Category::Relic, &relic.id));
            has_row(RELICS).is_some() || has_row(RUN_RELICS).is_none()
        });
    }

    /// `None` if the screen is for a rule.
    pub fn open(&self, screen: Screen, bridge: &mut impl Bridge) -> Option<OpenScreen> {
        OpenScreen::new(screen, self.vocabulary.as_ref()?, &mut |notice| bridge.warn(notice))
    }

    /// A card reward that came with only the deck. The rest is that of a typical run, since the
    /// model has never seen one without a map.
    pub fn open_reward(&self, choice: &Choice, bridge: &mut impl Bridge) -> Option<OpenScreen> {
        let Choice { purpose, state, options, min_select, max_select } = choice;
        let is_one_card = *purpose == Purpose::Reward && *max_select == 1 && *min_select <= 1;
        let has_player = state.player.max_hp > 0 && !state.draw_pile.is_empty();
        let is_fit = (1..=familiar::MAX_OFFERED).contains(&options.len());
        if !(self.has_chooser() && is_one_card && has_player && is_fit) {
            return None;
        }
        let mut run = Run::new(0, 0).ok()?.state();
        run.act = self.act.clamp(1, 3);
        run.floor = FIRST_FLOORS[usize::from(run.act) - 1] + MIDDLE_ROW;
        run.position = run.map.iter().map(|node| node.at).find(|at| at.row == MIDDLE_ROW);
        (run.hp, run.max_hp, run.boss) = (state.player.hp, state.player.max_hp, None);
        (run.deck, run.relics) = (state.draw_pile.clone(), state.relics.clone());
        run.potions = bridge.belt().potions;
        let cards = options.iter().map(|it| RunOption::named(OptionKind::TakeCard, it.id.clone()));
        let skip = (*min_select == 0).then(|| RunOption::new(OptionKind::Skip));
        let screen = Screen::new(ScreenKind::CardReward, run, cards.chain(skip).collect());
        Some(OpenScreen { is_plain_reward: true, ..self.open(screen, bridge)? })
    }
}
