//! Whether the relics, cards and prices of a recorded floor are ones that the rules allow.

use super::super::bags::Source;
use super::super::odds::upgrade_chance;
use super::super::offers::may_offer;
use super::super::rules::offer::{Odds, Offer};
use super::super::rules::relic::Tier;
use super::super::shop::{SHELVES, Shelf, Ware, removal_price};
use super::recorded_floors::{Replay, field};
use super::*;
use crate::sts2::rules::card::Rarity;
use crate::sts2::tables::{CardId, PotionId};

impl Replay {
    /// Other characters' own relics are passed over.
    pub fn judge_relics(&mut self, room: RoomKind, floor: &Value) -> Verdict {
        let source = match room {
            RoomKind::Shop => Source::Shop,
            RoomKind::Treasure => Source::Chest,
            RoomKind::Elite => Source::Reward,
            _ => return Ok(()),
        };
        let ids = field(&floor["relic_choices"], "choice");
        let tiers = ids.iter().filter_map(|id| Some(RunRelicId::parse(id)?.def().tier));
        let of_shop_tier = tiers.filter(|&tier| tier == Tier::Shop).count();
        let expected = if room == RoomKind::Shop { (3, 1) } else { (1, 0) };
        ensure((ids.len(), of_shop_tier) == expected, "relic")?;
        for id in ids {
            let Some(relic) = RunRelicId::parse(id) else {
                ensure(!self.is_silent, "relic")?;
                continue;
            };
            let is_gone = match source {
                Source::Chest => self.run.hero.holds(relic),
                _ => self.shown.contains(&relic),
            };
            let is_drawn = relic.def().tier != Tier::Special && !is_gone;
            ensure(is_drawn && source.may_give(relic, self.run.floor() + 1), "relic")?;
            self.shown.push(relic);
        }
        Ok(())
    }

    /// Follows the running odds of potions and of the Silent's cards.
    pub fn judge_cards(&mut self, room: RoomKind, floor: &Value) -> Verdict {
        let odds = match room {
            _ if floor["card_choices"].is_null() => return Ok(()),
            RoomKind::Monster => Odds::Monster,
            RoomKind::Elite => Odds::Elite,
            RoomKind::Boss => Odds::Boss,
            _ => return Ok(()),
        };
        let run = &mut self.run;
        run.potion_odds.note(!floor["potion_choices"].is_null());
        for choice in list(&floor["card_choices"]).iter().filter(|_| self.is_silent) {
            let id = CardId::parse(text(&choice["card"]["id"])).ok_or("card")?;
            ensure(may_offer(&Offer::of_fight(odds), false, id), "card")?;
            let is_rare = rarity_then(id) == Rarity::Rare;
            let can_upgrade = !is_rare && upgrade_chance(run.act(), run.ascension) > 0;
            ensure(can_upgrade || choice["card"]["current_upgrade_level"].is_null(), "upgrade")?;
            ensure(is_rare || odds != Odds::Boss, "rarity")?;
            ensure(!is_rare || run.rarity_odds.chances(odds).0 > 0, "rarity")?;
            run.rarity_odds.note(rarity_then(id));
        }
        Ok(())
    }

    pub fn judge_odds(&self, at_end: &Value) -> Verdict {
        let saved = |key: &str| (at_end[key].as_f64().unwrap() * 1e4).round() as i32;
        ensure(saved("potion_chance") == self.run.potion_odds.0, "potion chance")?;
        ensure(!self.is_silent || saved("rarity_offset") == self.run.rarity_odds.offset, "offset")
    }

    /// The stock fills the shelves, and what was spent is what the purchases could cost.
    pub fn judge_shop(&mut self, floor: &Value) -> Verdict {
        let unsold = list(&floor["card_choices"]).iter().map(|choice| text(&choice["card"]["id"]));
        let bought = field(&floor["cards_gained"], "id");
        ensure(
            unsold.len() + bought.len() == 7 && list(&floor["potion_choices"]).len() == 3,
            "stock",
        )?;
        for (id, shelf) in unsold.zip(SHELVES).filter(|_| self.is_silent && bought.is_empty()) {
            let (Some(id), Shelf::Card(offer)) = (CardId::parse(id), shelf) else {
                return Err("stock");
            };
            let is_of_rarity = [Odds::Shop, Odds::Always(id.def().rarity)].contains(&offer.odds);
            ensure(may_offer(&offer, false, id) && is_of_rarity, "stock")?;
        }
        let ids = |key: &str| list(&floor[key]).iter().map(text);
        let wares = (bought.iter().map(|id| CardId::parse(id).map(Ware::Card)))
            .chain(ids("bought_relics").map(|id| RunRelicId::parse(id).map(Ware::Relic)))
            .chain(ids("bought_potions").map(|id| PotionId::parse(id).map(Ware::Potion)));
        let (mut least, mut most) = (0, 0);
        for ware in wares {
            // Another character's card or potion costs from a Common on sale to a dear Rare.
            let range = |ware: Ware| {
                let slack = ware.base_price() * ware.spread() / 100 + 1;
                (ware.base_price() - slack, ware.base_price() + slack)
            };
            let (low, high) = ware.map_or((23, 158), range);
            (least, most) = (least + low, most + high);
        }
        let mut spent = number(&floor["gold_spent"]);
        if !floor["cards_removed"].is_null() {
            spent -= removal_price(self.run.removals, self.run.ascension);
            self.run.removals += 1;
        }
        ensure((least..=most).contains(&spent), "price")
    }
}

/// In v0.107.1, the version of the recordings.
fn rarity_then(id: CardId) -> Rarity {
    match id {
        CardId::ACCELERANT | CardId::ECHOING_SLASH => Rarity::Rare,
        CardId::OUTBREAK | CardId::WELL_LAID_PLANS => Rarity::Uncommon,
        _ => id.def().rarity,
    }
}
