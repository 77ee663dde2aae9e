//! Which move a prompt comes from.

use deckhand_games::sts2::picks_outside_hand;
use deckhand_games::sts2::potion::Move;
use deckhand_games::sts2::protocol::{Action, Answer, Purpose};
use deckhand_games::sts2::state::Id;

use super::{Kind, Question};

/// The move that may open prompts. It is all that tells a card to exhaust from one to copy.
#[derive(Clone, Debug)]
pub(in crate::sts2) enum Cause {
    Card(Id),
    Potion(Id),
}

impl Question {
    /// Notes the move that opened a prompt. If that offers cards of a pile or new ones, any that
    /// are also in the hand are there by chance.
    pub(in crate::sts2) fn caused_by(mut self, cause: Option<Cause>) -> Self {
        if let Kind::Cards(cards) = &mut self.kind {
            let is_elsewhere = match &cause {
                Some(Cause::Card(id) | Cause::Potion(id)) => picks_outside_hand(id),
                None => false,
            };
            cards.slots.take_if(|_| {
                is_elsewhere && cards.purpose == Purpose::Other && !cards.names_places
            });
            self.cause = cause;
        }
        self
    }

    /// What the prompts that follow this move are put down to.
    pub(in crate::sts2) fn cause_after(&self, chosen: &Move) -> Option<Cause> {
        match *chosen {
            Move::Answer(Answer::Act(Action::Play { card_idx, .. })) => {
                Some(Cause::Card(self.state.hand.get(card_idx)?.id.clone()))
            }
            Move::Answer(Answer::Act(_)) => None,
            Move::Answer(Answer::Choose(_)) => self.cause.clone(),
            Move::Potion(each) => {
                Some(Cause::Potion(self.belt.potions.get(each.potion_idx)?.clone()))
            }
        }
    }
}
