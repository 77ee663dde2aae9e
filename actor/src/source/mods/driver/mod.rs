//! Turns a mod's screens into episodes. It never gives up on a game: trouble during a fight
//! aborts that episode, and trouble between fights is reported and waited out.

mod drinking;
mod fighting;
mod offer;
mod picking;
mod prompts;
mod relics;
mod running;
mod travel;

use std::collections::{HashMap, VecDeque};
use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use anyhow::{Context, Error, Result, ensure};
use deckhand_envs::sts2::{Bridge, Message, RunPlan};
use deckhand_games::sts2::potion::{Belt, PotionUse};
use deckhand_games::sts2::protocol::{Action, Answer, Outcome, Request, Setup};
use deckhand_games::sts2::run;
use deckhand_games::sts2::state::Id;
use tokio_util::sync::CancellationToken;
use tracing::{info, warn};

use self::offer::Offer;
use self::prompts::Unanswered;
use self::relics::Relics;
use self::running::Effort;
use super::fight::Fight;
use super::run::Journal;
use super::screen::{Combat, Prompt, Screen};
use super::selection::Selection;
use super::watch::{Awaited, Effect, Frame, Trouble, Watch};
use super::{Format, Role, transport};
use crate::source::SourceLimits;
use crate::source::notices::Notices;

/// How long a click is given to show an effect.
const GRACE: Duration = Duration::from_secs(2);
/// A play waits in the game's queue, so it is given longer before it counts as dropped.
const GRACE_OF_A_PLAY: Duration = Duration::from_secs(5);
/// A move that is dropped this often on one screen is no longer offered there.
const TRIES_OF_A_MOVE: u32 = 2;
/// Doubles with each trouble in a row, up to 64 times.
const RETRY: Duration = Duration::from_millis(50);

pub(crate) struct ModBridge {
    format: Format,
    role: Role,
    timeout: Duration,
    watch: Watch,
    fight: Fight,
    /// The fight that the curriculum wants, and whether it has been asked for.
    wanted: Option<Setup>,
    is_dealt: bool,
    console_was_off: bool,
    relics: Relics,
    /// As the last fight showed it, for mods that send none with a reward.
    deck: Vec<Id>,
    asked: Option<Asked>,
    /// What came with the latest question.
    belt: Belt,
    /// sts2-cli may have thrown a refused potion away and renumbered the rest, without a new state.
    is_belt_stale: bool,
    selection: Option<Selection>,
    unanswered: Option<Unanswered>,
    /// Whether the game waits for a person, who may take any time.
    needs_person: bool,
    /// Since the last fight ended: how often each command got nowhere, by a hash of it and its screen.
    tried: HashMap<u64, u32>,
    hasher: RandomState,
    /// The last command sent in a fight, as it would be listed in `tried`.
    last_move: u64,
    /// Trouble from sending an answer, for the next `receive` to deal with.
    deferred: Option<Trouble>,
    troubles_in_a_row: u32,
    /// The latest notice, which is not repeated.
    notice: String,
    notices: Notices,
    plan: RunPlan,
    journal: Journal,
    effort: Effort,
    /// The screen that a person was last advised on, while it shows.
    advised: Option<run::Screen>,
    /// What the last frame had for the player.
    outbox: VecDeque<Message>,
}

/// The question that the player has been given.
enum Asked {
    Move(Combat),
    /// The player sees only the options at the places in `shortlist`.
    Cards {
        prompt: Prompt,
        shortlist: Vec<usize>,
    },
    Screen(Box<Offer>),
}

