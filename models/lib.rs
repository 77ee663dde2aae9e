//! The trained agents, as the bytes of their model files.

pub struct Agent {
    /// What users type in place of a model's path.
    pub name: &'static str,
    /// Its file in this folder.
    pub file: &'static str,
    pub bytes: &'static [u8],
}

macro_rules! agent {
    ($name:literal, $file:literal) => {
        Agent { name: $name, file: $file, bytes: include_bytes!($file) }
    };
}

pub static AGENTS: &[Agent] = &[
    agent!("silent", "sts2-silent.safetensors"),
    agent!("beasty-bar", "beasty-bar.safetensors"),
    agent!("dominion", "dominion.safetensors"),
];
