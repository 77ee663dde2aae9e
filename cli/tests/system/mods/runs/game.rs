//! Simulated runs, one after another, with the screens that the real game puts around the
//! simulator's: lists of rewards, buttons to proceed, and maps with only one way on.

use deckhand_actor::source::mods::Format::{self, Agent, Cli, Mcp, Tcp};
use deckhand_core::episode::EpisodeSeed;
use deckhand_games::sts2::run::{
    NodeKind, OptionKind, Phase, Place, Run, RunOption, RunResult, RunState, Screen, ScreenKind,
};
use deckhand_games::sts2::state::Id;

use crate::mods::world::{self, Quirks, World};

/// As in an evaluation.
const MAX_TURNS: i32 = 60;

#[derive(Clone, Debug, PartialEq)]
pub enum Scene {
    Menu,
    Fight,
    /// The simulator's own screen.
    Open(Screen),
    /// A map with one way on.
    Forced(Place, NodeKind),
    Rewards(Vec<Reward>),
    /// A room that is done with, until it is left.
    Exit(Exit),
    Over,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Exit {
    Event(Id),
    Rest,
    Chest,
}

#[derive(Clone, Debug, PartialEq)]
pub enum Reward {
    Gold,
    Potion(Id),
    Cards,
}

/// What a button does.
#[derive(Clone, Debug)]
pub enum Press {
    /// The simulator's option.
    Choose(RunOption),
    /// Whatever leads on from a scene that has no choice.
    Onward,
    Claim(usize),
    Discard(Id),
    /// Opens or closes STS2-Agent's stock, or ends an Ancient's speech.
    Flip,
    /// A place among the cards of a grid.
    Toggle(usize),
    Confirm,
}

pub struct Game {
    pub format: Format,
    seed: u64,
    /// The number of the next run in the seed's series.
    next: u64,
    ascension: u8,
    pub run: Run,
    /// The floor on show. The simulator runs ahead of it wherever there is no choice.
    here: RunState,
    pub scene: Scene,
    pub fight: World,
    /// While a list of rewards is open, what stays on it beside those still to be decided.
    leftovers: Option<Vec<Reward>>,
    exit: Option<Exit>,
    /// Thrown away for a potion that has yet to be claimed.
    discarded: Option<Id>,
    pub is_flipped: bool,
    pub picked: Vec<usize>,
    /// Each of the simulator's screens that a command has answered, and how.
    pub choices: Vec<(Screen, RunOption)>,
    pub results: Vec<RunResult>,
}

impl Game {
    /// Deals the runs of an evaluation with this seed, from number `first` on.
    pub fn new(format: Format, seed: u64, first: u64, ascension: u8) -> Self {
        let run = Run::new(0, ascension).unwrap();
        // The forks, where a mod has one that sends more.
        let fight =
            World::new(Quirks { variant: matches!(format, Agent | Tcp), ..Quirks::default() });
        Self {
            format,
            seed,
            next: first,
            ascension,
            here: run.state(),
            run,
            scene: Scene::Menu,
            fight,
            leftovers: None,
            exit: None,
            discarded: None,
            is_flipped: false,
            picked: Vec::new(),
            choices: Vec::new(),
            results: Vec::new(),
        }
    }

    /// As the mod would show it now.
    pub fn state(&self) -> RunState {
        let (mut state, here) = (self.run.state(), self.here.clone());
        if state.act != here.act {
            (state.act, state.map, state.boss) = (here.act, here.map, here.boss);
        }
        (state.floor, state.position) = (here.floor, here.position);
        let gone = state.potions.iter().position(|id| Some(id) == self.discarded.as_ref());
        gone.map(|at| state.potions.remove(at));
        state
    }

    pub fn press(&mut self, press: Press) {
        match (press, self.scene.clone()) {
            (Press::Flip, _) => return self.is_flipped ^= true,
            (Press::Discard(id), _) => return self.discarded = Some(id),
            (Press::Toggle(at), Scene::Open(screen)) => return self.toggle(at, &screen),
            (Press::Confirm, Scene::Open(screen)) => self.confirm(&screen),
            (Press::Choose(option), _) => self.choose(&option),
            (Press::Claim(at), Scene::Rewards(listed)) => return self.claim(at, &listed),
            (_, Scene::Rewards(_)) => {
                self.pass_rewards(usize::MAX);
                self.leftovers = None;
            }
            (_, Scene::Forced(to, kind)) => self.travel(to, kind),
            (_, Scene::Exit(_)) => self.exit = None,
            (_, Scene::Over) => return self.scene = Scene::Menu,
            (_, Scene::Menu) => {
                let seed = EpisodeSeed::evaluation(self.seed, self.next).get();
                (self.run, self.next) = (Run::new(seed, self.ascension).unwrap(), self.next + 1);
                (self.here, self.exit, self.leftovers) = (self.run.state(), None, None);
            }
            (press, scene) => panic!("{press:?} at {scene:?}"),
        }
        self.settle();
    }

