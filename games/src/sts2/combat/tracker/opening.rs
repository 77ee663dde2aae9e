//! Building a fight from one public state, with nothing known of its past.

use super::shown::{Obstacle, Shown};
use crate::sts2::combat::card::Card;
use crate::sts2::combat::creature::Slot;
use crate::sts2::combat::piles::Zone;
use crate::sts2::combat::turn::HAND_DRAW;
use crate::sts2::combat::{Combat, SLOTS, potion_slots};
use crate::sts2::protocol::Setup;
use crate::sts2::rules::batch::Pile;
use crate::sts2::rules::effect::Effect;
use crate::sts2::rules::encounter::EncounterDef;
use crate::sts2::rules::relic::When;
use crate::sts2::tables::{CardId, EncounterId, MonsterId, PowerId, RelicId};

/// The ascensions at which monsters' numbers differ.
pub(super) const LEVELS: [u8; 3] = [0, 8, 9];
/// For a game that says nothing at all of its piles.
const GUESSED_DRAW_PILE: usize = 10;
/// Monsters' moves are followed for this many turns, to guess which is due.
const MAX_TURNS_FOLLOWED: i32 = 40;

impl Combat {
    /// `deal` is the fight that the game was asked for, which it may have ignored. Also returns the
    /// monsters whose intents are not those of the tables.
    pub(super) fn first_seen(
        shown: &Shown,
        deal: Option<&Setup>,
    ) -> Result<(Self, Vec<MonsterId>), Obstacle> {
        let deal = deal.filter(|deal| is_dealt(deal, shown));
        let levels = deal.map(|deal| deal.ascension).into_iter().chain(LEVELS);
        let built = levels.map(|level| {
            let mut combat = Self::laid_out(shown, deal, level);
            let faults = combat.correct_intents(shown, false);
            (combat, faults)
        });
        let best = built.min_by_key(|(combat, faults)| faults.count() + combat.odd_hp_count());
        let (combat, faults) = best.expect("there are levels");
        match faults.unmatched {
            Some(monster) => Err(Obstacle::Intent(monster.name())),
            None => Ok((combat, faults.unexpected.to_vec())),
        }
    }

    /// How many enemies have a max HP that this ascension never rolls.
    pub(super) fn odd_hp_count(&self) -> usize {
        let is_odd = |&slot: &Slot| {
            let (low, high) = self.enemy(slot).id.def().hp_range(self.ascension);
            !(low..=high).contains(&self.enemy(slot).body.max_hp)
        };
        self.living().filter(is_odd).count()
    }

    fn laid_out(shown: &Shown, deal: Option<&Setup>, ascension: u8) -> Self {
        let encounter = likeliest_encounter(shown);
        let mut combat = Self { ascension, tier: encounter.tier, ..Self::empty(0) };
        let leads = encounter.line_up.may_have(shown.enemies[0].id);
        let first = if leads { encounter.first_slot } else { 0 };
        for (slot, real) in (first.min((SLOTS - shown.enemies.len()) as Slot)..).zip(&shown.enemies)
        {
            combat.spawn(real.id, slot);
        }
        let before = combat.clone();
        combat.correct_player(shown, &before);
        combat.correct_enemies(shown, &before);
        combat.correct_relics(shown);
        for card in deal.iter().flat_map(|deal| &deal.deck).filter_map(|name| Card::parse(name)) {
            combat.piles.create(card, Zone::Draw);
        }
        combat.correct_cards(shown);
        if deal.is_none() && !shown.lists_piles() && shown.state.draw_size.is_none() {
            combat.resize(Zone::Draw, GUESSED_DRAW_PILE);
        }
        let zones = [Zone::Draw, Zone::Hand, Zone::Discard, Zone::Exhaust, Zone::Gone];
        combat.piles.deck_size =
            zones.iter().map(|&zone| combat.piles.zone(zone).len() as u8).sum();
        combat.potion_slots = potion_slots(ascension).max(combat.potions.len() as u8);
        combat.guess_the_past(deal.is_some());
        combat.correct_marks(shown);
        combat
    }

    /// Where in doubt, it counts on nothing that may have been used up.
    fn guess_the_past(&mut self, is_dealt: bool) {
        let is_fresh = self.turn == 1 && self.plays() == 0;
        let held =
            self.piles.zone(Zone::Hand).iter().filter(|&&card| self.piles[card].id != CardId::SHIV);
        self.drawn = held.count() as i32 + self.plays() + HAND_DRAW * (self.turn - 1);
        for index in 0..self.relics.len() {
            let relic = &mut self.relics[index];
            let def = relic.id.def();
            let acts_once = matches!(def.when, When::Once) || def.effects.is_empty();
            // A Lizard Tail stays on show after it has been used, in any earlier fight.
            relic.spent = acts_once && !is_fresh || relic.id == RelicId::LIZARD_TAIL && !is_dealt;
            match def.effects {
                [Effect::MarkBasics(traits)] => self.mark_basics(*traits),
                [Effect::Create(batch, _)] if batch.pile == Pile::Hand => {
                    self.drawn = (self.drawn - 1).max(0)
                }
                _ => {}
            }
        }
        self.note_potions_on_buckle();
        for slot in 0..SLOTS as Slot {
            for _ in 1..self.turn.min(MAX_TURNS_FOLLOWED) {
                self.enemy_mut(slot).moved = true;
                self.advance_move(slot);
                self.enemy_mut(slot).body.lost = 0;
            }
            let enemy = self.enemy_mut(slot);
            enemy.startled = enemy.body.has(PowerId::SKITTISH) && enemy.body.block > 0;
        }
    }
}

fn likeliest_encounter(shown: &Shown) -> &'static EncounterDef {
    let members = |encounter: &&EncounterDef| {
        shown.enemies.iter().filter(|real| encounter.line_up.may_have(real.id)).count()
    };
    EncounterId::ALL.iter().map(|id| id.def()).max_by_key(members).expect("there are encounters")
}

/// Whether this can be the start of that fight.
fn is_dealt(deal: &Setup, shown: &Shown) -> bool {
    let Some(encounter) = EncounterId::parse(&deal.encounter) else { return false };
    let mut deck: Vec<_> = deal.deck.iter().filter_map(|name| Card::parse(name)).collect();
    let seen = shown.hand.iter().chain(shown.piles.iter().flat_map(|pile| &pile.cards));
    let is_foreign = |card: &&Card| {
        let place = deck.iter().position(|own| own.id == card.id);
        place.map(|at| deck.swap_remove(at)).is_none() && card.id != CardId::SHIV
    };
    // A relic may have added one random card.
    shown.state.turn <= 1
        && shown.state.player.max_hp == deal.max_hp
        && shown.enemies.iter().any(|real| encounter.def().line_up.may_have(real.id))
        && seen.filter(is_foreign).count() <= 1
}
