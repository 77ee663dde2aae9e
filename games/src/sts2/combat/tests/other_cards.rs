//! Every card that is not the Silent's own: Colorless and event cards, quests, statuses and curses.

use super::cards::{Case, assert_cards};
use super::*;

#[rustfmt::skip]
pub(super) const CARDS: &[Case] = &[
    ("ABUNDANCE", "is_skill cost=1/0 exhaust", "hand.FOOTWORK+=1"),
    ("ALCHEMIZE", "is_skill cost=1/0 exhaust", ""),
    ("ANOINTED", "is_skill cost=1 exhaust retain=0/1", "hand.MURDER=1 draw.MURDER=-1 draw=-1"),
    ("APOTHEOSIS", "is_skill cost=2/1 exhaust innate",
        "draw.MURDER=-1 draw.MURDER+=1 draw.DEFLECT=-1 draw.DEFLECT+=1"),
    ("APPARITION", "is_skill cost=1 ethereal=1/0 exhaust", "intangible=1"),
    ("AUTOMATION", "is_power cost=1/0", "AUTOMATION=1"),
    ("BEAT_DOWN", "is_skill cost=3", "e0.hp=-12 e1.hp=-6/-12"),
    ("BOLAS", "is_attack", "e0.hp=-3/-4"),
    ("BRIGHTEST_FLAME", "is_skill", "energy=2/3 draw=-2/-3 max_hp=-2 hp=-2"),
    ("BYRD_SWOOP", "is_attack", "e0.hp=-14/-18"),
    ("CALAMITY", "is_power cost=3/2", "CALAMITY=1"),
    ("CALTROPS", "is_power cost=1", "thorns=3/5"),
    ("CATASTROPHE", "is_skill cost=2",
        "block=8/12 draw=-2/-3 draw.DEFLECT=-2/-3 discard.DEFLECT=2/3"),
    ("CLASH", "is_attack", "e0.hp=-14/-18"),
    ("DARK_SHACKLES", "is_skill exhaust", "e0.DARK_SHACKLES=9/15 e0.strength=-9/-15"),
    ("DISCOVERY", "is_skill cost=1 exhaust=1/0", "hand.SLICE=1"),
    ("DISTRACTION", "is_skill cost=1/0 exhaust", "hand.DEFLECT=1"),
    ("DRAMATIC_ENTRANCE", "is_attack exhaust innate", "e0.hp=-11/-15 e1.hp=-11/-15"),
    ("DUAL_WIELD", "is_skill cost=1", "hand.SLICE=1/2"),
    ("ENLIGHTENMENT", "is_skill exhaust", ""),
    ("ENTRENCH", "is_skill cost=2/1", "block=7"),
    ("ENTROPY", "is_power cost=1 innate=0/1", "ENTROPY=1"),
    ("EQUILIBRIUM", "is_skill cost=2", "block=13/16 RETAIN_HAND=1"),
    ("ETERNAL_ARMOR", "is_power cost=3", "PLATING=9/12"),
    ("EXTERMINATE", "is_attack cost=1", "e0.hp=-12/-16 e1.hp=-12/-16"),
    ("FASTEN", "is_power cost=1", "FASTEN=4/6"),
    ("FEEDING_FRENZY", "is_skill", "FEEDING_FRENZY=5/7 strength=5/7"),
    ("FINESSE", "is_skill", "block=4/7 draw=-1"),
    ("FISTICUFFS", "is_attack cost=1", "e0.hp=-7/-9 block=7/9"),
    ("FLASH_OF_STEEL", "is_attack", "e0.hp=-5/-8 draw=-1"),
    ("GOLD_AXE", "is_attack cost=1 retain=0/1", "e0.hp=-2"),
    ("HAND_OF_GREED", "is_attack cost=2", "e0.hp=-20/-25"),
    ("HELLO_WORLD", "is_power cost=1 innate=0/1", "HELLO_WORLD=1"),
    ("HIDDEN_GEM", "is_skill cost=1", ""),
    ("IMPATIENCE", "is_skill", "draw=-2/-3"),
    ("JACKPOT", "is_attack cost=3",
        "e0.hp=-25/-30 hand.SLICE=2/0 hand.DEFLECT=1/0 hand.SLICE+=0/2 hand.DEFLECT+=0/1"),
    ("JACK_OF_ALL_TRADES", "is_skill exhaust", "hand.FINESSE=1 hand.PANACHE=0/1"),
    ("LUMINESCE", "is_skill exhaust retain", "energy=2/3"),
    ("MAD_SCIENCE", "is_attack cost=1 innate=0/1", "e0.hp=-12"),
    ("MAD_SCIENCE_CHAOS", "is_skill cost=1 innate=0/1", "block=8 hand.SLICE=1"),
    ("MAD_SCIENCE_CHOKING", "is_attack cost=1 innate=0/1", "e0.hp=-12 e0.STRANGLE=6"),
    ("MAD_SCIENCE_CURIOUS", "is_power cost=1 innate=0/1", "CURIOUS=1"),
    ("MAD_SCIENCE_ENERGIZED", "is_skill cost=1 innate=0/1", "block=8 energy=2"),
    ("MAD_SCIENCE_EXPERTISE", "is_power cost=1 innate=0/1", "strength=2 dexterity=2"),
    ("MAD_SCIENCE_IMPROVEMENT", "is_power cost=1 innate=0/1", "IMPROVEMENT=1"),
    ("MAD_SCIENCE_SAPPING", "is_attack cost=1 innate=0/1", "e0.hp=-12 e0.weak=2 e0.vulnerable=2"),
    ("MAD_SCIENCE_VIOLENCE", "is_attack cost=1 innate=0/1", "e0.hp=-36"),
    ("MAD_SCIENCE_WISDOM", "is_skill cost=1 innate=0/1", "block=8 draw=-3"),
    ("MASTER_OF_STRATEGY", "is_skill exhaust", "draw=-3/-4"),
    ("MAUL", "is_attack cost=1", "e0.hp=-10/-12"),
    ("MAYHEM", "is_power cost=2/1", "MAYHEM=1"),
    ("METAMORPHOSIS", "is_skill cost=2 exhaust", "draw.SLICE=3/5 draw=3/5"),
    ("MIND_BLAST", "is_attack cost=1/0 innate", "e0.hp=-17"),
    ("NEOWS_FURY", "is_attack cost=1 exhaust", "e0.hp=-10/-14 hand.SLICE=2/3 discard.SLICE=-2/-3"),
    ("NOSTALGIA", "is_power cost=1/0", "NOSTALGIA=1"),
    ("OMNISLICE", "is_attack", "e0.hp=-8/-11 e1.hp=-8/-11"),
    ("OUTMANEUVER", "is_skill cost=1", "ENERGY_NEXT_TURN=2/3"),
    ("PANACHE", "is_power", "PANACHE=10/14"),
    ("PANIC_BUTTON", "is_skill exhaust", "block=30/40 NO_BLOCK=2"),
    ("PECK", "is_attack cost=1", "e0.hp=-6/-8"),
    ("PREP_TIME", "is_power cost=1", "PREP_TIME=4/6"),
    ("PRODUCTION", "is_skill exhaust", "energy=2/3"),
    ("PROLONG", "is_skill exhaust=1/0", "BLOCK_NEXT_TURN=7"),
    ("PROWESS", "is_power cost=1", "strength=1/2 dexterity=1/2"),
    ("PURITY", "is_skill exhaust retain", "exhaust.WOUND=3/5"),
    ("REBOUND", "is_attack cost=1", "e0.hp=-9/-12 REBOUND=1"),
    ("RELAX", "is_skill cost=3 exhaust",
        "block=16/18 DRAW_CARDS_NEXT_TURN=2/3 ENERGY_NEXT_TURN=2/3"),
    ("REND", "is_attack cost=1", "e0.hp=-20/-28"),
    ("RESTLESSNESS", "is_skill retain", "draw=-2/-3 energy=2/3"),
    ("RIP_AND_TEAR", "is_attack cost=1", "e0.hp=-7/-9 e1.hp=-7/-9"),
    ("ROLLING_BOULDER", "is_power cost=3", "ROLLING_BOULDER=5/10"),
    ("SALVO", "is_attack cost=1", "e0.hp=-12/-16 RETAIN_HAND=1"),
    ("SCRAWL", "is_skill cost=1 exhaust retain=0/1", "draw=-7"),
    ("SECRET_TECHNIQUE", "is_skill exhaust=1/0", "hand.DEFLECT=1 draw.DEFLECT=-1 draw=-1"),
    ("SECRET_WEAPON", "is_skill exhaust=1/0", "hand.MURDER=1 draw.MURDER=-1 draw=-1"),
    ("SEEKER_STRIKE", "is_attack cost=1", "e0.hp=-9/-12 draw=-1"),
    ("SHOCKWAVE", "is_skill cost=2 exhaust",
        "e0.weak=3/5 e0.vulnerable=3/5 e1.weak=3/5 e1.vulnerable=3/5"),
    ("SPLASH", "is_skill cost=1", ""),
    ("SQUASH", "is_attack cost=1", "e0.hp=-10/-12 e0.vulnerable=2/3"),
    ("STACK", "is_skill cost=1", "block=5/8"),
    ("STRATAGEM", "is_power cost=1/0", "STRATAGEM=1"),
    ("THE_BOMB", "is_skill cost=2", "THE_BOMB=3"),
    ("THE_GAMBIT", "is_skill", "block=50/75 THE_GAMBIT=1"),
    ("THINKING_AHEAD", "is_skill exhaust=1/0", "draw=-1"),
    ("THRUMMING_HATCHET", "is_attack cost=1", "e0.hp=-11/-14"),
    ("TORIC_TOUGHNESS", "is_skill cost=2", "block=5/7 TORIC_TOUGHNESS=2"),
    ("ULTIMATE_DEFEND", "is_skill cost=1", "block=11/15"),
    ("ULTIMATE_STRIKE", "is_attack cost=1", "e0.hp=-14/-20"),
    ("VOLLEY", "is_attack x_cost", "energy=-3 e0.hp=-20/-28 e1.hp=-10/-14"),
    ("WHISTLE", "is_attack cost=2 exhaust", "e0.hp=-33/-44"),
    ("WISH", "is_skill exhaust retain=0/1", "hand.MURDER=1 draw.MURDER=-1 draw=-1"),
];

