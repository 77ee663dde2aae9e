use std::collections::VecDeque;

use anyhow::{Context, Result};
use candle_core::Device;
use deckhand_core::Rng;
use deckhand_core::environment::{Environment, EventKind, Start};
use deckhand_core::episode::EpisodeSeed;
use deckhand_core::game::Game;
use deckhand_core::nn::ops::{Backend, Pass};
use deckhand_core::query::Query;
use deckhand_core::vocabulary::EncodingMisses;
use deckhand_envs::sts2::question::{CHOICE, DISCARD, Question};
use deckhand_envs::sts2::*;
use deckhand_games::sts2::protocol::{Answer, FightResult, Outcome, Request, Setup};
use rand::SeedableRng;
use serde_json::{Value, from_value, json};

use crate::explain::{Position, explain};
use crate::model::Model;

/// A state in the middle of a fight, with something in every field.
fn state() -> Value {
    json!({
        "turn": 3,
        "player": {
            "hp": 55, "max_hp": 80, "block": 6, "energy": 2, "max_energy": 3, "strength": 1,
            "attacks_played": 2, "skills_played": 1,
            "powers": [{"id": "Ritual", "amount": 3}, {"id": "StrengthUp", "amount": 2}],
        },
        "hand": [{"id": "Strike_R", "cost": 1, "is_attack": true}, {"id": "Bash+", "cost": -1}],
        "enemies": [{
            "id": "AcidSlime_L", "hp": 48, "max_hp": 65, "block": 6, "intent_damage": 11,
            "intends_attack": true, "poison": 3, "powers": [{"id": "StrengthUp", "amount": 2}],
        }],
        "draw_pile": ["Strike_R", "Strike_R", "Defend_R"],
        "discard_pile": ["Bash"],
        "relics": [{"id": "BurningBlood"}, {"id": "Lantern", "counter": 1, "active": true}],
    })
}

fn decision(state: Value) -> Value {
    let play = json!({"type": "play", "card_idx": 1, "target_idx": -1});
    json!({"state": state, "legal_actions": [play, {"type": "end_turn"}]})
}

fn choice(purpose: &str, options: Value) -> Question {
    let message = json!({
        "purpose": purpose, "state": state(), "options": options, "min_select": 1, "max_select": 2,
    });
    Question::choice(from_value(message).unwrap()).unwrap()
}

fn query(model: &Model, question: &Question) -> (Query, EncodingMisses) {
    let mut gaps = EncodingMisses::default();
    let query = question.query(&mut model.tokenizer(&mut gaps));
    (query.unwrap(), gaps)
}

fn question(state: Value) -> Question {
    Question::decision(from_value(decision(state)).unwrap()).unwrap()
}

/// Knows every id of [`state`].
fn model() -> Model {
    model_of("mlp")
}

fn model_of(net: &str) -> Model {
    let rng = &mut Rng::seed_from_u64(3);
    let mut model = Model::new(&Sts2, Sts2.network(net).unwrap(), rng).unwrap();
    model.learn_ids(&query(&model, &question(state())).1.new_ids, rng).unwrap();
    model
}

fn input(model: &Model, state: Value) -> Vec<f32> {
    explain(model, Position::Asking(question(state))).unwrap().input.unwrap()
}

fn row(model: &Model, table: &str, list: usize, id: &str) -> Vec<f32> {
    let token = model.vocabulary.token(list, id).unwrap();
    model.weights.get(table).unwrap().get(token).unwrap().to_vec1().unwrap()
}

#[track_caller]
fn assert_close(got: &[f32], expected: &[f32], tolerance: f32) {
    let close = got.iter().zip(expected).all(|(a, b)| (a - b).abs() <= tolerance);
    assert!(close && got.len() == expected.len(), "{got:?}\nis not\n{expected:?}");
}

