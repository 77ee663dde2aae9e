//! One copy of a card, and how an id spells it.

use std::borrow::Cow::{Borrowed, Owned};
use std::sync::LazyLock;

use crate::sts2::marks::MarkedId;
use crate::sts2::rules::card::{CardDef, Kind, Traits};
use crate::sts2::rules::enchantment::{AfterUse, EnchantmentDef};
use crate::sts2::state::Id;
use crate::sts2::tables::{CardId, EnchantmentId};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::sts2) struct Card {
    pub id: CardId,
    pub upgraded: bool,
    /// Energy off its cost for the rest of the fight. Negative if it costs more.
    pub discount: i8,
    /// Replaces its cost until it is played or the turn ends. Negative for none.
    pub turn_cost: i8,
    /// Traits gained for the rest of the fight.
    pub lasting: Traits,
    pub this_turn: Traits,
    pub enchantment: Option<EnchantmentId>,
    /// The enchantment's.
    pub level: u8,
    /// Damage for each hit, gained in this fight.
    pub bonus: u8,
    /// More resolutions for each play, gained in this fight.
    pub replays: u8,
}

impl Card {
    pub const FILLER: Self = Self::plain(CardId::ALL[0]);

    pub const fn new(id: CardId, upgraded: bool) -> Self {
        Self { upgraded, ..Self::plain(id) }
    }

    /// With no upgrade.
    pub const fn plain(id: CardId) -> Self {
        Self {
            id,
            upgraded: false,
            discount: 0,
            turn_cost: -1,
            lasting: Traits::NONE,
            this_turn: Traits::NONE,
            enchantment: None,
            level: 0,
            bonus: 0,
            replays: 0,
        }
    }

    pub fn enchanted(self, enchantment: EnchantmentId, level: Option<u8>) -> Self {
        let def = enchantment.def();
        let (level, lasting) = (level.unwrap_or(def.level), self.lasting.with(def.traits));
        Self { enchantment: Some(enchantment), level, lasting, ..self }
    }

    /// Reads a [`MarkedId`] whose card, upgrade and enchantment all exist.
    pub fn parse(name: &str) -> Option<Self> {
        if let Some(id) = CardId::parse(name) {
            return Some(Self::plain(id));
        }
        let marked = MarkedId::read(name);
        let mut card = Self::new(CardId::parse(marked.id)?, marked.is_upgraded);
        if let Some(enchantment) = marked.enchantment {
            card = card.enchanted(EnchantmentId::parse(enchantment)?, marked.level);
        }
        if marked.is_bound {
            card.mark_this_turn(Traits::BOUND);
        }
        (!card.upgraded || card.def().kind != Kind::Junk).then_some(card)
    }

    /// The inverse of [`Self::parse`].
    pub fn name(self) -> Id {
        static UPGRADES: LazyLock<Vec<String>> =
            LazyLock::new(|| CardId::ALL.iter().map(|id| format!("{}+", id.name())).collect());
        let (enchantment, is_bound) = (self.shown_enchantment(), self.this_turn.has(Traits::BOUND));
        if enchantment.is_none() && !is_bound {
            let id = self.id;
            return Borrowed(if self.upgraded { &UPGRADES[id as usize] } else { id.name() });
        }
        let marked = MarkedId {
            id: self.id.name(),
            enchantment: enchantment.map(EnchantmentId::name),
            level: enchantment.filter(|id| id.def().level != self.level).map(|_| self.level),
            is_bound,
            is_upgraded: self.upgraded,
        };
        Owned(marked.to_string())
    }

    /// Protocol 1 calls an inky Shiv `SHIV`, and programs rely on that.
    pub fn shown_enchantment(self) -> Option<EnchantmentId> {
        self.enchantment.filter(|&id| (self.id, id) != (CardId::SHIV, EnchantmentId::INKY))
    }

    /// Whether the two are the same as printed.
    pub fn is_like(self, other: Self) -> bool {
        (self.id, self.upgraded) == (other.id, other.upgraded)
    }

