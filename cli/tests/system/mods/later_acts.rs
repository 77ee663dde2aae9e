//! Fights of Acts 2 and 3 through each mod, and the marks on their cards.

use deckhand_actor::source::mods::Format::{self, Agent, Cli, Mcp, Tcp};
use deckhand_common::explain::Position;
use deckhand_games::sts2::marks::MarkedId;
use deckhand_games::sts2::potion::Move;
use deckhand_games::sts2::protocol::{Action, Answer, Purpose, Request};
use deckhand_games::sts2::state::{Id, Power, State};
use rand::seq::{IndexedRandom, index};
use rand::{RngExt, SeedableRng};
use serde_json::{Value, json};

use super::ALL;
use super::render::render;
use super::seat::Seat;
use super::world::{Quirks, World};
use crate::support::setup;

const DECK: [&str; 8] =
    ["DASH", "DASH", "SLICE", "SLICE", "SURVIVOR", "BACKFLIP", "FLICK_FLACK", "PREDATOR"];
const POTIONS: [&str; 10] = [
    "FAIRY_IN_A_BOTTLE",
    "FIRE_POTION",
    "ATTACK_POTION",
    "GAMBLERS_BREW",
    "FIRE_POTION",
    "CLARITY",
    "DUPLICATOR",
    "EXPLOSIVE_AMPOULE",
    "LIQUID_MEMORIES",
    "POISON_POTION",
];

/// Less what not every mod can tell: marks, and which segment is which.
fn outline(state: &State) -> impl PartialEq + std::fmt::Debug + use<> {
    let kind = |id: &str| id.split("_SEGMENT_").next().unwrap().to_owned();
    let enemies: Vec<_> = state.enemies.iter().map(|e| (kind(&e.id), e.hp)).collect();
    let hand: Vec<_> = state.hand.iter().map(|c| MarkedId::read(&c.id).id.to_owned()).collect();
    (enemies, hand, state.player.attacks_played, state.player.skills_played)
}

/// Plays at random, with a twin of the fight that every move is made in directly.
fn plays_as_the_simulator_does(format: Format, encounter: &'static str, seed: u64) {
    let quirks = Quirks { lag: true, variant: seed.is_multiple_of(2), ..Quirks::default() };
    let mut seat = Seat::at(format, quirks, &setup(encounter, &DECK, &POTIONS));
    let (mut request, rng) = (seat.receive(), &mut deckhand_core::Rng::seed_from_u64(seed));
    let mut twin = seat.game.world().combat.clone();
    assert_eq!(twin.belt().potions, POTIONS);
    for _ in 0..50 {
        let chosen: Move = match (&request, twin.request()) {
            (Request::Decision(ours), Request::Decision(theirs)) => {
                assert_eq!(outline(&ours.state), outline(&theirs.state), "{format} {encounter}");
                assert_eq!(ours.legal_actions, theirs.legal_actions);
                match twin.potion_uses().choose(rng).filter(|_| rng.random_bool(0.4)) {
                    Some(&potion) => potion.into(),
                    None => {
                        let play = ours.legal_actions[1..].choose(rng);
                        Answer::Act(*play.unwrap_or(&Action::EndTurn)).into()
                    }
                }
            }
            (Request::Choice(ours), Request::Choice(theirs)) => {
                assert_eq!(ours.purpose, theirs.purpose, "{format} {encounter}");
                assert_eq!(ours.options.len(), theirs.options.len());
                let count = rng.random_range(ours.min_select.max(1)..=ours.max_select);
                let mut picks = index::sample(rng, ours.options.len(), count).into_vec();
                // Last first: once a mod has renumbered its cards, any copy of a pick will do.
                picks.sort_by(|one, other| other.cmp(one));
                Answer::Choose(picks).into()
            }
            (Request::Result(ours), Request::Result(theirs)) => {
                return assert_eq!(ours.outcome, theirs.outcome);
            }
            (ours, theirs) => panic!("{format}: {ours:?} for {theirs:?}"),
        };
        assert_eq!(seat.bridge.belt(), twin.belt(), "{format} {encounter}");
        twin.make(&chosen).unwrap();
        seat.make(&chosen);
        request = seat.receive();
        assert_eq!(seat.game.world().combat.state(), twin.state(), "{format}: {chosen:?}");
    }
}

#[test]
fn later_fights_with_potions_go_through_every_mod_as_in_the_simulator() {
    let encounters =
        ["DECIMILLIPEDE_ELITE", "KNOWLEDGE_DEMON_BOSS", "TEST_SUBJECT_BOSS", "QUEEN_BOSS"];
    for (shift, format) in (0..).zip(ALL) {
        for (seed, encounter) in (shift..).zip(encounters) {
            plays_as_the_simulator_does(format, encounter, seed);
        }
    }
}

fn takes_cards_from_a_pile(format: Format, picks: &[usize]) {
    let deck = ["NEOWS_FURY", "DEFEND_SILENT", "DEFLECT", "ANTICIPATE"];
    let mut seat = Seat::at(format, Quirks::default(), &setup("NIBBITS_WEAK", &deck, &[]));
    let mut request = seat.receive();
    for id in ["DEFEND_SILENT", "DEFLECT", "ANTICIPATE", "NEOWS_FURY"] {
        let Request::Decision(decision) = &request else { panic!("{request:?}") };
        let slot = decision.state.hand.iter().position(|card| card.id == id).unwrap();
        let plays_it = |action: &&Action| json!(action)["card_idx"] == slot;
        seat.make(&Answer::Act(*decision.legal_actions.iter().find(plays_it).unwrap()).into());
        request = seat.receive();
    }
    let Request::Choice(choice) = request else { panic!("{request:?}") };
    assert_eq!((choice.options.len(), choice.max_select), (3, picks.len()), "{format}");
    seat.make(&Answer::Choose(picks.into()).into());
    let Request::Decision(after) = seat.receive() else { panic!("the grid is still open") };
    assert_eq!(after.state.hand.len(), picks.len(), "{format}");
}

