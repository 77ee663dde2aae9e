//! The fight as a player sees it.

use std::borrow::Cow::Borrowed;

use super::creature::{Creature, Slot};
use super::piles::{CardRef, Zone};
use super::{Combat, Prompt};
use crate::sts2::protocol::{CardOption, Choice, Decision, FightResult, Request};
use crate::sts2::rules::card::{Kind, Traits};
use crate::sts2::rules::monster::Deed;
use crate::sts2::state::{Card, Enemy, Id, Player, Power, Relic, State};
use crate::sts2::tables::PowerId::{self, *};

const PLAYER_FIELDS: &[PowerId] =
    &[STRENGTH, DEXTERITY, VULNERABLE, WEAK, FRAIL, INTANGIBLE, THORNS];
const ENEMY_FIELDS: &[PowerId] =
    &[VULNERABLE, WEAK, POISON, STRENGTH, ARTIFACT, INTANGIBLE, THORNS, RITUAL];

impl Combat {
    /// What the fight is waiting for, or how it ended.
    pub fn request(&self) -> Request {
        let state = self.state();
        match (self.outcome, &self.prompt) {
            (Some(outcome), _) => Request::Result(FightResult { outcome, state: Some(state) }),
            (None, Some(prompt)) => Request::Choice(choice(prompt, state)),
            (None, None) => {
                Request::Decision(Decision { state, legal_actions: self.legal_actions().to_vec() })
            }
        }
    }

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

    fn pile_view(&self, zone: Zone) -> Vec<Id> {
        self.piles.zone(zone).iter().map(|&card| Borrowed(self.piles[card].id.name())).collect()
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
        let card = &self.piles[held];
        let kind = card.def().kind;
        Card {
            id: Borrowed(card.id.name()),
            cost: if card.is(Traits::UNPLAYABLE) { -1 } else { self.cost(held) },
            upgraded: card.upgraded,
            is_attack: kind == Kind::Attack,
            is_skill: kind == Kind::Skill,
            is_power: kind == Kind::Power,
            x_cost: card.is(Traits::X_COST),
            exhaust: card.is(Traits::EXHAUST),
            ethereal: card.is(Traits::ETHEREAL),
            innate: card.is(Traits::INNATE),
            retain: self.is_retained(held),
            sly: card.is(Traits::SLY),
        }
    }

    fn enemy_view(&self, slot: Slot) -> Enemy {
        let (enemy, level) = (self.enemy(slot), self.ascension);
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
        for deed in enemy.intended() {
            match *deed {
                Deed::Block(_) => view.intends_block = true,
                Deed::Gain(_, amount) => view.intends_buff |= amount.at(level) > 0,
                Deed::Inflict(..) => view.intends_debuff = true,
                _ => {}
            }
        }
        view
    }
}

fn choice(prompt: &Prompt, state: State) -> Choice {
    let options = prompt.options.iter().map(|&place| CardOption {
        id: state.hand[usize::from(place)].id.clone(),
        hand_idx: Some(place.into()),
    });
    Choice {
        purpose: prompt.purpose(),
        options: options.collect(),
        min_select: prompt.min_select,
        max_select: prompt.max_select,
        state,
    }
}

fn other_powers(creature: &Creature, own_fields: &[PowerId]) -> Vec<Power> {
    let others = creature.powers.iter().filter(|held| !own_fields.contains(&held.id));
    others.map(|held| Power { id: Borrowed(held.id.name()), amount: held.amount.into() }).collect()
}