#[test]
fn the_notes_example_encodes_to_the_notes_numbers() {
    let model = model();
    let x = input(&model, state());
    let mix = |a: Vec<f32>, share: f32, b: Vec<f32>| -> Vec<f32> {
        a.iter().zip(b).map(|(a, b)| share * a + (1.0 - share) * b).collect()
    };
    let pile = |id| row(&model, "pile_emb.weight", CARDS, id);
    let relic = |id| row(&model, "relic_emb.weight", RELICS, id);
    let power = |id| row(&model, "power_emb.weight", POWERS, id);
    let expected = [
        vec![0.6875, 0.075, 0.667, 0.1, 0.033, 0.0, 0.15, 0.2],
        vec![0.0033, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.2, 0.1, 0.0],
        row(&model, "card_emb.weight", CARDS, "Strike_R"),
        vec![0.333, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0],
        row(&model, "card_emb.weight", CARDS, "Bash"),
        vec![0.0; 11 + 8 * 27],
        row(&model, "enemy_emb.weight", ENEMIES, "AcidSlime_L"),
        vec![0.738, 0.065, 0.092, 0.22, 0.1, 1.0, 0.0, 0.0, 0.0],
        vec![0.0, 0.0, 0.015, 0.0, 0.0, 0.0, 0.0, 0.0],
        power("StrengthUp"),
        vec![0.04],
        vec![0.0; 5 * 42],
        mix(pile("Strike_R"), 2.0 / 3.0, pile("Defend_R")),
        pile("Bash"),
        vec![0.0; 8],
        mix(relic("BurningBlood"), 0.5, relic("Lantern")),
        vec![0.05, 0.5],
        mix(power("Ritual"), 0.5, power("StrengthUp")),
        vec![0.05],
    ];
    assert_eq!(x.len(), 583);
    assert_close(&x, &expected.concat(), 5e-4);
}

#[test]
fn each_field_has_its_own_column_and_cap() {
    let model = model();
    let player = "strength:300 dexterity:50 vulnerable:300 weak:50 frail:100 intangible:20 \
                  thorns:50 attacks_played:10 skills_played:10 powers_played:5";
    let card = "upgraded is_attack is_skill is_power x_cost exhaust ethereal innate retain sly";
    let enemy = "intent_damage:50 intent_hits:10 intends_attack intends_buff intends_debuff \
                 intends_block vulnerable:300 weak:50 poison:200 strength:300 artifact:30 \
                 intangible:20 thorns:50 ritual:5";
    for (owner, first, fields) in
        [("/player", 8, player), ("/hand/0", 35, card), ("/enemies/0", 307, enemy)]
    {
        for (column, field) in (first..).zip(fields.split_whitespace()) {
            let (name, cap) = field.split_once(':').unwrap_or((field, ""));
            let cases = match cap.parse::<i32>() {
                Ok(cap) => {
                    vec![(json!(0), 0.0), (json!(1), 1.0 / cap as f32), (json!(cap + 1), 1.0)]
                }
                Err(_) => vec![(json!(null), 0.0), (json!(true), 1.0)],
            };
            for (value, expected) in cases {
                let mut state = state();
                state.pointer_mut(owner).unwrap()[name] = value;
                assert_eq!(input(&model, state)[column], expected, "{owner}/{name}");
            }
        }
    }
}

#[test]
fn signs_are_kept_and_what_does_not_fit_is_counted() {
    let model = model();
    let mut state = state();
    state["player"]["strength"] = json!(-600);
    state["hand"] = json!(vec![json!({"id": "Bash"}); 11]);
    state["draw_size"] = json!(45.0);
    let x = input(&model, state.clone());
    assert_eq!((x[8], x[3]), (-1.0, 1.5));

    let mut message = decision(state);
    message["legal_actions"][0]["card_idx"] = json!(10);
    let (query, gaps) = query(&model, &Question::decision(from_value(message).unwrap()).unwrap());
    assert_eq!(query.menu.options(), [0]);
    assert_eq!((gaps.clipped, gaps.left_out), (1, 2), "the strength; a card and its action");
}

#[test]
fn a_long_pile_gives_away_no_order_and_unknown_cards_dilute_it() {
    let model = model();
    let with_pile = |pile: Vec<&str>| {
        let mut state = state();
        state["draw_pile"] = json!(pile);
        input(&model, state)
    };
    let mut pile = [vec!["Bash"; 30], vec!["Mystery"; 10]].concat();
    let x = with_pile(pile.clone());
    pile.reverse();
    assert_eq!(x, with_pile(pile));
    let bash = row(&model, "pile_emb.weight", CARDS, "Bash");
    assert_close(&x[540..548], &bash.iter().map(|v| 0.75 * v).collect::<Vec<_>>(), 1e-6);
}

#[test]
fn the_network_has_the_notes_size_and_initialisation() {
    let model = model();
    let size = |prefixes: &[&str]| -> usize {
        let tensors = model.weights.0.iter();
        let named = tensors.filter(|(name, _)| prefixes.iter().any(|p| name.starts_with(p)));
        named.map(|(_, tensor)| tensor.elem_count()).sum()
    };
    assert_eq!(size(&["trunk", "policy_head", "value_head", "discard_head"]), 234_824);
    assert_eq!(size(&["choice_proj"]), 4112);
    for (name, gain_squared) in [("trunk.0", 2.0), ("choice_proj", 2.0), ("policy_head", 1e-4)] {
        let (weight, _) = model.weights.layer(name).unwrap();
        let gram = weight.matmul(&weight.t().unwrap()).unwrap().to_vec2::<f32>().unwrap();
        for (at, got) in gram.iter().enumerate() {
            let mut expected = vec![0.0; got.len()];
            expected[at] = gain_squared;
            assert_close(got, &expected, 1e-4 * gain_squared);
        }
    }
}

