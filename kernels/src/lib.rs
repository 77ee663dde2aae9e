//! The arithmetic behind the fused operations, in safe Rust over row-major `f32` slices.
//!
//! Every kernel runs on the calling thread, with the widest of AVX-512, AVX2 and NEON that the
//! processor has. Lengths that do not fit together are the caller's bug, and may panic.

mod activation;
mod adam;
mod aligned;
mod attention;
mod dense;
mod elementwise;
mod layer_norm;
mod matmul;
mod matvec;
#[cfg(test)]
mod tests;

pub use self::activation::{gelu, gelu_with_slopes};
pub use self::adam::AdamStep;
pub use self::attention::Attention;
pub use self::dense::Dense;
pub use self::elementwise::{
    Link, add, add_bias, add_dots, all_finite, column_sums, gather, join, linked_dots, multiply,
    relu, relu_backward, relu_backward_in_place, scatter, sum_of_squares,
};
pub use self::layer_norm::{LayerNorm, LayerNormRelu, Normaliser};
pub use self::matmul::{Matrix, Order, matmul, matmul_biased, matmul_onto, matmul_where};
pub use self::matvec::MatVec;

/// Compiles a block for each instruction set, and runs the best.
macro_rules! vectorised {
    ($body:expr) => {
        $crate::dispatch(
            #[inline(always)]
            || $body,
        )
    };
}
use vectorised;

/// The bound matters. A closure that could be called twice is reached through a shim, which is
/// not inlined and so is compiled for the baseline processor.
#[inline(always)]
fn dispatch<R>(body: impl FnOnce() -> R) -> R {
    pulp::Arch::new().dispatch(body)
}

/// The instruction set in use, by its usual name.
pub fn instruction_set() -> &'static str {
    match &format!("{:?}", pulp::Arch::new())[..2] {
        "V4" => "AVX-512",
        "V3" => "AVX2",
        "Ne" => "NEON",
        _ => "scalar",
    }
}
