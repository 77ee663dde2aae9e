//! Writing a question as the words of `spire`.

use arrayvec::ArrayVec;
use deckhand_core::vocabulary::Tokenizer;
use deckhand_games::sts2::forecast::{Foe, Forecast, Impact, Printed};
use deckhand_games::sts2::lookup;
use deckhand_games::sts2::marks::MarkedId;
use deckhand_games::sts2::state::{Card, Enemy, Id, Power, State};

use super::plans::{Gain, Plans, Reach};
use super::words::{
    DeckWords, EnemyWords, ItemWords, MARKER, NONE, OptionKind, OptionWords, PlayerWords,
    PowerWords, RelicWords,
};
use super::{ENCHANTMENTS, POTIONS};
use crate::sts2::observation::{MAX_POOL, bits, card_flags};
use crate::sts2::{CARDS, ENEMIES, MAX_ENEMIES, MAX_HAND, POWERS, RELICS};

/// Pays for any hand. It keeps the sums of a plan from overflowing.
const MAX_ENERGY: i32 = 999;

/// One legal option.
#[derive(Clone, Copy)]
pub(in crate::sts2) struct Described<'a> {
    pub kind: OptionKind,
    pub item: Option<Item<'a>>,
    /// A place among the enemies.
    pub target: Option<usize>,
}

/// What an option plays, uses or picks.
#[derive(Clone, Copy, PartialEq)]
pub(in crate::sts2) enum Item<'a> {
    /// A place in the hand.
    Held(usize),
    Card(&'a str),
    Potion(&'a str),
}

/// An item, with what it would do to each enemy.
struct Forecasted<'a> {
    item: Item<'a>,
    words: ItemWords,
    impacts: ArrayVec<Impact, MAX_ENEMIES>,
}

/// `cause` is the card or the potion whose prompt this is.
pub(in crate::sts2) fn encode(
    state: &State,
    potions: &[Id],
    cause: Option<Item>,
    options: &[Described],
    tokens: &mut Tokenizer,
) -> Vec<i32> {
    let forecast = Forecast::new(state);
    let foes = state.enemies.iter().take(MAX_ENEMIES).map(|enemy| forecast.foe(enemy)).collect();
    let mut out =
        Writer { words: Vec::with_capacity(512), tokens, state, forecast: &forecast, foes };
    let unseen =
        state.hand.len().saturating_sub(MAX_HAND) + state.enemies.len().saturating_sub(MAX_ENEMIES);
    out.tokens.gaps.left_out += unseen as u32;

    let printed: ArrayVec<_, MAX_HAND> =
        state.hand.iter().take(MAX_HAND).map(|card| forecast.card(card)).collect();
    let mut items = Vec::with_capacity(printed.len() + potions.len());
    for (at, (card, printed)) in state.hand.iter().zip(&printed).enumerate() {
        items.push(out.card(Item::Held(at), card, printed));
    }
    let exposure = forecast.exposure(&out.foes, &printed);
    let plans = plans(state, &items, exposure, forecast.shiv_damage());
    let options: Vec<_> =
        options.iter().map(|option| out.option(option, &plans, &mut items)).collect();

    out.words.push(MARKER);
    out.player(exposure, plans.best, cause);
    out.list(items.iter().map(|item| item.words.words()));
    out.enemies(&items[..printed.len()]);
    out.powers();
    out.deck();
    let relics: Vec<_> = (state.relics.iter())
        .map(|relic| RelicWords {
            token: out.tokens.token(RELICS, &relic.id),
            counter: relic.counter,
        })
        .collect();
    out.list(relics.into_iter().map(RelicWords::words));
    let potions: Vec<_> = potions.iter().map(|id| [out.tokens.token(POTIONS, id)]).collect();
    out.list(potions.into_iter());
    out.list(options.into_iter().map(OptionWords::words));
    out.words
}

fn plans(state: &State, hand: &[Forecasted], exposure: i32, shiv_damage: i32) -> Plans {
    let energy = state.player.energy.clamp(0, MAX_ENERGY);
    let gain = |(card, item): (&Card, &Forecasted)| {
        let ItemWords { block, averted, dealt, shivs, poison, .. } = item.words;
        let cost = if card.x_cost { energy } else { card.cost.min(MAX_ENERGY) };
        (cost >= 0).then(|| Gain {
            cost: cost - item.words.energy,
            guard: block + averted,
            damage: dealt + shivs * shiv_damage + poison,
        })
    };
    let gains: ArrayVec<_, MAX_HAND> = state.hand.iter().zip(hand).map(gain).collect();
    Plans::new(&gains, energy, exposure)
}

