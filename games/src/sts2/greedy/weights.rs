//! The numbers of the evaluation. Their meanings are in the formulas of [`super::judge`]; the
//! `search_` ones rank which position to expand next. All are positive.

macro_rules! weights {
    ($($name:ident: $value:expr,)+) => {
        /// What each feature of a position is worth to [`super::Greedy`].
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
    low_hp: 9.9779,
    win: 2.9956,
    damage_a_turn: 28.2118,
    horizon: 10.9371,
    damage: 0.1822,
    damage_by_total_threat: 0.0063,
    damage_by_own_threat: 0.0103,
    incoming: 0.1688,
    lethal: 0.4183,
    block_a_turn: 18.9566,
    energy: 0.9435,
    card_in_hand: 0.7935,
    block: 0.2007,
    card_kept: 0.1628,
    junk: 0.0772,
    enemy_block: 0.4766,
    slippery: 3.1940,
    infested: 31.6497,
    surprise: 19.1920,
    strength: 0.9500,
    growth: 1.3763,
    poison: 0.6907,
    poison_turns: 0.8739,
    doomed: 0.2592,
    illusion: 0.1179,
    minion: 1.6547,
    alive: 1.0726,
    alive_by_threat: 0.0785,
    threat_by_turns: 0.1622,
    artifact: 0.9880,
    weak: 0.1386,
    vulnerable: 3.8323,
    dexterity: 0.6507,
    afterimage: 3.3751,
    tools: 1.1679,
    planning: 1.7929,
    wraith_form: 0.1763,
    intangible: 6.8129,
    own_strength: 2.1444,
    thorns: 0.5199,
    noxious_fumes: 0.5385,
    envenom: 0.7778,
    accelerant: 2.7876,
    accuracy: 0.5891,
    infinite_blades: 3.9641,
    phantom_blades: 0.8664,
    serpent_form: 3.7777,
    speedster: 1.0548,
    tracking: 2.6733,
    double_damage: 12.4958,
    own_debuff: 0.8986,
    hindrance: 1.1338,
    search_energy: 6.7415,
    search_card: 1.4973,
}
