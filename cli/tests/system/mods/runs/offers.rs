//! The pages that offer things: shops, events and cards.

use deckhand_actor::source::mods::Format::{Agent, Cli, Mcp, Tcp};
use deckhand_games::sts2::lookup::name_of_id;
use deckhand_games::sts2::marks::MarkedId;
use deckhand_games::sts2::run::{OptionKind, RunOption, Screen, ScreenKind};
use serde_json::{Value, json};

use super::game::Press;
use super::page::Page;
use super::player::{self, relic_name};
use crate::mods::render::{merge, name};

/// The game's titles, where they are unlike their keys. A key is matched by its start.
const TITLES: [(&str, &str, &str); 14] = [
    ("COLOSSAL_FLOWER", "EXTRACT", "Extract Nectar"),
    ("COLOSSAL_FLOWER", "POLLINOUS", "Enter the Center"),
    ("COLOSSAL_FLOWER", "REACH", "Reach Deeper"),
    ("LOST_WISP", "CLAIM", "Capture the Wisp"),
    ("RANWID_THE_ELDER", "GOLD", "Give 100 Gold"),
    ("SAPPHIRE_SEED", "EAT", "Consume"),
    ("SLIPPERY_BRIDGE", "HOLD", "Hold On"),
    ("TABLET_OF_TRUTH", "DECIPHER_1", "Decipher"),
    ("TABLET_OF_TRUTH", "DECIPHER", "Keep Deciphering"),
    ("THIS_OR_THAT", "ORNATE", "That"),
    ("THIS_OR_THAT", "PLAIN", "This"),
    ("TINKER_TIME", "ATTACK", "Weapon"),
    ("TINKER_TIME", "POWER", "Gadget"),
    ("TINKER_TIME", "SKILL", "Protector"),
];

