//! The trained agents, as the bytes of their model files.

/// One built-in agent.
pub struct Agent {
    /// What users type in place of a model's path.
    pub name: &'static str,
    /// Its file in this folder.
    pub file: &'static str,
    /// The content of that file.
    pub bytes: &'static [u8],
}

macro_rules! agent {
    ($name:literal, $file:literal) => {
        Agent { name: $name, file: $file, bytes: include_bytes!($file) }
    };
}

/// Every built-in agent.
pub static AGENTS: &[Agent] = &[
    agent!("silent", "sts2-silent.safetensors"),
    agent!("silent-fights", "sts2-silent-fights.safetensors"),
    agent!("silent-run", "sts2-silent-run.safetensors"),
    agent!("beasty-bar", "beasty-bar.safetensors"),
    agent!("dominion", "dominion.safetensors"),
];
