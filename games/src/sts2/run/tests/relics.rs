//! Relics between fights, and the rooms that they change.

use super::super::bags::Source;
use super::super::rules::offer::Offer;
use super::super::rules::relic::Tier;
use super::super::tables::RunRelicId::*;
use super::*;
use crate::sts2::tables::{CardId, PotionId};

/// HP, max HP, gold, cards, upgraded cards, relics and potions.
fn totals(run: &Run) -> [i32; 7] {
    let hero = &run.hero;
    let upgraded = hero.cards().filter(|card| card.upgraded).count();
    let [cards, upgraded, relics, potions] =
        [hero.deck.len(), upgraded, hero.relics.len(), hero.potions.len()]
            .map(|count| count as i32);
    [hero.hp, hero.max_hp, hero.gold, cards, upgraded, relics, potions]
}

/// What a relic adds to the [`totals`] over these rooms, from 10 HP and taking each first option.
fn difference(relic: RunRelicId, rooms: &[RoomKind]) -> [i32; 7] {
    let [without, with] = [CIRCLET, relic].map(|relic| {
        let mut run = holding(3, &[relic]);
        (run.hero.hp, run.hero.potion_slots) = (10, 10);
        // Circlets alone, which change nothing else.
        RunRelicId::ALL.iter().for_each(|&id| run.bags.strike_out(id));
        run.act.events = vec![EventId::COLORFUL_PHILOSOPHERS];
        for &room in rooms {
            visit(&mut run, room);
            play_room(&mut run, |screen| if room == RoomKind::Shop { last(screen) } else { 0 });
        }
        totals(&run)
    });
    std::array::from_fn(|column| with[column] - without[column])
}

#[test]
fn relics_act_at_their_moments() {
    use RoomKind::{Boss, Elite, Event, Monster, Rest, Shop, Treasure};
    for (relic, rooms, expected) in [
        (AMETHYST_AUBERGINE, &[Monster, Elite, Treasure][..], [0, 0, 30, 0, 0, 0, 0]),
        (BING_BONG, &[Monster], [0, 0, 0, 1, 0, 0, 0]),
        (BLACK_STAR, &[Monster, Elite], [0, 0, 0, 0, 0, 1, 0]),
        (BOOK_OF_FIVE_RINGS, &[Monster; 9], [20, 0, 0, 0, 0, 0, 0]),
        (BOWLER_HAT, &[Boss], [0, 0, 25, 0, 0, 0, 0]),
        (DRAGON_FRUIT, &[Treasure, Boss], [2, 2, 0, 0, 0, 0, 0]),
        (DREAM_CATCHER, &[Rest], [0, 0, 0, 1, 0, 0, 0]),
        (ECTOPLASM, &[Boss], [0, 0, -100, 0, 0, 0, 0]),
        (ETERNAL_FEATHER, &[Rest], [6, 0, 0, 0, 0, 0, 0]),
        (FISHING_ROD, &[Monster, Monster, Elite, Monster, Monster], [0, 0, 0, 0, 1, 0, 0]),
        (LAVA_ROCK, &[Elite, Boss, Boss], [0, 0, 0, 0, 0, 2, 0]),
        (LORDS_PARASOL, &[Shop], [0, 0, 0, 6, 0, 3, 3]),
        (LUCKY_FYSH, &[Monster, Monster], [0, 0, 30, 0, 0, 0, 0]),
        (MAW_BANK, &[Rest, Shop, Event], [0, 0, 36, 0, 0, 0, 0]),
        (MEAL_TICKET, &[Shop], [15, 0, 0, 0, 0, 0, 0]),
        (PLANISPHERE, &[Event, Shop], [5, 0, 0, 0, 0, 0, 0]),
        (PRAYER_WHEEL, &[Monster, Elite], [0, 0, 0, 1, 0, 0, 0]),
        (REGAL_PILLOW, &[Rest], [15, 0, 0, 0, 0, 0, 0]),
        (SILVER_CRUCIBLE, &[Monster; 4], [0, 0, 0, 0, 3, 0, 0]),
        (STONE_HUMIDIFIER, &[Rest], [5, 5, 0, 0, 0, 0, 0]),
        (TINY_MAILBOX, &[Rest], [0, 0, 0, 0, 0, 0, 2]),
        (WAR_HAMMER, &[Monster, Elite], [0, 0, 0, 0, 4, 0, 0]),
        (WHITE_STAR, &[Monster, Elite], [0, 0, 0, 1, 0, 0, 0]),
        (WONGOS_MYSTERY_TICKET, &[Monster; 4], [0; 7]),
        (WONGOS_MYSTERY_TICKET, &[Monster; 10], [0, 0, 0, 0, 0, 3, 0]),
    ] {
        assert_eq!(difference(relic, rooms), expected, "{relic:?}");
    }
    let [with_statue, with_sozu] =
        [WHITE_BEAST_STATUE, SOZU].map(|id| difference(id, &[Monster; 8]));
    assert_eq!(with_statue[6] - with_sozu[6], 8);
    assert_eq!(difference(SILVER_CRUCIBLE, &[Treasure; 3])[5], -1);
}

