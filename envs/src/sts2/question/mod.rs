//! Turns what a game asks into a head and a menu, and picks back into the game's answer.

mod cause;
mod described;
mod potions;

use anyhow::{Result, bail, ensure};
use deckhand_core::query::{Head, MAX_OPTIONS, Menu, Picks, Query};
use deckhand_core::vocabulary::{Tokenizer, Vocabulary};
use deckhand_games::sts2::Picking;
use deckhand_games::sts2::marks::MarkedId;
use deckhand_games::sts2::potion::{Belt, Move};
use deckhand_games::sts2::protocol::{Action, Answer, Choice, Decision, Purpose};
use deckhand_games::sts2::spelling::{Category, canonical};
use deckhand_games::sts2::state::{Id, State};
use serde_json::{Value, json};

pub(super) use self::cause::Cause;
pub(super) use self::potions::potion_index;
pub use super::heads::{CHOICE, DISCARD, POLICY, RUN};
use super::observation::{self, Observation, card_token};
use super::spelling::speller;
use super::{ACTIONS, CARDS, MAX_ENEMIES, MAX_HAND, spire};

/// A question that has been checked and can be answered.
#[derive(Clone, Debug)]
pub struct Question {
    /// What the player sees.
    pub state: State,
    kind: Kind,
    /// Actions that the network has no output for.
    pub(super) left_out: u32,
    /// Its uses follow the actions on the menu of a model that has potion moves.
    pub(super) belt: Belt,
    /// The player keeps what potions this fight leaves.
    is_in_run: bool,
    /// Of a choice.
    pub(super) cause: Option<Cause>,
}

#[derive(Clone, Debug)]
enum Kind {
    /// Sorted by action index, without repeats.
    Actions(Vec<(u32, Action)>),
    Cards(Cards),
}

#[derive(Clone, Debug)]
struct Cards {
    purpose: Purpose,
    ids: Vec<Id>,
    /// Each option's place in the hand, if all are there.
    slots: Option<Vec<u32>>,
    /// The game gave those places, and they are no guess from ids.
    names_places: bool,
    min: usize,
    max: usize,
}

impl Question {
    /// Fails if a legal action names a card or an enemy that is not there.
    pub fn decision(Decision { state, legal_actions }: Decision) -> Result<Self> {
        ensure!(!legal_actions.is_empty(), "legal_actions: there is no legal action");
        let mut actions = Vec::with_capacity(legal_actions.len());
        for (at, &action) in legal_actions.iter().enumerate() {
            if let Action::Play { card_idx, target_idx } = action {
                let (cards, enemies) = (state.hand.len(), state.enemies.len());
                ensure!(
                    card_idx < cards,
                    "legal_actions[{at}].card_idx: {card_idx} is outside a hand of {cards}"
                );
                ensure!(
                    target_idx < enemies.max(1) as i32,
                    "legal_actions[{at}].target_idx: {target_idx} is outside {enemies} enemies"
                );
            }
            actions.extend(action_index(action).map(|index| (index, action)));
        }
        ensure!(
            !actions.is_empty(),
            "legal_actions: none is an end_turn, or a play of one of the first {MAX_HAND} cards \
             at one of the first {MAX_ENEMIES} enemies"
        );
        let left_out = (legal_actions.len() - actions.len()) as u32;
        actions.sort_by_key(|&(index, _)| index);
        actions.dedup_by_key(|&mut (index, _)| index);
        Ok(Self {
            state,
            kind: Kind::Actions(actions),
            left_out,
            belt: Belt::default(),
            is_in_run: false,
            cause: None,
        })
    }

    /// Fails if the counts cannot be met.
    pub fn choice(choice: Choice) -> Result<Self> {
        let (count, min, max) = (choice.options.len(), choice.min_select, choice.max_select);
        ensure!(count <= MAX_OPTIONS, "options: {count} is over the limit of {MAX_OPTIONS}");
        ensure!(min <= count, "min_select: {min} is above the number of options, {count}");
        ensure!(min <= max, "min_select: {min} is above max_select, {max}");
        let slots = (choice.purpose != Purpose::Reward).then(|| hand_slots(&choice)).flatten();
        let names_places = choice.options.iter().any(|option| option.hand_idx.is_some());
        let ids = choice.options.into_iter().map(|option| option.id).collect();
        let cards =
            Cards { purpose: choice.purpose, ids, slots, names_places, min, max: max.min(count) };
        Ok(Self {
            state: choice.state,
            kind: Kind::Cards(cards),
            left_out: 0,
            belt: Belt::default(),
            is_in_run: false,
            cause: None,
        })
    }

