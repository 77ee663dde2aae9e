//! Every monster and every move of Act 1, and the checks that later ones share.

use std::collections::BTreeSet;
use std::ops::RangeInclusive;

use super::*;
use crate::sts2::rules::monster::Deed;
use crate::sts2::tables::MonsterId;

/// The ascension levels of `a/b/c` values.
const LEVELS: [u8; 3] = [7, 8, 9];

/// Id, HP, HP from ascension 8, and what it starts with.
pub(super) type Body = (Text, RangeInclusive<i32>, RangeInclusive<i32>, Text);
/// Monster, move, intent, what it changes besides the player's HP, and the moves that can follow.
pub(super) type MoveCase = (Text, Text, Text, Text, Text);
type Text = &'static str;
/// The moves that a monster makes, in each of many fights.
type Sequences = fn(&str) -> Vec<Vec<Text>>;

#[rustfmt::skip]
const BODIES: &[Body] = &[
    ("ASSASSIN_RUBY_RAIDER", 18..=23, 19..=24, ""),
    ("AXE_RUBY_RAIDER", 20..=22, 21..=23, ""),
    ("BRUTE_RUBY_RAIDER", 30..=33, 31..=34, ""),
    ("BYGONE_EFFIGY", 127..=127, 132..=132, "SLOW=1"),
    ("BYRDONIS", 81..=84, 90..=90, "TERRITORIAL=1"),
    ("CALCIFIED_CULTIST", 38..=41, 39..=42, ""),
    ("CEREMONIAL_BEAST", 252..=252, 262..=262, ""),
    ("CORPSE_SLUG", 25..=27, 27..=29, "RAVENOUS=4/4/5"),
    ("CROSSBOW_RUBY_RAIDER", 18..=21, 19..=22, ""),
    ("CUBEX_CONSTRUCT", 65..=65, 70..=70, "artifact=1"),
    ("DAMP_CULTIST", 51..=53, 52..=54, ""),
    ("EYE_WITH_TEETH", 6..=6, 6..=6, "ILLUSION=1 MINION=1"),
    ("FAT_GREMLIN", 13..=17, 14..=18, ""),
    ("FLYCONID", 47..=49, 51..=53, ""),
    ("FOGMOG", 74..=74, 78..=78, ""),
    ("FOSSIL_STALKER", 51..=53, 54..=56, "SUCK=3"),
    ("FUZZY_WURM_CRAWLER", 55..=57, 58..=59, ""),
    ("GAS_BOMB", 7..=7, 8..=8, "MINION=1"),
    ("GREMLIN_MERC", 47..=49, 51..=53, "SURPRISE=1 THIEVERY=20"),
    ("HAUNTED_SHIP", 63..=63, 67..=67, ""),
    ("INKLET", 11..=17, 12..=18, "SLIPPERY=1"),
    ("KIN_FOLLOWER", 58..=59, 62..=63, "MINION=1"),
    ("KIN_PRIEST", 190..=190, 199..=199, ""),
    ("LAGAVULIN_MATRIARCH", 222..=222, 233..=233, "PLATING=12 ASLEEP=3 block=12"),
    ("LEAF_SLIME_M", 32..=35, 33..=36, ""),
    ("LEAF_SLIME_S", 11..=15, 12..=16, ""),
    ("LIVING_FOG", 80..=80, 82..=82, ""),
    ("MAWLER", 72..=72, 76..=76, ""),
    ("NIBBIT", 42..=46, 44..=48, ""),
    ("PHANTASMAL_GARDENER", 26..=31, 27..=32, "SKITTISH=6/7/7"),
    ("PHROG_PARASITE", 61..=64, 66..=68, "INFESTED=4"),
    ("PUNCH_CONSTRUCT", 55..=55, 60..=60, "artifact=1"),
    ("SEAPUNK", 44..=46, 47..=49, ""),
    ("SEWER_CLAM", 56..=56, 58..=58, "PLATING=8/9/9 block=8/9/9"),
    ("SHRINKER_BEETLE", 38..=40, 40..=42, ""),
    ("SKULKING_COLONY", 75..=75, 80..=80, "HARDENED_SHELL=20"),
    ("SLITHERING_STRANGLER", 53..=55, 54..=56, ""),
    ("SLUDGE_SPINNER", 37..=39, 41..=42, ""),
    ("SNAPPING_JAXFRUIT", 31..=33, 34..=36, ""),
    ("SNEAKY_GREMLIN", 10..=14, 11..=15, ""),
    ("SOUL_FYSH", 211..=211, 221..=221, ""),
    ("TERROR_EEL", 140..=140, 150..=150, "SHRIEK=70/75/75"),
    ("TOADPOLE", 21..=25, 22..=26, ""),
    ("TRACKER_RUBY_RAIDER", 21..=25, 22..=26, ""),
    ("TWIG_SLIME_M", 26..=28, 27..=29, ""),
    ("TWIG_SLIME_S", 7..=11, 8..=12, ""),
    ("TWO_TAILED_RAT", 17..=21, 18..=22, ""),
    ("VANTOM", 173..=173, 183..=183, "SLIPPERY=8/9/9"),
    ("VINE_SHAMBLER", 61..=61, 64..=64, ""),
    ("WATERFALL_GIANT", 240..=240, 250..=250, ""),
    ("WRIGGLER", 17..=21, 18..=22, ""),
];

