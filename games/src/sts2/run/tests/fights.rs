//! What carries into a fight and back out of it.

use super::super::fight::Prize;
use super::super::gains::MAX_CARDS;
use super::super::rules::offer::Odds;
use super::super::tables::RunRelicId::*;
use super::*;
use crate::sts2::combat::{MAX_DECK, MAX_RELICS};
use crate::sts2::potion::PotionUse;
use crate::sts2::protocol::{Action, Outcome};
use crate::sts2::tables::EncounterId::*;
use crate::sts2::tables::{PotionId, RelicId};

fn start(run: &mut Run, encounter: EncounterId) -> &mut Combat {
    run.menu.entries.clear();
    run.tasks.clear();
    run.room = Room::default();
    run.start_fight(encounter, Prize::Usual(Odds::Monster));
    run.combat_mut().unwrap()
}

fn end_turns(combat: &mut Combat, turns: usize) {
    (0..turns).for_each(|_| combat.act(Action::EndTurn).unwrap());
}

/// Plays the first card of the hand, at the first enemy if it needs one.
fn play(combat: &mut Combat) {
    combat.act(combat.legal_actions()[1]).unwrap();
}

/// Kills whoever is left, and goes on to the first screen.
fn win(run: &mut Run) {
    let combat = run.combat_mut().unwrap();
    while combat.outcome().is_none() {
        combat.force_death(0).unwrap();
    }
    assert_eq!(combat.outcome(), Some(Outcome::Win));
    run.close_fight();
    settle(run);
}

fn brought(run: &mut Run) -> Vec<String> {
    start(run, NIBBITS_WEAK);
    run.fight_setup().unwrap().relics[1..].iter().map(|id| id.to_string()).collect()
}

/// Less the reward's.
fn gold_kept(run: &Run) -> i32 {
    run.hero.gold - run.log.here().gold_offered
}

#[test]
fn every_relic_of_fights_is_one_of_runs() {
    assert!(RelicId::ALL.iter().all(|id| RunRelicId::parse(id.name()).is_some()));
}

#[test]
fn the_setup_gives_the_open_fight() {
    let mut run = holding(1, &[PEN_NIB]);
    run.hero.potions.push(PotionId::FIRE_POTION);
    let combat = start(&mut run, SLIMES_WEAK).clone();
    assert_eq!(Combat::new(&run.fight_setup().unwrap()), Ok(combat));
}

#[test]
fn hp_potions_and_counters_carry_both_ways() {
    let mut run = holding(1, &[PEN_NIB, CHOSEN_CHEESE, PETRIFIED_TOAD]);
    (run.hero.hp, run.hero.potion_slots) = (40, 4);
    run.hero.potions = [PotionId::FRUIT_JUICE, PotionId::FIRE_POTION, PotionId::CLARITY].into();
    run.hero.relic_mut(PEN_NIB).unwrap().counter = 7;
    set_deck(&mut run, &["SLICE"]);
    let combat = start(&mut run, NIBBITS_WEAK);
    combat.use_potion(PotionUse { potion_idx: 0, target_idx: -1 }).unwrap();
    play(combat);
    assert_eq!((run.state().hp, run.state().potions.len()), (45, 3));
    win(&mut run);
    assert_eq!((run.hero.hp, run.hero.max_hp, counter(&run, PEN_NIB)), (46, 76, 8));
    assert_eq!(run.state().potions[..3], ["FIRE_POTION", "CLARITY", "POTION_SHAPED_ROCK"]);
}

#[test]
fn gold_is_spent_and_earned_in_fights() {
    for (relics, card, gold, expected) in
        [(&[SEAL_OF_GOLD][..], "SLICE", 4, 1), (&[], "DEBT", 25, 15), (&[], "HAND_OF_GREED", 0, 20)]
    {
        let mut run = holding(1, relics);
        run.hero.gold = gold;
        set_deck(&mut run, &[card]);
        let combat = start(&mut run, NIBBITS_WEAK);
        combat.force_hp(Some(0), 7, 7).unwrap();
        end_turns(combat, 1);
        combat.force_block(Some(0), 0).unwrap();
        if card != "DEBT" {
            play(combat);
        }
        win(&mut run);
        assert_eq!(gold_kept(&run), expected, "{card}");
    }
}