    /// To be called after each command in a fight.
    pub fn check_fight(&mut self) {
        if self.fight.scene != world::Scene::Fight || self.fight.combat.state().turn > MAX_TURNS {
            *self.run.combat_mut().unwrap() = self.fight.combat.clone();
            self.run.finish_fight();
            self.leftovers = (self.format != Cli).then(|| vec![Reward::Gold]);
            self.settle();
        }
    }

    fn choose(&mut self, option: &RunOption) {
        let screen = self.run.screen().unwrap();
        self.run.choose(screen.options.iter().position(|own| own == option).unwrap()).unwrap();
        match (screen.kind, option.kind, &mut self.leftovers) {
            (ScreenKind::Map, ..) => {
                let kind = NodeKind::parse(option.id.as_ref().unwrap()).unwrap();
                self.travel(option.node.unwrap(), kind);
            }
            (ScreenKind::CardReward, OptionKind::Skip, Some(left)) => left.push(Reward::Cards),
            (ScreenKind::Event | ScreenKind::Ancient, ..) => {
                self.exit = screen.subject.clone().map(Exit::Event);
            }
            (ScreenKind::Rest, kind, _) => {
                self.exit = (kind != OptionKind::Skip).then_some(Exit::Rest)
            }
            _ => {}
        }
        // The stock stays open from one purchase to the next.
        self.is_flipped &= screen.kind != ScreenKind::Ancient && option.kind != OptionKind::Travel;
        self.choices.push((screen, option.clone()));
    }

    fn travel(&mut self, to: Place, kind: NodeKind) {
        (self.here.floor, self.here.position) = (self.here.floor + 1, Some(to));
        (self.exit, self.is_flipped) = ((kind == NodeKind::Treasure).then_some(Exit::Chest), false);
    }

    /// The cards of a grid, with a copy for each in the deck, and how many are to be picked.
    pub fn grid(&self, screen: &Screen) -> (Vec<RunOption>, usize) {
        let mut cards = Vec::from_iter(screen.options.iter().filter(|it| it.id.is_some()).cloned());
        if screen.kind == ScreenKind::Deck {
            let of = |id: &Id| cards.iter().find(|it| it.id.as_ref() == Some(id)).cloned();
            cards = screen.run.deck.iter().filter_map(of).collect();
        }
        let (mut ahead, mut count) = (self.run.clone(), 0);
        while ahead.screen().is_some_and(|next| goes_on(screen, &next)) {
            ahead.choose(0).unwrap();
            count += 1;
        }
        let count = cards.len().min(count);
        (cards, count)
    }

    fn toggle(&mut self, at: usize, screen: &Screen) {
        match self.picked.iter().position(|&own| own == at) {
            Some(place) => drop(self.picked.remove(place)),
            None => self.picked.push(at),
        }
        if self.format == Agent && self.picked.len() == self.grid(screen).1 {
            self.press(Press::Confirm);
        }
    }

    fn confirm(&mut self, screen: &Screen) {
        let (cards, skip) = (self.grid(screen).0, RunOption::new(OptionKind::Skip));
        let picks = std::mem::take(&mut self.picked).into_iter().map(|at| &cards[at]);
        for option in picks.chain([&skip]) {
            if self
                .run
                .screen()
                .is_some_and(|now| goes_on(screen, &now) && now.options.contains(option))
            {
                self.choose(option);
            }
        }
    }

    /// Those that the simulator has yet to ask about.
    fn rewards_ahead(&self) -> Vec<Reward> {
        let (mut ahead, mut rewards) = (self.run.clone(), Vec::new());
        while let Some(screen) = ahead.screen().filter(|it| it.run.floor == self.here.floor) {
            match (screen.kind, screen.options.last().unwrap().kind) {
                // The simulator takes its rewards in order, and an adapter takes potions first.
                (ScreenKind::Potion, _) if rewards.contains(&Reward::Cards) => break,
                (ScreenKind::Potion, _) => rewards.push(Reward::Potion(screen.subject.unwrap())),
                (ScreenKind::CardReward, OptionKind::Skip) => rewards.push(Reward::Cards),
                _ => break,
            }
            ahead.choose(screen.options.len() - 1).unwrap();
        }
        rewards
    }