struct Writer<'a, 'b> {
    words: Vec<i32>,
    tokens: &'a mut Tokenizer<'b>,
    state: &'a State,
    forecast: &'a Forecast<'a>,
    foes: ArrayVec<Foe<'a>, MAX_ENEMIES>,
}

impl Writer<'_, '_> {
    fn player(&mut self, exposure: i32, best: Reach, cause: Option<Item>) {
        let (state, p) = (self.state, &self.state.player);
        let size = |pile: &[Id], size: Option<i32>| size.unwrap_or(0).max(pile.len() as i32);
        let (prompting_card, prompting_potion) = match cause {
            Some(Item::Card(id)) => (self.card_token(id), 0),
            Some(Item::Potion(id)) => (0, self.tokens.token(POTIONS, id)),
            Some(Item::Held(_)) | None => (0, 0),
        };
        let player = PlayerWords {
            hp: p.hp,
            max_hp: p.max_hp,
            block: p.block,
            energy: p.energy,
            max_energy: p.max_energy,
            turn: state.turn,
            hand_size: state.hand.len().min(MAX_HAND) as i32,
            draw_size: size(&state.draw_pile, state.draw_size),
            discard_size: size(&state.discard_pile, state.discard_size),
            exhaust_size: size(&state.exhaust_pile, state.exhaust_size),
            strength: p.strength,
            dexterity: p.dexterity,
            vulnerable: p.vulnerable,
            weak: p.weak,
            frail: p.frail,
            intangible: p.intangible,
            thorns: p.thorns,
            attacks_played: p.attacks_played,
            skills_played: p.skills_played,
            powers_played: p.powers_played,
            exposure,
            best_saved: best.saved,
            best_damage: best.damage,
            best_both: best.both,
            shiv_damage: self.forecast.shiv_damage(),
            prompting_card,
            prompting_potion,
        };
        self.words.extend(player.words());
    }

