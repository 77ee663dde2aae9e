//! The value of a position at the start of a turn, in HP: what the player has, less a guess at
//! what the rest of the fight will cost.

use super::Weights;
use crate::sts2::Combat;
use crate::sts2::combat::Foe;
use crate::sts2::potion::POTION_WORTH;
use crate::sts2::protocol::Outcome;
use crate::sts2::tables::PowerId::{self, *};

/// Below any position in which the player lives.
const DEAD: f32 = -10_000.0;
/// The Waterfall Giant lingers with a huge HP that need not be dealt.
const MAX_REAL_HP: i32 = 10_000;

/// Where a potion's worth is turned into the unit of `health`.
const USUAL_HP: f32 = 50.0;
/// The HP of the Test Subject's later forms, and of a spare Axebot.
const SECOND_FORM: f32 = 200.0;
const THIRD_FORM: f32 = 300.0;
const SPARE: f32 = 90.0;
/// For each turn by which the Sandpit runs out too soon.
const SINKING: f32 = 12.0;

pub(super) fn judge(combat: &Combat, w: &Weights) -> f32 {
    let hero = combat.hero();
    // HP matter more as they run out.
    let health = hero.hp() as f32 + w.low_hp * (hero.hp() as f32).sqrt();
    let hp_worth = 1.0 + w.low_hp / (2.0 * USUAL_HP.sqrt());
    let health = health + hp_worth * (POTION_WORTH * combat.potion_count()) as f32;
    match combat.outcome() {
        Some(Outcome::Win) => return health + w.win,
        Some(_) => return DEAD - combat.foes().map(|foe| hp_to_deal(&foe, w)).sum::<f32>(),
        None => {}
    }
    let (work, threat) = combat.foes().fold((0.0, 0.0), |(work, total), foe| {
        (work + hp_to_deal(&foe, w), total + threat(&foe, w))
    });
    let turns = (0.5 + work / w.damage_a_turn).min(w.horizon);
    // What one point of damage dealt is worth, in HP.
    let tempo = w.damage + w.damage_by_total_threat * threat;
    let burden: f32 = combat.foes().map(|foe| burden(&foe, tempo, turns, w)).sum();

    let incoming = combat.foes().map(|foe| foe.incoming).sum::<i32>() - hero.block();
    let danger = w.incoming * incoming.max(0) as f32
        + w.lethal * (incoming as f32 - hero.hp() as f32 - w.block_a_turn).max(0.0);
    let (cards, junk) = combat.cards_in_play();
    let means = w.energy * (combat.energy_left().min(6) - 3) as f32
        + w.card_in_hand * (combat.hand_size() as f32 - 5.0)
        + w.block * hero.block() as f32
        + w.card_kept * cards as f32
        - w.junk * turns * junk as f32;
    let powers: f32 = hero.powers().map(|(id, amount)| power(id, amount, tempo, turns, w)).sum();
    // An unfinished fight is never better than a won one.
    health + (means + powers - burden - danger).min(0.0) + 1e-2 * (means + powers - burden)
}

fn hp_to_deal(foe: &Foe, w: &Weights) -> f32 {
    let amount = |id| foe.body.amount(id) as f32;
    if foe.body.hp() > MAX_REAL_HP {
        return 0.0;
    }
    foe.body.hp() as f32
        + w.enemy_block * foe.body.block() as f32
        + w.slippery * amount(SLIPPERY)
        + w.infested * amount(INFESTED)
        + w.surprise * amount(SURPRISE)
        + SPARE * amount(STOCK)
        + amount(ADAPTABLE) * (THIRD_FORM + SECOND_FORM * (1.0 - amount(PAINFUL_STABS)))
}

/// Damage a turn.
fn threat(foe: &Foe, w: &Weights) -> f32 {
    let amount = |id| foe.body.amount(id) as f32;
    let growth = foe.growth + amount(RITUAL) + amount(TERRITORIAL) + amount(HIGH_VOLTAGE);
    (foe.damage + foe.hits * (w.strength * amount(STRENGTH) + w.growth * growth)).max(0.0)
}