    fn pass_rewards(&mut self, count: usize) {
        for reward in self.rewards_ahead().into_iter().take(count) {
            self.run.choose(self.run.option_count() - 1).unwrap();
            self.leftovers.iter_mut().for_each(|left| left.push(reward.clone()));
        }
    }

    fn claim(&mut self, at: usize, listed: &[Reward]) {
        let left = self.leftovers.as_mut().unwrap();
        match (&listed[at], at.checked_sub(left.len()), self.discarded.take()) {
            (Reward::Gold, ..) => drop(left.remove(at)),
            (Reward::Cards, Some(before), None) => {
                self.pass_rewards(before);
                return self.scene = Scene::Open(self.run.screen().unwrap());
            }
            (Reward::Potion(_), Some(before), Some(old)) => {
                self.pass_rewards(before);
                self.choose(&RunOption::named(OptionKind::DiscardPotion, old));
            }
            (.., discarded) => self.fight.violations.push(format!(
                "run {}, floor {}: claimed {at} of {listed:?} in vain, with {discarded:?} discarded",
                self.next - 1,
                self.here.floor
            )),
        }
        self.settle();
    }

    fn settle(&mut self) {
        // Only STS2MCP can throw a potion away for another.
        while self.format != Mcp && matches!(self.rewards_ahead()[..], [Reward::Potion(_), ..]) {
            self.pass_rewards(1);
        }
        let (state, ahead, screen) = (self.run.state(), self.rewards_ahead(), self.run.screen());
        if !ahead.is_empty() && self.format != Cli {
            self.leftovers.get_or_insert_default();
        }
        let kind =
            screen.as_ref().map(|screen| screen.kind).filter(|_| state.floor == self.here.floor);
        let is_done = state.floor > self.here.floor || kind == Some(ScreenKind::Map);
        self.scene = match (&self.leftovers, &self.exit, self.run.result()) {
            (.., Some(result)) => {
                self.results.push(result);
                self.here = state;
                Scene::Over
            }
            (Some(left), ..) if kind != Some(ScreenKind::Deck) => {
                Scene::Rewards([&left[..], &ahead].concat())
            }
            (_, Some(exit), _) if is_done && self.shows(exit) => Scene::Exit(exit.clone()),
            _ if state.floor > self.here.floor
                && state.act == self.here.act
                && state.position != self.here.position =>
            {
                self.forced_step(&state)
            }
            _ => {
                self.here = state;
                if self.run.phase() == Phase::Fight {
                    self.fight.combat = self.run.combat().unwrap().clone();
                    (self.fight.setup, self.fight.gaps) =
                        (self.run.fight_setup().unwrap(), Vec::new());
                    self.fight.go(world::Scene::Fight);
                }
                screen.map_or(Scene::Fight, Scene::Open)
            }
        };
    }

    /// The others work these buttons themselves.
    fn shows(&self, exit: &Exit) -> bool {
        matches!(self.format, Agent | Mcp) || (self.format == Tcp && *exit != Exit::Rest)
    }

    fn forced_step(&self, now: &RunState) -> Scene {
        let node = |at| now.map.iter().find(|node| Some(node.at) == at);
        let row = self.here.position.map_or(1, |at| at.row + 1);
        let mut ahead = now.map.iter().filter(|next| {
            next.at.row == row
                && node(self.here.position).is_none_or(|it| it.next.contains(&next.at.col))
        });
        let to = if now.floor == self.here.floor + 1 {
            now.position
        } else {
            ahead.next().map(|it| it.at)
        };
        Scene::Forced(to.unwrap(), node(to).map_or(NodeKind::Boss, |node| node.kind))
    }
}

/// Whether `next` is another pick of the same grid.
fn goes_on(first: &Screen, next: &Screen) -> bool {
    let form = |it: &Screen| {
        (
            it.run.floor,
            it.kind,
            it.subject.clone(),
            it.options[0].kind,
            it.options.last().unwrap().kind,
        )
    };
    form(first) == form(next)
}
