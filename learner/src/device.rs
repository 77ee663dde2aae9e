//! Where updates run.

use anyhow::{Context, Result, ensure};
use candle_core::Device;
use tracing::info;

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum DeviceChoice {
    Auto,
    Cpu,
    Cuda,
}

impl DeviceChoice {
    /// Logs what it chose, and why.
    pub(crate) fn open(self) -> Result<Device> {
        if self == Self::Cpu {
            info!("training on device cpu");
            return Ok(Device::Cpu);
        }
        match cuda() {
            Ok(gpu) => {
                info!("training on device cuda");
                Ok(gpu)
            }
            Err(reason) if self == Self::Auto => {
                info!("training on device cpu: {reason:#}");
                Ok(Device::Cpu)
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
