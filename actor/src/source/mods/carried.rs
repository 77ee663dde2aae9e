//! What we remember of a fight's potions, from one screen to the next.

use deckhand_games::sts2::lookup::{self, PotionAim};
use deckhand_games::sts2::state::Id;

#[derive(Default)]
pub(super) struct Carried {
    pub held: Vec<Id>,
    /// The potion that is taking effect, whoever used it.
    pub opened: Option<Id>,
    /// One entry for each use that the game refused or dropped.
    failed: Vec<Id>,
}

impl Carried {
    /// Takes a mod's new list. Returns a potion that has been used since the last.
    pub fn update(&mut self, shown: Vec<Id>) -> Option<Id> {
        let before = std::mem::replace(&mut self.held, shown);
        let count = |ids: &[Id], id: &Id| ids.iter().filter(|other| *other == id).count();
        let mut gone = before.iter().filter(|id| count(&self.held, id) < count(&before, id));
        gone.find(|id| lookup::potion_aim(id) != Some(PotionAim::Automatic)).cloned()
    }

    pub fn open(&mut self, place: usize) {
        self.opened = (place < self.held.len()).then(|| self.held.remove(place));
    }

    /// Our last move got nowhere. That counts against its potion, if it used one.
    pub fn note_failure(&mut self) {
        self.failed.extend(self.opened.take());
    }

    pub fn failures(&self, id: &str) -> u32 {
        self.failed.iter().filter(|other| *other == id).count() as u32
    }
}
