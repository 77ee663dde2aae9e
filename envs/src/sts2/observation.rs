//! A [`State`] as a short run of integers: the form that rollouts carry.
//!
//! In order: the player's numbers; the hand; each enemy with its powers; the three piles as
//! sorted (token, copies) pairs, which gives away no order; the relics; the player's powers;
//! the [`facts`], for a network that wants them.
//! Every list starts with its length. Capped values are stored already clamped.

use anyhow::{Result, ensure};
use arrayvec::ArrayVec;
use deckhand_core::query::Words;
use deckhand_core::vocabulary::{Tokenizer, Vocabulary};
use deckhand_games::sts2::marks::MarkedId;
use deckhand_games::sts2::state::{Card, Enemy, Id, Power, State};

use super::facts::{self, Facts};
use super::{CARDS, ENEMIES, MAX_ENEMIES, MAX_HAND, POWERS, RELICS};

/// Distinct cards in a pile, relics, or powers of one creature. Far past anything in the game.
pub const MAX_POOL: usize = 512;

/// The range that a value is clamped to. It is then scaled by the upper bound.
#[derive(Clone, Copy)]
pub struct Cap(pub i32, pub i32);

/// Strength, Dexterity, Vulnerable, Weak, Frail, Intangible, Thorns; attacks, skills and powers
/// played.
pub const PLAYER_CAPS: [Cap; 10] = [
    Cap(-300, 300),
    Cap(-50, 50),
    Cap(0, 300),
    Cap(0, 50),
    Cap(0, 100),
    Cap(0, 20),
    Cap(0, 50),
    Cap(0, 10),
    Cap(0, 10),
    Cap(0, 5),
];
/// Vulnerable, Weak, Poison, Strength, Artifact, Intangible, Thorns, Ritual.
pub const ENEMY_CAPS: [Cap; 8] = [
    Cap(0, 300),
    Cap(0, 50),
    Cap(0, 200),
    Cap(-300, 300),
    Cap(0, 30),
    Cap(0, 20),
    Cap(0, 50),
    Cap(0, 5),
];
/// Of the turn number.
pub const TURN: Cap = Cap(0, 20);
/// Of an enemy's maximum HP.
pub const ENEMY_MAX_HP: Cap = Cap(0, 1000);
/// Of the damage of one hit.
pub const INTENT_DAMAGE: Cap = Cap(0, 50);
/// Of the number of hits.
pub const INTENT_HITS: Cap = Cap(0, 10);
/// Of the number on a relic.
pub const RELIC_COUNTER: Cap = Cap(0, 10);
/// Of a power's stacks.
pub const POWER_AMOUNT: Cap = Cap(-50, 50);

impl Cap {
    /// The value clamped, and divided by the upper bound.
    pub fn norm(self, value: i32) -> f32 {
        value.clamp(self.0, self.1) as f32 / self.1 as f32
    }
}

/// An upgraded card shares its base card's token. So does one with marks, unless the vocabulary has
/// a row for that very id.
pub fn card_token(tokens: &mut Tokenizer, id: &str) -> i32 {
    let id = id.trim_end_matches('+');
    match tokens.vocabulary.token(CARDS, id) {
        Some(token) => token as i32,
        None => tokens.token(CARDS, MarkedId::read(id).id),
    }
}

/// The words of a state.
pub fn encode(state: &State, tokens: &mut Tokenizer) -> Vec<i32> {
    let mut out = Writer { words: Vec::with_capacity(256), tokens };
    let player = &state.player;
    let piles = [
        (&state.draw_pile, state.draw_size),
        (&state.discard_pile, state.discard_size),
        (&state.exhaust_pile, state.exhaust_size),
    ];
    out.words.extend([player.hp, player.max_hp, player.block, player.energy, player.max_energy]);
    out.words.extend(piles.map(|(pile, size)| size.unwrap_or(0).max(pile.len() as i32)));
    out.capped(&[state.turn], &[TURN]);
    out.words.push(state.hand.len() as i32);
    let counters = [
        player.strength,
        player.dexterity,
        player.vulnerable,
        player.weak,
        player.frail,
        player.intangible,
        player.thorns,
        player.attacks_played,
        player.skills_played,
        player.powers_played,
    ];
    out.capped(&counters, &PLAYER_CAPS);
    out.list(&state.hand, MAX_HAND, Writer::card);
    out.list(&state.enemies, MAX_ENEMIES, Writer::enemy);
    for (pile, _) in piles {
        out.pile(pile);
    }
    out.list(&state.relics, MAX_POOL, |out, relic| {
        out.token(RELICS, &relic.id);
        out.capped(&[relic.counter], &[RELIC_COUNTER]);
        out.words.push(relic.active.into());
    });
    out.list(&player.powers, MAX_POOL, Writer::power);
    if out.tokens.wants_facts {
        facts::write(state, &mut out.words);
    }
    out.words
}

