//! The two transformers. They differ only in how the moves are scored.

mod encoder;
mod pointer;
mod pooled;

pub(super) use self::pointer::PointerTransformer;
pub(super) use self::pooled::Transformer;