#[rustfmt::skip]
const MOVES: &[MoveCase] = &[
    ("ASSASSIN_RUBY_RAIDER", "KILLSHOT", "damage=10/10/11", "", "KILLSHOT"),
    ("AXE_RUBY_RAIDER", "BIG_SWING", "damage=12/12/13", "", "SWING_1"),
    ("AXE_RUBY_RAIDER", "SWING_1", "damage=5/5/6 block", "e0.block=5/5/6", "SWING_2"),
    ("AXE_RUBY_RAIDER", "SWING_2", "damage=5/5/6 block", "e0.block=5/5/6", "BIG_SWING"),
    ("BRUTE_RUBY_RAIDER", "BEAT", "damage=7/7/8", "", "ROAR"),
    ("BRUTE_RUBY_RAIDER", "ROAR", "buff", "e0.strength=3", "BEAT"),
    ("BYGONE_EFFIGY", "SLASHES", "damage=13/13/15", "", "SLASHES"),
    ("BYGONE_EFFIGY", "SLEEP", "", "", "WAKE"),
    ("BYGONE_EFFIGY", "WAKE", "buff", "e0.strength=10", "SLASHES"),
    ("BYRDONIS", "PECK", "damage=3/3/4 hits=3", "", "SWOOP"),
    ("BYRDONIS", "SWOOP", "damage=17/17/19", "", "PECK"),
    ("CALCIFIED_CULTIST", "DARK_STRIKE", "damage=9/9/11", "", "DARK_STRIKE"),
    ("CALCIFIED_CULTIST", "INCANTATION", "buff", "e0.ritual=2", "DARK_STRIKE"),
    ("CEREMONIAL_BEAST", "BEAST_CRY", "debuff", "RINGING=1", "STOMP"),
    ("CEREMONIAL_BEAST", "CRUSH", "damage=17/17/19 buff", "e0.strength=3/3/4", "BEAST_CRY"),
    ("CEREMONIAL_BEAST", "PLOW", "damage=18/18/20 buff", "e0.strength=2", "PLOW"),
    ("CEREMONIAL_BEAST", "STAMP", "buff", "e0.PLOW=150/150/160", "PLOW"),
    ("CEREMONIAL_BEAST", "STOMP", "damage=15/15/17", "", "CRUSH"),
    ("CORPSE_SLUG", "GLOMP", "damage=8/8/9", "", "GOOP"),
    ("CORPSE_SLUG", "GOOP", "debuff", "frail=2", "WHIP_SLAP"),
    ("CORPSE_SLUG", "WHIP_SLAP", "damage=3 hits=2", "", "GLOMP"),
    ("CROSSBOW_RUBY_RAIDER", "FIRE", "damage=14/14/16", "", "RELOAD"),
    ("CROSSBOW_RUBY_RAIDER", "RELOAD", "block", "e0.block=3", "FIRE"),
    ("CUBEX_CONSTRUCT", "CHARGE_UP", "buff", "e0.strength=2", "REPEATER_BLAST"),
    ("CUBEX_CONSTRUCT", "EXPEL", "damage=5/5/6 hits=2", "", "REPEATER_BLAST"),
    ("CUBEX_CONSTRUCT", "REPEATER_BLAST", "damage=7/7/8 buff", "e0.strength=2", "REPEATER_BLAST_2"),
    ("CUBEX_CONSTRUCT", "REPEATER_BLAST_2", "damage=7/7/8 buff", "e0.strength=2", "EXPEL"),
    ("DAMP_CULTIST", "DARK_STRIKE", "damage=1/1/3", "", "DARK_STRIKE"),
    ("DAMP_CULTIST", "INCANTATION", "buff", "e0.ritual=5/5/6", "DARK_STRIKE"),
    ("EYE_WITH_TEETH", "DISTRACT", "", "discard.DAZED=3", "DISTRACT"),
    ("FAT_GREMLIN", "FLEE", "", "", ""),
    ("FAT_GREMLIN", "SPAWNED", "", "", "FLEE"),
    ("FLYCONID", "FRAIL_SPORES", "damage=8/8/9 debuff", "frail=2", "SMASH VULNERABLE_SPORES"),
    ("FLYCONID", "SMASH", "damage=11/11/12", "", "FRAIL_SPORES VULNERABLE_SPORES"),
    ("FLYCONID", "VULNERABLE_SPORES", "debuff", "vulnerable=2", "FRAIL_SPORES SMASH"),
    ("FOGMOG", "HEADBUTT", "damage=14/14/16", "", "SWIPE"),
    ("FOGMOG", "ILLUSION", "", "", "SWIPE"),
    ("FOGMOG", "SWIPE", "damage=8/8/9 buff", "e0.strength=1", "HEADBUTT SWIPE_RANDOM"),
    ("FOGMOG", "SWIPE_RANDOM", "damage=8/8/9 buff", "e0.strength=1", "HEADBUTT"),
    ("FOSSIL_STALKER", "LASH", "damage=3/3/4 hits=2", "e0.strength=6", "LASH LATCH TACKLE"),
    ("FOSSIL_STALKER", "LATCH", "damage=12/12/14", "e0.strength=3", "LASH LATCH TACKLE"),
    ("FOSSIL_STALKER", "TACKLE", "damage=9/9/11 debuff", "frail=1 e0.strength=3",
        "LASH LATCH TACKLE"),
    ("FUZZY_WURM_CRAWLER", "ACID_GOOP", "damage=4/4/6", "", "FIRST_ACID_GOOP"),
    ("FUZZY_WURM_CRAWLER", "FIRST_ACID_GOOP", "damage=4/4/6", "", "INHALE"),
    ("FUZZY_WURM_CRAWLER", "INHALE", "buff", "e0.strength=7", "ACID_GOOP"),
    ("GAS_BOMB", "EXPLODE", "damage=8/8/9", "", ""),
    ("GREMLIN_MERC", "DOUBLE_SMASH", "damage=6/7/7 hits=2 debuff", "weak=2", "HEHE"),
    ("GREMLIN_MERC", "GIMME", "damage=7/8/8 hits=2", "", "DOUBLE_SMASH"),
    ("GREMLIN_MERC", "HEHE", "damage=8/9/9 buff", "e0.strength=2", "GIMME"),
    ("HAUNTED_SHIP", "HAUNT", "debuff", "weak=3 discard.DAZED=5", "SWIPE"),
    ("HAUNTED_SHIP", "STOMP", "damage=4/4/5 hits=3", "", "SWIPE"),
    ("HAUNTED_SHIP", "SWIPE", "damage=13/13/14", "", "STOMP"),
    ("INKLET", "JAB", "damage=3/3/4", "", "PIERCING_GAZE WHIRLWIND"),
    ("INKLET", "PIERCING_GAZE", "damage=10/10/11", "", "JAB"),
    ("INKLET", "WHIRLWIND", "damage=2/2/3 hits=3", "", "JAB"),
    ("KIN_FOLLOWER", "BOOMERANG", "damage=2 hits=2", "", "POWER_DANCE"),
    ("KIN_FOLLOWER", "POWER_DANCE", "buff", "e0.strength=2/2/3", "QUICK_SLASH"),
    ("KIN_FOLLOWER", "QUICK_SLASH", "damage=5", "", "BOOMERANG"),
    ("KIN_PRIEST", "BEAM", "damage=3 hits=3", "", "RITUAL"),
    ("KIN_PRIEST", "ORB_OF_FRAILTY", "damage=8/8/9 debuff", "frail=1", "ORB_OF_WEAKNESS"),
    ("KIN_PRIEST", "ORB_OF_WEAKNESS", "damage=8/8/9 debuff", "weak=1", "BEAM"),
    ("KIN_PRIEST", "RITUAL", "buff", "e0.strength=2/2/3", "ORB_OF_FRAILTY"),
    ("LAGAVULIN_MATRIARCH", "DISEMBOWEL", "damage=9/9/10 hits=2", "", "SLASH2"),
    ("LAGAVULIN_MATRIARCH", "SLASH", "damage=19/19/21", "", "DISEMBOWEL"),
    ("LAGAVULIN_MATRIARCH", "SLASH2", "damage=12/12/14 block", "e0.block=12/14/14", "SOUL_SIPHON"),
    ("LAGAVULIN_MATRIARCH", "SLEEP", "", "", "SLASH SLEEP"),
    ("LAGAVULIN_MATRIARCH", "SOUL_SIPHON", "buff debuff",
        "strength=-2 dexterity=-2 e0.strength=2", "SLASH"),
    ("LEAF_SLIME_M", "CLUMP_SHOT", "damage=8/8/9", "", "STICKY_SHOT"),
    ("LEAF_SLIME_M", "STICKY_SHOT", "", "discard.SLIMED=2", "CLUMP_SHOT"),
    ("LEAF_SLIME_S", "GOOP", "", "discard.SLIMED=1", "TACKLE"),
    ("LEAF_SLIME_S", "TACKLE", "damage=3/3/4", "", "GOOP"),
    ("LIVING_FOG", "ADVANCED_GAS", "damage=8/8/9 debuff", "SMOGGY=1", "BLOAT"),
    ("LIVING_FOG", "BLOAT", "damage=5/5/6", "", "SUPER_GAS_BLAST"),
    ("LIVING_FOG", "SUPER_GAS_BLAST", "damage=8/8/9", "", "BLOAT"),
    ("MAWLER", "CLAW", "damage=4/4/5 hits=2", "", "RIP_AND_TEAR ROAR"),
    ("MAWLER", "RIP_AND_TEAR", "damage=14/14/16", "", "CLAW ROAR"),
    ("MAWLER", "ROAR", "debuff", "vulnerable=3", "CLAW RIP_AND_TEAR"),
    ("NIBBIT", "BUTT", "damage=12/12/13", "", "SLICE"),
    ("NIBBIT", "HISS", "buff", "e0.strength=2/2/3", "BUTT"),
    ("NIBBIT", "SLICE", "damage=6/6/7 block", "e0.block=5/6/6", "HISS"),
    ("PHANTASMAL_GARDENER", "BITE", "damage=5", "", "LASH"),
    ("PHANTASMAL_GARDENER", "ENLARGE", "buff", "e0.strength=2/2/3", "BITE"),
    ("PHANTASMAL_GARDENER", "FLAIL", "damage=1 hits=3", "", "ENLARGE"),
    ("PHANTASMAL_GARDENER", "LASH", "damage=7", "", "FLAIL"),
    ("PHROG_PARASITE", "INFECT", "", "discard.INFECTION=3", "LASH"),
    ("PHROG_PARASITE", "LASH", "damage=4/4/5 hits=4", "", "INFECT"),
    ("PUNCH_CONSTRUCT", "FAST_PUNCH", "damage=5/5/6 hits=2 debuff", "frail=1", "STRONG_PUNCH"),
    ("PUNCH_CONSTRUCT", "READY", "block", "e0.block=10", "FAST_PUNCH"),
    ("PUNCH_CONSTRUCT", "STRONG_PUNCH", "damage=14/14/16", "", "READY"),
    ("SEAPUNK", "BUBBLE_BURP", "buff block", "e0.block=7/8/8 e0.strength=1/1/2", "SEA_KICK"),
    ("SEAPUNK", "SEA_KICK", "damage=11/11/13", "", "SPINNING_KICK"),
    ("SEAPUNK", "SPINNING_KICK", "damage=2 hits=4", "", "BUBBLE_BURP"),
    ("SEWER_CLAM", "JET", "damage=10/10/11", "", "PRESSURIZE"),
    ("SEWER_CLAM", "PRESSURIZE", "buff", "e0.strength=4", "JET"),
    ("SHRINKER_BEETLE", "CHOMP", "damage=7/7/8", "", "STOMP"),
    ("SHRINKER_BEETLE", "SHRINKER", "debuff", "SHRINK=-1", "CHOMP"),
    ("SHRINKER_BEETLE", "STOMP", "damage=13/13/14", "", "CHOMP"),
    ("SKULKING_COLONY", "INERTIA", "damage=9/9/11 buff", "e0.strength=2/2/4", "PIERCING_STABS"),
    ("SKULKING_COLONY", "PIERCING_STABS", "damage=7/7/8 hits=2", "", "ZOOM"),
    ("SKULKING_COLONY", "ZOOM", "damage=14/14/16", "", "ZOOM_2"),
    ("SKULKING_COLONY", "ZOOM_2", "damage=14/14/16", "", "INERTIA"),
    ("SLITHERING_STRANGLER", "CONSTRICT", "debuff", "CONSTRICT=3", "LASH THWACK"),
    ("SLITHERING_STRANGLER", "LASH", "damage=12/12/13", "", "CONSTRICT"),
    ("SLITHERING_STRANGLER", "THWACK", "damage=7/7/8 block", "e0.block=5", "CONSTRICT"),
    ("SLUDGE_SPINNER", "OIL_SPRAY", "damage=8/8/9 debuff", "weak=1", "RAGE SLAM"),
    ("SLUDGE_SPINNER", "RAGE", "damage=6/6/7 buff", "e0.strength=3", "OIL_SPRAY SLAM"),
    ("SLUDGE_SPINNER", "SLAM", "damage=11/11/12", "", "OIL_SPRAY RAGE"),
    ("SNAPPING_JAXFRUIT", "ENERGY_ORB", "damage=3/3/4 buff", "e0.strength=2", "ENERGY_ORB"),
    ("SNEAKY_GREMLIN", "SPAWNED", "", "", "TACKLE"),
    ("SNEAKY_GREMLIN", "TACKLE", "damage=9/9/10", "", "TACKLE"),
    ("SOUL_FYSH", "BECKON", "", "draw.BECKON=1 draw=1 discard.BECKON=1", "DE_GAS"),
    ("SOUL_FYSH", "DE_GAS", "damage=16/16/18", "", "GAZE"),
    ("SOUL_FYSH", "FADE", "buff", "e0.intangible=2", "SCREAM"),
    ("SOUL_FYSH", "GAZE", "damage=7/7/8", "discard.BECKON=1", "FADE"),
    ("SOUL_FYSH", "SCREAM", "damage=13/13/15 debuff", "vulnerable=3", "BECKON"),
    ("TERROR_EEL", "CRASH", "damage=16/16/18", "", "THRASH"),
    ("TERROR_EEL", "TERROR", "debuff", "vulnerable=99", "CRASH"),
    ("TERROR_EEL", "THRASH", "damage=3/3/4 hits=3 buff", "e0.VIGOR=6", "CRASH"),
    ("TOADPOLE", "SPIKEN", "buff", "e0.thorns=2", "SPIKE_SPIT"),
    ("TOADPOLE", "SPIKE_SPIT", "damage=3/3/4 hits=3", "e0.thorns=-2", "WHIRL"),
    ("TOADPOLE", "WHIRL", "damage=7/7/8", "", "SPIKEN"),
    ("TRACKER_RUBY_RAIDER", "HOUNDS", "damage=1 hits=8/8/9", "", "HOUNDS"),
    ("TRACKER_RUBY_RAIDER", "TRACK", "debuff", "frail=2", "HOUNDS"),
    ("TWIG_SLIME_M", "POKEY_POUNCE", "damage=11/11/12", "", "POKEY_POUNCE STICKY_SHOT"),
    ("TWIG_SLIME_M", "STICKY_SHOT", "", "discard.SLIMED=1", "POKEY_POUNCE"),
    ("TWIG_SLIME_S", "TACKLE", "damage=4/4/5", "", "TACKLE"),
    ("TWO_TAILED_RAT", "CALL_FOR_BACKUP", "", "", "DISEASE_BITE SCRATCH SCREECH"),
    ("TWO_TAILED_RAT", "DISEASE_BITE", "damage=6/6/7", "", "CALL_FOR_BACKUP SCRATCH SCREECH"),
    ("TWO_TAILED_RAT", "SCRATCH", "damage=8/8/9", "", "CALL_FOR_BACKUP DISEASE_BITE SCREECH"),
    ("TWO_TAILED_RAT", "SCREECH", "debuff", "frail=1", "CALL_FOR_BACKUP DISEASE_BITE SCRATCH"),
    ("VANTOM", "DISMEMBER", "damage=26/26/30", "discard.WOUND=3", "PREPARE"),
    ("VANTOM", "INKY_LANCE", "damage=6/6/7 hits=2", "", "DISMEMBER"),
    ("VANTOM", "INK_BLOT", "damage=7/7/8", "", "INKY_LANCE"),
    ("VANTOM", "PREPARE", "buff", "e0.strength=2", "INK_BLOT"),
    ("VINE_SHAMBLER", "CHOMP", "damage=16/16/18", "", "SWIPE"),
    ("VINE_SHAMBLER", "GRASPING_VINES", "damage=8/8/9 debuff", "TANGLED=1", "CHOMP"),
    ("VINE_SHAMBLER", "SWIPE", "damage=6/6/7 hits=2", "", "GRASPING_VINES"),
    ("WATERFALL_GIANT", "ABOUT_TO_BLOW", "", "e0.STEAM_ERUPTION=-15/-15/-20", "EXPLODE"),
    ("WATERFALL_GIANT", "EXPLODE", "damage=15/15/20", "", ""),
    ("WATERFALL_GIANT", "PRESSURE_GUN", "damage=20/20/23 buff", "e0.STEAM_ERUPTION=3",
        "PRESSURE_UP"),
    ("WATERFALL_GIANT", "PRESSURE_UP", "damage=13/13/14 buff", "e0.STEAM_ERUPTION=3", "STOMP"),
    ("WATERFALL_GIANT", "PRESSURIZE", "buff", "e0.STEAM_ERUPTION=15/15/20", "STOMP"),
    ("WATERFALL_GIANT", "RAM", "damage=10/10/11 buff", "e0.STEAM_ERUPTION=3", "SIPHON"),
    ("WATERFALL_GIANT", "SIPHON", "buff", "e0.hp=10/15/15 e0.STEAM_ERUPTION=3", "PRESSURE_GUN"),
    ("WATERFALL_GIANT", "STOMP", "damage=15/15/16 buff debuff", "weak=1 e0.STEAM_ERUPTION=3",
        "RAM"),
    ("WRIGGLER", "NASTY_BITE", "damage=6/6/7", "", "WRIGGLE"),
    ("WRIGGLER", "SPAWNED", "", "", "NASTY_BITE WRIGGLE"),
    ("WRIGGLER", "WRIGGLE", "buff", "discard.INFECTION=1 e0.strength=2", "NASTY_BITE"),
];