#[test]
fn the_fat_gremlin_keeps_what_was_stolen_only_if_it_escapes() {
    for (gold, turns, escapes, kept, offered) in [
        (99, 2, false, 99, 10..=20),
        (99, 2, true, 59, 0..=0),
        (30, 2, true, 0, 0..=0),
        (99, 0, true, 99, 5..=10),
    ] {
        let mut run = holding(1, &[]);
        run.hero.gold = gold;
        let combat = start(&mut run, GREMLIN_MERC_NORMAL);
        end_turns(combat, turns);
        (0..2).for_each(|_| combat.force_death(0).unwrap());
        end_turns(combat, if escapes { 2 } else { 0 });
        win(&mut run);
        assert_eq!(gold_kept(&run), kept);
        assert!(offered.contains(&run.log.here().gold_offered));
    }
}

#[test]
fn the_hoppers_card_is_offered_back_only_if_it_is_killed() {
    for turns in [1, 5] {
        let mut run = holding(1, &[]);
        (run.hero.hp, run.hero.max_hp) = (200, 200);
        set_deck(&mut run, &["STRIKE_SILENT", "FOOTWORK+", "DEFEND_SILENT"]);
        end_turns(start(&mut run, THIEVING_HOPPER_WEAK), turns);
        win(&mut run);
        assert_eq!(run.state().deck, ["STRIKE_SILENT", "DEFEND_SILENT"]);
        assert_eq!(offered(&run) == ["Take Footwork+", "Skip"], turns == 1);
        play_room(&mut run, last);
        assert_eq!(run.hero.gold > 99, turns == 1);
    }
}

#[test]
fn a_kill_with_the_hunt_adds_a_card_reward() {
    for (hp, cards) in [(10, 6), (11, 3)] {
        let mut run = holding(1, &[]);
        set_deck(&mut run, &["THE_HUNT"]);
        let combat = start(&mut run, NIBBITS_WEAK);
        combat.force_hp(Some(0), hp, hp).unwrap();
        play(combat);
        win(&mut run);
        play_room(&mut run, last);
        assert_eq!(run.floors()[0].cards_offered.len(), cards);
    }
}

#[test]
fn only_goopy_and_improvement_change_the_deck() {
    let mut run = holding(1, &[RAZOR_TOOTH]);
    set_deck(&mut run, &["DEFEND_SILENT@GOOPY:2+", "SLICE@GLAM+", "MAD_SCIENCE_IMPROVEMENT"]);
    let combat = start(&mut run, NIBBITS_WEAK);
    (0..3).for_each(|_| play(combat));
    win(&mut run);
    let expected = ["DEFEND_SILENT@GOOPY:3+", "SLICE@GLAM+", "MAD_SCIENCE_IMPROVEMENT+"];
    assert_eq!(run.state().deck, expected);
}

#[test]
fn the_dummy_pays_only_for_a_kill_in_time() {
    for (turns, relics) in [(2, 2), (3, 1)] {
        let mut run = holding(1, &[]);
        meet(&mut run, EventId::BATTLEWORN_DUMMY);
        pick(&mut run, "Setting 3");
        end_turns(run.combat_mut().unwrap(), turns);
        win(&mut run);
        assert_eq!((run.hero.relics.len(), run.floors()[1].gold_offered), (relics, 0));
        assert!(run.screen().is_none());
    }
}

