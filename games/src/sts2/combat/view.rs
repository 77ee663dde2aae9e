//! The fight as a player sees it.

use std::borrow::Cow::Borrowed;

use super::creature::{Creature, Slot};
use super::piles::{CardRef, Zone};
use super::{Combat, Prompt};
use crate::sts2::lookup;
use crate::sts2::protocol::{CardOption, Choice, Decision, FightResult, Request};
use crate::sts2::rules::card::{Kind, Traits};
use crate::sts2::state::{Card, Enemy, Id, Player, Power, Relic, State};
use crate::sts2::tables::PowerId::{self, *};

pub(super) const PLAYER_FIELDS: &[PowerId] =
    &[STRENGTH, DEXTERITY, VULNERABLE, WEAK, FRAIL, INTANGIBLE, THORNS];
pub(super) const ENEMY_FIELDS: &[PowerId] =
    &[VULNERABLE, WEAK, POISON, STRENGTH, ARTIFACT, INTANGIBLE, THORNS, RITUAL];

impl Combat {
    /// What the fight is waiting for, or how it ended.
    pub fn request(&self) -> Request {
        let state = self.state();
        match (self.outcome, &self.prompt) {
            (Some(outcome), _) => Request::Result(FightResult { outcome, state: Some(state) }),
            (None, Some(prompt)) => Request::Choice(self.choice(prompt, state)),
            (None, None) => {
                Request::Decision(Decision { state, legal_actions: self.legal_actions().to_vec() })
            }
        }
    }

    /// All that the player may know.
    pub fn state(&self) -> State {
        let mut draw_pile = self.pile_view(Zone::Draw);
        draw_pile.sort_unstable();
        let relics = self.relics.iter().map(|relic| Relic {
            id: Borrowed(relic.id.name()),
            counter: self.displayed_counter(relic),
            active: false,
        });
        State {
            turn: self.turn,
            player: self.player_view(),
            hand: self.piles.zone(Zone::Hand).iter().map(|&card| self.card_view(card)).collect(),
            enemies: self.living().map(|slot| self.enemy_view(slot)).collect(),
            draw_pile,
            discard_pile: self.pile_view(Zone::Discard),
            exhaust_pile: self.pile_view(Zone::Exhaust),
            draw_size: None,
            discard_size: None,
            exhaust_size: None,
            relics: relics.collect(),
        }
    }

    /// An option in the hand has its upgrade there. Any other has it in its id.
    fn choice(&self, prompt: &Prompt, state: State) -> Choice {
        let held = |&place: &u8| CardOption {
            id: state.hand[usize::from(place)].id.clone(),
            hand_idx: Some(place.into()),
        };
        let elsewhere =
            |&card: &CardRef| CardOption { id: self.piles[card].name(), hand_idx: None };
        Choice {
            purpose: prompt.purpose(),
            options: match prompt.is_from_hand() {
                true => prompt.options.iter().map(held).collect(),
                false => prompt.cards.iter().map(elsewhere).collect(),
            },
            min_select: prompt.min_select,
            max_select: prompt.max_select,
            state,
        }
    }

    fn pile_view(&self, zone: Zone) -> Vec<Id> {
        self.piles.zone(zone).iter().map(|&card| self.piles[card].name()).collect()
    }

    fn player_view(&self) -> Player {
        let body = &self.player;
        Player {
            hp: body.hp,
            max_hp: body.max_hp,
            energy: self.energy,
            max_energy: self.max_energy(),
            block: body.block,
            strength: body.amount(STRENGTH),
            dexterity: body.amount(DEXTERITY),
            vulnerable: body.amount(VULNERABLE),
            weak: body.amount(WEAK),
            frail: body.amount(FRAIL),
            intangible: body.amount(INTANGIBLE),
            thorns: body.amount(THORNS),
            attacks_played: self.played[Kind::Attack as usize],
            skills_played: self.played[Kind::Skill as usize],
            powers_played: self.played[Kind::Power as usize],
            powers: other_powers(body, PLAYER_FIELDS),
        }
    }

    fn card_view(&self, held: CardRef) -> Card {
        let printed = self.piles[held].printed();
        let cost = if printed.cost < 0 { printed.cost } else { self.cost(held) };
        Card { cost, retain: self.is_retained(held), ethereal: self.is_ethereal(held), ..printed }
    }

    fn enemy_view(&self, slot: Slot) -> Enemy {
        let enemy = self.enemy(slot);
        let body = &enemy.body;
        let attack = self.intended_attack(slot);
        let (intent_damage, intent_hits) = attack.unwrap_or((0, 1));
        let mut view = Enemy {
            id: Borrowed(enemy.id.name()),
            hp: body.hp,
            max_hp: body.max_hp,
            block: body.block,
            intent_damage,
            intent_hits,
            intends_attack: attack.is_some(),
            vulnerable: body.amount(VULNERABLE),
            weak: body.amount(WEAK),
            poison: body.amount(POISON),
            strength: body.amount(STRENGTH),
            artifact: body.amount(ARTIFACT),
            intangible: body.amount(INTANGIBLE),
            thorns: body.amount(THORNS),
            ritual: body.amount(RITUAL),
            powers: other_powers(body, ENEMY_FIELDS),
            ..Enemy::default()
        };
        lookup::show_deeds(&mut view, enemy.intended());
        view
    }
}

impl super::Card {
    /// This copy as it looks when no power or relic bears on it.
    pub(in crate::sts2) fn printed(self) -> Card {
        let (kind, cost) = (self.def().kind, self.base_cost());
        Card {
            id: Self { upgraded: false, ..self }.name(),
            cost: if self.is(Traits::UNPLAYABLE) { -1 } else { cost },
            upgraded: self.upgraded,
            is_attack: kind == Kind::Attack,
            is_skill: kind == Kind::Skill,
            is_power: kind == Kind::Power,
            x_cost: self.is(Traits::X_COST),
            exhaust: self.exhausts(),
            ethereal: self.is(Traits::ETHEREAL),
            innate: self.is(Traits::INNATE),
            retain: self.is(Traits::RETAIN),
            sly: self.is(Traits::SLY),
        }
    }
}

fn other_powers(creature: &Creature, own_fields: &[PowerId]) -> Vec<Power> {
    let others = creature.powers.iter().filter(|held| !own_fields.contains(&held.id));
    others.map(|held| Power { id: Borrowed(held.id.name()), amount: held.amount.into() }).collect()
}