#[test]
fn a_choice_of_up_to_two_cards_from_a_pile_is_made_and_closed() {
    for format in [Mcp, Cli, Tcp] {
        takes_cards_from_a_pile(format, &[0, 2]);
    }
    // Its grids do not say how many they take.
    takes_cards_from_a_pile(Agent, &[2]);
}

#[test]
fn a_dead_segment_shifts_no_target() {
    for format in ALL {
        let fight = setup("DECIMILLIPEDE_ELITE", &DECK, &["FIRE_POTION"; 4]);
        let mut seat = Seat::at(format, Quirks::default(), &fight);
        let before = seat.decision().state.enemies;
        let ids = |at: usize| before[at].id.trim_start_matches("DECIMILLIPEDE_SEGMENT_");
        assert_eq!([0, 1, 2].map(ids), ["FRONT", "MIDDLE", "BACK"], "{format}");
        let mut throw = || {
            seat.drink(0, 1);
            seat.decision().state.enemies
        };
        while throw().len() == 3 {}
        let left: Vec<_> = throw().iter().map(|enemy| enemy.hp).collect();
        assert_eq!(left, [before[0].hp, before[2].hp - 20], "{format}");
    }
}

#[test]
fn the_turn_goes_on_while_the_test_subject_is_down() {
    for format in ALL {
        let potions = [&["FIRE_POTION"; 6][..], &["GAMBLERS_BREW"]].concat();
        let fight = setup("TEST_SUBJECT_BOSS", &DECK, &potions);
        let mut seat = Seat::at(format, Quirks::default(), &fight);
        for _ in 0..5 {
            assert_eq!(seat.decision().state.enemies[0].id, "TEST_SUBJECT");
            seat.drink(0, 0);
        }
        assert_eq!((seat.decision().state.enemies.len(), seat.bridge.belt().uses.len()), (0, 1));
        seat.drink(1, -1);
        assert_eq!(seat.choice().purpose, Purpose::Discard);
        seat.make(&Answer::Choose(vec![0]).into());
        seat.decision();
        seat.make(&Answer::Act(Action::EndTurn).into());
        assert_eq!(seat.decision().state.enemies[0].max_hp, 200, "{format}");
    }
}

#[test]
fn the_knowledge_demons_question_is_no_discard_even_under_tools_of_the_trade() {
    for format in ALL {
        let fight = setup("KNOWLEDGE_DEMON_BOSS", &DECK, &[]);
        let mut seat = Seat::at(format, Quirks::default(), &fight);
        seat.game.world().distort =
            |state| state.player.powers.push(Power { id: "TOOLS_OF_THE_TRADE".into(), amount: 1 });
        seat.decision();
        seat.make(&Answer::Act(Action::EndTurn).into());
        let choice = seat.choice();
        assert_eq!((choice.purpose, &*choice.options[1].id), (Purpose::Other, "MIND_ROT"));
        seat.make(&Answer::Choose(vec![1]).into());
        assert_eq!(seat.decision().state.turn, 2, "{format}");
    }
}

fn hand(format: Format, message: &Value) -> Vec<Id> {
    let Ok(Position::Asking(question)) = format.position(message) else { panic!() };
    question.state.hand.into_iter().map(|card| card.id).collect()
}

#[test]
fn a_card_has_the_marks_that_its_mod_shows() {
    let mut world = World::fighting_with(&["SLICE"]);
    world.distort = |state| state.hand[0].id = "SLICE@SHARP:2@BOUND".into();
    for (format, id) in
        [(Cli, "SLICE@SHARP:2@BOUND"), (Agent, "SLICE@BOUND"), (Mcp, "SLICE@BOUND"), (Tcp, "SLICE")]
    {
        assert_eq!(hand(format, &render(format, &world, false)), [id]);
    }
    for (name, amount, id) in
        [("Sharp", 3, "SLICE@SHARP"), ("Soul's Power", 1, "SLICE@SOULS_POWER"), ("Odd", 1, "SLICE")]
    {
        let mut message = render(Cli, &world, false);
        message["hand"] =
            json!([{"id": "CARD.SLICE", "enchantment": name, "enchantment_amount": amount}]);
        assert_eq!(hand(Cli, &message), [id]);
    }
}

#[test]
fn a_card_in_sts2_agents_hand_has_the_enchantment_of_its_only_match_in_the_deck() {
    let card = |id, text, enchantment: Option<&str>| json!({"card_id": id, "rules_text": text, "enchantment_id": enchantment});
    let mut message = render(Agent, &World::fighting_with(&["SLICE"]), false);
    message["data"]["run"]["deck"] = json!([
        card("SLICE", "Deal 6.", None),
        card("SLICE", "Deal 6. Draw 2.", Some("SWIFT")),
        card("DASH", "Deal 10.", None),
        card("DASH", "Deal 13.", Some("SHARP")),
    ]);
    message["data"]["combat"]["hand"] = json!([
        card("SLICE", "Deal 4.", None),
        card("SLICE", "Deal 4. Draw 2. Bound", None),
        card("DASH", "Deal 10.", None),
    ]);
    assert_eq!(hand(Agent, &message), ["SLICE", "SLICE@SWIFT@BOUND", "DASH"]);
}
