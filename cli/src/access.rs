//! The flags for the token and TLS. The token itself is never a flag, since any user of a machine
//! can read a command line.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::builder::BoolishValueParser;
use deckhand_actor::Credentials;
use deckhand_common::text::read_text;
use deckhand_learner::Access;
use deckhand_proto::Token;

const TOKEN_VARIABLE: &str = "DECKHAND_TOKEN";

#[derive(clap::Args)]
#[command(next_help_heading = "Access")]
pub struct ServerAccess {
    /// File with the token that actors must show [default: the DECKHAND_TOKEN variable]
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// Listen beyond loopback with no token
    #[arg(long, value_parser = BoolishValueParser::new())]
    allow_unauthenticated: bool,
    /// Serve gRPC over TLS with this PEM certificate
    #[arg(long, value_name = "FILE")]
    tls_cert: Option<PathBuf>,
    /// Its PEM private key
    #[arg(long, value_name = "FILE")]
    tls_key: Option<PathBuf>,
}

impl ServerAccess {
    pub fn resolve(&self, address: SocketAddr) -> Result<Access> {
        let token = token(self.token_file.as_deref())?;
        ensure!(
            token.is_some() || address.ip().is_loopback() || self.allow_unauthenticated,
            "anyone who can reach {address} could feed this run; set {TOKEN_VARIABLE} or \
             --token-file here and on the actors, or pass --allow-unauthenticated"
        );
        match (&self.tls_cert, &self.tls_key) {
            (None, None) => Ok(Access::new(token)),
            (Some(cert), Some(key)) => Access::new(token)
                .with_tls(&read_text(cert)?, &read_text(key)?)
                .context("--tls-cert and --tls-key are not a PEM certificate and its key"),
            _ => bail!("--tls-cert and --tls-key go together"),
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Access")]
pub struct ClientAccess {
    /// File with the learner's token [default: the DECKHAND_TOKEN variable]
    #[arg(long, value_name = "FILE")]
    token_file: Option<PathBuf>,
    /// PEM certificate to trust for an https:// learner
    #[arg(long, value_name = "FILE")]
    tls_ca: Option<PathBuf>,
}

impl ClientAccess {
    pub fn resolve(&self) -> Result<Credentials> {
        let authority = self.tls_ca.as_deref().map(read_text).transpose()?;
        Ok(Credentials { token: token(self.token_file.as_deref())?, authority })
    }
}

/// An empty variable means no token; an empty file is a mistake.
fn token(file: Option<&Path>) -> Result<Option<Token>> {
    let (secret, source) = match (file, std::env::var_os(TOKEN_VARIABLE)) {
        (Some(file), _) => (read_text(file)?, file.display().to_string()),
        (None, Some(value)) if !value.is_empty() => {
            (value.to_string_lossy().into(), TOKEN_VARIABLE.into())
        }
        (None, _) => return Ok(None),
    };
    Token::new(secret.trim()).map(Some).with_context(|| format!("the token in {source} is unfit"))
}