#[test]
fn batch_1_equals_batch_n_for_every_head_before_and_after_growth() {
    ["mlp", "pair"].into_iter().map(model_of).for_each(compare_batch_sizes);
}

fn compare_batch_sizes(mut model: Model) {
    model.add_picker(&mut Rng::seed_from_u64(0)).unwrap();
    for (_, tensor) in model.weights.0.iter_mut().filter(|(name, _)| name.starts_with("reward")) {
        let ramp = (0..tensor.elem_count()).map(|at| (at % 7) as f32 / 100.0).collect();
        *tensor = candle_core::Tensor::from_vec(ramp, tensor.shape(), &Device::Cpu).unwrap();
    }
    let mut bare = state();
    (bare["enemies"], bare["relics"], bare["draw_pile"]) = (json!([]), json!(null), json!(["Odd"]));
    let offers = [
        question(state()),
        question(bare),
        choice("discard", json!([{"id": "Bash"}, {"id": "Strike_R", "hand_idx": 0}])),
        choice("other", json!([{"id": "Defend_R+"}, {"id": "Odd"}, {"id": "Bash"}])),
        choice("discard", json!([{"id": "Bash", "hand_idx": 10}, {"id": "Bash"}])),
        choice("reward", json!([{"id": "Odd"}, {"id": "Bash"}])),
    ];
    let queries: Vec<_> = offers.iter().map(|question| query(&model, question).0).collect();
    assert_eq!((queries[2].head, queries[2].menu.options()), (DISCARD, &[1, 0][..]));
    assert_eq!((queries[3].head, queries[4].head), (CHOICE, CHOICE));

    let policy = model.network.policy(&model.weights).unwrap();
    let singly: Vec<_> = queries.iter().map(|query| policy.evaluate(query).unwrap()).collect();
    assert_eq!(singly[5].scores[0], 0.0, "an unknown card is a zero vector");
    assert_ne!(singly[5].scores[1], 0.0);
    let backends = [Backend::Fused, Backend::Portable(Device::Cpu)];
    for (round, backend) in backends.iter().cycle().take(3).enumerate() {
        let batch = model.network.batch(&queries.iter().collect::<Vec<_>>(), backend).unwrap();
        let outputs = batch.forward(&model.weights, &mut Pass::new(backend)).unwrap();
        let values: Vec<_> = singly.iter().map(|one| one.value).collect();
        assert_close(&outputs.values.to_vec1().unwrap(), &values, 1e-4);
        for (one, row) in singly.iter().zip(outputs.scores.to_vec2().unwrap()) {
            assert_close(&row[..one.scores.len()], &one.scores, 1e-4);
        }
        let added = model.learn_ids(&[(CARDS, "Odd".into())], &mut Rng::seed_from_u64(0));
        assert_eq!(added.unwrap(), usize::from(round == 0));
    }
}

#[test]
fn inference_allocates_nothing() {
    let rng = &mut Rng::seed_from_u64(0);
    let offers = [question(state()), choice("other", json!([{"id": "Bash"}, {"id": "Odd"}]))];
    for (net, question) in
        ["mlp", "pair"].iter().flat_map(|net| offers.iter().map(move |o| (net, o)))
    {
        let model = model_of(net);
        let (policy, (query, _)) =
            (model.network.policy(&model.weights).unwrap(), query(&model, question));
        let counted = allocation_counter::measure(|| {
            deckhand_core::distribution::sample(
                &policy.evaluate(&query).unwrap().scores,
                &query.menu,
                rng,
            );
        });
        assert_eq!(counted.count_total, 0);
    }
}