impl ModBridge {
    pub fn open(
        format: Format,
        target: &str,
        limits: SourceLimits,
        closing: CancellationToken,
    ) -> Result<Self> {
        ensure!(
            format != Format::Cli || limits.role != Role::Advise,
            "--advise needs a game that you can see; {format} has no window"
        );
        let transport = transport::open(format, target, limits.game_timeout)?;
        let role = match (format, limits.role) {
            (Format::Cli, _) => Role::Train,
            (Format::Tcp, Role::Assist) => {
                info!("{format} cannot wait for a person, so this is played as with --unattended");
                Role::Unattended
            }
            (Format::Tcp, Role::Advise) => {
                warn!(
                    "{format} cannot wait for a person: after 30 s it moves by itself or ends the \
                     run. It needs --unattended in place of --advise"
                );
                Role::Advise
            }
            (_, role) => role,
        };
        Ok(Self {
            format,
            role,
            timeout: limits.game_timeout,
            watch: Watch::new(format, transport, limits.settle, closing),
            fight: Fight::default(),
            wanted: None,
            is_dealt: false,
            console_was_off: false,
            relics: Relics::default(),
            deck: Vec::new(),
            asked: None,
            belt: Belt::default(),
            is_belt_stale: false,
            selection: None,
            unanswered: None,
            needs_person: false,
            tried: HashMap::new(),
            hasher: RandomState::new(),
            last_move: 0,
            deferred: None,
            troubles_in_a_row: 0,
            notice: String::new(),
            notices: Notices::default(),
            plan: RunPlan::default(),
            journal: Journal::new(0),
            effort: Effort::default(),
            advised: None,
            outbox: VecDeque::new(),
        })
    }

    /// Deals with one frame. `None` if it held nothing for the player.
    fn step(&mut self) -> Result<Option<Request>, Trouble> {
        let Frame { mut screen, message, is_unchanged } = self.next_frame()?;
        if !matches!(screen, Screen::Prompt(_)) {
            self.selection = None;
        }
        if matches!(screen, Screen::RunOver { .. }) {
            self.deck.clear();
        }
        self.unanswered.take_if(|_| !is_unchanged);
        self.follow(&mut screen, &message)?;
        if self.fight.is_on() {
            if let Some(result) = self.ending(&screen)? {
                return Ok(Some(result));
            }
            self.trust_relics();
        } else if self.set_up(&message)? {
            return Ok(None);
        }
        match screen {
            Screen::Combat(combat) => self.decide(combat, is_unchanged).map(Some),
            Screen::Prompt(prompt) => {
                self.fight.observe_prompt(self.format.potions(&message));
                self.prompt(prompt, &message)
            }
            Screen::RunOver { .. } if self.restart() => Ok(None),
            Screen::Place(place) => self.visit(place, message).map(|()| None),
            Screen::RunOver { ref ways, .. } | Screen::Modal { ref ways, .. } => {
                self.move_on(&screen, &message, ways).map(|()| None)
            }
            Screen::Between(_) => Ok(None),
        }
    }

    fn next_frame(&mut self) -> Result<Frame, Trouble> {
        let is_ours = match self.role {
            _ if std::mem::take(&mut self.needs_person) => false,
            Role::Train | Role::Unattended => true,
            Role::Assist => self.fight.is_on(),
            Role::Advise => false,
        };
        match self.watch.next(is_ours.then_some(self.timeout)) {
            Err(Trouble::Refused(_)) if !is_ours => self.watch.next(None),
            next => next,
        }
    }

    fn grace(&self) -> Duration {
        GRACE.min(self.timeout / 4)
    }

    fn tries(&self, command: u64) -> u32 {
        self.tried.get(&command).copied().unwrap_or(0)
    }

    fn restart(&mut self) -> bool {
        let restarted = self.watch.restart();
        if restarted {
            self.is_dealt = false;
            self.tried.clear();
            self.journal = Journal::new(self.plan.whole_runs.unwrap_or(0));
            self.effort = Effort::default();
        }
        restarted
    }

    /// Warns, unless it would say the same as last time.
    fn complain(&mut self, notice: &str) {
        if self.notice != notice {
            warn!("{}: {notice}", self.format);
            self.notice = notice.into();
        }
    }

