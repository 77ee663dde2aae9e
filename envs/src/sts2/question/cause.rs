//! Which move a prompt comes from.

use deckhand_games::sts2::potion::Move;
use deckhand_games::sts2::protocol::{Action, Answer, Purpose};
use deckhand_games::sts2::state::Id;
use deckhand_games::sts2::{lookup, picks_outside_hand};

use super::{Kind, Question};
use crate::sts2::MAX_HAND;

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

    /// The same when a person has made the move: whichever potion or card `next` no longer shows.
    pub(in crate::sts2) fn cause_seen_in(&self, next: &Self) -> Option<Cause> {
        if self.state.turn != next.state.turn {
            return None;
        } else if self.purpose().is_some() {
            return self.cause.clone();
        }
        let hand = |question: &Self| {
            let ids = question.state.hand.iter().map(|card| &card.id);
            Vec::from_iter(ids.filter(|id| lookup::prompt_of(id).is_some()).cloned())
        };
        let potion = first_gone(&self.belt.potions, &next.belt.potions).map(Cause::Potion);
        potion.or_else(|| first_gone(&hand(self), &hand(next)).map(Cause::Card))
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

fn first_gone(before: &[Id], after: &[Id]) -> Option<Id> {
    let copies = |ids: &[Id], id: &Id| ids.iter().filter(|other| *other == id).count();
    before.iter().take(MAX_HAND).find(|id| copies(after, id) < copies(before, id)).cloned()
}

#[cfg(test)]
mod tests {
    use deckhand_games::sts2::protocol::Request;
    use deckhand_games::sts2::{Combat, Curriculum};

    use super::*;

    fn question(combat: &Combat) -> Question {
        let question = match combat.request() {
            Request::Decision(decision) => Question::decision(decision),
            Request::Choice(choice) => Question::choice(choice),
            Request::Result(_) => panic!("the fight is over"),
        };
        question.unwrap().with_belt(combat.belt())
    }

    #[test]
    fn a_watched_prompt_is_put_down_to_the_card_or_potion_that_has_gone() {
        let setup = Curriculum::parse(Curriculum::BUILT_IN).unwrap().setup(0, 0, None).unwrap();
        let mut start = Combat::new(&setup.with_potions(["TOUCH_OF_INSANITY"])).unwrap();
        start.force_hand(&["DASH", "NIGHTMARE", "BACKFLIP"]).unwrap();
        let play = Answer::Act(Action::Play { card_idx: 1, target_idx: -1 });
        for (chosen, cause) in [
            (play.into(), r#"Some(Card("NIGHTMARE"))"#),
            (start.potion_uses()[0].into(), r#"Some(Potion("TOUCH_OF_INSANITY"))"#),
            (Answer::Act(Action::EndTurn).into(), "None"),
        ] {
            let (mut combat, before) = (start.clone(), question(&start));
            combat.make(&chosen).unwrap();
            assert_eq!(format!("{:?}", before.cause_seen_in(&question(&combat))), cause);
            assert_eq!(format!("{:?}", before.cause_after(&chosen)), cause);
        }
    }
}