impl Page<'_> {
    pub fn shop(&mut self, screen: &Screen) {
        let (format, is_open) = (self.game.format, self.game.is_flipped);
        let choose = |option: &RunOption| Press::Choose(option.clone());
        let leave = choose(screen.options.last().unwrap());
        let (mut body, mut items) = (json!({"is_open": is_open}), Vec::new());
        match format {
            Agent if is_open => self.button("close_shop_inventory", json!({}), Press::Flip),
            Agent => {
                self.button("open_shop_inventory", json!({}), Press::Flip);
                self.button("proceed", json!({}), leave);
                return self.show(["SHOP"; 4], body);
            }
            Cli => self.button("leave_room", json!({}), leave),
            Tcp => items.push((json!({"id": "leave_shop", "action": "leave_shop"}), Some(leave))),
            Mcp => self.button("proceed", json!({}), leave),
        }
        let kinds = [
            ("card", OptionKind::TakeCard),
            ("relic", OptionKind::TakeRelic),
            ("potion", OptionKind::TakePotion),
        ];
        for (kind, of) in kinds {
            let (key, verb) = (format!("{kind}_id"), format!("buy_{kind}"));
            let mut shelf =
                vec![json!({"category": kind, "is_stocked": false, "price": 0, "cost": 0})];
            items.extend((format == Mcp).then(|| (shelf[0].clone(), None)));
            for option in screen.options.iter().filter(|option| option.kind == of) {
                let (full, price) = (option.id.as_deref().unwrap(), option.price);
                let (marked, title) = (MarkedId::read(full), relic_name(full));
                let entry = match format {
                    Agent => {
                        json!({&key: marked.id, "upgraded": marked.is_upgraded, "price": price})
                    }
                    Cli => json!({"name": title, "cost": price, "card_cost": 1}),
                    Tcp => json!({"id": verb, "action": verb, "label": marked.id, "price": price}),
                    Mcp => {
                        json!({"category": kind, &key: marked.id, format!("{kind}_name"): title, "price": price})
                    }
                };
                let index =
                    if format == Cli { format!("{kind}_index") } else { "option_index".into() };
                if matches!(format, Agent | Cli) {
                    self.button(&verb, json!({index: shelf.len()}), choose(option));
                    shelf.push(entry);
                } else {
                    items.push((entry, Some(choose(option))));
                }
            }
            if matches!(format, Agent | Cli) {
                body[format!("{kind}s")] = shelf.into();
            }
        }
        for option in &screen.options {
            let price = option.price;
            match (format, option.kind) {
                (Agent, OptionKind::BuyRemoval) => {
                    body["card_removal"] = json!({"price": price, "available": true});
                    self.button("remove_card_at_shop", json!({}), choose(option));
                }
                (Cli, OptionKind::BuyRemoval) => {
                    body["card_removal_cost"] = price.into();
                    self.button("remove_card", json!({}), choose(option));
                }
                (_, OptionKind::BuyRemoval) => {
                    let (key, kind) = if format == Tcp {
                        ("action", "remove_card")
                    } else {
                        ("category", "card_removal")
                    };
                    items.push((json!({key: kind, "price": price}), Some(choose(option))));
                }
                (Agent | Mcp, _)
                    if option.kind == OptionKind::DiscardPotion
                        || option.id.as_deref() == Some("THROW") =>
                {
                    let slot = screen.run.potions.iter().position(|id| id == "FOUL_POTION");
                    let key = if format == Agent { "option_index" } else { "slot" };
                    self.button("use_potion", json!({key: slot}), choose(option));
                }
                _ => {}
            }
        }
        body[if format == Tcp { "options" } else { "items" }] =
            self.list(["", "", "choose", "shop_purchase"], items);
        match (format, screen.kind) {
            (Mcp, ScreenKind::Event) => self.show(["fake_merchant"; 4], json!({"shop": body})),
            _ => self.show(["SHOP", "shop", "shop", "shop"], body),
        }
    }

    pub fn event(&mut self, screen: &Screen) {
        let (format, event) = (self.game.format, screen.subject.as_deref().unwrap());
        if (format, screen.kind, self.game.is_flipped) == (Mcp, ScreenKind::Ancient, false) {
            self.button("advance_dialogue", json!({}), Press::Flip);
            return self.show(["event"; 4], json!({"event_id": event, "in_dialogue": true}));
        }
        let mut options = screen.options.clone();
        let mut entries = Vec::new();
        if event == "THE_FUTURE_OF_POTIONS" {
            let potions = screen.run.potions.iter().take(3).cloned();
            options = potions.map(|id| RunOption::named(OptionKind::DiscardPotion, id)).collect();
        } else {
            let locked = json!({"title": "Locked", "is_locked": true});
            entries.extend((format != Tcp).then_some((locked, None)));
            let lethal = json!({"title": "Jump", "description": "Lose [red]999[/red] HP."});
            let marked = json!({"title": "Jump", "will_kill_player": true});
            entries.push((if format == Agent { marked } else { lethal }, None));
        }
        for (place, option) in options.into_iter().enumerate() {
            let (key, title, description) = wording(event, place, &option);
            let mut entry = json!({"title": title, "description": description});
            if matches!(format, Agent | Cli) {
                entry["text_key"] = format!("{event}.pages.INITIAL.options.{key}").into();
            }
            // The page's own words change with its costs.
            entry["hp_now"] = screen.run.hp.into();
            entries.push((entry, Some(Press::Choose(option))));
        }
        self.event_page(event, entries);
    }

    pub fn event_page(&mut self, event: &str, mut entries: Vec<(Value, Option<Press>)>) {
        let format = self.game.format;
        for (entry, _) in entries.iter_mut().filter(|_| format == Tcp) {
            entry["label"] = entry.as_object_mut().unwrap().remove("title").unwrap();
            entry["event_id"] = event.into();
        }
        let list = self.list(
            ["choose_event_option", "choose_option", "choose", "choose_event_option"],
            entries,
        );
        let body = match format {
            Agent | Mcp => json!({"event_id": event, "options": list}),
            Cli => json!({"event_name": "Not its id", "options": list}),
            Tcp => json!({"options": list}),
        };
        self.show(["EVENT", "event_choice", "event", "event"], body);
    }

    pub fn bundles(&mut self, screen: &Screen) {
        let (format, mut bundles) = (self.game.format, Vec::new());
        let (verb, key) = [
            ("choose_bundle", "option_index"),
            ("select_bundle", "bundle_index"),
            ("choose", "index"),
            ("select_bundle", "index"),
        ][format as usize];
        for (index, option) in screen.options.iter().enumerate() {
            self.button(verb, json!({key: index}), Press::Choose(option.clone()));
            bundles.push(json!({"index": index, "cards": player::cards(format, &option.cards)}));
        }
        self.show(
            ["BUNDLE_SELECTION", "bundle_select", "card_bundle", "bundle_select"],
            json!({"bundles": bundles}),
        );
    }

    pub fn card_reward(&mut self, screen: &Screen) {
        let (format, mut cards) = (self.game.format, Vec::new());
        let (verb, key, skip) = match format {
            Agent => ("choose_reward_card", "option_index", "skip_reward_cards"),
            Cli | Mcp => ("select_card_reward", "card_index", "skip_card_reward"),
            Tcp => ("choose", "index", "skip"),
        };
        for (at, option) in
            screen.options.iter().filter(|it| it.kind == OptionKind::TakeCard).enumerate()
        {
            self.button(verb, json!({key: at}), Press::Choose(option.clone()));
            // sts2-cli does not say here that a card is upgraded.
            let id = option.id.as_deref().unwrap();
            cards.push(player::card(
                format,
                at,
                if format == Cli { id.trim_end_matches('+') } else { id },
            ));
        }
        self.button(skip, json!({}), Press::Choose(RunOption::new(OptionKind::Skip)));
        let body = match format {
            Agent => json!({"pending_card_choice": true, "card_options": cards}),
            _ => json!({"cards": cards, "can_skip": true}),
        };
        self.show(["REWARD", "card_reward", "card_reward", "card_reward"], body);
    }

    /// sts2-cli and the TCP bridge take all the picks at once, which is not a button.
    pub fn grid(&mut self, screen: &Screen) {
        let (format, picked, (options, count)) =
            (self.game.format, self.game.picked.len(), self.game.grid(screen));
        let ids: Vec<_> = options.iter().map(|option| option.id.clone().unwrap()).collect();
        let is_optional = screen.options.last().unwrap().kind == OptionKind::Skip;
        let (kind, mcp_kind, purpose) = match options[0].kind {
            OptionKind::RemoveCard => ("deck_card_select", "select", " to Remove"),
            OptionKind::UpgradeCard => ("deck_upgrade_select", "upgrade", " to Upgrade"),
            OptionKind::TransformCard => ("deck_transform_select", "transform", " to Transform"),
            OptionKind::EnchantCard => {
                ("deck_enchant_select", "NDeckEnchantSelectScreen", " to Enchant")
            }
            _ => ("deck_card_select", "simple_select", ""),
        };
        let prompt = format!(
            "Choose {}{purpose}.",
            if count == 1 { "a card".into() } else { format!("{count} cards") }
        );
        let can_confirm = is_optional || (format == Mcp && picked == count);
        let (verb, key) = if format == Agent {
            ("select_deck_card", "option_index")
        } else {
            ("select_card", "index")
        };
        (0..ids.len()).for_each(|at| self.button(verb, json!({key: at}), Press::Toggle(at)));
        if can_confirm {
            self.button(
                ["confirm_selection", "skip_select", "skip", "confirm_selection"][format as usize],
                json!({}),
                Press::Confirm,
            );
        }
        let body = match format {
            Agent => json!({"kind": kind, "prompt": prompt, "min_select": 0, "max_select": 0}),
            Mcp => {
                json!({"screen_type": mcp_kind, "prompt": prompt, "can_confirm": can_confirm, "preview_showing": picked == count})
            }
            Cli | Tcp => {
                json!({"min_select": if is_optional { 0 } else { count }, "max_select": count})
            }
        };
        let body = merge(body, json!({"cards": player::cards(format, &ids)}));
        self.show(["CARD_SELECTION", "card_select", "card_select", "card_select"], body);
    }
}

