//! A running average of the weights, which smooths out the noise of the latest updates.

use std::collections::HashMap;

use anyhow::Result;
use candle_core::{Device, Tensor};
use deckhand_common::model::Model;
use deckhand_core::nn::storage::view;

/// The weights in the average are, in the mean, about this share of the updates old. A share suits
/// a run of any length, where a fixed decay would lag early and do nothing late.
const MEAN_AGE: f32 = 0.02;

#[derive(Default)]
pub(super) struct Average {
    /// By tensor, flat.
    values: HashMap<String, Vec<f32>>,
    updates: u64,
}

impl Average {
    /// Polynomial-decay averaging (Shamir and Zhang, 2013).
    pub fn add(&mut self, model: &Model) -> Result<()> {
        self.updates += 1;
        let weight = 1.0 / (1.0 + MEAN_AGE * (self.updates - 1) as f32);
        for (name, tensor) in &model.weights.0 {
            let (tensor, means) =
                (tensor.contiguous()?, self.values.entry(name.clone()).or_default());
            let newest = view(&tensor)?;
            // In this form a frozen weight keeps every bit.
            means
                .iter_mut()
                .zip(&*newest)
                .for_each(|(mean, value)| *mean += weight * (value - *mean));
            // The rows of new ids come last.
            means.extend(&newest[means.len()..]);
        }
        Ok(())
    }

    /// `newest` is the last that was added. `None` while the average is that model itself.
    pub fn model(&self, newest: &Model) -> Result<Option<Model>> {
        if self.updates < 2 {
            return Ok(None);
        }
        let weights = newest.weights.map(|name, tensor| {
            let mut values = tensor.flatten_all()?.to_vec1::<f32>()?;
            let means = self.values.get(name).into_iter().flatten();
            values.iter_mut().zip(means).for_each(|(value, mean)| *value = *mean);
            Ok(Tensor::from_vec(values, tensor.dims(), &Device::Cpu)?)
        })?;
        Ok(Some(Model { weights, ..newest.clone() }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::ppo::tests::state;

    #[test]
    fn it_trails_a_moving_weight_keeps_a_frozen_one_and_takes_new_rows() {
        let (mut average, mut model) = (Average::default(), state(0).model);
        for update in 1..=1000 {
            let mut values = vec![update as f32, 0.1];
            values.extend((update == 1000).then_some(7.0));
            model.weights.0 = [("w".into(), Tensor::new(values, &Device::Cpu).unwrap())].into();
            average.add(&model).unwrap();
        }
        let means =
            average.model(&model).unwrap().unwrap().weights.0["w"].to_vec1::<f32>().unwrap();
        assert!((means[0] - 1000.0 * (1.0 - MEAN_AGE)).abs() < 3.0, "{means:?}");
        assert_eq!(means[1..], [0.1, 7.0]);
    }
}
