//! The threads of an evaluation.

use std::sync::atomic::{AtomicU64, Ordering};

use anyhow::{Result, ensure};
use tokio_util::sync::CancellationToken;

/// Who plays an evaluation's episodes. Nothing here bears on its result.
pub struct Workers<'a> {
    pub(super) threads: usize,
    pub(super) cancel: CancellationToken,
    pub(super) on_episode: &'a (dyn Fn() + Sync),
}

impl<'a> Workers<'a> {
    /// On this many threads, or at least one.
    pub fn new(threads: usize) -> Self {
        Self { threads: threads.max(1), cancel: CancellationToken::new(), on_episode: &|| {} }
    }

    /// They call this at the end of each episode, from its thread.
    pub fn reporting(self, on_episode: &'a (dyn Fn() + Sync)) -> Self {
        Self { on_episode, ..self }
    }

    /// The result of `play` for each index below `count`, in order. Each thread has a game of its
    /// own, and takes the next index when it is free, since searched episodes differ much in length.
    pub(super) fn share<G, T: Send>(
        &self,
        count: u64,
        new_game: impl Fn() -> Result<G> + Sync,
        play: impl Fn(&mut G, u64) -> Result<T> + Sync,
    ) -> Result<Vec<T>> {
        let next = AtomicU64::new(0);
        let work = || -> Result<Vec<(u64, T)>> {
            let (mut game, mut played) = (new_game()?, Vec::new());
            while let index = next.fetch_add(1, Ordering::Relaxed)
                && index < count
            {
                ensure!(!self.cancel.is_cancelled(), "the evaluation was cancelled");
                let result =
                    play(&mut game, index).inspect_err(|_| next.store(count, Ordering::Relaxed));
                played.push((index, result?));
                (self.on_episode)();
            }
            Ok(played)
        };
        let shares = std::thread::scope(|scope| {
            let running: Vec<_> = (0..self.threads).map(|_| scope.spawn(work)).collect();
            let joined = running.into_iter().map(|thread| thread.join());
            joined
                .map(|share| share.expect("evaluation does not panic"))
                .collect::<Result<Vec<_>>>()
        })?;
        let mut played: Vec<_> = shares.into_iter().flatten().collect();
        played.sort_unstable_by_key(|&(index, _)| index);
        Ok(played.into_iter().map(|(_, result)| result).collect())
    }
}
