//! A view as about 230 bytes, four to a word, for rollouts. Its tensor would take 76,800.

use anyhow::{Context, Result, ensure};
use arrayvec::ArrayVec;
use deckhand_core::episode::Seat;
use deckhand_games::dominion::{
    CARDS, Card, Counts, Deed, Effect, Event, History, KINGDOM, Opponent, PILES, Phase, Piles,
    Task, Turn, View, Zones,
};

const NO_CARD: u8 = CARDS as u8;
const MAX_WORDS: usize = 128;
const PHASES: [Phase; 3] = [Phase::Action, Phase::Buy, Phase::Over];

/// A view as the words that rollouts carry.
pub fn pack(view: &View) -> Vec<i32> {
    let View { observer, turn, piles, supply, trash, own, known_top, opponent, effects, history } =
        view;
    let id = |card: Option<Card>| card.map_or(NO_CARD, |card| card as u8);
    let mut bytes = Vec::with_capacity(4 * MAX_WORDS);
    bytes.extend(piles.kingdom().iter().map(|&card| card as u8));
    bytes.extend([*observer as u8, turn.seat as u8, turn.number.min(255) as u8, turn.phase as u8]);
    bytes.extend([turn.actions, turn.buys, turn.coins, turn.merchants, turn.actions_played]);
    let Zones { hand, deck, discard, in_play, looking, aside } = own;
    for counts in [supply, trash, hand, deck, discard, in_play, looking, aside] {
        bytes.extend(piles.all().map(|card| counts[card]));
    }
    bytes.extend(known_top.map(id));
    bytes.extend(piles.all().map(|card| opponent.owned[card]));
    bytes.extend([opponent.hand_size, opponent.deck_size, opponent.discard_size]);
    bytes.push(effects.len() as u8);
    for &Effect { cause, seat, task, limit, picked, lowest } in effects {
        bytes.extend([cause as u8, seat as u8, task as u8, limit, picked, lowest as u8]);
    }
    for events in [&history.events, &history.gains] {
        bytes.push(events.len() as u8);
        for &Event { seat, deed, card, by_effect } in events {
            bytes.extend([seat as u8, deed as u8, id(card), by_effect.into()]);
        }
    }
    bytes.extend(history.turns.as_flattened());
    bytes.resize(bytes.len().next_multiple_of(4), 0);
    bytes.as_chunks().0.iter().map(|&word| i32::from_le_bytes(word)).collect()
}

/// Reads those words back, and refuses any that no view gives.
pub fn unpack(words: &[i32]) -> Result<View> {
    ensure!(words.len() <= MAX_WORDS, "the observation has {} words", words.len());
    let bytes: ArrayVec<u8, { 4 * MAX_WORDS }> =
        words.iter().flat_map(|word| word.to_le_bytes()).collect();
    let from = &mut Reader(&bytes);
    let kingdom = (0..KINGDOM).map(|_| from.among(&Card::ALL));
    let kingdom: ArrayVec<_, KINGDOM> = kingdom.collect::<Result<_>>()?;
    let piles = Piles::new(&kingdom).context("the observation has no proper kingdom")?;
    let view = View {
        piles,
        observer: from.among(&Seat::BOTH)?,
        turn: from.turn()?,
        supply: from.counts(&piles)?,
        trash: from.counts(&piles)?,
        own: from.zones(&piles)?,
        known_top: [from.card(&piles)?, from.card(&piles)?],
        opponent: Opponent {
            owned: from.counts(&piles)?,
            hand_size: from.byte()?,
            deck_size: from.byte()?,
            discard_size: from.byte()?,
        },
        effects: from.list(|from| from.effect(&piles))?,
        history: History {
            events: from.list(|from| from.event(&piles))?,
            gains: from.list(|from| from.event(&piles))?,
            turns: [from.bytes()?, from.bytes()?, from.bytes()?],
        },
    };
    ensure!(from.0.len() < 4, "the observation has {} bytes too many", from.0.len());
    let dealt = Counts::from_fn(Card::dealt);
    ensure!(
        view.supply + view.trash + view.own.owned() + view.opponent.owned
            == piles.full() + dealt + dealt,
        "the observation's cards do not add up"
    );
    Ok(view)
}

/// Every read is checked, since peers supply the bytes.
struct Reader<'a>(&'a [u8]);

impl Reader<'_> {
    fn bytes<const N: usize>(&mut self) -> Result<[u8; N]> {
        let (front, rest) = self.0.split_first_chunk().context("the observation ends early")?;
        self.0 = rest;
        Ok(*front)
    }

    fn byte(&mut self) -> Result<u8> {
        self.bytes().map(|[byte]| byte)
    }

    fn among<T: Copy>(&mut self, all: &[T]) -> Result<T> {
        all.get(usize::from(self.byte()?)).copied().context("the observation has an unknown id")
    }

    fn card(&mut self, piles: &Piles) -> Result<Option<Card>> {
        let id = self.byte()?;
        let card = piles.all().into_iter().find(|&card| card as u8 == id);
        ensure!(card.is_some() || id == NO_CARD, "card {id} is not in this game");
        Ok(card)
    }

    fn list<T, const N: usize>(
        &mut self,
        item: impl Fn(&mut Self) -> Result<T>,
    ) -> Result<ArrayVec<T, N>> {
        let length = usize::from(self.byte()?);
        ensure!(length <= N, "the observation has a list of {length} entries");
        (0..length).map(|_| item(self)).collect()
    }

    fn counts(&mut self, piles: &Piles) -> Result<Counts> {
        let (mut counts, cards) = (Counts::NONE, piles.all());
        let bytes: [u8; PILES] = self.bytes()?;
        cards.into_iter().zip(bytes).for_each(|(card, count)| counts[card] = count);
        Ok(counts)
    }

    fn zones(&mut self, piles: &Piles) -> Result<Zones> {
        let mut next = || self.counts(piles);
        let (hand, deck, discard) = (next()?, next()?, next()?);
        Ok(Zones { hand, deck, discard, in_play: next()?, looking: next()?, aside: next()? })
    }

    fn turn(&mut self) -> Result<Turn> {
        let (seat, number, phase) =
            (self.among(&Seat::BOTH)?, self.byte()?.into(), self.among(&PHASES)?);
        let [actions, buys, coins, merchants, actions_played] = self.bytes()?;
        Ok(Turn { seat, number, phase, actions, buys, coins, merchants, actions_played })
    }

    fn effect(&mut self, piles: &Piles) -> Result<Effect> {
        Ok(Effect {
            cause: self.card(piles)?.context("an effect has no cause")?,
            seat: self.among(&Seat::BOTH)?,
            task: self.among(&Task::ALL)?,
            limit: self.byte()?,
            picked: self.byte()?,
            lowest: self.card(piles)?.context("an effect has no lowest pick")?,
        })
    }

    fn event(&mut self, piles: &Piles) -> Result<Event> {
        Ok(Event {
            seat: self.among(&Seat::BOTH)?,
            deed: self.among(&Deed::ALL)?,
            card: self.card(piles)?,
            by_effect: self.among(&[false, true])?,
        })
    }
}