    /// `None` for a decision.
    pub fn purpose(&self) -> Option<Purpose> {
        match &self.kind {
            Kind::Actions(_) => None,
            Kind::Cards(cards) => Some(cards.purpose),
        }
    }

    /// The length of the menu.
    pub fn options(&self) -> usize {
        match &self.kind {
            Kind::Actions(actions) => actions.len() + self.belt.uses.len(),
            Kind::Cards(cards) => cards.ids.len(),
        }
    }

    /// The menu of a decision; nothing for a choice.
    pub(super) fn actions(&self) -> impl Iterator<Item = Action> {
        let actions = if let Kind::Actions(actions) = &self.kind { &actions[..] } else { &[] };
        actions.iter().map(|&(_, action)| action)
    }

    /// The action index of each option of a decision.
    pub(super) fn indices(&self) -> impl Iterator<Item = u32> {
        self.actions()
            .filter_map(action_index)
            .chain(self.belt.uses.iter().map(|&each| potion_index(each)))
    }

    /// `None` unless it is a choice among the cards of the hand.
    pub(super) fn picking(&self) -> Option<Picking> {
        let Kind::Cards(Cards { purpose, slots: Some(places), min, max, .. }) = &self.kind else {
            return None;
        };
        Some(Picking { purpose: *purpose, places: places.clone(), min: *min, max: *max })
    }

    /// Whether picking nothing is an answer.
    pub fn can_skip(&self) -> bool {
        matches!(&self.kind, Kind::Cards(cards) if cards.min == 0)
    }

    /// A choice whose only answer is to pick nothing. It has no query.
    pub fn is_empty(&self) -> bool {
        matches!(&self.kind, Kind::Cards(cards) if cards.max == 0)
    }

    /// Reads the game's own spelling of ids as ours, except where the vocabulary has a row for it.
    pub fn respell(&mut self, vocabulary: &Vocabulary) {
        let speller = speller(vocabulary);
        speller.state(&mut self.state);
        if let Kind::Cards(cards) = &mut self.kind {
            cards.ids.iter_mut().for_each(|id| speller.id(Category::Card, id));
        }
    }

    /// The question as a network takes it. Only one that has potion moves is offered them.
    pub fn query(&self, tokens: &mut Tokenizer) -> Result<Query> {
        tokens.gaps.left_out += self.left_out;
        if spire::has_potion_moves(tokens.vocabulary) {
            return self.described_query(tokens);
        }
        let (head, menu) = match &self.kind {
            Kind::Actions(actions) => {
                (POLICY, Menu::one_of(actions.iter().map(|a| a.0).collect())?)
            }
            Kind::Cards(Cards {
                slots: Some(slots), min, max, purpose: Purpose::Discard, ..
            }) => (DISCARD, Menu::new(slots.clone(), *min, *max)?),
            Kind::Cards(Cards { ids, min, max, purpose, .. }) => {
                let options = ids.iter().map(|id| card_token(tokens, id) as u32).collect();
                let head = if *purpose == Purpose::Reward { Head::DRAFT } else { CHOICE };
                (head, Menu::new(options, *min, *max)?)
            }
        };
        Ok(Query { observation: observation::encode(&self.state, tokens), head, menu })
    }

    /// `picks` are positions in the query's menu.
    pub fn chosen(&self, picks: &[usize]) -> Move {
        match &self.kind {
            Kind::Actions(actions) => match actions.get(picks[0]) {
                Some(&(_, action)) => Answer::Act(action).into(),
                None => self.belt.uses[picks[0] - actions.len()].into(),
            },
            Kind::Cards(_) => Answer::Choose(picks.to_vec()).into(),
        }
    }

    /// The same for a menu without potions. The use of one is [`Action::Unsupported`].
    pub fn answer(&self, picks: &[usize]) -> Answer {
        match self.chosen(picks) {
            Move::Answer(answer) => answer,
            Move::Potion(_) => Answer::Act(Action::Unsupported),
        }
    }

