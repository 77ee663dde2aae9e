//! The powers of Acts 2 and 3 and of cards that are not the Silent's. Those that bear on a line-up
//! or a move graph are tested with their encounters, and those of potions with the potions.

use super::*;

/// [Scripts](Combat::follow). The enemy has 100 HP and hits for 10.
#[rustfmt::skip]
pub(super) const SCRIPTS: &[&str] = &[
    "give:e0.HARD_TO_KILL=9 BACKSTAB e0.hp=91 give:e0.POISON=20 | e0.hp=82",
    "give:e0.CURL_UP=14 DEADLY_POISON e0.block=0 DAGGER_SPRAY e0.hp=92 e0.block=14 e0.CURL_UP=0",
    "give:TENDER SLICE SLICE e0.hp=89 DEFLECT block=2 strength=-3 | strength=0 dexterity=0",
    "give:e0.PERSONAL_HIVE=2 DAGGER_SPRAY draw.DAZED=4 belt:FIRE_POTION use:0 draw.DAZED=4",
    "give:e0.VITAL_SPARK=2 SLICE DEFLECT*2 TAINTED=4 give:VULNERABLE e0.intent_damage=21 \
        | hp=487 TAINTED=0",
    "give:DISINTEGRATION=6 give:PLATING=4 | hp=488",
    "give:SLOTH=3 give:BURST DEFLECT SLICE hold:SLICE barred:SLICE | SLICE",
    "give:e0.PAPER_CUTS=2 block:10 | max_hp=500 | max_hp=498 hp=490",
    "give:e0.GALVANIC=6 DEFLECT FOOTWORK block=0 hp=498",
    "give:e0.HIGH_VOLTAGE=2 | | hp=478 e0.strength=4",
    "give:e0.ENRAGE=2 SLICE DEFLECT*2 e0.strength=4",
    "give:e0.WITHERING_PRESENCE=6 SHIV*4 | SHIV hand=0 SHIV hand.WITHER=1",
    "give:CHAINS_OF_BINDING=3 draw:SLICE*5 | hand.SLICE@BOUND=3 play:SLICE play:SLICE@BOUND \
        barred:SLICE@BOUND play:SLICE | discard.SLICE=5 hand.WOUND@BOUND=3",
    "give:CHAINS_OF_BINDING=3 draw:SURVIVOR,SLICE,UNTOUCHABLE,DEFLECT | play:DEFLECT@BOUND \
        play:SURVIVOR pick:0 block=12",

    "AUTOMATION | AUTOMATION+ energy=3 | energy=4 | energy=4 | energy=4",
    "give:CALAMITY roll:DEFLECT,DASH DEFLECT hand=0 SLICE hand.DASH=1",
    "give:CURIOUS hold:FOOTWORK,PANACHE,DASH c0.cost=0 c1.cost=0 c2.cost=2",
    "DARK_SHACKLES | hp=499 e0.strength=0 e0.DARK_SHACKLES=0",
    "give:ENTROPY=2 | options=5 pick:0,1 hand=5 hand.WOUND=3",
    "give:FASTEN=4 DEFLECT block=4 DEFEND_SILENT block=13 ULTIMATE_DEFEND block=28",
    "FEEDING_FRENZY | strength=0 FEEDING_FRENZY=0",
    "give:HELLO_WORLD=2 roll:DASH,SLICE,SLICE,DEFLECT | hand=7 hand.SLICE=1 hand.DEFLECT=1",
    "give:IMPROVEMENT draw:SLICE wound:100 won=1 upgrades=0",
    "give:MAYHEM=2 draw:DASH,INJURY,WOUND,WOUND,WOUND,WOUND,WOUND | e0.hp=90 energy=3 discard=2",
    "PANIC_BUTTON DEFLECT block=30 | NO_BLOCK=1 give:AFTERIMAGE DEFLECT block=1 | DEFLECT block=5",
    "give:NOSTALGIA FOOTWORK SLICE draw.SLICE=1 DEFLECT discard.DEFLECT=1 | hand.SLICE=1",
    "PANACHE DEFLECT*4 e0.hp=100 PANACHE+ e0.hp=90 DEFLECT*4 e0.hp=90 DEFLECT e0.hp=66 \
        DEFLECT*4 | DEFLECT*4 e0.hp=66",
    "give:PREP_TIME=4 | | VIGOR=8",
    "REBOUND SHIV REBOUND=1 SLICE draw.SLICE=1 DEFLECT discard.DEFLECT=1 REBOUND | REBOUND=0",
    "ROLLING_BOULDER | e0.hp=95 ROLLING_BOULDER+ | e0.hp=75 | e0.hp=45",
    "give:STRATAGEM=2 |*4 | options=20 pick:0,1 hand=7",
    "THE_BOMB | THE_BOMB+ | e0.hp=100 | e0.hp=60 | e0.hp=10 THE_BOMB=0",
    "THE_GAMBIT | hp=500 hold:BECKON block:10 | hp=494 | lost=1",
    "give:THE_GAMBIT belt:FAIRY_IN_A_BOTTLE | hp=150 THE_GAMBIT=0",
    "give:DEXTERITY=2 TORIC_TOUGHNESS | block=7 | block=7 TORIC_TOUGHNESS=0 | block=0",

    "give:CONFUSED draw:SKEWER | c0.x_cost=1 c0.cost=0 c1.cost=-1",
    "give:REPTILE_TRINKET=3 strength=3 | strength=0",
    // An extra turn leaves out the enemies' move, their Poison and every countdown.
    "give:AMBERGRIS give:e0.POISON=5 give:WEAK NEUTRALIZE DEFEND_SILENT | turn=2 hp=500 block=0 \
        energy=3 hand=5 weak=1 e0.weak=1 e0.poison=5 | hp=493 e0.poison=4",
    "give:AMBERGRIS give:e0.PLATING=8 | | e0.PLATING=8 | e0.PLATING=7",
];

#[test]
fn powers_do_what_they_say() {
    for script in SCRIPTS {
        fight(&[DUMMY], &[]).follow(script, None);
    }
}