    /// Whether the two look the same in a hand. Master Planner makes some copies Sly for good.
    pub fn looks_like(self, other: Self) -> bool {
        self.is_like(other)
            && self.is(Traits::SLY) == other.is(Traits::SLY)
            && self.shown_enchantment() == other.shown_enchantment()
    }

    /// Sorts cards by what a player sees of them.
    pub fn sort_key(self) -> impl Ord {
        (self.id as u8, self.upgraded, self.enchantment.map(|id| id as u8), self.level)
    }

    /// A copy made during the fight, which no affliction or errand follows.
    pub fn duplicate(self) -> Self {
        let left_behind = Traits::RETURNING.with(Traits::DUPLICATE).with(Traits::DAMPENED);
        Self {
            lasting: self.lasting.without(left_behind),
            this_turn: self.this_turn.without(Traits::BOUND),
            ..self
        }
    }

    pub fn def(&self) -> &'static CardDef {
        self.id.def()
    }

    pub fn enchantment_def(&self) -> Option<&'static EnchantmentDef> {
        self.enchantment.map(EnchantmentId::def)
    }

    pub fn is(&self, traits: Traits) -> bool {
        let printed = self.def().traits[usize::from(self.upgraded)];
        printed.with(self.lasting).with(self.this_turn).has(traits)
    }

    pub fn exhausts(&self) -> bool {
        self.is(Traits::EXHAUST) && self.enchantment != Some(EnchantmentId::SOULS_POWER)
    }

    pub fn is_upgradable(&self) -> bool {
        !self.upgraded && self.def().kind != Kind::Junk
    }

    pub fn upgrade(&mut self) {
        self.upgraded |= self.is_upgradable();
    }

    /// Whether it has a number for a cost.
    pub fn has_cost(&self) -> bool {
        !self.is(Traits::X_COST) && !self.is(Traits::UNPLAYABLE)
    }

    /// A cost set for the turn overrides being free for the fight.
    #[inline]
    pub fn is_free(&self) -> bool {
        self.this_turn.has(Traits::FREE) || self.lasting.has(Traits::FREE) && self.turn_cost < 0
    }

    /// Before any change in this fight.
    pub fn base_cost(&self) -> i32 {
        match self.enchantment {
            Some(EnchantmentId::TEZCATARAS_EMBER) => 0,
            _ => self.def().cost[usize::from(self.upgraded)].into(),
        }
    }

    /// Before powers and relics. It may be negative.
    #[inline]
    pub fn own_cost(&self) -> i32 {
        let cost = match self.turn_cost {
            ..0 => self.base_cost() - i32::from(self.discount),
            cost => cost.into(),
        };
        let slumbers = self.enchantment == Some(EnchantmentId::SLUMBERING_ESSENCE);
        if slumbers { cost - i32::from(self.level) } else { cost }
    }

    pub fn set_cost_for_fight(&mut self, cost: i8) {
        self.end_turn_cost();
        self.lasting = self.lasting.without(Traits::FREE);
        self.discount = self.base_cost() as i8 - cost;
    }

    pub fn set_cost_for_turn(&mut self, cost: i8) {
        self.end_turn_cost();
        self.turn_cost = cost;
    }

    pub fn end_turn_cost(&mut self) {
        (self.turn_cost, self.this_turn) = (-1, self.this_turn.without(Traits::FREE));
    }

    /// Follows each resolution of the card.
    pub fn wear_enchantment(&mut self) {
        match self.enchantment_def().map(|def| def.after_use) {
            None | Some(AfterUse::Nothing) => {}
            Some(AfterUse::Spent) => self.level = 0,
            Some(AfterUse::Grows) => self.level = self.level.saturating_add(1),
            Some(AfterUse::Sharpens) => self.bonus = self.bonus.saturating_add(self.level),
        }
    }

    pub fn mark(&mut self, traits: Traits) {
        self.lasting = self.lasting.with(traits);
    }

    pub fn mark_this_turn(&mut self, traits: Traits) {
        self.this_turn = self.this_turn.with(traits);
    }
}