    /// The answer as the game socket carries it, less its `id`.
    pub(super) fn wire_answer(&self, picks: &[usize]) -> Value {
        match self.chosen(picks) {
            Move::Answer(Answer::Act(action)) => json!(action),
            Move::Answer(Answer::Choose(indices)) => {
                json!({ "type": "choose", "indices": indices })
            }
            Move::Potion(potion) => json!(potion),
        }
    }

    /// The inverse of [`Self::chosen`].
    pub fn picks_of(&self, chosen: &Move) -> Option<Picks> {
        match chosen {
            Move::Answer(answer) => self.picks(answer),
            Move::Potion(potion) => {
                let at = self.belt.uses.iter().position(|own| own == potion)?;
                Some(Picks::from_slice(&[self.actions().count() + at]))
            }
        }
    }

    /// The inverse of [`Self::answer`]. A play that is not on the menu stands for that of any
    /// card like its own.
    pub fn picks(&self, answer: &Answer) -> Option<Picks> {
        match (&self.kind, answer) {
            (Kind::Actions(actions), &Answer::Act(action)) => {
                let wanted = first_copy(&self.state, action);
                let alike =
                    || self.actions().position(|own| first_copy(&self.state, own) == wanted);
                let at = actions.iter().position(|&(_, own)| own == action).or_else(alike)?;
                Some(Picks::from_slice(&[at]))
            }
            (Kind::Cards(_), Answer::Choose(indices)) => Some(indices[..].into()),
            _ => None,
        }
    }

    /// Keeps the plays of only the first of cards that look alike. Copies would otherwise share
    /// their probability, which hides from PPO how sure the policy is.
    pub fn merge_copies(&mut self) {
        if let Kind::Actions(actions) = &mut self.kind {
            actions.retain(|&(_, action)| first_copy(&self.state, action) == action);
        }
        let Belt { potions, uses, .. } = &mut self.belt;
        uses.retain(|each| !potions[..each.potion_idx].contains(&potions[each.potion_idx]));
    }

    /// The card behind an option of a choice.
    pub fn option_id(&self, option: usize) -> Option<&str> {
        match &self.kind {
            Kind::Actions(_) => None,
            Kind::Cards(cards) => cards.ids.get(option).map(|id| &**id),
        }
    }
}

fn first_copy(state: &State, action: Action) -> Action {
    let Action::Play { card_idx, target_idx } = action else { return action };
    let first = state.hand.iter().position(|card| Some(card) == state.hand.get(card_idx));
    Action::Play { card_idx: first.unwrap_or(card_idx), target_idx }
}

/// `None` for an action that the network has no output for.
pub fn action_index(action: Action) -> Option<u32> {
    match action {
        Action::EndTurn => Some(0),
        Action::Play { card_idx, target_idx } => {
            let target = target_idx.max(0) as usize;
            (card_idx < MAX_HAND && target < MAX_ENEMIES)
                .then(|| (1 + MAX_ENEMIES * card_idx + target) as u32)
        }
        Action::Unsupported => None,
    }
}

/// An option without `hand_idx` is matched by id. `None` if any option is not among the encoded
/// cards; the choice head, which needs no slot, then takes the prompt.
fn hand_slots(choice: &Choice) -> Option<Vec<u32>> {
    let hand = &choice.state.hand[..choice.state.hand.len().min(MAX_HAND)];
    let mut slots = Vec::new();
    for option in &choice.options {
        slots.push((0..hand.len() as u32).find(|slot| match option.hand_idx {
            Some(index) => index == *slot as i32,
            None => is_same_card(&hand[*slot as usize].id, &option.id) && !slots.contains(slot),
        })?);
    }
    Some(slots)
}

fn is_same_card(one: &str, other: &str) -> bool {
    let [one, other] = [one, other].map(|id| canonical(Category::Card, MarkedId::read(id).id));
    one == other
}

/// Checks a query that a peer says it made with [`Question::query`].
pub fn check_query(query: &Query, vocabulary: &Vocabulary) -> Result<()> {
    Observation::read(&query.observation)?.check(vocabulary)?;
    let limit = match query.head {
        POLICY => ACTIONS,
        DISCARD => MAX_HAND,
        CHOICE | Head::DRAFT => vocabulary.rows(CARDS),
        Head(other) => bail!("there is no head {other}"),
    };
    let fits = query.menu.options().iter().all(|&option| (option as usize) < limit);
    ensure!(fits, "an option is outside the head's {limit} outputs");
    Ok(())
}
