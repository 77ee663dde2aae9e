//! Fights written as a line of steps.

use super::*;
use crate::sts2::combat::Card;

impl Combat {
    /// Follows steps separated by spaces. `STEP*3` repeats one.
    ///
    /// | Step | Does |
    /// |---|---|
    /// | `hp=490` | [Checks](Self::check) a fact |
    /// | `SLICE+` | Makes that card the whole hand, and plays it |
    /// | `hold:SLICE,DASH`, `play:DASH` | Replaces the hand; plays a card from it |
    /// | `aim:SLICE,1` | As `SLICE`, at that enemy |
    /// | `barred:DASH` | Checks that a card in hand cannot be played |
    /// | `hand:DASH`, `draw:DASH`, `discard:DASH` | Adds new cards there, the last on top |
    /// | `roll:DASH,SLICE` | Settles the next random cards |
    /// | `belt:FIRE_POTION`, `use:0`, `use:0,1` | Replaces the potions; uses one, at an enemy |
    /// | `pick:0,2` | Answers a prompt |
    /// | `give:e0.WEAK=2` | Sets a power |
    /// | `enemies:MAWLER,NIBBIT` | Replaces the line-up |
    /// | `wound:9`, `wound:9,1` | The first enemy loses HP, or another |
    /// | `health:9`, `block:9` | Sets the player's HP or block |
    /// | `move:BITE`, `move:BITE,1` | Sets the first enemy's move, or another's |
    ///
    /// A bar ends the turn. With `held_to`, the first enemy makes no other move.
    #[track_caller]
    pub(super) fn follow(&mut self, script: &str, held_to: Option<&str>) {
        println!("{script}");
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
        let enemy = || list.get(1).map_or(0, |index| index.parse::<usize>().unwrap());
        match verb {
            "hold" => self.force_hand(&list).unwrap(),
            "play" => self.play(object),
            "aim" => {
                self.force_hand(&list[..1]).unwrap();
                self.act(Action::Play { card_idx: 0, target_idx: enemy() as i32 }).unwrap();
            }
            "barred" => {
                assert!(self.hand_ids().iter().any(|id| id == object), "{object} is not held");
                assert_eq!(self.offer(object), None);
            }
            "hand" => self.add_cards(&list, Zone::Hand),
            "draw" => self.add_cards(&list, Zone::Draw),
            "discard" => self.add_cards(&list, Zone::Discard),
            "roll" => self.force_created(&list).unwrap(),
            "belt" => self.force_potions(&list).unwrap(),
            "use" => {
                let place: usize = list[0].parse().unwrap();
                let mut uses = self.potion_uses().into_iter().filter(|it| it.potion_idx == place);
                self.use_potion(uses.nth(enemy()).expect("the potion is usable")).unwrap();
            }
            "health" => self.player.hp = object.parse().unwrap(),
            "block" => self.player.block = object.parse().unwrap(),
            "move" => self.force_move(enemy(), list[0]).unwrap(),
            "pick" => {
                let indices: Vec<_> = list.iter().map(|index| index.parse().unwrap()).collect();
                self.choose(&indices).unwrap();
            }
            "give" => give(self, object),
            "enemies" => self.force_line_up(&list).unwrap(),
            "wound" => {
                let slot = self.living().nth(enemy()).unwrap();
                self.lose_hp(Who::Enemy(slot), list[0].parse().unwrap());
            }
            _ if step == "|" => self.pass(),
            _ if step.contains('=') => self.check(step),
            _ => {
                self.force_hand(&[step]).unwrap();
                self.play(&self.hand_ids()[0]);
            }
        }
    }

    fn add_cards(&mut self, names: &[&str], zone: Zone) {
        for name in names {
            self.create_card(Card::parse(name).expect("the card exists"), zone);
        }
    }
}
