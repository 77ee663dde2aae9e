//! The secret that a learner and its actors share.

use std::fmt;

use subtle::ConstantTimeEq;
use tonic::metadata::{AsciiMetadataValue, MetadataMap};

const HEADER: &str = "authorization";
const MAX_BYTES: usize = 1024;

/// Has no `Display`, and a `Debug` that shows nothing, so it cannot reach a log.
#[derive(Clone)]
pub struct Token(AsciiMetadataValue);

/// The text cannot be a token.
#[derive(Debug)]
pub struct UnfitToken;

impl Token {
    /// Fails unless `secret` is 1 to 1,024 printable ASCII characters.
    pub fn new(secret: &str) -> Result<Self, UnfitToken> {
        if !(1..=MAX_BYTES).contains(&secret.len()) || !secret.bytes().all(|b| b.is_ascii_graphic())
        {
            return Err(UnfitToken);
        }
        let mut value: AsciiMetadataValue =
            format!("Bearer {secret}").parse().or(Err(UnfitToken))?;
        value.set_sensitive(true);
        Ok(Self(value))
    }

    /// Adds the token to a request's headers.
    pub fn attach_to(&self, metadata: &mut MetadataMap) {
        metadata.insert(HEADER, self.0.clone());
    }

    /// The time taken says nothing of how much of a guess was right.
    pub fn is_in(&self, metadata: &MetadataMap) -> bool {
        metadata.get(HEADER).is_some_and(|given| given.as_bytes().ct_eq(self.0.as_bytes()).into())
    }
}

impl fmt::Debug for Token {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str("Token(..)")
    }
}

impl fmt::Display for UnfitToken {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        write!(out, "a token is 1 to {MAX_BYTES} printable ASCII characters, without spaces")
    }
}

impl std::error::Error for UnfitToken {}
