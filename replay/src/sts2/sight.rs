//! The numbers that are compared: a recording fills in some of them, the simulator all.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Display;

use deckhand_games::sts2::protocol::Outcome;
use deckhand_games::sts2::state::{Enemy, Player, Power, State};
use deckhand_games::sts2::{Combat, Outlook};

use super::names;

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Sight {
    /// "won", "lost", "aborted" or "going on".
    pub result: Option<&'static str>,
    pub player: Body,
    /// The living ones.
    pub enemies: Option<Vec<Body>>,
    /// The enemies that are waiting to revive, with their places in the game's list.
    pub downed: Option<Vec<(usize, String)>>,
    pub hand_size: Option<usize>,
    /// By relic.
    pub counters: BTreeMap<String, i32>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Body {
    pub id: Option<String>,
    pub hp: Option<i32>,
    pub max_hp: Option<i32>,
    pub block: Option<i32>,
    pub powers: Option<Powers>,
    pub intent: Intent,
}

/// None has amount 0.
pub type Powers = BTreeMap<String, i32>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub struct Intent {
    /// Per hit.
    pub damage: Option<i32>,
    /// 0 without an attack.
    pub hits: Option<i32>,
    /// The total damage of an attack, or else the number of status cards.
    pub total: Option<i32>,
    pub status_cards: Option<i32>,
    pub buff: Option<bool>,
    pub debuff: Option<bool>,
    pub block: Option<bool>,
}

impl Sight {
    pub fn of(combat: &Combat) -> Self {
        Self::of_state(combat, &combat.state())
    }

    /// The same, for a caller that has the fight's state at hand.
    pub fn of_state(combat: &Combat, state: &State) -> Self {
        let enemies = state.enemies.iter().zip(combat.outlooks());
        let downed = combat.roster().enumerate().filter(|(_, (_, is_down))| *is_down);
        Self {
            result: Some(match combat.outcome() {
                Some(Outcome::Win) => "won",
                Some(Outcome::Loss) => "lost",
                Some(Outcome::Aborted) => "aborted",
                None => "going on",
            }),
            player: player_body(&state.player),
            enemies: Some(enemies.map(|(enemy, outlook)| enemy_body(enemy, &outlook)).collect()),
            downed: Some(downed.map(|(place, (id, _))| (place, id.to_owned())).collect()),
            hand_size: Some(state.hand.len()),
            counters: state.relics.iter().map(|r| (r.id.to_string(), r.counter)).collect(),
        }
    }

    pub fn ending(won: bool, hp: Option<i32>) -> Self {
        Self { result: Some(if won { "won" } else { "lost" }), ..Self::player_hp(hp) }
    }

    pub fn player_hp(hp: Option<i32>) -> Self {
        Self { player: Body { hp, ..Body::default() }, ..Self::default() }
    }

    pub fn enemies(&self) -> &[Body] {
        self.enemies.as_deref().unwrap_or_default()
    }

    /// The enemies' ids, if all are recorded.
    pub fn line_up(&self) -> Option<Vec<&str>> {
        self.enemies.as_ref()?.iter().map(|enemy| enemy.id.as_deref()).collect()
    }

    /// The same with those that are down, each marked `true`.
    pub fn roster(&self) -> Option<Vec<(&str, bool)>> {
        let mut roster: Vec<_> = self.line_up()?.into_iter().map(|id| (id, false)).collect();
        for (place, id) in self.downed.iter().flatten() {
            roster.insert(roster.len().min(*place), (id, true));
        }
        Some(roster)
    }

    /// Where the simulator departs from what this records, intents aside.
    pub fn differences(&self, simulated: &Self) -> Vec<String> {
        let mut found = Differences::default();
        found.compare("result", self.result, simulated.result);
        found.compare("cards in hand", self.hand_size, simulated.hand_size);
        for (relic, count) in &self.counters {
            found.compare(relic, Some(count), simulated.counters.get(relic));
        }
        found.compare_bodies("player", &self.player, &simulated.player);
        let count = simulated.enemies().len();
        found.compare("enemies", self.enemies.as_ref().map(Vec::len), Some(count));
        for (name, recorded, simulated) in self.paired_enemies(simulated) {
            found.compare_bodies(&name, recorded, simulated);
        }
        found.0
    }

    pub fn intent_differences(&self, simulated: &Self) -> Vec<String> {
        let each = |(name, recorded, simulated): (String, &Body, &Body)| {
            recorded.intent.differences(&name, &simulated.intent)
        };
        self.paired_enemies(simulated).flat_map(each).collect()
    }

    /// Nothing if the line-ups differ in length.
    fn paired_enemies<'a>(
        &'a self,
        simulated: &'a Self,
    ) -> impl Iterator<Item = (String, &'a Body, &'a Body)> {
        let aligned = self.enemies().len() == simulated.enemies().len();
        let pairs = self.enemies().iter().zip(simulated.enemies()).filter(move |_| aligned);
        pairs.enumerate().map(|(index, (recorded, simulated))| {
            let id = simulated.id.as_deref().unwrap_or_default();
            (format!("{id}[{index}]"), recorded, simulated)
        })
    }
}

