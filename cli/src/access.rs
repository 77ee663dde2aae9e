//! The flags for the token and TLS. The token itself is never a flag, since any user of a machine
//! can read a command line.

use std::net::SocketAddr;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail, ensure};
use clap::builder::BoolishValueParser;
use deckhand_actor::Credentials;
use deckhand_core::text::read_text;
use deckhand_learner::{Access, store};
use deckhand_proto::Token;
use toml::Table;
use tracing::warn;

use crate::flags::Idle;
use crate::settings_file;

pub const TOKEN_VARIABLE: &str = "DECKHAND_TOKEN";
/// In a run directory: how its learner was last reached. It holds paths, and no secret.
pub const ACCESS_FILE: &str = "access.toml";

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

    pub fn idle_flags(&self, address: SocketAddr) -> Idle {
        match self.token_file.is_some() || has_token_variable() {
            true => Idle::always("allow_unauthenticated", "actors must still show the token"),
            false => Idle::when(
                address.ip().is_loopback(),
                "allow_unauthenticated",
                "--listen is on loopback",
            ),
        }
    }

    /// Warns if the learner of `run` had more than this at its last start, since its actors would
    /// wait in vain. `listen` is the address, if the user chose one. Returns the name and text of the file to keep for the next start.
    pub fn record(
        &self,
        listen: Option<&str>,
        run: &Path,
    ) -> Result<Option<(&'static str, String)>> {
        let token = self
            .token_file
            .as_deref()
            .or(has_token_variable().then_some(Path::new(TOKEN_VARIABLE)));
        let paths = [
            ("token_file", token),
            ("tls_cert", self.tls_cert.as_deref()),
            ("tls_key", self.tls_key.as_deref()),
        ];
        let entry = |(key, path): (&str, Option<&Path>)| {
            Some((key.to_owned(), path?.to_string_lossy().as_ref().into()))
        };
        let mut now: Table = paths.into_iter().filter_map(entry).collect();
        now.extend(listen.map(|address| ("listen".into(), address.into())));
        let before = settings_file::read(&run.join(ACCESS_FILE)).unwrap_or_default();
        for (key, value) in before.iter().filter(|(key, _)| !now.contains_key(*key)) {
            warn!(
                "last time this learner had --{} {value}, which is not resumed; its actors may need it",
                key.replace('_', "-")
            );
        }
        let is_needed = !now.is_empty() || !before.is_empty();
        Ok(is_needed.then(|| (ACCESS_FILE, store::stamped(&now.to_string()))))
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

pub fn has_token_variable() -> bool {
    std::env::var_os(TOKEN_VARIABLE).is_some_and(|value| !value.is_empty())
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