    /// Adds the option's item to `items`, unless it is there.
    fn option<'c>(
        &mut self,
        option: &Described<'c>,
        plans: &Plans,
        items: &mut Vec<Forecasted<'c>>,
    ) -> OptionWords {
        let target = option.target.filter(|&at| at < self.foes.len());
        let best = match (option.kind, option.item) {
            (OptionKind::EndTurn, _) => Reach::default(),
            (OptionKind::Play, Some(Item::Held(at))) => plans.with[at],
            (OptionKind::Discard, Some(Item::Held(at))) => plans.without[at],
            _ => plans.best,
        };
        let mut words = OptionWords {
            best_saved: best.saved,
            best_damage: best.damage,
            best_both: best.both,
            kind: option.kind as i32,
            item: NONE,
            target: target.map_or(NONE, |at| at as i32),
            ..OptionWords::default()
        };
        let Some(item) = option.item else { return words };
        let place = items.iter().position(|known| known.item == item).unwrap_or_else(|| {
            items.push(self.unheld(item));
            items.len() - 1
        });
        words.item = place as i32;
        if matches!(option.kind, OptionKind::Play | OptionKind::UsePotion) {
            let impacts = &items[place].impacts;
            for impact in target.map_or(&impacts[..], |at| &impacts[at..=at]) {
                words.dealt += impact.dealt;
                words.averted += impact.averted;
                words.kills += i32::from(impact.kills);
            }
        }
        words
    }

    fn unheld<'c>(&mut self, item: Item<'c>) -> Forecasted<'c> {
        let card = match item {
            Item::Potion(id) => {
                let words = ItemWords {
                    potion: self.tokens.token(POTIONS, id),
                    playable: 1,
                    ..ItemWords::default()
                };
                return self.forecasted(item, words, &self.forecast.potion(id));
            }
            Item::Card(id) => lookup::card(id)
                .unwrap_or_else(|| Card { id: id.to_owned().into(), ..Card::default() }),
            Item::Held(at) => self.state.hand[at].clone(),
        };
        self.card(item, &card, &self.forecast.card(&card))
    }

    fn card<'c>(&mut self, item: Item<'c>, card: &Card, printed: &Printed) -> Forecasted<'c> {
        let marked = MarkedId::read(&card.id);
        let words = ItemWords {
            card: self.tokens.token(CARDS, marked.id),
            enchantment: marked.enchantment.map_or(0, |id| self.tokens.token(ENCHANTMENTS, id)),
            level: marked.level.map_or(NONE, i32::from),
            cost: card.cost.max(0),
            flags: card_flags(card)
                | i32::from(marked.is_upgraded)
                | i32::from(marked.is_bound) << 10,
            playable: (0..=self.state.player.energy).contains(&card.cost).into(),
            ..ItemWords::default()
        };
        self.forecasted(item, words, printed)
    }

    fn forecasted<'c>(
        &self,
        item: Item<'c>,
        words: ItemWords,
        printed: &Printed,
    ) -> Forecasted<'c> {
        let impacts: ArrayVec<_, MAX_ENEMIES> =
            self.foes.iter().map(|foe| self.forecast.impact(printed, foe)).collect();
        let most = |of: fn(&Impact) -> i32| impacts.iter().map(of).max().unwrap_or(0);
        let Printed {
            damage,
            hits,
            block,
            poison,
            weak,
            vulnerable,
            draw,
            discard,
            energy,
            shivs,
            ..
        } = *printed;
        let words = ItemWords {
            damage: damage * hits,
            hits,
            block,
            poison,
            weak,
            vulnerable,
            draw,
            discard,
            energy,
            shivs,
            dealt: most(|it| it.dealt),
            averted: most(|it| it.averted),
            kills: most(|it| it.kills.into()),
            ..words
        };
        Forecasted { item, words, impacts }
    }

    fn enemies(&mut self, hand: &[Forecasted]) {
        self.words.push(self.foes.len() as i32);
        for (at, (enemy, foe)) in self.state.enemies.iter().zip(&self.foes).enumerate() {
            let Enemy { hp, max_hp, block, intent_damage, intent_hits, .. } = *enemy;
            let Enemy { vulnerable, weak, poison, strength, .. } = *enemy;
            let Enemy { artifact, intangible, thorns, ritual, .. } = *enemy;
            let playable = hand.iter().filter(|card| card.words.playable == 1);
            let words = EnemyWords {
                token: self.tokens.token(ENEMIES, &enemy.id),
                hp,
                max_hp,
                block,
                intent_damage,
                intent_hits,
                intents: bits(&[
                    enemy.intends_attack,
                    enemy.intends_buff,
                    enemy.intends_debuff,
                    enemy.intends_block,
                ]),
                vulnerable,
                weak,
                poison,
                strength,
                artifact,
                intangible,
                thorns,
                ritual,
                threat: foe.threat,
                hp_left: foe.hp_left,
                reach: playable.map(|card| card.impacts[at].dealt).sum(),
            };
            self.words.extend(words.words());
        }
    }

    fn powers(&mut self) {
        let enemies = (0..).zip(&self.state.enemies).take(MAX_ENEMIES);
        let owners = enemies
            .map(|(at, enemy)| (at, &enemy.powers))
            .chain([(NONE, &self.state.player.powers)]);
        let mut powers = Vec::new();
        for (owner, held) in owners {
            for Power { id, amount } in held {
                powers.push(PowerWords {
                    owner,
                    token: self.tokens.token(POWERS, id),
                    amount: *amount,
                });
            }
        }
        self.list(powers.into_iter().map(PowerWords::words));
    }

    /// Sorted by token, which gives away no order.
    fn deck(&mut self) {
        let state = self.state;
        let hand = state.hand.iter().map(|card| (&card.id, card.upgraded, false));
        let discarded = state.discard_pile.iter().map(|id| (id, false, false));
        let coming = state.draw_pile.iter().map(|id| (id, false, true));
        let copy = |(id, is_upgraded, is_coming): (&Id, bool, bool)| {
            let marked = MarkedId::read(id);
            DeckWords {
                token: self.tokens.token(CARDS, marked.id),
                copies: 1,
                upgraded: (is_upgraded || marked.is_upgraded).into(),
                in_draw_pile: is_coming.into(),
            }
        };
        let mut cards: Vec<_> = hand.chain(discarded).chain(coming).map(copy).collect();
        cards.sort_unstable_by_key(|card| card.token);
        cards.dedup_by(|card, kept| {
            let is_copy = card.token == kept.token;
            if is_copy {
                kept.copies += 1;
                kept.upgraded += card.upgraded;
                kept.in_draw_pile += card.in_draw_pile;
            }
            is_copy
        });
        self.list(cards.into_iter().map(DeckWords::words));
    }

    fn card_token(&mut self, id: &str) -> i32 {
        self.tokens.token(CARDS, MarkedId::read(id).id)
    }

    fn list<const N: usize>(&mut self, records: impl ExactSizeIterator<Item = [i32; N]>) {
        let kept = records.len().min(MAX_POOL);
        self.tokens.gaps.left_out += (records.len() - kept) as u32;
        self.words.push(kept as i32);
        records.take(kept).for_each(|record| self.words.extend(record));
    }
}
