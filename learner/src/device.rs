//! Where updates run.

use anyhow::{Context, Result, ensure};
use candle_core::{Device, Tensor};
use deckhand_core::nn::ops::{Backend, instruction_set};
use tracing::info;

/// Where to train, as `--device` names it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
#[expect(missing_docs, reason = "a comment here would become a paragraph of the flag's help")]
pub enum DeviceChoice {
    Auto,
    Cpu,
    Cuda,
}

impl DeviceChoice {
    /// Logs what it chose, and why.
    pub fn open(self) -> Result<Backend> {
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
    let gpu = Device::new_cuda(0).context("no GPU is usable (check the driver with nvidia-smi)")?;
    probe(&gpu).context(
        "the GPU cannot run this build: either its driver is older than the CUDA that built it \
         (nvidia-smi shows the newest that it runs), or the GPU is older than the build's \
         CUDA_COMPUTE_CAP",
    )?;
    Ok(gpu)
}

/// Opening a device loads no kernel, so a mismatch would otherwise end the run at its first update.
fn probe(device: &Device) -> Result<()> {
    let x = Tensor::new(&[[1f32, 2.0], [3.0, 4.0]], device)?;
    let sum = x.matmul(&x)?.sqr()?.sum_all()?.to_scalar::<f32>()?;
    ensure!(sum == 858.0, "a test computation gave {sum}, not 858");
    Ok(())
}

#[test]
fn a_sound_device_passes_the_probe() {
    probe(&Device::Cpu).unwrap();
}