#[test]
fn a_model_file_round_trips_and_a_faulty_one_is_named() {
    let model = model();
    let again = Model::from_bytes(&model.to_bytes().unwrap()).unwrap();
    assert_eq!(again.vocabulary, model.vocabulary);
    for (a, b) in model.weights.0.values().zip(again.weights.0.values()) {
        let values = |t: &candle_core::Tensor| t.flatten_all().unwrap().to_vec1::<f32>().unwrap();
        assert_eq!(values(a), values(b));
    }

    let refusal = |spoil: fn(&mut crate::model::Archive)| {
        let mut archive = model.to_archive();
        spoil(&mut archive);
        let read = archive.to_bytes().and_then(|bytes| Model::from_bytes(&bytes));
        format!("{:#}", read.err().unwrap())
    };
    assert!(
        refusal(|a| drop(a.tensors.0.remove("trunk.3.bias"))).contains("`trunk.3.bias` is missing")
    );
    assert!(refusal(|a| drop(a.metadata.insert("format".into(), "2".into()))).contains("format 2"));
    let narrowed = refusal(|a| {
        let weight = a.tensors.0.get_mut("trunk.0.weight").unwrap();
        *weight = weight.narrow(1, 0, 500).unwrap();
    });
    assert!(narrowed.contains("[256, 500], not [256, 583]"), "{narrowed}");
    let infinite = refusal(|a| {
        let bias = a.tensors.0.get_mut("value_head.bias").unwrap();
        *bias = bias.log().unwrap();
    });
    assert!(infinite.contains("non-finite"), "{infinite}");
}

struct Script(VecDeque<Request>);

impl Bridge for Script {
    fn reset(&mut self, _: &Setup) -> Result<()> {
        Ok(())
    }

    fn receive(&mut self) -> Result<Request> {
        self.0.pop_front().context("the script is over")
    }

    fn answer(&mut self, _: &Answer) -> Result<()> {
        Ok(())
    }
}

/// The sum of rewards of a fight that ends each of its turns, at these HP out of 70.
fn total_reward(hp_each_turn: &[i32], last_hp: i32, outcome: Outcome) -> f32 {
    let at = |hp| {
        let mut state = state();
        (state["player"]["hp"], state["player"]["max_hp"]) = (json!(hp), json!(70));
        state
    };
    let turns =
        hp_each_turn.iter().map(|&hp| Request::Decision(from_value(decision(at(hp))).unwrap()));
    let result = FightResult { outcome, state: from_value(at(last_hp)).unwrap() };
    let mut table = FightEnv::new(Script(turns.chain([Request::Result(result)]).collect()));
    let rules = &deckhand_core::rules::Rules::default();
    table.reset(Start { seed: EpisodeSeed::evaluation(0, 0), stage: 0, rules }).unwrap();
    let mut total = 0.0;
    loop {
        let event = table.advance().unwrap();
        total += event.reward;
        if event.kind != EventKind::Question {
            return total;
        }
        table.answer(&[0]).unwrap();
    }
}

#[test]
fn rewards_match_the_worked_examples() {
    let totals = [
        total_reward(&[70; 3], 70, Outcome::Win),
        total_reward(&[70, 60, 60, 55, 55], 50, Outcome::Win),
        total_reward(&[70, 60, 50, 40, 30, 20, 10, 10], 10, Outcome::Win),
        // The same fight drawn out scores lower, and dying at once is no cheaper than slowly.
        total_reward(&[70; 9], 70, Outcome::Win),
        total_reward(&[70], 0, Outcome::Loss),
        total_reward(&[70, 5], -9, Outcome::Loss),
    ];
    assert_close(&totals, &[1.97, 1.09, -0.65, 1.91, -3.01, -3.02], 4e-3);
}

#[test]
fn a_veil_hides_its_share_of_fights_and_keeps_the_pile_sizes() {
    let (model, mut rules) = (model(), deckhand_core::rules::Rules::default());
    rules.sts2.veil = HideRates { piles: 0.5, relics: 0.2 };
    let mut game = Sts2.simulator(None).unwrap();
    let mut counts = [0.0; 2];
    for index in 0..1000 {
        game.reset(Start { seed: EpisodeSeed::evaluation(0, index), stage: 0, rules: &rules })
            .unwrap();
        game.advance().unwrap();
        let words =
            game.query(&mut model.tokenizer(&mut EncodingMisses::default())).unwrap().observation;
        let seen = observation::Observation::read(&words).unwrap();
        assert_eq!(seen.player[5], 5, "12 cards less a hand of 7");
        counts[0] += f32::from(seen.piles[0].is_empty());
        counts[1] += f32::from(seen.relics.is_empty());
    }
    assert_close(&counts, &[500.0, 200.0], 50.0);
}

#[test]
fn stalling_costs_all_hp_and_makes_no_progress() {
    use deckhand_core::episode::{EpisodeStats, Verdict};
    let stats = EpisodeStats { turns: 9, hp_lost: 10, hp_left: 60 };
    let judged = |verdict| (Sts2.cost(stats, verdict), Sts2.progress(stats, verdict));
    assert_eq!([Some(Verdict::Win), None].map(judged), [(10, 60), (70, 0)]);
}
