//! What follows a fight.

use rand::RngExt;

use super::Run;
use super::fight::{Fight, Prize};
use super::odds::{fight_gold, roll_potion};
use super::rules::edit::upgrade;
use super::rules::effect::{Effect, gold};
use super::rules::offer::{Odds, Offer};
use super::rules::relic::Moment;
use super::tables::RunRelicId::{LASTING_CANDY, WHITE_BEAST_STATUE};
use super::tasks::Task;
use crate::sts2::combat::Ledger;
use crate::sts2::protocol::Outcome;
use crate::sts2::tables::{CardId, EncounterId};

/// The fights that Guilty stays for.
const GUILTY_FIGHTS: u8 = 5;

impl Run {
    /// Anything but a win is a death.
    pub(super) fn close_fight(&mut self) {
        let Some(fight) = self.fight.take() else { return };
        self.carry_over(&fight);
        match fight.combat.outcome() {
            Some(Outcome::Win) => self.reward(&fight),
            _ => self.end(false),
        }
    }

    /// All is decided here and now, so a relic among the rewards adds nothing to them.
    pub(super) fn reward(&mut self, fight: &Fight) {
        let ledger = fight.combat.ledger();
        let stolen = ledger.card_stolen.and_then(|at| fight.places.get(usize::from(at)));
        let stolen = stolen.and_then(|&place| self.hero.remove_card(place));
        for place in self.hero.age_cards(CardId::GUILTY, GUILTY_FIGHTS) {
            self.hero.remove_card(place);
        }
        let improvement = upgrade(fight.combat.improvements()).at_random();
        let mut tasks = vec![Task::Do(Effect::Deck(improvement))];
        tasks.extend(self.hero.react(Moment::Won).map(Task::DoAll));
        if !ledger.has_escape {
            tasks.push(Task::Do(gold(ledger.gold_stolen)));
            tasks.extend(stolen.map(Task::OfferCard));
        }
        match fight.prize {
            Prize::Usual(odds) => {
                let rolled = self.dice.gold.random_range(fight_gold(odds, self.ascension));
                self.list_rewards(
                    odds,
                    self.gold_left_by_thieves(rolled, ledger),
                    ledger,
                    &mut tasks,
                );
            }
            Prize::Rich(gold) => self.list_rewards(Odds::Monster, gold, ledger, &mut tasks),
            Prize::ForKill(effects) if !ledger.has_escape => tasks.push(Task::DoAll(effects)),
            Prize::ForKill(_) | Prize::Nothing => {}
        }
        self.schedule(tasks);
    }

    fn gold_left_by_thieves(&self, gold: i32, ledger: Ledger) -> i32 {
        let is_merc = self.log.here().encounter == Some(EncounterId::GREMLIN_MERC_NORMAL);
        match ledger.has_escape {
            false => gold,
            true if is_merc && ledger.gold_stolen == 0 => gold / 2,
            true => 0,
        }
    }

    fn list_rewards(&mut self, odds: Odds, offered: i32, ledger: Ledger, tasks: &mut Vec<Task>) {
        self.log.here_mut().gold_offered = offered;
        self.room.has_candy = self.hero.relic_mut(LASTING_CANDY).is_some_and(|candy| candy.count());
        tasks.extend(self.hero.react(Moment::Beat(odds)).map(Task::DoAll));
        tasks.push(Task::Do(gold(offered)));
        if odds == Odds::Elite {
            tasks.push(Task::Do(Effect::RandomRelic));
        }
        let rng = &mut self.dice.potions;
        let potion = roll_potion(rng);
        if self.hero.holds(WHITE_BEAST_STATUE) || self.potion_odds.roll(odds, rng) {
            tasks.push(Task::Do(Effect::Potion(potion)));
        }
        let cards = Task::Do(Effect::Cards(Offer::of_fight(odds)));
        tasks.extend(std::iter::repeat_n(cards, 1 + usize::from(ledger.trophies)));
        for moment in [Moment::Rewarded, Moment::RewardedFor(odds)] {
            tasks.extend(self.hero.react(moment).map(Task::DoAll));
        }
    }
}
