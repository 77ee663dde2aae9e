//! Fights written as a line of steps.

use super::*;

impl Combat {
    /// Follows steps separated by spaces. `STEP*3` repeats one.
    ///
    /// | Step | Does |
    /// |---|---|
    /// | `hp=490` | [Checks](Self::check) a fact |
    /// | `SLICE+` | Makes that card the whole hand, and plays it |
    /// | `hold:SLICE,DASH`, `play:DASH` | Replaces the hand; plays a card from it |
    /// | `pick:0,2` | Answers a prompt |
    /// | `give:e0.WEAK=2` | Sets a power |
    /// | `enemies:MAWLER,NIBBIT` | Replaces the line-up |
    /// | `wound:9` | The first enemy loses HP |
    ///
    /// A bar ends the turn. With `held_to`, the first enemy makes no other move.
    #[track_caller]
    pub(super) fn follow(&mut self, script: &str, held_to: Option<&str>) {
        for step in script.split_whitespace() {
            let (step, times) = step.split_once('*').unwrap_or((step, "1"));
            for _ in 0..times.parse().unwrap() {
                if let Some(name) = held_to.filter(|_| self.enemy_ids().len() == 1) {
                    self.force_move(0, name).unwrap();
                }
                self.take_step(step);
            }
        }
    }

    #[track_caller]
    fn take_step(&mut self, step: &str) {
        let (verb, object) = step.split_once(':').unwrap_or(("", step));
        let list: Vec<_> = object.split_terminator(',').collect();
        match verb {
            "hold" => self.force_hand(&list).unwrap(),
            "play" => self.play(object),
            "pick" => {
                let indices: Vec<_> = list.iter().map(|index| index.parse().unwrap()).collect();
                self.choose(&indices).unwrap();
            }
            "give" => give(self, object),
            "enemies" => self.force_line_up(&list).unwrap(),
            "wound" => {
                let first = self.living().next().unwrap();
                self.lose_hp(Who::Enemy(first), object.parse().unwrap());
            }
            _ if step == "|" => self.pass(),
            _ if step.contains('=') => self.check(step),
            _ => {
                self.force_hand(&[step]).unwrap();
                self.play(step.trim_end_matches('+'));
            }
        }
    }
}