pub(super) const JUNK: &[Case] = &[
    ("BAD_LUCK", "cost=-1", "hp=487 discard=1"),
    ("BURN", "cost=-1", "hp=500 discard=1"),
    ("BYRDONIS_EGG", "cost=-1", "hp=500 discard=1"),
    ("CURSE_OF_THE_BELL", "cost=-1", "hp=500 discard=1"),
    ("DEBRIS", "cost=1 exhaust", "hp=500 discard=1"),
    ("DEBT", "cost=-1", "hp=500 gold=89 discard=1"),
    ("DECAY", "cost=-1", "hp=500 discard=1"),
    ("DISINTEGRATION", "cost=-1", "hp=500 discard=1"),
    ("DOUBT", "cost=-1", "hp=500 weak=1 discard=1"),
    ("DOWSING", "cost=-1", "hp=500 discard=1"),
    ("ENTHRALLED", "cost=2", "hp=500 discard=1"),
    ("FOLLY", "cost=-1 ethereal innate", "hp=500 exhaust=1"),
    ("FRANTIC_ESCAPE", "cost=1", "hp=500 discard=1"),
    ("GREED", "cost=-1", "hp=500 discard=1"),
    ("GUILTY", "cost=-1", "hp=500 discard=1"),
    ("INJURY", "cost=-1", "hp=500 discard=1"),
    ("LANTERN_KEY", "cost=-1", "hp=500 discard=1"),
    ("MIND_ROT", "cost=-1", "hp=500 discard=1"),
    ("NORMALITY", "cost=-1", "hp=500 discard=1"),
    ("POOR_SLEEP", "cost=-1 retain", "hp=500 hand=6"),
    ("REGRET", "cost=-1", "hp=499 discard=1"),
    ("SHAME", "cost=-1", "hp=500 frail=1 discard=1"),
    ("SLOTH", "cost=-1", "hp=500 discard=1"),
    ("SOOT", "cost=-1", "hp=500 discard=1"),
    ("SPOILS_MAP", "cost=-1", "hp=500 discard=1"),
    ("SPORE_MIND", "cost=1 exhaust", "hp=500 discard=1"),
    ("TOXIC", "cost=1 exhaust", "hp=497 discard=1"),
    ("VOID", "cost=-1 ethereal", "hp=500 exhaust=1"),
    ("WASTE_AWAY", "cost=-1", "hp=500 discard=1"),
    ("WITHER", "cost=-1", "hp=499 discard=1"),
    ("WRITHE", "cost=-1 innate", "hp=500 discard=1"),
];

