//! The numbers of the evaluation. Their meanings are in the formulas of [`super::judge`]; the
//! `search_` ones rank which position to expand next. All are positive.

macro_rules! weights {
    ($($name:ident: $value:expr,)+) => {
        #[derive(Clone, Debug, PartialEq)]
        pub struct Weights {
            $(pub(super) $name: f32,)+
        }

        impl Weights {
            /// The output of `cargo run --release --example tune_greedy`.
            pub const TUNED: Self = Self { $($name: $value,)+ };

            /// Each weight with its name, for tuning.
            pub fn entries(&mut self) -> Vec<(&'static str, &mut f32)> {
                vec![$((stringify!($name), &mut self.$name),)+]
            }
        }
    };
}

weights! {
    low_hp: 8.4867,
    win: 4.8957,
    damage_a_turn: 25.4397,
    horizon: 6.1030,
    damage: 0.1980,
    damage_by_total_threat: 0.0094,
    damage_by_own_threat: 0.0127,
    incoming: 0.2028,
    lethal: 0.3795,
    block_a_turn: 9.2188,
    energy: 1.1532,
    card_in_hand: 0.7064,
    block: 0.1933,
    card_kept: 0.1199,
    junk: 0.0754,
    enemy_block: 0.5455,
    slippery: 3.4278,
    infested: 38.5433,
    surprise: 23.9489,
    strength: 1.0444,
    growth: 1.2091,
    poison: 0.7879,
    poison_turns: 0.9029,
    doomed: 0.2565,
    illusion: 0.1190,
    minion: 1.1289,
    alive: 1.5066,
    alive_by_threat: 0.1705,
    threat_by_turns: 0.1400,
    artifact: 0.6361,
    weak: 0.1388,
    vulnerable: 5.3132,
    dexterity: 0.9581,
    afterimage: 2.8399,
    tools: 1.3792,
    planning: 1.3920,
    wraith_form: 0.1725,
    intangible: 6.9273,
    own_strength: 1.8847,
    thorns: 0.6912,
    noxious_fumes: 0.6948,
    envenom: 0.9486,
    accelerant: 2.9513,
    accuracy: 0.5481,
    infinite_blades: 2.4571,
    phantom_blades: 0.6292,
    serpent_form: 3.1230,
    speedster: 1.2705,
    tracking: 3.0527,
    double_damage: 16.8363,
    own_debuff: 0.7259,
    hindrance: 0.7398,
    search_energy: 4.8944,
    search_card: 1.0904,
}
