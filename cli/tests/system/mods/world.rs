//! A whole game on our simulator, with the faults that the real ones are known for. The stand-ins
//! put a mod's protocol in front of it.

use deckhand_games::sts2::potion::{Move, PotionUse};
use deckhand_games::sts2::protocol::{Action, Answer, Outcome, Request, Setup};
use deckhand_games::sts2::state::{Id, State};
use deckhand_games::sts2::{Combat, Curriculum};

/// Each strikes once, at the next end of turn.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Fault {
    /// The end of turn is accepted, and the same state comes back for ever.
    StuckTurn,
    /// The run ends with the player alive, which sts2-cli reports as a death.
    FalseDeath,
    /// Every read of the state fails.
    Throwing,
    /// No action is ever offered again.
    NoActions,
    /// Over HTTP, the request fails and has no effect.
    LostRequest,
    /// The process or its connection dies.
    Crash,
}

/// Faults that stay on, and that must cost no episode.
#[derive(Clone, Copy, Default)]
pub struct Quirks {
    /// After each action the old state is shown once more, and then one without enemies.
    pub lag: bool,
    /// Cards that prompt: for two discards, for a choice, and at the start of a turn.
    pub prompts: bool,
    /// Every prompt claims to want exactly one card, and picks leave no trace in the state.
    pub wrong_counts: bool,
    /// The other layout of the protocol: an older build, or a fork.
    pub variant: bool,
    pub no_console: bool,
    /// The use of this potion gets an error, or from the TCP bridge the same question.
    pub refused_potion: Option<&'static str>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Scene {
    Menu,
    Map,
    Fight,
    Reward,
    GameOver,
}

/// Agent and the TCP bridge list a dead enemy first, and STS2MCP numbers its enemies from here.
const FIRST_TARGET: i64 = 1;

pub const REWARD: [&str; 3] = ["SLICE", "DASH", "ODDITY"];

pub struct World {
    pub quirks: Quirks,
    pub scene: Scene,
    pub combat: Combat,
    /// The next fight's; mods that can set fights up edit it.
    pub setup: Setup,
    /// Deals the game's own fights, by their number from 1.
    pub deal: fn(u64) -> Setup,
    /// Places among the options of the open prompt.
    pub picked: Vec<usize>,
    /// Potion slots that are empty though later ones may be filled.
    pub gaps: Vec<usize>,
    /// Turns the simulator's state into the one that is shown.
    pub distort: fn(&mut State),
    pub armed: Option<Fault>,
    pub struck: Option<Fault>,
    /// Reads that still show something other than the present.
    pub lagging: u32,
    /// Of each fight that truly ended: whether it was won, and the HP lost.
    pub results: Vec<(bool, i32)>,
    fights: u64,
    pub set_up_fights: u32,
    pub commands: u32,
    /// How often the state has been sent.
    pub reads: u32,
    pub potions_used: u32,
    /// What a careful client would never have done.
    pub violations: Vec<String>,
}

impl World {
    pub fn new(quirks: Quirks) -> Self {
        let setup = own_setup(0);
        Self {
            quirks,
            scene: Scene::Menu,
            combat: Combat::new(&setup).unwrap(),
            setup,
            deal: own_setup,
            fights: 0,
            picked: Vec::new(),
            gaps: vec![0],
            distort: |_| {},
            armed: None,
            struck: None,
            lagging: 0,
            results: Vec::new(),
            set_up_fights: 0,
            commands: 0,
            reads: 0,
            potions_used: 0,
            violations: Vec::new(),
        }
    }