pub(super) fn alone(monster: &str, ascension: u8, seed: u64) -> Combat {
    let mut combat = Combat::new(&Setup { ascension, ..setup("NIBBITS_WEAK", seed) }).unwrap();
    combat.force_line_up(&[monster]).unwrap();
    combat
}

#[test]
fn each_monster_starts_with_its_hp_and_powers() {
    for (id, hp, hp_a8, innate) in BODIES.iter().chain(later_monsters::BODIES) {
        for (column, range) in [hp, hp_a8, hp_a8].into_iter().enumerate() {
            let roll = |seed| alone(id, LEVELS[column], seed).state().enemies.remove(0);
            let rolled: BTreeSet<_> = (0..100).map(|seed| roll(seed).hp).collect();
            let step = if id.starts_with("DECIMILLIPEDE") { 2 } else { 1 };
            assert_eq!(rolled, range.clone().step_by(step).collect(), "{id}");
            let mut start = fields(&roll(0));
            start.retain(|name, _| !name.ends_with("hp") && !name.starts_with("inten"));
            assert_eq!(start, parse(innate, column), "{id}");
        }
    }
}

#[test]
fn each_move_shows_its_intent_and_does_it() {
    for &(id, name, intent, effect, _) in MOVES.iter().chain(later_monsters::MOVES) {
        for (column, level) in LEVELS.into_iter().enumerate() {
            let mut combat = alone(id, level, 0);
            combat.force_hp(Some(0), 100, 300).unwrap();
            match (id, name) {
                ("AXEBOT", "BOOT_UP") => give(&mut combat, "e0.STOCK=1"),
                ("WATERFALL_GIANT", "ABOUT_TO_BLOW") => combat.pass(),
                ("WATERFALL_GIANT", "EXPLODE") => {
                    combat.pass();
                    combat.kill(0);
                    combat.pass();
                }
                _ => {}
            }
            combat.force_move(0, name).unwrap();
            let before = combat.state();
            let (shown, intent) = (&before.enemies[0], parse(intent, column));
            let damage = intent.get("damage").copied().unwrap_or(0);
            let hits = intent.get("hits").copied().unwrap_or(1);
            assert_eq!((shown.intent_damage, shown.intent_hits), (damage, hits), "{id} {name}");
            assert_eq!(
                [
                    shown.intends_attack,
                    shown.intends_buff,
                    shown.intends_debuff,
                    shown.intends_block
                ],
                ["damage", "buff", "debuff", "block"].map(|flag| intent.contains_key(flag)),
                "{id} {name}",
            );

            combat.take_enemy_turn(0);
            let mut changes = changes(&before, &combat.state());
            // Arrivals, departures and new bodies are checked with the encounters.
            let deeds = combat.enemy(0).current_move().deeds;
            let summons = |deed| matches!(deed, &(Deed::Summon(..) | Deed::SummonOneOf(_)));
            let is_reborn = ["HATCH", "REATTACH", "RESPAWN"].contains(&name);
            if combat.is_over() || is_reborn || deeds.iter().any(summons) {
                changes.retain(|name, _| !name.contains('.'));
            }
            let expected = parse(&format!("{effect} hp={}", -damage * hits), column);
            assert_eq!(changes, expected, "{id} {name}");
        }
    }
}

