//! The portable form of an [`super::Embedder`].

use std::collections::BTreeSet;

use anyhow::Result;
use candle_core::{Device, Tensor};
use deckhand_kernels::Link;

use super::gather::{NOTHING, Term, gather};
use super::{InputRows, Pass};

pub(super) struct Bags {
    plain: Tensor,
    bags: Vec<Bag>,
    /// Each bag's `spread` and `columns`, end to end.
    maps: Option<Tensor>,
}

/// Lookups in one table. A slot is a column where some of them start; a bag's slots do not overlap.
struct Bag {
    table: usize,
    width: usize,
    slots: Vec<u32>,
    /// Into `[B x slots, width]`.
    terms: Vec<Term>,
}

impl Bag {
    /// Where each of its outputs goes in a row.
    fn columns(&self) -> impl Iterator<Item = u32> {
        self.slots.iter().flat_map(|&first| first..first + self.width as u32)
    }

    /// Which of its outputs each column of a row takes.
    fn spread(&self, row_width: usize) -> Vec<u32> {
        let mut spread = vec![NOTHING; row_width];
        self.columns().zip(0..).for_each(|(column, output)| spread[column as usize] = output);
        spread
    }
}

impl Bags {
    pub fn new(inputs: InputRows, device: &Device) -> Result<Self> {
        let (rows, row_width) = (inputs.rows(), inputs.width);
        let of_table = |(table, width, links)| bags_of(table, width, links, row_width as u32);
        let bags: Vec<_> = inputs.lookups().flat_map(of_table).collect();
        let maps =
            bags.iter().flat_map(|bag| bag.spread(row_width).into_iter().chain(bag.columns()));
        // Some devices cannot allocate an empty tensor.
        let maps = (!bags.is_empty()).then(|| Tensor::from_iter(maps, device)).transpose()?;
        Ok(Self { plain: Tensor::from_vec(inputs.plain, (rows, row_width), device)?, bags, maps })
    }

    pub fn forward(&self, pass: &mut Pass, tables: &[&Tensor]) -> Result<Tensor> {
        let Some(maps) = &self.maps else { return Ok(self.plain.clone()) };
        let (rows, row_width) = self.plain.dims2()?;
        let (mut sum, mut first) = (self.plain.clone(), 0);
        for bag in &self.bags {
            let outputs = bag.slots.len() * bag.width;
            let spread = maps.narrow(0, first, row_width)?;
            let columns = maps.narrow(0, first + row_width, outputs)?;
            first += row_width + outputs;

            let shape = (rows * bag.slots.len(), bag.width);
            let pooled = gather(pass, tables[bag.table], bag.terms.clone(), shape)?;
            let next = (&sum + pooled.reshape((rows, outputs))?.index_select(&spread, 1)?)?;
            sum = pass.record(&[&sum, &pooled], next, move |gradient| {
                let of_pooled = gradient.contiguous()?.index_select(&columns, 1)?;
                Ok(vec![gradient.clone(), of_pooled.reshape(shape)?])
            });
        }
        Ok(sum)
    }
}

/// One bag, unless some slots overlap.
fn bags_of(table: usize, width: usize, links: &[Link], row_width: u32) -> Vec<Bag> {
    let mut bags: Vec<Bag> = Vec::new();
    for slot in links.iter().map(|link| link.at % row_width).collect::<BTreeSet<_>>() {
        let has_room = |bag: &&mut Bag| bag.slots.iter().all(|first| first + width as u32 <= slot);
        match bags.iter_mut().find(has_room) {
            Some(bag) => bag.slots.push(slot),
            None => bags.push(Bag { table, width, slots: vec![slot], terms: Vec::new() }),
        }
    }
    for Bag { slots, terms, .. } in &mut bags {
        terms.extend(links.iter().filter_map(|link| {
            let slot = slots.binary_search(&(link.at % row_width)).ok()?;
            let to = link.at / row_width * slots.len() as u32 + slot as u32;
            Some(Term { to, from: link.row, weight: link.weight })
        }));
    }
    bags
}
