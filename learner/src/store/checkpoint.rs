//! The checkpoint format: a model file that also holds Adam's moments, the counters, and a CRC.

use anyhow::{Context, Result, ensure};
use deckhand_common::model::{Archive, Model};
use deckhand_core::nn::Weights;
use deckhand_core::text::parse_json;

use crate::ppo::Adam;
use crate::state::TrainingState;

const MEAN: &str = "adam.mean.";
const SQUARE: &str = "adam.square.";

pub(super) fn encode(state: &TrainingState) -> Result<Vec<u8>> {
    let mut archive = state.model_archive()?;
    for (prefix, moments) in [(MEAN, &state.adam.mean), (SQUARE, &state.adam.square)] {
        let named =
            moments.0.iter().map(|(name, moment)| (format!("{prefix}{name}"), moment.clone()));
        archive.tensors.0.extend(named);
    }
    archive.metadata.insert("adam_steps".into(), state.adam.steps.to_string());
    archive.metadata.insert("counters".into(), serde_json::to_string(&state.counters)?);
    seal(archive)
}

/// Adds the CRC.
pub(super) fn seal(mut archive: Archive) -> Result<Vec<u8>> {
    archive.metadata.insert("crc32".into(), checksum(&archive)?);
    archive.to_bytes()
}

pub(super) fn unseal(bytes: &[u8]) -> Result<Archive> {
    let mut archive = Archive::from_bytes(bytes)?;
    let stated = archive.metadata.remove("crc32");
    ensure!(stated == Some(checksum(&archive)?), "it is damaged (its checksum does not match)");
    Ok(archive)
}

pub(super) fn decode(bytes: &[u8]) -> Result<TrainingState> {
    let mut archive = unseal(bytes)?;
    let counters =
        parse_json(archive.field("counters")?.as_bytes()).context("metadata `counters`")?;
    let adam = Adam {
        steps: archive.field("adam_steps")?.parse().context("metadata `adam_steps`")?,
        mean: take_prefixed(&mut archive.tensors, MEAN),
        square: take_prefixed(&mut archive.tensors, SQUARE),
    };
    let model = Model::from_archive(archive)?;
    model.check_shapes(&adam.mean).and(model.check_shapes(&adam.square)).context("Adam's state")?;
    Ok(TrainingState { model, adam, counters })
}

fn take_prefixed(tensors: &mut Weights, prefix: &str) -> Weights {
    let taken = tensors.0.extract_if(.., |name, _| name.starts_with(prefix));
    Weights(taken.map(|(name, tensor)| (name[prefix.len()..].to_owned(), tensor)).collect())
}

/// Over the metadata, then the tensors' little-endian values, each in order of name.
fn checksum(archive: &Archive) -> Result<String> {
    let mut hasher = crc32fast::Hasher::new();
    let mut metadata: Vec<_> = archive.metadata.iter().collect();
    metadata.sort();
    for (key, value) in metadata {
        hasher.update(key.as_bytes());
        hasher.update(value.as_bytes());
    }
    for tensor in archive.tensors.0.values() {
        let mut bytes = Vec::new();
        tensor.write_bytes(&mut bytes)?;
        hasher.update(&bytes);
    }
    Ok(format!("{:08x}", hasher.finalize()))
}