/// An option's key, title and description.
fn wording(event: &str, place: usize, option: &RunOption) -> (String, String, String) {
    let (id, item) = (option.id.as_deref().unwrap(), option.item.as_deref());
    let unlike = TITLES.iter().find(|(own, key, _)| *own == event && id.starts_with(key));
    let (key, title) = match (event, unlike, item) {
        (_, Some((.., title)), _) => (id, (*title).to_owned()),
        ("RELIC_TRADER", _, Some(old)) => {
            let key = ["TOP", "MIDDLE", "BOTTOM"][place];
            let trade = format!("Trade [gold]{}[/gold] for [gold]{}[/gold].", name(old), name(id));
            return (key.into(), format!("Take the {} One", name(key)), trade);
        }
        ("THE_FUTURE_OF_POTIONS", ..) => ("POTION", "Insert Common Potion".into()),
        ("RANWID_THE_ELDER", _, Some(item)) => (id, format!("Give {}", name(item))),
        ("DOLL_ROOM", ..) if option.kind == OptionKind::TakeRelic => ("TAKE", name(id)),
        _ => (id, name_of_id(id)),
    };
    let price =
        (option.price > 0).then(|| format!("Pay [red]{}[/red] [gold]Gold[/gold]. ", option.price));
    let card = option.cards.first().map(|card| format!("It takes [red]{}[/red].", name(card)));
    (key.into(), title, price.into_iter().chain(card).collect())
}