/// The moves of a lone monster over 8 turns, for each of many seeds. Every other seed sets off a
/// monster's second phase, or gives it another slot.
fn move_sequences(id: &str) -> Vec<Vec<&'static str>> {
    let sequence = |seed| {
        let mut combat = alone(id, 0, seed);
        let mut names = Vec::new();
        while names.len() < 8 && !combat.is_over() {
            if seed % 2 == 1 {
                match (id, combat.turn) {
                    ("WRIGGLER", 1) => combat.enemies.swap(0, 1),
                    ("CEREMONIAL_BEAST" | "TERROR_EEL", 2) => combat.lose_hp(Who::Enemy(0), 120),
                    ("WATERFALL_GIANT", 2) => combat.kill(0),
                    _ => {}
                }
                let two_phases = ["CEREMONIAL_BEAST", "TERROR_EEL", "WATERFALL_GIANT"];
                if combat.turn == 2 && two_phases.contains(&id) {
                    names.clear();
                }
            }
            if !combat.enemy(0).stunned {
                names.push(combat.move_names()[0]);
            }
            combat.pass();
        }
        names
    };
    (0..200).map(sequence).collect()
}

#[test]
fn moves_follow_their_graph() {
    assert_graph(BODIES, MOVES, move_sequences);
}

pub(super) fn assert_graph(bodies: &[Body], moves: &[MoveCase], move_sequences: Sequences) {
    for (id, ..) in bodies {
        let sequences = move_sequences(id);
        for &(_, name, .., followers) in moves.iter().filter(|row| row.0 == *id) {
            let pairs = sequences.iter().flat_map(|names| names.windows(2));
            let seen: BTreeSet<_> = pairs.filter(|pair| pair[0] == name).map(|p| p[1]).collect();
            assert_eq!(seen, followers.split_whitespace().collect(), "{id} after {name}");
        }
    }
}