    /// Against a Nibbit that is about to attack, with no relics.
    pub fn fighting_with(deck: &[&'static str]) -> Self {
        let mut world = Self::new(Quirks::default());
        (world.setup.deck, world.setup.relics) =
            (deck.iter().map(|&id| id.into()).collect(), vec![]);
        world.fight(Some("NIBBITS_WEAK"));
        world
    }

    /// Starts the game's own next fight, or else the encounter asked for with the edited setup.
    pub fn fight(&mut self, encounter: Option<&str>) {
        self.fights += 1;
        let own = (self.deal)(self.fights);
        self.set_up_fights += u32::from(encounter.is_some());
        self.setup = match encounter {
            Some(id) => {
                Setup { encounter: id.to_owned().into(), seed: own.seed, ..self.setup.clone() }
            }
            None => own,
        };
        let mut setup = self.setup.clone();
        if self.quirks.prompts {
            setup.deck.extend(
                ["TOOLS_OF_THE_TRADE+", "HIDDEN_DAGGERS", "HAND_TRICK", "REFLEX"].map(Id::from),
            );
        }
        self.combat = Combat::new(&setup).unwrap();
        self.gaps = vec![0];
        self.go(Scene::Fight);
    }

    /// Starts this fight, but for its seed.
    pub fn start(&mut self, setup: &Setup) {
        self.setup = setup.clone();
        self.fight(Some(&setup.encounter));
    }

    pub fn go(&mut self, scene: Scene) {
        (self.scene, self.struck, self.picked) = (scene, None, Vec::new());
    }

    /// `target` is a place among the living enemies.
    pub fn play(&mut self, card_idx: usize, target: Option<i64>) {
        self.answer(&Answer::Act(Action::Play {
            card_idx,
            target_idx: target.map_or(-1, |t| t as i32),
        }));
    }

    /// The number that a mod has for each living enemy. A dead segment keeps its own.
    pub fn targets(&self) -> Vec<i64> {
        let segment =
            |id: &str| ["_FRONT", "_MIDDLE", "_BACK"].iter().position(|end| id.ends_with(end));
        let enemies = self.combat.state().enemies.into_iter().enumerate();
        enemies.map(|(place, e)| FIRST_TARGET + segment(&e.id).unwrap_or(place) as i64).collect()
    }

    /// The place among the living of a mod's number, or one that no enemy has.
    pub fn place_of(&self, target: i64) -> i64 {
        self.targets().iter().position(|&own| own == target).map_or(99, |place| place as i64)
    }

    /// Each with its slot.
    pub fn potions(&self) -> Vec<(usize, Id)> {
        let held = match self.scene {
            Scene::Fight => self.combat.belt().potions,
            _ => self.setup.potions().map(|id| id.to_owned().into()).collect(),
        };
        (0..).filter(|slot| !self.gaps.contains(slot)).zip(held).collect()
    }

    pub fn potion_in(&self, slot: usize) -> Option<usize> {
        self.potions().iter().position(|(own, _)| *own == slot)
    }

    /// `None` if it is refused. `target` is a place among the living enemies.
    pub fn use_potion(&mut self, potion_idx: usize, target: Option<i64>) -> Option<()> {
        let (slot, id) = self.potions().get(potion_idx)?.clone();
        if self.quirks.refused_potion == Some(&*id) {
            return None;
        }
        self.gaps.push(slot);
        self.potions_used += 1;
        self.make(&PotionUse { potion_idx, target_idx: target.map_or(-1, |t| t as i32) }.into());
        Some(())
    }

    /// Between fights, changes the potions, each of which has its slot.
    pub fn edit_potions(&mut self, edit: impl FnOnce(&mut Vec<(usize, Id)>)) {
        let mut potions = self.potions();
        edit(&mut potions);
        let last = potions.last().map_or(0, |potion| potion.0);
        self.gaps = (0..last).filter(|&slot| potions.iter().all(|own| own.0 != slot)).collect();
        self.setup = self.setup.clone().with_potions(potions.iter().map(|potion| &potion.1));
    }

    pub fn end_turn(&mut self) {
        let is_safe = self.combat.state().player.hp > 60;
        match self.armed.take_if(|&mut fault| fault != Fault::FalseDeath || is_safe) {
            Some(Fault::FalseDeath) => self.go(Scene::GameOver),
            Some(fault) => self.struck = Some(fault),
            None => self.answer(&Answer::Act(Action::EndTurn)),
        }
    }

    /// `shown` is a place in [`Self::open_options`].
    pub fn pick(&mut self, shown: usize) {
        match self.open_options().get(shown) {
            Some(option) if !self.picked.contains(option) => self.picked.push(*option),
            _ => self.violations.push(format!("picked {shown} after {:?}", self.picked)),
        }
        // A choice of one card from elsewhere needs no confirming.
        if self.combat.prompt().is_some_and(|p| !p.is_from_hand() && p.max_select == 1) {
            self.confirm();
        }
    }

    pub fn confirm(&mut self) {
        let picks = std::mem::take(&mut self.picked);
        self.answer(&Answer::Choose(picks));
    }

    /// The options that the prompt lists now.
    pub fn open_options(&self) -> Vec<usize> {
        let Some(prompt) = self.combat.prompt() else { return Vec::new() };
        // A grid of cards from elsewhere does not show its picks.
        let lists_all = self.quirks.wrong_counts || !prompt.is_from_hand();
        (0..prompt.count()).filter(|option| lists_all || !self.picked.contains(option)).collect()
    }

    pub fn can_confirm(&self) -> bool {
        self.combat.prompt().is_some_and(|prompt| self.picked.len() >= prompt.min_select)
    }

    fn answer(&mut self, answer: &Answer) {
        self.make(&answer.clone().into());
    }

    fn make(&mut self, answer: &Move) {
        if self.scene != Scene::Fight || self.struck.is_some() || self.lagging > 0 {
            return self.violations.push(format!("{answer:?} was not awaited"));
        }
        if let Err(error) = self.combat.make(answer) {
            return self.violations.push(error.to_string());
        }
        if let Request::Result(result) = self.combat.request() {
            let won = result.outcome == Outcome::Win;
            self.results.push((won, self.setup.hp - result.state.unwrap().player.hp));
            self.scene = if won { Scene::Reward } else { Scene::GameOver };
        }
    }
}

fn own_setup(seed: u64) -> Setup {
    static CURRICULUM: std::sync::LazyLock<Curriculum> =
        std::sync::LazyLock::new(|| Curriculum::parse(Curriculum::BUILT_IN).unwrap());
    CURRICULUM.setup(0, (1 << 52) | seed, None).unwrap()
}
