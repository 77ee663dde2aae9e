use std::collections::HashMap;

use anyhow::Result;
use candle_core::{D, Device, Tensor, Var};
use rand::SeedableRng;

use super::*;
use crate::nn::ops::Backend;

fn menu(options: usize, min: usize, max: usize) -> Menu {
    Menu::new((0..options as u32).collect(), min, max).unwrap()
}

/// The reference, which Candle differentiates: a row for each draw, `R` in all.
struct Masks {
    /// `[R]`: the answer that each draw belongs to.
    answer: Tensor,
    /// `[R, W + 1]`: the candidates still open. The last column is "stop".
    open: Tensor,
    /// `[R, 1]`: the column drawn.
    drawn: Tensor,
}

impl Masks {
    fn new(answers: &[(&Menu, &[usize])], device: &Device) -> Result<Self> {
        let stop = answers.iter().map(|(menu, _)| menu.options().len()).max().unwrap_or(0);
        let (mut answer, mut open, mut drawn) = (Vec::new(), Vec::new(), Vec::new());
        for (index, &(menu, picks)) in answers.iter().enumerate() {
            let mut row = vec![0u8; stop + 1];
            row[..menu.options().len()].fill(1);
            let stopped = (picks.len() < menu.max_picks()).then_some(&stop);
            for (turn, &column) in picks.iter().chain(stopped).enumerate() {
                row[stop] = u8::from(turn >= menu.min_picks());
                answer.push(index as u32);
                open.extend_from_slice(&row);
                drawn.push(column as u32);
                row[column] = 0;
            }
        }
        let rows = answer.len();
        Ok(Self {
            answer: Tensor::from_vec(answer, rows, device)?,
            open: Tensor::from_vec(open, (rows, stop + 1), device)?,
            drawn: Tensor::from_vec(drawn, (rows, 1), device)?,
        })
    }

    fn likelihood(&self, scores: &Tensor) -> Result<Likelihood> {
        let (answers, device) = (scores.dim(0)?, scores.device());
        let stop = Tensor::full(STOP_SCORE, (answers, 1), device)?;
        let rows = Tensor::cat(&[scores, &stop], 1)?.contiguous()?.index_select(&self.answer, 0)?;
        let masked = self.open.where_cond(&rows, &Tensor::full(MASKED, rows.shape(), device)?)?;
        let log_probs = candle_nn::ops::log_softmax(&masked, D::Minus1)?;
        let drawn = log_probs.gather(&self.drawn, 1)?.squeeze(1)?;
        let entropy = (log_probs.exp()? * &log_probs)?.sum(1)?.neg()?;
        let zeros = Tensor::zeros(answers, scores.dtype(), device)?;
        Ok(Likelihood {
            log_prob: zeros.index_add(&self.answer, &drawn, 0)?,
            entropy: zeros.index_add(&self.answer, &entropy, 0)?,
        })
    }
}

#[test]
fn an_illegal_answer_is_never_sampled_and_masked_softmaxes_agree() {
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
        let ours = Draws::new(&answers, &Backend::Fused).unwrap().likelihood(&scores).unwrap();
        let reference = Masks::new(&answers, &Device::Cpu).unwrap().likelihood(&scores).unwrap();
        let [ours, reference] = [ours, reference].map(|again| {
            for ((_, picked), again) in cases.iter().zip(again.log_prob.to_vec1::<f32>().unwrap()) {
                assert!((picked.log_prob - again).abs() < 1e-4, "{picked:?} against {again}");
            }
            assert!(again.entropy.to_vec1::<f32>().unwrap().iter().all(|h| *h >= 0.0));
            let loss = (again.log_prob * &mix + &again.entropy).unwrap().sum_all().unwrap();
            [again.entropy, loss.backward().unwrap().remove(&scores).unwrap()]
        });
        for (ours, reference) in ours.iter().zip(reference) {
            let error = (ours - reference).unwrap().abs().unwrap().max_all().unwrap();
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
