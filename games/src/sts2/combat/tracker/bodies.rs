//! Correcting the player, the relics and the enemies' numbers.

use arrayvec::ArrayVec;

use super::shown::{Powers, Shown, ShownEnemy};
use crate::sts2::combat::creature::{Creature, Slot};
use crate::sts2::combat::enemy::{Enemy, Presence};
use crate::sts2::combat::relics::Relic;
use crate::sts2::combat::setup::MAX_HP;
use crate::sts2::combat::view::{ENEMY_FIELDS, PLAYER_FIELDS};
use crate::sts2::combat::{Combat, SLOTS};
use crate::sts2::rules::card::Kind;
use crate::sts2::rules::monster::Deed;
use crate::sts2::rules::power::{Blow, Polarity};
use crate::sts2::tables::{MonsterId, PowerId};

/// Past this, a game's count of plays is not believed.
const MAX_PLAYS: i32 = 999;

pub(super) type Monsters = ArrayVec<MonsterId, { 2 * SLOTS }>;

impl Combat {
    /// Returns whether the player's HP, block or powers were wrong. `before` is the fight as it
    /// was before the last move.
    pub(super) fn correct_player(&mut self, shown: &Shown, before: &Self) -> bool {
        let (state, p) = (shown.state, &shown.state.player);
        let was_wrong = (self.player.hp, self.player.block) != (p.hp, p.block)
            || powers_differ(&self.player, &shown.powers, &before.player);
        (self.player.hp, self.player.max_hp, self.player.block) = (p.hp, p.max_hp, p.block);
        set_powers(&mut self.player, &shown.powers);
        self.energy = p.energy;
        if state.turn > 0 && state.turn != self.turn {
            (self.turn, self.played) = (state.turn, [0; 4]);
        }
        // Bridges miss some plays, and a game on the socket may count none.
        let counts = [p.attacks_played, p.skills_played, p.powers_played];
        for (kind, count) in [Kind::Attack, Kind::Skill, Kind::Power].into_iter().zip(counts) {
            self.played[kind as usize] = self.played[kind as usize].max(count.min(MAX_PLAYS));
        }
        was_wrong
    }

    pub(super) fn correct_relics(&mut self, shown: &Shown) {
        let known = self.relics;
        self.relics.clear();
        for &(id, counter) in &shown.relics {
            let mut relic =
                known.iter().copied().find(|it| it.id == id).unwrap_or(Relic::new(id, 0));
            if shown.has_counters() && self.displayed_counter(&relic) != counter {
                relic.counter = counter.clamp(0, 99) as u8;
            }
            self.relics.push(relic);
        }
        self.index_relics();
        self.set_potions(&shown.potions);
    }

    /// Seats the enemies that the game shows, in its order, and sets their numbers. Returns those
    /// that were wrong, missing or too many.
    pub(super) fn correct_enemies(&mut self, shown: &Shown, before: &Self) -> Monsters {
        let mut wrong = Monsters::new();
        let seats = self.find_seats(shown, &mut wrong);
        for (seat, real) in seats.iter().zip(&shown.enemies) {
            let is_right = seat.is_some_and(|slot| {
                let (body, earlier) = (&self.enemy(slot).body, before.enemy(slot));
                // A newcomer's HP is a roll, so only its wounds can be predicted.
                let hatches = || earlier.intended().iter().any(|it| matches!(it, Deed::Hatch(_)));
                let is_new =
                    earlier.presence == Presence::Vacant || earlier.id != real.id || hatches();
                let rolled = if is_new { real.view.max_hp - body.max_hp } else { 0 };
                (body.hp + rolled, body.block) == (real.view.hp, real.view.block)
                    && !powers_differ(body, &real.powers, &earlier.body)
            });
            wrong.extend((!is_right).then_some(real.id));
        }
        if !seats.iter().copied().eq(self.living().map(Some)) {
            self.reseat(shown, &seats, before);
        }
        for (slot, real) in
            self.living().collect::<ArrayVec<_, SLOTS>>().into_iter().zip(&shown.enemies)
        {
            correct_enemy(self.enemy_mut(slot), real);
            self.enemies_hear = self.enemies_hear.union(self.enemy(slot).body.heard);
        }
        wrong
    }

