use std::collections::HashMap;

use candle_core::{Device, Tensor, Var};
use rand::SeedableRng;

use super::*;
use crate::ops::Backend;

fn menu(options: usize, min: usize, max: usize) -> Menu {
    Menu::new((0..options as u32).collect(), min, max).unwrap()
}

#[test]
fn an_illegal_answer_is_never_sampled_and_both_backends_agree() {
    let rng = &mut Rng::seed_from_u64(1);
    for scale in [0.01, 1.0, 50.0, 1e6] {
        let mut padded = Vec::new();
        let cases: Vec<_> = (0..500)
            .map(|case| {
                let options = if case == 0 { 12 } else { rng.random_range(1..=12) };
                let max = rng.random_range(1..=options);
                let menu = menu(options, rng.random_range(0..=max), max);
                let mut scores = [1e8; 12];
                scores[..options].fill_with(|| rng.random_range(-scale..scale));
                padded.extend(scores);
                let picked = sample(&scores[..options], &menu, rng);
                menu.check(&picked.picks).unwrap();
                (menu, picked)
            })
            .collect();
        let answers: Vec<_> = cases.iter().map(|(menu, p)| (menu, &p.picks[..])).collect();
        let scores = Var::from_vec(padded, (500, 12), &Device::Cpu).unwrap();
        let mix = Tensor::from_iter((0..500).map(|_| rng.random::<f32>()), &Device::Cpu).unwrap();
        let [fused, portable] = [Backend::Fused, Backend::Portable(Device::Cpu)].map(|backend| {
            let again = Draws::new(&answers, &backend).unwrap().likelihood(&scores).unwrap();
            for ((_, picked), again) in cases.iter().zip(again.log_prob.to_vec1::<f32>().unwrap()) {
                assert!((picked.log_prob - again).abs() < 1e-4, "{picked:?} against {again}");
            }
            assert!(again.entropy.to_vec1::<f32>().unwrap().iter().all(|h| *h >= 0.0));
            let loss = (again.log_prob * &mix + &again.entropy).unwrap().sum_all().unwrap();
            [again.entropy, loss.backward().unwrap().remove(&scores).unwrap()]
        });
        for (fused, portable) in fused.iter().zip(portable) {
            let error = (fused - portable).unwrap().abs().unwrap().max_all().unwrap();
            assert!(error.to_scalar::<f32>().unwrap() < 1e-4, "{scale}: {error}");
        }
    }
}

#[test]
fn answers_come_as_often_as_their_log_prob_says() {
    let rng = &mut Rng::seed_from_u64(2);
    let mut seen = HashMap::new();
    for _ in 0..40_000 {
        let picked = sample(&[1.0, -0.5, 0.2], &menu(3, 1, 2), rng);
        seen.entry(picked.picks).or_insert((picked.log_prob.exp(), 0.0)).1 += 1.0 / 40_000.0;
    }
    assert_eq!(seen.len(), 9, "3 single picks and 6 ordered pairs");
    assert!(seen.values().all(|(stated, share)| (stated - share).abs() < 0.01), "{seen:?}");
}

#[test]
fn the_best_answer_stops_below_zero() {
    assert_eq!(best(&[0.5, -1.0, 2.0], &menu(3, 0, 3)).picks[..], [2, 0]);
    assert_eq!(best(&[-3.0, -1.0], &menu(2, 1, 2)).picks[..], [1]);
}

#[test]
fn an_empty_or_impossible_menu_is_refused() {
    assert!(Menu::one_of(vec![]).is_err());
    assert!(Menu::new(vec![0, 1], 3, 3).is_err());
    assert!(menu(3, 2, 2).check(&[1, 1]).is_err());
}
