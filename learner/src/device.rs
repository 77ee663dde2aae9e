//! Where updates run.

use anyhow::{Context, Result, ensure};
use candle_core::Device;
use deckhand_common::ops::{Backend, instruction_set};
use tracing::info;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum DeviceChoice {
    Auto,
    Cpu,
    Cuda,
}

impl DeviceChoice {
    /// Logs what it chose, and why.
    pub(crate) fn open(self) -> Result<Backend> {
        if self == Self::Cpu {
            info!("training on device cpu ({})", instruction_set());
            return Ok(Backend::Fused);
        }
        match cuda() {
            Ok(gpu) => {
                info!("training on device cuda");
                Ok(Backend::Portable(gpu))
            }
            Err(reason) if self == Self::Auto => {
                info!("training on device cpu ({}): {reason:#}", instruction_set());
                Ok(Backend::Fused)
            }
            Err(reason) => Err(reason.context("cannot use --device cuda")),
        }
    }
}

fn cuda() -> Result<Device> {
    ensure!(
        cfg!(feature = "cuda"),
        "this build has no CUDA support (build with `--features cuda`)"
    );
    Device::new_cuda(0).context("no GPU is usable (check the driver with nvidia-smi)")
}