    /// The slot of each enemy shown, if the simulator has it. Adds to `gone` those that only the
    /// simulator has.
    fn find_seats(&self, shown: &Shown, gone: &mut Monsters) -> ArrayVec<Option<Slot>, SLOTS> {
        let ids = self.living().map(|slot| self.enemy(slot).id);
        if ids.eq(shown.enemies.iter().map(|real| real.id)) {
            return self.living().map(Some).collect();
        }
        let mut spare: ArrayVec<_, SLOTS> = self.living().collect();
        let mut seats: ArrayVec<_, SLOTS> = shown.enemies.iter().map(|_| None).collect();
        for needs_same_hp in [true, false] {
            for (seat, real) in
                seats.iter_mut().zip(&shown.enemies).filter(|(seat, _)| seat.is_none())
            {
                let fits = |&slot: &Slot| is_like(self.enemy(slot), real, needs_same_hp);
                *seat = spare.iter().position(fits).map(|at| spare.remove(at));
            }
        }
        gone.extend(spare.iter().map(|&slot| self.enemy(slot).id));
        seats
    }

    /// Lines the enemies up side by side. One that the simulator wrongly killed is brought back
    /// from `before`, with its moves.
    fn reseat(&mut self, shown: &Shown, seats: &[Option<Slot>], before: &Self) {
        let first = self.living().next().unwrap_or(0).min((SLOTS - seats.len()) as Slot);
        let old = std::mem::replace(&mut self.enemies, std::array::from_fn(|_| Enemy::vacant()));
        for ((slot, seat), real) in (first..).zip(seats).zip(&shown.enemies) {
            let earlier = || {
                before.enemies.iter().find(|enemy| enemy.body.hp > 0 && is_like(enemy, real, true))
            };
            match seat.map(|seat| &old[usize::from(seat)]).or_else(earlier) {
                Some(enemy) => *self.enemy_mut(slot) = enemy.clone(),
                None => self.spawn_alone(real.id, slot),
            }
        }
        // The game does not show an enemy that is down, and it will be back.
        let is_shown = |enemy: &Enemy| shown.enemies.iter().any(|real| real.id == enemy.id);
        let fallen = old.into_iter().filter(|it| it.presence != Presence::Vacant && !is_shown(it));
        for enemy in fallen.filter_map(knocked_down) {
            if let Some(place) = self.enemies.iter_mut().find(|it| it.presence == Presence::Vacant)
            {
                *place = enemy;
            }
        }
    }

    /// What a newcomer does to the player is on show already.
    fn spawn_alone(&mut self, id: MonsterId, slot: Slot) {
        let player = self.player;
        self.spawn(id, slot);
        self.player = player;
    }
}

/// `None` for an enemy that does not come back from a fall.
fn knocked_down(mut enemy: Enemy) -> Option<Enemy> {
    if enemy.presence == Presence::Standing {
        let mut interrupts = enemy.body.powers.iter().filter_map(|held| held.id.def().interrupt);
        let fall = interrupts.find(|it| matches!(it.on, Blow::Fall { .. }))?;
        (enemy.presence, enemy.body.hp) = (Presence::Downed, 0);
        enemy.body.keep_powers(|id| id.def().polarity == Polarity::Buff);
        enemy.switch_to(fall.then);
    }
    Some(enemy)
}

fn correct_enemy(enemy: &mut Enemy, real: &ShownEnemy) {
    let (body, view) = (&mut enemy.body, real.view);
    set_powers(body, &real.powers);
    // Wounds that were not foreseen are this turn's, which Hardened Shell and Skittish count.
    let unforeseen = (view.max_hp - view.hp) - (body.max_hp - body.hp);
    if unforeseen != 0 {
        body.lost = body.lost.saturating_add(unforeseen).clamp(0, MAX_HP);
        enemy.startled = body.has(PowerId::SKITTISH) && view.block > 0;
    }
    (body.hp, body.max_hp, body.block) = (view.hp, view.max_hp, view.block);
}

fn is_like(enemy: &Enemy, real: &ShownEnemy, needs_same_hp: bool) -> bool {
    enemy.id == real.id && (enemy.body.max_hp == real.view.max_hp || !needs_same_hp)
}

/// Games show some powers as running counts, such as what Slow has built up. So one that the move
/// left alone may show any amount, unless it is a basic power with a field of its own.
fn powers_differ(predicted: &Creature, shown: &Powers, before: &Creature) -> bool {
    let amount = |id| shown.iter().find(|&&(other, _)| other == id).map_or(0, |&(_, n)| n.into());
    let is_wrong = |id: PowerId| {
        let is_basic = PLAYER_FIELDS.contains(&id) || ENEMY_FIELDS.contains(&id);
        predicted.amount(id) != amount(id)
            && (is_basic || predicted.amount(id) != before.amount(id))
    };
    predicted.powers.iter().map(|held| held.id).chain(shown.iter().map(|&(id, _)| id)).any(is_wrong)
}

/// Those that it had keep their order, which is the order in which they trigger.
fn set_powers(body: &mut Creature, shown: &Powers) {
    body.keep_powers(|id| shown.iter().any(|&(other, _)| other == id));
    for &(id, amount) in shown {
        body.set_power(id, amount);
    }
}