/// Gives the cards with a condition what they need, and settles what those that roll will make.
fn stage(id: &str, name: &str) -> Combat {
    let mut combat = fight(&[DUMMY, DUMMY], &[name, "WOUND", "WOUND", "WOUND"]);
    combat.force_targets(&[0, 1, 0, 1, 0]).unwrap();
    let needs = match id {
        "ANOINTED" | "APOTHEOSIS" | "SECRET_TECHNIQUE" | "SECRET_WEAPON" | "WISH" => {
            "draw:MURDER,DEFLECT".into()
        }
        "BEAT_DOWN" | "NEOWS_FURY" | "STACK" => "discard:SLICE*5".into(),
        "CATASTROPHE" => "draw:DEFLECT*4".into(),
        "CLASH" | "DUAL_WIELD" => format!("hold:{name},SLICE"),
        "ENTRENCH" | "PROLONG" => format!("DEFLECT+ hold:{name}"),
        "GOLD_AXE" => format!("DEFLECT | DEFLECT hold:{name}"),
        "PURITY" => "hand:WOUND*3".into(),
        "REND" => "give:e0.POISON give:e0.PIERCING_WAIL give:e0.THIEVERY".into(),
        "RESTLESSNESS" => format!("hold:{name}"),
        _ => String::new(),
    };
    combat.follow(&needs, None);
    combat.follow("roll:SLICE,DEFLECT,FOOTWORK,FINESSE,PANACHE,SLICE,SLICE,SLICE,SLICE", None);
    combat
}