struct Writer<'a, 'b> {
    words: Vec<i32>,
    tokens: &'a mut Tokenizer<'b>,
}

impl Writer<'_, '_> {
    fn card(&mut self, card: &Card) {
        self.words.extend([card_token(self.tokens, &card.id), card.cost.max(0), card_flags(card)]);
    }

    fn enemy(&mut self, enemy: &Enemy) {
        self.token(ENEMIES, &enemy.id);
        // Stored whole, since it also divides HP and block.
        self.tokens.gaps.clipped += u32::from(enemy.max_hp > ENEMY_MAX_HP.1);
        self.words.extend([enemy.hp, enemy.max_hp, enemy.block]);
        self.capped(&[enemy.intent_damage, enemy.intent_hits], &[INTENT_DAMAGE, INTENT_HITS]);
        let intents =
            [enemy.intends_attack, enemy.intends_buff, enemy.intends_debuff, enemy.intends_block];
        self.words.push(bits(&intents));
        let counters = [
            enemy.vulnerable,
            enemy.weak,
            enemy.poison,
            enemy.strength,
            enemy.artifact,
            enemy.intangible,
            enemy.thorns,
            enemy.ritual,
        ];
        self.capped(&counters, &ENEMY_CAPS);
        self.list(&enemy.powers, MAX_POOL, Self::power);
    }

    fn power(&mut self, power: &Power) {
        self.token(POWERS, &power.id);
        self.capped(&[power.amount], &[POWER_AMOUNT]);
    }

    fn pile(&mut self, pile: &[Id]) {
        let mut tokens: Vec<i32> = pile.iter().map(|id| card_token(self.tokens, id)).collect();
        tokens.sort_unstable();
        let runs: Vec<_> = tokens.chunk_by(i32::eq).map(|run| [run[0], run.len() as i32]).collect();
        self.list(&runs, MAX_POOL, |out, run| out.words.extend(run));
    }

    fn list<T>(&mut self, items: &[T], limit: usize, mut write: impl FnMut(&mut Self, &T)) {
        let kept = &items[..items.len().min(limit)];
        self.tokens.gaps.left_out += (items.len() - kept.len()) as u32;
        self.words.push(kept.len() as i32);
        kept.iter().for_each(|item| write(self, item));
    }

    fn token(&mut self, list: usize, id: &str) {
        self.words.push(self.tokens.token(list, id));
    }

    fn capped<const N: usize>(&mut self, values: &[i32; N], caps: &[Cap; N]) {
        for (&value, &Cap(low, high)) in values.iter().zip(caps) {
            self.tokens.gaps.clipped += u32::from(!(low..=high).contains(&value));
            self.words.push(value.clamp(low, high));
        }
    }
}

/// Ten bits: upgraded, its type and its keywords.
pub(super) fn card_flags(card: &Card) -> i32 {
    bits(&[
        card.upgraded,
        card.is_attack,
        card.is_skill,
        card.is_power,
        card.x_cost,
        card.exhaust,
        card.ethereal,
        card.innate,
        card.retain,
        card.sly,
    ])
}

/// The first flag is bit 0.
pub(super) fn bits(flags: &[bool]) -> i32 {
    flags.iter().rev().fold(0, |word, &flag| word << 1 | i32::from(flag))
}

/// The words of [`encode`], read back without copying.
pub struct Observation<'a> {
    /// HP, max HP, block, energy, max energy, the three pile sizes, turn, hand size.
    pub player: &'a [i32; 10],
    /// In the order of [`PLAYER_CAPS`].
    pub counters: &'a [i32; 10],
    /// Token, cost, flags.
    pub hand: &'a [[i32; 3]],
    /// The living ones.
    pub enemies: ArrayVec<EnemyWords<'a>, MAX_ENEMIES>,
    /// Token, copies.
    pub piles: [&'a [[i32; 2]]; 3],
    /// Token, counter, active.
    pub relics: &'a [[i32; 3]],
    /// Token, amount.
    pub powers: &'a [[i32; 2]],
    /// `None` unless the network wants them.
    pub facts: Option<Facts<'a>>,
}

