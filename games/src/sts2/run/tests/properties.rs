//! What holds of every run, however it is played.

use std::collections::BTreeSet;

use super::super::gains::MAX_CARDS;
use super::super::known::is_left_out;
use super::super::rules::event::Form;
use super::super::tables::{AncientId, RestId, RunRelicId};
use super::*;
use crate::sts2::protocol::Outcome;

/// Checks all that a player can see.
fn check(run: &Run) {
    let state = run.state();
    assert!((0..=state.max_hp).contains(&state.hp) && state.gold >= 0, "{state:?}");
    assert!((1..=MAX_CARDS).contains(&state.deck.len()));
    assert!(state.deck.iter().all(|id| known::card(id).is_some()), "{:?}", state.deck);
    assert!(state.potions.len() <= state.potion_slots.into());
    let relics = state.relics.iter().map(|relic| &relic.id).filter(|id| *id != "CIRCLET");
    assert_eq!(relics.clone().count(), relics.collect::<BTreeSet<_>>().len(), "{state:?}");
    assert!(state.position.is_none_or(|at| state.map.iter().any(|node| node.at == at)));
    assert_eq!(run.screen().is_some(), run.phase() == Phase::Screen);
    assert_eq!(run.combat().is_some(), run.phase() == Phase::Fight);
    assert_eq!(state.hp == 0, run.result().is_some_and(|result| !result.won));
    assert!(run.combat().is_none_or(|combat| combat.outcome().is_none()));
    let Some(screen) = run.screen() else { return };
    assert!(screen.options.len() > 1 && screen.options.len() == run.option_count());
    for (place, option) in screen.options.iter().enumerate() {
        assert!(knows(&screen, option), "{option:?} on {screen:?}");
        assert!((0..=state.gold).contains(&option.price));
        assert!(!screen.options[..place].contains(option));
        assert!(option.kind != OptionKind::Skip || place + 1 == screen.options.len());
    }
}

#[test]
fn random_runs_end_and_keep_their_invariants() {
    for (mut run, mut rng) in runs(3_000) {
        for step in 0.. {
            assert!(step < 1_000);
            check(&run);
            match run.phase() {
                Phase::Screen => run.choose(rng.random_range(0..run.option_count())).unwrap(),
                Phase::Fight => {
                    run.combat_mut().unwrap().play_randomly(&mut rng);
                    run.finish_fight();
                }
                Phase::Over => break,
            }
        }
        let (result, floors) = (run.result().unwrap(), run.floors());
        let last = floors.last().unwrap();
        assert!(floors.iter().map(|floor| floor.floor).eq(1..=result.floor));
        assert_eq!((last.hp, last.room, last.act), (0, result.room, result.act));
        assert_eq!(last.encounter.or(last.event), Some(result.cause));
    }
}

/// So that what late fights leave behind meets the rest of the run.
#[test]
fn runs_with_hp_to_spare_play_real_fights_in_every_act() {
    let mut wins = 0;
    for (mut run, mut rng) in runs(300) {
        play_by_fiat(&mut run, &mut rng.clone(), |run| {
            while let Some(combat) = run.combat_mut() {
                let mut played = combat.clone();
                played.force_hp(None, 3_000, 3_000).unwrap();
                played.play_randomly(&mut rng);
                if played.outcome() != Some(Outcome::Win) {
                    break;
                }
                *combat = played;
                run.finish_fight();
                check(run);
                wins += usize::from(run.act() == LAST_ACT);
            }
        });
    }
    assert!(wins > 1_000, "{wins}");
}

#[test]
fn runs_won_by_fiat_reach_everything() {
    let mut seen = BTreeSet::new();
    let mut wins = 0;
    for (mut run, mut rng) in runs(4_000) {
        play_by_fiat(&mut run, &mut rng, |run| {
            check(run);
            run.hero.relics.iter().for_each(|relic| _ = seen.insert(("", relic.id.name())));
        });
        wins += usize::from(run.result().unwrap().won);
        for floor in run.floors() {
            seen.extend(floor.encounter.into_iter().chain(floor.event).map(|id| ("", id)));
            for option in floor.chosen {
                if let Some(std::borrow::Cow::Borrowed(id)) = option.id {
                    seen.insert((floor.event.unwrap_or(floor.room.name()), id));
                }
            }
        }
    }
    assert!(wins > 3_600, "{wins}");

    let relics = RunRelicId::ALL.iter().filter(|&&id| !is_left_out(id)).map(|id| id.name());
    let names = relics
        .chain(AncientId::ALL.iter().map(|id| id.name()))
        .chain(EventId::ALL.iter().map(|id| id.name()))
        .chain(EncounterId::ALL.iter().map(|id| id.name()));
    let mut wanted: Vec<_> = names.map(|name| ("", name)).collect();
    wanted.extend(RestId::ALL.iter().map(|id| ("rest", id.name())));
    for event in EventId::ALL {
        let keyed = event.def().options.iter().filter(|option| {
            use Form::*;
            !matches!(option.form, LeftOut | LastResort | Trade | PotionForCards | Wares(..))
        });
        wanted.extend(keyed.map(|option| (event.name(), option.key)));
    }
    wanted.retain(|each| !seen.contains(each));
    // The bags never run out here, the second has its page to itself, and the third kills.
    let unreached =
        [("", "CIRCLET"), ("TINKER_TIME", "CHOOSE_CARD_TYPE"), ("TRIAL", "DOUBLE_DOWN")];
    assert_eq!(wanted, unreached);
}
