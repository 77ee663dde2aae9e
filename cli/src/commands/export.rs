//! `export`: a model as an ONNX file.

use std::fmt;
use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use deckhand_core::files::{free_name, is_taken};
use deckhand_core::text::one_line;
use serde::Serialize;
use tempfile::TempPath;

use super::{Invocation, players};
use crate::{console, onnx};

#[derive(clap::Args)]
pub struct Args {
    /// A model file or a run directory, of a custom game or with the mlp network
    model: PathBuf,
    /// The file to write; it replaces an earlier export, and nothing else
    #[arg(long, value_name = "FILE")]
    onnx: PathBuf,
}

#[derive(Serialize)]
struct Exported {
    file: String,
    net: &'static str,
    bytes: usize,
}

pub fn run(args: &Args, call: &Invocation) -> Result<()> {
    let model = players::model(&args.model, "it has no network to export")?;
    let (bytes, file) = (onnx::export(&model)?, &args.onnx);
    ensure!(
        !is_taken(file) || is_export(file),
        "{} exists, and is no earlier export; remove it, or pass another --onnx",
        file.display()
    );
    replace(file, &bytes).with_context(|| format!("cannot write {}", file.display()))?;
    let (file, net) = (file.to_string_lossy().into(), model.network.name());
    console::result(&Exported { file, net, bytes: bytes.len() }, call.json)
}

fn is_export(path: &Path) -> bool {
    let mut head = [0; onnx::SIGNATURE.len()];
    path.is_file()
        && File::open(path).and_then(|mut file| file.read_exact(&mut head)).is_ok()
        && head == *onnx::SIGNATURE
}

/// Under a free name until it is whole.
fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let part = free_name(path, "part");
    let mut out = File::create_new(&part)?;
    let scratch = TempPath::try_from_path(part)?;
    out.write_all(bytes)?;
    out.sync_all()?;
    drop(out);
    Ok(scratch.persist(path)?)
}

impl fmt::Display for Exported {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let Self { file, net, bytes } = self;
        write!(out, "Wrote the {net} network to {} ({} kB).", one_line(file), bytes / 1000)
    }
}
