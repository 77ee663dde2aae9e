//! What is kept of a run for its reports.

use deckhand_core::whole_run::{RunCounts, RunRecord, RunResult};
use deckhand_games::sts2::potion::Move;
use deckhand_games::sts2::run::{OptionKind, RunOption, Screen, ScreenKind};

use super::WholeRun;
use crate::sts2::simulator::Fights;

impl WholeRun {
    /// One that is not over has died where it stands.
    pub fn result(&self) -> Option<RunResult> {
        self.run.result().or_else(|| {
            let mut run = self.run.clone();
            run.give_up();
            run.result()
        })
    }

    pub fn record(&self) -> Option<RunRecord> {
        let (deck, floors) = (self.run.state().deck, self.run.floors());
        Some(RunRecord { result: self.result()?, counts: self.counts, deck, floors })
    }

    /// Notes an answer to the open question.
    pub(super) fn count(&mut self, fights: &Fights, picks: &[usize]) {
        let Some(screen) = &self.screen else {
            let is_potion = fights.question().is_ok_and(|question| {
                !question.belt.uses.is_empty() && matches!(question.chosen(picks), Move::Potion(_))
            });
            self.counts.potions_used += u32::from(is_potion);
            return;
        };
        if let Some(chosen) = picks.first().and_then(|&pick| screen.options.get(pick)) {
            count_choice(&mut self.counts, screen, chosen);
        }
    }
}

fn count_choice(counts: &mut RunCounts, screen: &Screen, chosen: &RunOption) {
    let is_skip = |option: &RunOption| option.kind == OptionKind::Skip;
    let is_named = |option: &RunOption, id| option.id.as_deref() == Some(id);
    match (screen.kind, chosen.kind) {
        // The same reward comes back with other cards.
        (ScreenKind::CardReward, _) if is_named(chosen, "REROLL") => {}
        (ScreenKind::CardReward, _) if screen.options.iter().any(is_skip) => {
            counts.card_rewards += 1;
            counts.skips += u32::from(is_skip(chosen));
        }
        (ScreenKind::Rest, _) if screen.options.iter().any(|option| is_named(option, "SMITH")) => {
            counts.rests += 1;
            counts.upgrades += u32::from(is_named(chosen, "SMITH"));
        }
        (ScreenKind::Shop, OptionKind::BuyRemoval) => counts.removals += 1,
        (
            ScreenKind::Shop,
            OptionKind::TakeCard | OptionKind::TakeRelic | OptionKind::TakePotion,
        ) => counts.purchases += 1,
        _ => {}
    }
}

#[cfg(test)]
mod tests {
    use deckhand_games::sts2::run::RunState;

    use super::*;

    #[test]
    fn a_share_counts_only_the_screens_that_offered_the_choice() {
        use OptionKind::{Act, BuyRemoval, Rest, Skip, TakeCard};
        let mut counts = RunCounts::default();
        let mut choose_first = |kind, options: &[(OptionKind, &'static str)]| {
            let options = options.iter().map(|&(kind, id)| RunOption::named(kind, id)).collect();
            let screen = Screen::new(kind, RunState::default(), options);
            count_choice(&mut counts, &screen, &screen.options[0]);
        };
        choose_first(ScreenKind::CardReward, &[(Act, "REROLL"), (Skip, "")]);
        choose_first(ScreenKind::CardReward, &[(Skip, ""), (TakeCard, "SLICE")]);
        choose_first(ScreenKind::CardReward, &[(TakeCard, "SLICE"), (Skip, "")]);
        choose_first(ScreenKind::CardReward, &[(TakeCard, "SLICE"), (TakeCard, "DEFLECT")]);
        choose_first(ScreenKind::Rest, &[(Rest, "HEAL"), (Rest, "DIG")]);
        choose_first(ScreenKind::Rest, &[(Rest, "SMITH"), (Rest, "HEAL")]);
        choose_first(ScreenKind::Shop, &[(BuyRemoval, ""), (Skip, "")]);
        choose_first(ScreenKind::Shop, &[(TakeCard, "SLICE"), (Skip, "")]);
        choose_first(ScreenKind::Shop, &[(Skip, ""), (TakeCard, "SLICE")]);
        let RunCounts { card_rewards, skips, rests, upgrades, removals, purchases, .. } = counts;
        assert_eq!([card_rewards, skips, rests, upgrades, removals, purchases], [2, 1, 1, 1, 1, 1]);
    }
}