    /// Reports the trouble and sets the game up to go on. Returns the fight's result, if one was on.
    fn recover(&mut self, trouble: Trouble) -> Result<Option<Request>> {
        match &trouble {
            Trouble::Closing => return Err(trouble.into()),
            Trouble::Refused(_) => self.tried.extend([(self.last_move, TRIES_OF_A_MOVE)]),
            Trouble::Stalled => {
                self.tried.clear();
                self.watch.reopen_after(GRACE.min(self.timeout));
            }
            Trouble::Broken(_) => {}
        }
        self.selection = None;
        self.unanswered = None;
        self.relics = self.relics.after_trouble();
        let restarted = if self.restart() { "; restarting it" } else { "" };
        let aborted = if self.fight.is_on() { "; the fight is aborted" } else { "" };
        let (cause, checklist) = (Error::from(trouble), self.format.checklist());
        self.complain(&format!("{cause:#}{aborted}{restarted}. Check that {checklist}"));
        metrics::counter!("deckhand_game_errors_total").increment(1);
        self.watch.pause(RETRY * (1 << self.troubles_in_a_row.min(6)))?;
        self.troubles_in_a_row = self.troubles_in_a_row.saturating_add(1);
        Ok(self.fight.is_on().then(|| Request::Result(self.fight.end(Outcome::Aborted, None))))
    }
}

impl Bridge for ModBridge {
    fn reset(&mut self, setup: &Setup) -> Result<()> {
        let ascension = self.plan.whole_runs.unwrap_or(setup.ascension);
        self.wanted = (self.role == Role::Train).then(|| Setup { ascension, ..setup.clone() });
        self.is_dealt = false;
        Ok(())
    }

    fn plan(&mut self, plan: RunPlan) {
        if std::mem::replace(&mut self.plan, plan).whole_runs != plan.whole_runs {
            self.journal = Journal::new(plan.whole_runs.unwrap_or(0));
        }
    }

    fn receive(&mut self) -> Result<Request> {
        loop {
            match self.next_message()? {
                Message::Fight(request) => return Ok(request),
                Message::Screen(_) => self.choose(None)?,
                _ => {}
            }
        }
    }

    fn next_message(&mut self) -> Result<Message> {
        loop {
            if let Some(message) = self.outbox.pop_front() {
                return Ok(message);
            }
            self.belt = Belt::default();
            let stepped = self.deferred.take().map_or_else(|| self.step(), Err);
            let request = stepped.or_else(|trouble| self.recover(trouble))?;
            self.outbox.extend(request.map(Message::Fight));
        }
    }

    fn choose(&mut self, option: Option<usize>) -> Result<()> {
        self.take(option)
    }

    fn warn(&mut self, notice: &str) {
        self.notices.warn_once(notice);
    }

    fn answer(&mut self, answer: &Answer) -> Result<()> {
        let sent = match (self.asked.take(), answer) {
            _ if self.role == Role::Advise => {
                self.watch.wait_for_change();
                Ok(())
            }
            (Some(Asked::Move(combat)), Answer::Act(action)) => {
                let offered = combat.moves.iter().find(|(offered, _)| offered == action);
                let (_, command) = offered.context("the action was not offered")?;
                self.last_move = self.hasher.hash_one((self.last_move, command));
                self.fight.acted(*action);
                // An end of turn that is only slow would, if repeated, end the next turn too.
                let grace = (*action != Action::EndTurn).then_some(GRACE_OF_A_PLAY);
                self.watch.insist(command, Awaited { effect: Effect::Move(*action), grace })
            }
            (Some(Asked::Cards { prompt, shortlist }), Answer::Choose(picks)) => {
                let picks: Vec<_> =
                    picks.iter().filter_map(|&at| shortlist.get(at)).copied().collect();
                self.select(&prompt, &picks)
            }
            _ => anyhow::bail!("the answer does not fit the question"),
        };
        self.deferred = sent.err();
        Ok(())
    }

    fn belt(&self) -> Belt {
        self.belt.clone()
    }

    fn use_potion(&mut self, potion: PotionUse) -> Result<()> {
        if self.is_watched() {
            self.watch.wait_for_change();
            return Ok(());
        }
        self.drink(potion)
    }

    fn is_watched(&self) -> bool {
        self.role == Role::Advise
    }

    fn refuse(&mut self, reason: Error) -> Result<()> {
        self.watch.wait_for_change();
        self.deferred = Some(Trouble::Broken(reason));
        Ok(())
    }
}
