//! A card's text as numbers.

use super::{Forecast, MAX_HITS, cut, factor};
use crate::sts2::combat;
use crate::sts2::marks::MarkedId;
use crate::sts2::rules::card::Tag;
use crate::sts2::rules::effect::{Aim, Amount, Count, Effect};
use crate::sts2::rules::pick::Pick;
use crate::sts2::spelling::{Category, find};
use crate::sts2::state::Card;
use crate::sts2::tables::PowerId::*;
use crate::sts2::tables::{CardId, EnchantmentId, PotionId, RelicId};

/// What a card in hand would do if played now, whatever its target.
#[derive(Clone, Copy, Debug, PartialEq)]
#[expect(missing_docs, reason = "each is the amount that it names")]
pub struct Printed {
    /// For one hit, with the player's additions and before any multiplier.
    pub damage: i32,
    pub hits: i32,
    pub block: i32,
    pub poison: i32,
    pub weak: i32,
    pub vulnerable: i32,
    pub draw: i32,
    pub discard: i32,
    pub energy: i32,
    pub shivs: i32,
    /// Strength taken from the enemy.
    pub(super) sap: i32,
    /// Damage to the player if it is still in hand at the end of the turn.
    pub(super) when_held: i32,
    pub(super) needs_poison: bool,
    pub(super) aim: Aim,
    /// No power multiplies its damage, as none does a potion's.
    pub(super) is_unpowered: bool,
}

impl Printed {
    const BLANK: Self = Self {
        damage: 0,
        hits: 0,
        block: 0,
        poison: 0,
        weak: 0,
        vulnerable: 0,
        draw: 0,
        discard: 0,
        energy: 0,
        shivs: 0,
        sap: 0,
        when_held: 0,
        needs_poison: false,
        aim: Aim::Nobody,
        is_unpowered: false,
    };
}

fn card_id(id: &str) -> Option<CardId> {
    find(Category::Card, MarkedId::read(id).id.trim_end_matches('+'), CardId::parse)
}