fn win_fights(run: &mut Run, room: RoomKind, count: usize) {
    for _ in 0..count {
        visit(run, room);
        play_room(run, last);
    }
}

#[test]
fn relics_and_cards_count_fights() {
    let mut run = holding(1, &[SWORD_OF_STONE]);
    set_deck(&mut run, &["GUILTY", "SLICE", "DASH", "SLICE+"]);
    perform(&mut run, Effect::Relic(PAELS_TOOTH));
    assert_eq!(run.state().deck, ["GUILTY", "SLICE+"]);
    RunRelicId::ALL.iter().for_each(|&id| run.bags.strike_out(id));
    win_fights(&mut run, RoomKind::Elite, 4);
    assert!(run.hero.holds(SWORD_OF_STONE) && run.hero.has_card(CardId::GUILTY));
    win_fights(&mut run, RoomKind::Elite, 1);
    assert!(run.hero.holds(SWORD_OF_JADE) && !run.hero.holds(SWORD_OF_STONE));
    let mut deck = run.state().deck;
    deck.sort();
    assert_eq!(deck, ["DASH+", "SLICE+", "SLICE+"]);
}

#[test]
fn wax_relics_melt_oldest_first() {
    let mut run = holding(1, &[]);
    perform(&mut run, Effect::Relic(TOY_BOX));
    let wax = |run: &Run| run.hero.relics[2..].iter().map(|it| it.id).collect::<Vec<_>>();
    let all = wax(&run);
    win_fights(&mut run, RoomKind::Monster, 8);
    assert_eq!((all.len(), wax(&run)), (5, all[2..].to_vec()));
}

#[test]
fn relics_change_card_rewards() {
    let count = |relic, mark: &str| {
        let mut run = holding(1, &[relic]);
        win_fights(&mut run, RoomKind::Monster, 20);
        let cards = run.floors().into_iter().flat_map(|floor| floor.cards_offered);
        cards.filter(|id| id.contains(mark)).count()
    };
    assert_eq!([count(CIRCLET, ""), count(LASTING_CANDY, "")], [60, 70]);
    assert_eq!([count(GLITTER, "@GLAM"), count(SILKEN_TRESS, "@GLAM")], [60, 3]);
    assert_eq!(count(WING_CHARM, "@SWIFT:1"), 20);
    assert_eq!(
        [MOLTEN_EGG, TOXIC_EGG, FROZEN_EGG].map(|egg| count(egg, "+")).iter().sum::<usize>(),
        60
    );
    assert!(count(FRESNEL_LENS, "@NIMBLE") > 0);
}

#[test]
fn a_reward_is_rolled_again_once_and_every_second_sacrifice_pays() {
    let mut run = holding(1, &[DRIFTWOOD, PAELS_WING]);
    for relics in [3, 4] {
        perform(&mut run, Effect::Cards(Offer::of(3)));
        let first = offered(&run);
        assert_eq!(first[3..], ["Reroll", "Sacrifice", "Skip"]);
        pick(&mut run, "Reroll");
        assert!(offered(&run)[..3] != first[..3] && offered(&run)[3..] == ["Sacrifice", "Skip"]);
        let screen = run.screen().unwrap();
        assert_eq!(outline(&screen, &screen.options[3]).relics, relics as i32 - 3);
        pick(&mut run, "Sacrifice");
        assert_eq!(run.hero.relics.len(), relics);
    }
}

#[test]
fn cards_picked_together_are_changed_together() {
    let mut run = holding(1, &[]);
    set_deck(&mut run, &["STRIKE_SILENT@SHARP+", "DEFEND_SILENT@NIMBLE", "ASCENDERS_BANE", "DASH"]);
    perform(&mut run, Effect::Relic(CLAWS));
    pick(&mut run, "Transform Strike");
    pick(&mut run, "Transform Defend");
    assert_eq!(offered(&run), ["Transform Dash", "Stop"]);
    pick(&mut run, "Stop");
    assert_eq!(run.state().deck, ["ASCENDERS_BANE", "DASH", "MAUL", "MAUL@SHARP+"]);
}

#[test]
fn the_last_card_cannot_be_removed() {
    let mut run = holding(1, &[]);
    set_deck(&mut run, &["SLICE", "DASH"]);
    perform(&mut run, Effect::Relic(BIIIG_HUG));
    pick(&mut run, "Remove Slice");
    assert!(run.screen().is_none() && run.state().deck == ["DASH"]);
}

#[test]
fn a_rest_site_allows_one_action_or_with_a_tent_each_once() {
    let mut run = holding(1, &[GIRYA, SHOVEL]);
    visit(&mut run, RoomKind::Rest);
    assert_eq!(offered(&run), ["Rest", "Smith", "Dig", "Lift"]);
    pick(&mut run, "Lift");
    assert!(run.screen().is_none());
    run.hero.relics.push(HeldRelic::new(MINIATURE_TENT));
    for _ in 0..2 {
        visit(&mut run, RoomKind::Rest);
        pick(&mut run, "Lift");
        assert_eq!(offered(&run), ["Rest", "Smith", "Dig", "Leave"]);
    }
    visit(&mut run, RoomKind::Rest);
    assert_eq!(offered(&run), ["Rest", "Smith", "Dig"]);
}