/// The HP that one enemy is expected to cost.
fn burden(foe: &Foe, tempo: f32, turns: f32, w: &Weights) -> f32 {
    let amount = |id| foe.body.amount(id) as f32;
    let (threat, hp) = (threat(foe, w), hp_to_deal(foe, w));
    let ticks = (w.poison_turns * turns).clamp(1.0, amount(POISON).max(1.0));
    let poison = (w.poison * ticks * (amount(POISON) - (ticks - 1.0) / 2.0)).min(hp);
    // An enemy that its next tick kills never moves again.
    let presence = if amount(POISON) >= foe.body.hp() as f32 { w.doomed } else { 1.0 };

    let share = match foe.body {
        body if body.amount(ILLUSION) > 0 => w.illusion,
        body if body.amount(MINION) > 0 => w.minion,
        _ => 1.0,
    };
    let lasting = |id| amount(id).min(turns);
    let to_kill = (hp - poison) * (tempo + w.damage_by_own_threat * threat);
    let while_alive = w.alive
        + threat * (w.alive_by_threat + w.threat_by_turns * turns)
        + w.artifact * amount(ARTIFACT)
        - w.weak * threat * lasting(WEAK)
        - w.vulnerable * tempo * lasting(VULNERABLE);
    let short_by =
        if amount(SANDPIT) > 0.0 { (turns.min(4.0) - amount(SANDPIT)).max(0.0) } else { 0.0 };
    share * (to_kill + presence * while_alive) + SINKING * short_by
}

/// What one of the player's powers is worth over the turns that remain.
fn power(id: PowerId, amount: i32, tempo: f32, turns: f32, w: &Weights) -> f32 {
    let amount = amount as f32;
    let (guard, harm) = (amount * turns, amount * turns * tempo);
    match id {
        DEXTERITY => w.dexterity * guard,
        AFTERIMAGE => w.afterimage * guard,
        TOOLS_OF_THE_TRADE => w.tools * guard,
        WELL_LAID_PLANS | MASTER_PLANNER => w.planning * turns,
        WRAITH_FORM => -w.wraith_form * guard * turns,
        INTANGIBLE => w.intangible * amount.min(turns),
        STRENGTH => w.own_strength * harm,
        THORNS => w.thorns * harm,
        NOXIOUS_FUMES => w.noxious_fumes * harm * turns,
        ENVENOM => w.envenom * harm * turns,
        ACCELERANT => w.accelerant * harm,
        ACCURACY => w.accuracy * harm,
        INFINITE_BLADES => w.infinite_blades * harm,
        PHANTOM_BLADES => w.phantom_blades * harm,
        SERPENT_FORM => w.serpent_form * harm,
        SPEEDSTER => w.speedster * harm,
        TRACKING => w.tracking * harm / 50.0,
        DOUBLE_DAMAGE => w.double_damage * tempo,
        FREE_SKILL => w.energy * amount.min(1.0),
        WEAK | FRAIL | VULNERABLE => -w.own_debuff * amount.min(turns),
        SHRINK | CONSTRICT => -w.hindrance * turns,
        _ => rare_power(id, amount, tempo, turns, w),
    }
}

/// Those that the weights were not tuned on, each rated like the nearest that they were.
fn rare_power(id: PowerId, amount: f32, tempo: f32, turns: f32, w: &Weights) -> f32 {
    let (guard, harm) = (amount * turns, amount * turns * tempo);
    match id {
        RITUAL => w.own_strength * harm * turns / 2.0,
        PANACHE | PREP_TIME => harm / 2.0,
        ROLLING_BOULDER => harm,
        THE_BOMB if turns > amount => 30.0 * tempo,
        GIGANTIFICATION => 10.0 * amount * tempo,
        CALAMITY | HELLO_WORLD | MAYHEM | AUTOMATION => w.tools * guard,
        FASTEN => w.dexterity * guard / 3.0,
        REGEN => amount.min(turns) * amount / 2.0,
        BUFFER => w.intangible * amount,
        CLARITY => w.card_in_hand * amount.min(turns),
        RADIANCE => 2.0 * w.energy * amount.min(turns),
        TORIC_TOUGHNESS => 3.0 * amount,
        DISINTEGRATION => -0.6 * guard,
        MIND_ROT | SLOTH => -2.5 * turns,
        WASTE_AWAY => -5.0 * turns,
        NO_BLOCK => -6.0 * amount.min(turns),
        THE_GAMBIT => -15.0 * turns,
        _ => 0.0,
    }
}