impl Forecast<'_> {
    /// The numbers that this card would have if it were played now.
    pub fn card(&self, card: &Card) -> Printed {
        let Some(id) = card_id(&card.id) else { return Printed::BLANK };
        let marked = MarkedId::read(&card.id);
        let mut copy = combat::Card::new(id, card.upgraded || marked.is_upgraded);
        if let Some(enchantment) = marked.enchantment.and_then(EnchantmentId::parse) {
            copy = copy.enchanted(enchantment, marked.level);
        }
        let fans = id == CardId::SHIV && self.powers.get(FAN_OF_KNIVES) > 0;
        let mut printed =
            Printed { aim: if fans { Aim::All } else { id.def().aim }, ..Printed::BLANK };
        let bursts = card.is_skill && self.powers.get(BURST) > 0;
        let times = 1
            + i32::from(bursts)
            + i32::from(self.powers.get(DUPLICATION) > 0)
            + copy.enchantment_def().map_or(0, |def| def.replays.with_x(copy.level));
        for effect in id.def().effects.iter().chain(id.def().when_held) {
            self.read(effect, copy, times, &mut printed);
        }
        printed.block += self.powers.get(AFTERIMAGE);
        printed.draw *= i32::from(self.powers.get(NO_DRAW) == 0);
        printed
    }

    /// The same for a potion, such as `FIRE_POTION`.
    pub fn potion(&self, id: &str) -> Printed {
        let Some(def) = PotionId::parse(id).map(PotionId::def) else { return Printed::BLANK };
        let mut printed = Printed { aim: def.aim, is_unpowered: true, ..Printed::BLANK };
        for effect in def.effects {
            match effect {
                Effect::Hits(damage, _) => (printed.damage, printed.hits) = (damage.with_x(0), 1),
                Effect::Block(block) => printed.block += self.amount(block, false, 0),
                _ => self.read(effect, combat::Card::FILLER, 1, &mut printed),
            }
        }
        printed
    }

    /// One hit of a plain Shiv, as [`Printed::damage`] gives it.
    pub fn shiv_damage(&self) -> i32 {
        self.card(&combat::Card::plain(CardId::SHIV).printed()).damage
    }

    /// The block that a relic gives at the end of the turn, if it is held and `applies`.
    pub(super) fn relic_block(&self, relic: RelicId, applies: bool) -> i32 {
        match relic.def().effects {
            [Effect::Block(block)] if applies && self.has(relic) => self.amount(block, false, 0),
            _ => 0,
        }
    }

    fn read(&self, effect: &Effect, card: combat::Card, times: i32, out: &mut Printed) {
        let each = |amount| self.amount(amount, card.upgraded, 1);
        let all = |amount| cut(times * each(amount));
        match effect {
            Effect::Hits(damage, hits) => {
                out.damage = self.boosted(each(damage), card);
                out.hits = all(hits).clamp(0, MAX_HITS);
            }
            Effect::EchoingHit(damage) | Effect::GreedyHit(damage, _) => {
                (out.damage, out.hits) = (self.boosted(each(damage), card), 1)
            }
            Effect::PlainBlock(block) => out.block += all(block),
            Effect::Block(_) if self.powers.get(NO_BLOCK) > 0 => {}
            Effect::Block(block) => {
                let player = &self.state.player;
                let bonus = card.enchantment_def().map_or(0, |def| def.block.with_x(card.level))
                    + self.powers.get(FASTEN) * i32::from(card.def().tag == Tag::Defend);
                let base = cut(each(block) + bonus + cut(player.dexterity)).max(0);
                let doubled = base << self.powers.get(SHADOWMELD).clamp(0, 3);
                out.block += cut(times * (doubled as f32 * factor(FRAIL, player.frail)) as i32);
            }
            Effect::Apply(POISON, amount) => out.poison += all(amount),
            Effect::Apply(WEAK, amount) => out.weak += all(amount),
            Effect::Apply(VULNERABLE, amount) => out.vulnerable += all(amount),
            Effect::Apply(PIERCING_WAIL | DARK_SHACKLES | SHACKLING_POTION, amount) => {
                out.sap += all(amount)
            }
            Effect::Apply(STRENGTH, amount) => out.sap -= all(amount),
            Effect::Energy(amount) => out.energy += all(amount),
            Effect::Draw(amount, _) => out.draw += all(amount),
            Effect::Choose(Pick::Discard, amount) => out.discard += all(amount),
            Effect::DiscardHand { redraw } => {
                out.discard = self.count(Count::Hand, 1);
                out.draw = out.discard * i32::from(*redraw);
            }
            Effect::Shivs(Amount { count: Count::Tally, .. }, _) => out.shivs = out.discard,
            Effect::Shivs(amount, _) => out.shivs += all(amount),
            Effect::ReplayShivs => {
                let spent =
                    self.state.exhaust_pile.iter().filter(|id| card_id(id) == Some(CardId::SHIV));
                out.damage = self.shiv_damage();
                out.hits = spent.take(MAX_HITS as usize).count() as i32;
            }
            Effect::TakeDamage(amount) | Effect::LoseHp(amount) => out.when_held += each(amount),
            Effect::Repeat(count, effect) => self.read(effect, card, all(count), out),
            Effect::IfTargetHas(power, effect) => {
                out.needs_poison = *power == POISON;
                self.read(effect, card, times, out);
            }
            _ => {}
        }
    }

    fn boosted(&self, damage: i32, card: combat::Card) -> i32 {
        let player = &self.state.player;
        let relic =
            |id: RelicId, applies: bool| i32::from(applies && self.has(id)) * id.def().amount;
        let mut bonus = cut(player.strength)
            + self.powers.get(VIGOR)
            + relic(RelicId::MINIATURE_CANNON, card.upgraded)
            + relic(RelicId::STRIKE_DUMMY, card.def().tag == Tag::Strike);
        if card.id == CardId::SHIV {
            bonus += self.powers.get(ACCURACY);
            // The state does not say whether a Shiv has been played, only whether any Attack has.
            bonus += self.powers.get(PHANTOM_BLADES) * i32::from(player.attacks_played == 0);
        }
        let enchanted = card.enchantment_def().map_or(damage, |def| {
            (damage + def.damage.with_x(card.level)) * def.damage_percent / 100
        });
        cut(enchanted + bonus).max(0)
    }

    /// `leaving` is how many cards have left the hand by then.
    fn amount(&self, amount: &Amount, upgraded: bool, leaving: i32) -> i32 {
        let column = usize::from(upgraded);
        let (base, per): (i32, i32) = (amount.base[column].into(), amount.per[column].into());
        cut(base + per * self.count(amount.count, leaving))
    }

    fn count(&self, count: Count, leaving: i32) -> i32 {
        let (state, player) = (self.state, &self.state.player);
        cut(match count {
            Count::Nothing
            | Count::Tally
            | Count::Discarded
            | Count::TargetDebuffs
            | Count::Stored => 0,
            Count::Plays => self.plays(),
            // Four a turn.
            Count::AllPlays => 4 * (cut(state.turn) - 1).max(0) + self.plays(),
            Count::DrawPile => state.draw_size.unwrap_or(state.draw_pile.len() as i32),
            Count::DiscardPile => state.discard_size.unwrap_or(state.discard_pile.len() as i32),
            Count::Block => player.block,
            Count::Turn => state.turn,
            Count::X => {
                let bonus = RelicId::CHEMICAL_X.def().amount;
                cut(player.energy) + bonus * i32::from(self.has(RelicId::CHEMICAL_X))
            }
            Count::Hand => self.hand().len() as i32 - leaving,
            Count::SkillsInHand => self.hand().iter().filter(|card| card.is_skill).count() as i32,
            Count::AttacksPlayed => player.attacks_played,
            // Five a turn, and the two of the starting relic.
            Count::Drawn => 5 * cut(state.turn) + 2,
            Count::EnemyPoison => {
                state.enemies.iter().take(99).map(|enemy| cut(enemy.poison)).sum()
            }
        })
    }
}