#[test]
fn relics_are_used_up() {
    let mut run = holding(1, &[BONE_TEA, EMBER_TEA, PUMPKIN_CANDLE, LIZARD_TAIL, STRAWBERRY]);
    run.hero.hp = 1;
    assert_eq!(brought(&mut run), ["BONE_TEA", "EMBER_TEA", "PUMPKIN_CANDLE", "LIZARD_TAIL"]);
    end_turns(run.combat_mut().unwrap(), 1);
    win(&mut run);
    assert_eq!(run.hero.hp, 35);
    run.hero.potions.clear();
    assert_eq!(brought(&mut run), ["EMBER_TEA:4", "PUMPKIN_CANDLE:4"]);
    for _ in 0..4 {
        win(&mut run);
        run.hero.potions.clear();
        start(&mut run, NIBBITS_WEAK);
    }
    assert_eq!(run.fight_setup().unwrap().relics, ["RING_OF_THE_SNAKE"]);
    win(&mut run);
    visit(&mut run, RoomKind::Rest);
    pick(&mut run, "Kindle");
    assert_eq!(brought(&mut run)[0], "PUMPKIN_CANDLE");
}

#[test]
fn a_tea_set_acts_once_after_a_rest_site_and_fur_coat_where_it_marked() {
    let mut run = holding(1, &[VENERABLE_TEA_SET, SOZU, FUR_COAT]);
    perform(&mut run, Effect::MarkFights(8));
    assert_eq!(brought(&mut run), ["SOZU"]);
    win(&mut run);
    visit(&mut run, RoomKind::Rest);
    assert!(run.state().relics[1].active);
    assert_eq!(brought(&mut run), ["VENERABLE_TEA_SET", "SOZU"]);
    win(&mut run);
    run.act.position = run.act.marked[7];
    assert_eq!(brought(&mut run), ["SOZU", "FUR_COAT"]);
}

#[test]
fn lava_lamp_upgrades_the_cards_of_an_unscathed_fight() {
    for (turns, upgraded) in [(0, 3), (1, 0)] {
        let mut run = holding(1, &[LAVA_LAMP]);
        end_turns(start(&mut run, NIBBITS_WEAK), turns);
        win(&mut run);
        assert_eq!(offered(&run).iter().filter(|text| text.ends_with('+')).count(), upgraded);
    }
}

#[test]
fn a_fight_takes_what_fits_of_a_huge_deck_and_of_many_relics() {
    let mut run = holding(1, &RunRelicId::ALL[1..]);
    (0..MAX_CARDS).for_each(|_| run.add_card(Card::parse("DEFEND_SILENT@GOOPY").unwrap()));
    start(&mut run, THIEVING_HOPPER_WEAK);
    let setup = run.fight_setup().unwrap();
    assert_eq!((run.hero.deck.len(), setup.deck.len()), (MAX_CARDS, MAX_DECK));
    assert_eq!(setup.relics.len(), MAX_RELICS);
    play_by_fiat(&mut run, &mut Rng::seed_from_u64(0), |_| {});
    assert!(run.result().unwrap().won);
}

#[test]
fn a_fight_that_is_not_won_is_a_death() {
    for leave in [Run::finish_fight, Run::give_up] {
        let mut run = holding(1, &[]);
        visit(&mut run, RoomKind::Elite);
        let cause = run.log.here().encounter.unwrap().name();
        assert_eq!(run.choose(0), Err(IllegalChoice::NoScreen));
        leave(&mut run);
        let room = RoomKind::Elite;
        assert_eq!(
            run.result(),
            Some(RunResult { won: false, ascension: 0, floor: 2, act: 1, room, cause })
        );
    }
}

#[test]
fn only_the_last_boss_is_the_last_fight() {
    for (ascension, floors) in [(9, &[48][..]), (10, &[48, 49])] {
        let (mut run, mut bosses, mut last) =
            (Run::new(2, ascension).unwrap(), Vec::new(), Vec::new());
        play_by_fiat(&mut run, &mut Rng::seed_from_u64(0), |run| {
            last.extend(run.is_last_fight().then(|| run.floor()));
            if run.floor() >= 48 && run.phase() == Phase::Fight {
                bosses.push(run.state().boss);
            }
        });
        bosses.dedup();
        assert_eq!((bosses.len(), &last[..]), (floors.len(), &floors[floors.len() - 1..]));
        run.give_up();
        assert!(run.result().unwrap().won);
    }
}
