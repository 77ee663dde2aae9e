//! `best.safetensors`: a model file that also says which run it is of, and how it scored.

use anyhow::{Result, ensure};
use deckhand_common::model::{MAX_FILE_BYTES, Model};
use deckhand_core::text::{parse_json, read_bytes};

use super::{BEST_FILE, RunDirectory, checkpoint};
use crate::state::Counters;
use crate::stats::EvaluationRecord;

pub(crate) struct Best {
    pub model: Model,
    /// The one that chose it.
    pub evaluation: EvaluationRecord,
}

impl RunDirectory {
    /// `None` if there is no such file, or if it is not as this run wrote it.
    pub(crate) fn best(&self, counters: &Counters) -> Option<Best> {
        let read = || -> Result<Best> {
            let bytes = read_bytes(&self.folder.path(BEST_FILE)?, MAX_FILE_BYTES)?;
            let archive = checkpoint::unseal(&bytes)?;
            ensure!(archive.field("run")? == run_id(counters));
            let evaluation = parse_json(archive.field("evaluation")?.as_bytes())?;
            let model = Model::from_archive(archive)?;
            self.folder.adopt_lasting(BEST_FILE.as_ref(), bytes.into());
            Ok(Best { model, evaluation })
        };
        read().ok()
    }

    pub(crate) fn save_best(&self, best: &Best, counters: &Counters) -> Result<()> {
        let mut archive = best.model.to_archive();
        if let Some(objective) = &counters.objective {
            objective.write_to(&mut archive)?;
        }
        archive.metadata.insert("run".into(), run_id(counters));
        archive.metadata.insert("evaluation".into(), serde_json::to_string(&best.evaluation)?);
        self.folder.replace_lasting(BEST_FILE.as_ref(), checkpoint::seal(archive)?.into())
    }
}

fn run_id(counters: &Counters) -> String {
    format!("{:016x}", counters.ancestry.run_id())
}
