//! A question for `spire`, which is told the kind, the item and the target of each option.

use anyhow::Result;
use deckhand_core::query::{Head, Menu, Query};
use deckhand_core::vocabulary::Tokenizer;
use deckhand_games::sts2::protocol::{Action, Purpose};

use super::{CHOICE, Cards, Cause, DISCARD, Kind, POLICY, Question};
use crate::sts2::observation::card_token;
use crate::sts2::spire::{self, Described, Item, OptionKind};

impl Question {
    pub(super) fn described_query(&self, tokens: &mut Tokenizer) -> Result<Query> {
        let places = (0..self.options() as u32).collect();
        let (head, menu, options) = match &self.kind {
            Kind::Actions(_) => (POLICY, Menu::one_of(places)?, self.described_moves()),
            Kind::Cards(Cards { purpose: Purpose::Reward, ids, min, max, .. }) => {
                let cards = ids.iter().map(|id| card_token(tokens, id) as u32).collect();
                (Head::DRAFT, Menu::new(cards, *min, *max)?, Vec::new())
            }
            Kind::Cards(cards) => {
                let head = if cards.purpose == Purpose::Discard { DISCARD } else { CHOICE };
                (head, Menu::new(places, cards.min, cards.max)?, cards.described())
            }
        };
        let cause = self.cause.as_ref().map(|cause| match cause {
            Cause::Card(id) => Item::Card(id),
            Cause::Potion(id) => Item::Potion(id),
        });
        let observation = spire::encode(&self.state, &self.belt.potions, cause, &options, tokens);
        Ok(Query { observation, head, menu })
    }

    fn described_moves(&self) -> Vec<Described<'_>> {
        let of_action = |action| match action {
            Action::Play { card_idx, target_idx } => Described {
                kind: OptionKind::Play,
                item: Some(Item::Held(card_idx)),
                target: target_idx.try_into().ok(),
            },
            _ => Described { kind: OptionKind::EndTurn, item: None, target: None },
        };
        let potions = self.belt.uses.iter().map(|each| Described {
            kind: OptionKind::UsePotion,
            item: Some(Item::Potion(&self.belt.potions[each.potion_idx])),
            target: each.target_idx.try_into().ok(),
        });
        let mut moves: Vec<_> = self.actions().map(of_action).chain(potions).collect();
        // Games differ in the target that they give a move when there is no choice of one.
        for at in 0..moves.len() {
            if moves.iter().filter(|other| other.item == moves[at].item).count() == 1 {
                moves[at].target = None;
            }
        }
        moves
    }
}

impl Cards {
    fn described(&self) -> Vec<Described<'_>> {
        let kind = match (self.purpose, &self.slots) {
            (Purpose::Discard, _) => OptionKind::Discard,
            (_, Some(_)) => OptionKind::PickHeld,
            (_, None) => OptionKind::PickOther,
        };
        let item = |at: usize| match &self.slots {
            Some(slots) => Item::Held(slots[at] as usize),
            None => Item::Card(&self.ids[at]),
        };
        (0..self.ids.len())
            .map(|at| Described { kind, item: Some(item(at)), target: None })
            .collect()
    }
}