/// One enemy of an [`Observation`].
pub struct EnemyWords<'a> {
    /// Token, HP, max HP, block, intent damage, intent hits, intent flags.
    pub body: &'a [i32; 7],
    /// In the order of [`ENEMY_CAPS`].
    pub counters: &'a [i32; 8],
    /// Token, amount.
    pub powers: &'a [[i32; 2]],
}

/// The player's own numbers.
#[derive(Clone, Copy)]
#[expect(missing_docs, reason = "each is the amount that it names")]
pub struct PlayerWords {
    pub hp: i32,
    pub max_hp: i32,
    pub block: i32,
    pub energy: i32,
    pub max_energy: i32,
    pub draw_size: i32,
    pub discard_size: i32,
    pub exhaust_size: i32,
    pub turn: i32,
    pub hand_size: i32,
}

/// A card of the hand.
#[derive(Clone, Copy)]
pub struct CardWords {
    /// Its row in the vocabulary of cards.
    pub token: i32,
    /// In energy.
    pub cost: i32,
    /// Ten bits: upgraded, its type and its keywords.
    pub flags: i32,
}

impl<'a> Observation<'a> {
    /// [`Self::player`], by name.
    pub fn player_words(&self) -> PlayerWords {
        let &[
            hp,
            max_hp,
            block,
            energy,
            max_energy,
            draw_size,
            discard_size,
            exhaust_size,
            turn,
            hand_size,
        ] = self.player;
        PlayerWords {
            hp,
            max_hp,
            block,
            energy,
            max_energy,
            draw_size,
            discard_size,
            exhaust_size,
            turn,
            hand_size,
        }
    }

    /// The card in this slot of the hand.
    pub fn card(&self, slot: usize) -> CardWords {
        let [token, cost, flags] = self.hand[slot];
        CardWords { token, cost, flags }
    }

    /// Fails on words that [`encode`] could not have written.
    pub fn read(words: &'a [i32]) -> Result<Self> {
        let mut words = Words(words);
        let (player, counters, hand) = (words.fixed()?, words.fixed()?, words.records(MAX_HAND)?);
        let enemies: ArrayVec<_, MAX_ENEMIES> = (0..words.count(MAX_ENEMIES)?)
            .map(|_| {
                let (body, counters) = (words.fixed()?, words.fixed()?);
                Ok(EnemyWords { body, counters, powers: words.records(MAX_POOL)? })
            })
            .collect::<Result<_>>()?;
        let piles = [words.records(MAX_POOL)?, words.records(MAX_POOL)?, words.records(MAX_POOL)?];
        let (relics, powers) = (words.records(MAX_POOL)?, words.records(MAX_POOL)?);
        let facts = (!words.0.is_empty())
            .then(|| Facts::read(&mut words, hand.len(), enemies.len()))
            .transpose()?;
        words.finish()?;
        Ok(Self { player, counters, hand, enemies, piles, relics, powers, facts })
    }

    /// Checks that every token has a row and every pile entry a copy.
    pub fn check(&self, vocabulary: &Vocabulary) -> Result<()> {
        let known = |list: usize, token: i32| {
            let rows = vocabulary.rows(list);
            ensure!((token as u32 as usize) < rows, "token {token} is outside a list of {rows}");
            Ok(())
        };
        self.hand.iter().try_for_each(|&[token, ..]| known(CARDS, token))?;
        self.enemies
            .iter()
            .try_for_each(|&EnemyWords { body: &[token, ..], .. }| known(ENEMIES, token))?;
        self.relics.iter().try_for_each(|&[token, ..]| known(RELICS, token))?;
        let mut powers = self.enemies.iter().flat_map(|enemy| enemy.powers).chain(self.powers);
        powers.try_for_each(|&[token, _]| known(POWERS, token))?;
        self.piles.into_iter().flatten().try_for_each(|&[token, copies]| {
            ensure!(copies > 0, "a pile holds {copies} copies of a card");
            known(CARDS, token)
        })
    }
}