#[test]
fn a_shop_lists_what_can_be_paid_for_and_carried() {
    let prices = |relics: &[RunRelicId], gold| {
        let mut run = holding(1, relics);
        run.hero.gold = gold;
        visit(&mut run, RoomKind::Shop);
        run.screen().unwrap().options.iter().map(|option| option.price).collect::<Vec<_>>()
    };
    let full = prices(&[], 999);
    assert_eq!(full[13..], [75, 0]);
    assert_eq!(prices(&[], 75), full.iter().copied().filter(|&it| it <= 75).collect::<Vec<_>>());
    assert_eq!(prices(&[SOZU], 999), [&full[..10], &full[13..]].concat());
    assert_eq!(prices(&[THE_COURIER], 999), full.iter().map(|it| it * 4 / 5).collect::<Vec<_>>());
    assert_eq!(prices(&[MEMBERSHIP_CARD], 999)[13], 37);
}

#[test]
fn a_shop_removes_one_card_dearer_each_time_and_buys_foul_potions() {
    for (ascension, prices) in [(5, [75, 100]), (6, [100, 150])] {
        let mut run = holding(1, &[MAW_BANK]);
        (run.ascension, run.hero.gold, run.hero.potions) =
            (ascension, 200, vec![PotionId::FOUL_POTION]);
        for price in prices {
            visit(&mut run, RoomKind::Shop);
            pick(&mut run, &format!("Remove a card ({price} gold)"));
            pick(&mut run, "Remove Strike");
            assert!(offered(&run).iter().all(|text| !text.starts_with("Remove")));
            if !run.hero.potions.is_empty() {
                pick(&mut run, "Throw Foul Potion for 100 gold");
            }
        }
        assert_eq!(run.hero.gold, 200 + 12 + 100 - prices[0] - prices[1]);
    }
}

#[test]
fn the_courier_restocks_but_not_for_ever() {
    let mut run = holding(1, &[THE_COURIER]);
    run.hero.gold = 100_000;
    visit(&mut run, RoomKind::Shop);
    let mut bought = 0;
    while run.screen().unwrap().options[0].kind == OptionKind::TakeCard {
        pick(&mut run, "Buy");
        bought += 1;
    }
    assert_eq!(bought, 7 + 50);
}

#[test]
fn an_empty_tier_passes_on_until_only_circlets_are_left() {
    let mut bags = Bags::new(&mut Rng::seed_from_u64(0));
    let mut tiers: Vec<_> =
        (0..124).map(|_| bags.draw(Source::Reward, Tier::Shop, 1).def().tier).collect();
    let counts: Vec<_> = tiers.chunk_by(|one, other| one == other).map(<[_]>::len).collect();
    tiers.dedup();
    assert_eq!(tiers, [Tier::Shop, Tier::Common, Tier::Uncommon, Tier::Rare, Tier::Special]);
    assert_eq!(counts, [26, 26, 32, 38, 2]);
}

#[test]
fn winged_boots_are_spent_only_off_the_edges() {
    let (mut flights, mut run) = (0, holding(4, &[WINGED_BOOTS]));
    run.advance();
    let mut here = run.state();
    play_by_fiat(&mut run, &mut Rng::seed_from_u64(0), |run| {
        let state = run.state();
        if let (Some(from), Some(to)) = (here.position, state.position)
            && to.row == from.row + 1
        {
            let node = here.map.iter().find(|node| node.at == from).unwrap();
            flights += u8::from(!node.next.contains(&to.col));
        }
        assert_eq!(counter(run, WINGED_BOOTS) + flights, 3);
        here = state;
    });
    assert_eq!(flights, 3);
}

#[test]
fn quests_are_fulfilled() {
    let mut run = holding(1, &[]);
    set_deck(&mut run, &["SLICE", "DOWSING", "SPOILS_MAP", "BYRDONIS_EGG", "LANTERN_KEY"]);
    for node in 1..=5 {
        meet(&mut run, EventId::COLORFUL_PHILOSOPHERS);
        assert_eq!(run.hero.has_card(CardId::ABUNDANCE), node == 5);
    }
    visit(&mut run, RoomKind::Rest);
    pick(&mut run, "Hatch");
    win_fights(&mut run, RoomKind::Boss, 1);
    run.move_on();
    assert_eq!(run.state().map.iter().filter(|node| node.kind == NodeKind::Treasure).count(), 1);
    run.hero.gold = 0;
    visit(&mut run, RoomKind::Treasure);
    assert_eq!(run.hero.gold - run.log.here().gold_offered, 600);
    win_fights(&mut run, RoomKind::Boss, 1);
    run.move_on();
    visit(&mut run, RoomKind::Event);
    pick(&mut run, "Unlock Cage");
    assert_eq!(run.state().deck, ["SLICE", "ABUNDANCE", "BYRD_SWOOP"]);
    assert!(run.hero.holds(HISTORY_COURSE) && run.screen().is_none());
}