impl Intent {
    /// From all the icons over an enemy: each one's type, then its number and count of hits.
    pub fn from_icons<'a>(icons: impl IntoIterator<Item = (&'a str, i32, i32)>) -> Self {
        let (zero, no) = (Some(0), Some(false));
        let mut intent = Self { damage: zero, hits: zero, status_cards: zero, ..Self::default() };
        intent.buff = no;
        intent.debuff = no;
        intent.block = no;
        for (kind, number, hits) in icons {
            match kind {
                "Attack" | "DeathBlow" => (intent.damage, intent.hits) = (Some(number), Some(hits)),
                "StatusCard" => intent.status_cards = Some(number),
                "Buff" => intent.buff = Some(true),
                "Debuff" | "DebuffStrong" | "CardDebuff" => intent.debuff = Some(true),
                "Defend" => intent.block = Some(true),
                // Summons, heals, sleep and the like are judged by what follows them.
                _ => {}
            }
        }
        intent
    }

    pub fn differences(&self, name: &str, simulated: &Self) -> Vec<String> {
        let mut found = Differences::default();
        let what = |part| format!("{name} intent {part}");
        found.compare(&what("damage"), self.damage, simulated.damage);
        found.compare(&what("hits"), self.hits, simulated.hits);
        found.compare(&what("total"), self.total, simulated.total);
        found.compare(&what("status cards"), self.status_cards, simulated.status_cards);
        found.compare(&what("to buff"), self.buff, simulated.buff);
        found.compare(&what("to debuff"), self.debuff, simulated.debuff);
        found.compare(&what("to block"), self.block, simulated.block);
        found.0
    }
}

#[derive(Default)]
pub struct Differences(pub Vec<String>);

impl Differences {
    pub fn compare<T: PartialEq + Display>(&mut self, what: &str, real: Option<T>, sim: Option<T>) {
        if let (Some(real), Some(sim)) = (real, sim)
            && real != sim
        {
            self.0.push(format!("{what}: recorded {real}, simulated {sim}"));
        }
    }

    /// An absent entry is 0.
    pub fn compare_maps(&mut self, prefix: &str, real: &Powers, sim: &Powers) {
        for key in real.keys().chain(sim.keys()).collect::<BTreeSet<_>>() {
            let [real, sim] = [real, sim].map(|map| map.get(key).or(Some(&0)));
            self.compare(&format!("{prefix} {key}"), real, sim);
        }
    }

    fn compare_bodies(&mut self, name: &str, real: &Body, sim: &Body) {
        self.compare(name, real.id.as_ref(), sim.id.as_ref());
        self.compare(&format!("{name} hp"), real.hp, sim.hp);
        self.compare(&format!("{name} max hp"), real.max_hp, sim.max_hp);
        self.compare(&format!("{name} block"), real.block, sim.block);
        if let (Some(real), Some(sim)) = (&real.powers, &sim.powers) {
            self.compare_maps(name, real, sim);
        }
    }
}

pub fn powers<'a>(named: impl IntoIterator<Item = (&'a str, i32)>) -> Powers {
    let held = named.into_iter().filter(|&(_, amount)| amount != 0);
    held.filter_map(|(name, amount)| Some((names::power(name)?, amount))).collect()
}

fn all_powers(fields: &[(&'static str, i32)], others: &[Power]) -> Option<Powers> {
    let others = others.iter().map(|power| (&*power.id, power.amount));
    Some(powers(others.chain(fields.iter().copied())))
}

fn player_body(player: &Player) -> Body {
    let fields = [
        ("STRENGTH", player.strength),
        ("DEXTERITY", player.dexterity),
        ("VULNERABLE", player.vulnerable),
        ("WEAK", player.weak),
        ("FRAIL", player.frail),
        ("INTANGIBLE", player.intangible),
        ("THORNS", player.thorns),
    ];
    Body {
        hp: Some(player.hp),
        max_hp: Some(player.max_hp),
        block: Some(player.block),
        powers: all_powers(&fields, &player.powers),
        ..Body::default()
    }
}

fn enemy_body(enemy: &Enemy, outlook: &Outlook) -> Body {
    let fields = [
        ("VULNERABLE", enemy.vulnerable),
        ("WEAK", enemy.weak),
        ("POISON", enemy.poison),
        ("STRENGTH", enemy.strength),
        ("ARTIFACT", enemy.artifact),
        ("INTANGIBLE", enemy.intangible),
        ("THORNS", enemy.thorns),
        ("RITUAL", enemy.ritual),
    ];
    let hits = if enemy.intends_attack { enemy.intent_hits } else { 0 };
    let damage = enemy.intent_damage.saturating_mul(hits);
    Body {
        id: Some(enemy.id.to_string()),
        hp: Some(enemy.hp),
        max_hp: Some(enemy.max_hp),
        block: Some(enemy.block),
        powers: all_powers(&fields, &enemy.powers),
        intent: Intent {
            damage: Some(enemy.intent_damage),
            hits: Some(hits),
            total: Some(if hits > 0 { damage } else { outlook.status_cards }),
            status_cards: Some(outlook.status_cards),
            buff: Some(enemy.intends_buff),
            debuff: Some(enemy.intends_debuff),
            block: Some(enemy.intends_block),
        },
    }
}
