//! The floats of a contiguous CPU tensor, without a copy.

use std::cell::Cell;
use std::ops::{Deref, Range};

use candle_core::{CpuStorage, InplaceOp1, Layout, Result, Storage, Tensor, bail};

/// Holds the tensor's read lock.
pub fn view(tensor: &Tensor) -> Result<impl Deref<Target = [f32]>> {
    let (storage, layout) = tensor.storage_and_layout();
    let Storage::Cpu(CpuStorage::F32(_)) = &*storage else { bail!("expected f32 on the CPU") };
    Ok(View { storage, range: range(layout)? })
}

/// Changes the tensor in place, and so every tensor that shares its storage.
pub fn edit(tensor: &Tensor, change: impl FnOnce(&mut [f32]) -> Result<()>) -> Result<()> {
    tensor.inplace_op1(&Edit(Cell::new(Some(change))))
}

/// `sum += term`.
pub fn add_to(sum: &Tensor, term: &Tensor) -> Result<()> {
    edit(sum, |sum| view(term).map(|term| deckhand_kernels::add(sum, &term)))
}

/// The argument of a custom operation.
pub fn floats<'a>(storage: &'a CpuStorage, layout: &Layout) -> Result<&'a [f32]> {
    Ok(&storage.as_slice()?[range(layout)?])
}

fn range(layout: &Layout) -> Result<Range<usize>> {
    let Some((from, to)) = layout.contiguous_offsets() else {
        bail!("expected a contiguous tensor")
    };
    Ok(from..to)
}

struct View<Guard> {
    storage: Guard,
    range: Range<usize>,
}

impl<Guard: Deref<Target = Storage>> Deref for View<Guard> {
    type Target = [f32];

    fn deref(&self) -> &[f32] {
        match &*self.storage {
            Storage::Cpu(CpuStorage::F32(values)) => &values[self.range.clone()],
            _ => unreachable!("checked under the same lock"),
        }
    }
}

struct Edit<F>(Cell<Option<F>>);

impl<F: FnOnce(&mut [f32]) -> Result<()>> InplaceOp1 for Edit<F> {
    fn name(&self) -> &'static str {
        "edit"
    }

    fn cpu_fwd(&self, storage: &mut CpuStorage, layout: &Layout) -> Result<()> {
        let CpuStorage::F32(values) = storage else { bail!("expected f32") };
        self.0.take().map_or(Ok(()), |change| change(&mut values[range(layout)?]))
    }
}