#[test]
fn limits_bar_moves() {
    let limits = [
        ("MAWLER", "ROAR", 1, 8),
        ("FOSSIL_STALKER", "LATCH", 2, 3),
        ("FOSSIL_STALKER", "LASH", 2, 3),
        ("FOSSIL_STALKER", "TACKLE", 2, 3),
        ("TWIG_SLIME_M", "POKEY_POUNCE", 2, 3),
        ("FLYCONID", "FRAIL_SPORES", 1, 3),
        ("TWO_TAILED_RAT", "SCREECH", 1, 4),
        ("TWO_TAILED_RAT", "CALL_FOR_BACKUP", 1, 8),
    ];
    assert_limits(&limits, move_sequences);
}

/// Each limit is a monster, a move, and the most times that it comes in a window of turns.
pub(super) fn assert_limits(limits: &[(Text, Text, usize, usize)], move_sequences: Sequences) {
    for &(id, name, most, window) in limits {
        let sequences = move_sequences(id);
        let windows = sequences.iter().flat_map(|names| names.windows(window));
        let counts = windows.map(|names| names.iter().filter(|&&other| other == name).count());
        assert_eq!(counts.max(), Some(most), "{id} {name}");
    }
}

#[test]
fn branches_keep_their_odds() {
    let sequences = move_sequences("FOGMOG");
    let headbutts = sequences.iter().filter(|names| names[2] == "HEADBUTT").count();
    assert!((105..=135).contains(&headbutts), "{headbutts} of 200, at 60%");
}

#[test]
fn every_monster_and_move_has_a_case() {
    let bodies = [BODIES, later_monsters::BODIES].concat();
    let moves = [MOVES, later_monsters::MOVES].concat();
    for id in MonsterId::ALL {
        assert!(bodies.iter().any(|row| row.0 == id.name()), "{id:?}");
        for name in id.def().moves.iter().map(|each| each.name) {
            assert!(moves.iter().any(|row| (row.0, row.1) == (id.name(), name)), "{id:?} {name}");
        }
    }
}