#[test]
fn each_card_does_what_it_says() {
    assert_cards(CARDS, stage);
}

/// [Scripts](Combat::follow) for what one play does not show. The enemy hits for 10.
#[rustfmt::skip]
const SCRIPTS: &[&str] = &[
    "ALCHEMIZE+ potions=1 ALCHEMIZE+*3 potions=3",
    "BOLAS | hand.BOLAS=1 hand=6 | hand.BOLAS=0",
    "THRUMMING_HATCHET | hand.THRUMMING_HATCHET=1",
    "hold:CLASH,WOUND barred:CLASH",
    "roll:DASH DISCOVERY options=3 pick:0 c0.cost=0 play:DASH hold:DASH c0.cost=2",
    "DISCOVERY pick: hand=0",
    "hold:ENLIGHTENMENT,SNAKEBITE,SLICE play:ENLIGHTENMENT c0.cost=1 c1.cost=0 | c0.cost=2",
    "hold:ENLIGHTENMENT+,SNAKEBITE play:ENLIGHTENMENT | c0.cost=1",
    "give:DEXTERITY=3 DEFLECT ENTRENCH block=14",
    "hold:SLICE,ENTHRALLED barred:SLICE play:ENTHRALLED energy=1 play:SLICE",
    "give:e0.VULNERABLE give:DEXTERITY=2 wound:95 enemies:GAS_BOMB,MAWLER FISTICUFFS block=9",
    "wound:80 HAND_OF_GREED won=1 gold=119",
    "wound:75 HAND_OF_GREED+ gold=124",
    "enemies:GAS_BOMB,MAWLER HAND_OF_GREED enemies=1 gold=99",
    "draw:SLICE,SLIMED HIDDEN_GEM SLICE e0.hp=82 SLICE e0.hp=64",
    "draw:SLICE HIDDEN_GEM+ SLICE e0.hp=76",
    "hold:IMPATIENCE,SLICE play:IMPATIENCE hand=1",
    "hold:MAUL,MAUL+ play:MAUL e0.hp=90 play:MAUL e0.hp=74 MAUL e0.hp=54",
    "roll:DASH,DASH,DASH METAMORPHOSIS | hold:DASH c0.cost=0",
    "hold:NORMALITY,SLICE,SLICE,SLICE,SLICE play:SLICE*3 barred:SLICE",
    "enemies:MAWLER,MAWLER give:e0.VULNERABLE give:e1.VULNERABLE OMNISLICE e0.hp=60 e1.hp=60",
    "hold:DAZED,WOUND,REGRET | hp=487",
    "hold:RESTLESSNESS,WOUND play:RESTLESSNESS energy=3 hand=1",
    "SEEKER_STRIKE options=3",
    "hold:THINKING_AHEAD,SLICE play:THINKING_AHEAD pick:0 hand.SLICE=0 | hand.SLICE=1",
    "draw:VOID FINESSE energy=2",
    "hold:BURN,DECAY | hp=486",
    "WHISTLE e0.intends_attack=0 | hp=500 | hp=490",
    "enemies:THE_LOST | hold:WITHER | hp=485",
];

#[test]
fn conditions_and_lasting_effects_hold() {
    for script in SCRIPTS {
        fight(&[DUMMY], &[]).follow(script, None);
    }
}

#[test]
fn entropy_keeps_a_card_within_its_pool_or_makes_it_colorless() {
    let rolls = "roll:ASCENDERS_BANE,SOOT,NIGHTMARE,SLICE,FINESSE,BURN,DEBT";
    for (old, new) in [
        ("DEFEND_SILENT+", "SLICE"),
        ("SUPPRESS", "FINESSE"),
        ("SHIV", "FINESSE"),
        ("PECK", "FINESSE"),
        ("DOWSING", "FINESSE"),
        ("WOUND", "BURN"),
        ("INJURY", "DEBT"),
    ] {
        let script = format!("give:ENTROPY draw:{old} {rolls} | pick:0 hand=5 hand.{new}=1");
        fight(&[DUMMY], &[]).follow(&script, None);
    }
}
