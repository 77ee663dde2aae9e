//! A world's state, as each mod would put it.

use deckhand_actor::source::mods::Format;
use deckhand_games::sts2::lookup::{self, PotionAim};
use deckhand_games::sts2::marks::MarkedId;
use deckhand_games::sts2::protocol::{Action, Purpose, Request};
use deckhand_games::sts2::state::{Card, Enemy, Id, Player, Power, State};
use serde_json::{Value, json};

use super::world::{REWARD, Scene, World};

/// Without marks or an upgrade.
fn bare(id: &str) -> &str {
    MarkedId::read(id).id
}

/// `LEG_SWEEP` gives `Leg Sweep`.
pub fn name(id: &str) -> String {
    if let Some(plain) = id.strip_suffix('+') {
        return name(plain) + "+";
    }
    match bare(id) {
        "TEST_SUBJECT" => return "Test Subject #C54".into(),
        "CLARITY" => return "Clarity Extract".into(),
        id if id.starts_with("DECIMILLIPEDE") => return "Decimillipede".into(),
        _ => {}
    }
    let words = bare(id).trim_end_matches("_SILENT").split('_').filter(|word| *word != "RUBY");
    words.map(|word| word[..1].to_owned() + &word[1..].to_lowercase()).collect::<Vec<_>>().join(" ")
}

fn powers(format: Format, own: &[(&str, i32)], others: &[Power]) -> Value {
    let all = own.iter().copied().chain(others.iter().map(|power| (&*power.id, power.amount)));
    let entry = |(id, amount): (&str, i32)| match format {
        Format::Agent => json!({"power_id": format!("{id}_POWER"), "amount": amount}),
        // Its text table lacks these.
        Format::Cli if ["PIERCING_WAIL", "ANTICIPATE", "HELICAL_DART"].contains(&id) => {
            json!({"name": format!("{id}_POWER.title"), "amount": amount})
        }
        Format::Cli if id == "CLARITY" => json!({"name": "Clarity", "amount": amount}),
        Format::Cli => json!({"name": name(id), "amount": amount}),
        _ => json!({"id": format!("{id}_POWER"), "amount": amount}),
    };
    all.filter(|&(_, amount)| amount != 0).map(entry).collect()
}

fn player_powers(format: Format, p: &Player) -> Value {
    let own = [
        ("STRENGTH", p.strength),
        ("DEXTERITY", p.dexterity),
        ("VULNERABLE", p.vulnerable),
        ("WEAK", p.weak),
        ("FRAIL", p.frail),
        ("INTANGIBLE", p.intangible),
        ("THORNS", p.thorns),
    ];
    powers(format, &own, &p.powers)
}

pub fn card(
    format: Format,
    index: usize,
    c: &Card,
    playable: bool,
    aimed: bool,
    targets: &[i64],
) -> Value {
    let kind =
        [(c.is_attack, "Attack"), (c.is_skill, "Skill"), (c.is_power, "Power"), (true, "Status")];
    let kind = kind.iter().find(|kind| kind.0).unwrap().1;
    let flags = [
        (c.exhaust, "Exhaust"),
        (c.ethereal, "Ethereal"),
        (c.innate, "Innate"),
        (c.retain, "Retain"),
        (c.sly, "Sly"),
    ];
    let keywords: Vec<_> = flags.iter().filter(|flag| flag.0).map(|flag| flag.1).collect();
    let (marked, target) = (MarkedId::read(&c.id), if aimed { "AnyEnemy" } else { "Self" });
    let bound = if marked.is_bound { " Bound" } else { "" };
    let text = keywords.join(". ") + ". Never Exhaust this." + bound;
    let title = name(&c.id) + if c.upgraded { "+" } else { "" };
    match format {
        Format::Agent => json!({
            "index": index, "card_id": marked.id, "upgraded": c.upgraded, "costs_x": c.x_cost, "energy_cost": c.cost,
            "rules_text": text, "playable": playable, "target_type": target, "requires_target": aimed,
            "valid_target_indices": if aimed { targets } else { &[] },
        }),
        Format::Mcp => json!({
            "index": index, "id": marked.id, "name": title, "type": kind, "is_upgraded": c.upgraded, "description": text,
            "cost": if c.x_cost { "X".into() } else { c.cost.max(0).to_string() },
            "keywords": [{"name": "Exhaust"}], "can_play": playable, "target_type": target,
        }),
        Format::Cli => json!({
            "index": index, "id": format!("CARD.{}", marked.id), "name": title, "cost": c.cost.max(0), "type": kind,
            "keywords": keywords, "can_play": playable, "target_type": target,
            "enchantment": marked.enchantment.map(name), "enchantment_amount": marked.level,
            "affliction": marked.is_bound.then_some("Bound"),
        }),
        Format::Tcp => json!({
            "id": marked.id, "cost": c.cost.max(0), "type": kind, "upgraded": c.upgraded, "keywords": keywords,
            "playable": playable, "target": target,
        }),
    }
}

fn enemy(
    format: Format,
    variant: bool,
    (place, index): (usize, i64),
    e: &Enemy,
    move_name: &str,
) -> Value {
    let own = [
        ("VULNERABLE", e.vulnerable),
        ("WEAK", e.weak),
        ("POISON", e.poison),
        ("STRENGTH", e.strength),
        ("ARTIFACT", e.artifact),
        ("INTANGIBLE", e.intangible),
        ("THORNS", e.thorns),
        ("RITUAL", e.ritual),
    ];
    let powers = powers(format, &own, &e.powers);
    let kinds = [
        (e.intends_attack, "Attack"),
        (e.intends_block, "Defend"),
        (e.intends_buff, "Buff"),
        (e.intends_debuff, "DebuffStrong"),
    ];
    let kinds: Vec<_> = kinds.iter().filter(|kind| kind.0).map(|kind| kind.1).collect();
    let (damage, hits) = (e.intent_damage, e.intent_hits);
    let intent = |kind: &&str| match (format, *kind == "Attack") {
        (Format::Agent, true) => json!({"intent_type": kind, "damage": damage, "hits": hits}),
        (Format::Agent, false) => json!({"intent_type": kind}),
        (Format::Mcp, true) if hits > 1 => {
            json!({"type": kind, "label": format!("{damage}x{hits}")})
        }
        (Format::Mcp, true) => json!({"type": kind, "label": damage.to_string()}),
        (_, true) if variant => json!({"type": kind, "damage": damage * hits, "hits": hits}),
        (_, true) => {
            json!({"type": kind, "damage": damage, "hits": hits, "total_damage": damage * hits})
        }
        (_, false) => json!({"type": kind}),
    };
    let intents: Value = kinds.iter().map(intent).collect();
    let body = json!({"max_hp": e.max_hp, "block": e.block});
    merge(
        body,
        match format {
            Format::Agent => {
                json!({"index": index, "enemy_id": e.id, "current_hp": e.hp, "is_alive": true, "powers": powers, "intents": intents})
            }
            Format::Mcp => {
                json!({"entity_id": format!("{}_{place}", e.id), "combat_id": index, "hp": e.hp, "status": powers, "intents": intents})
            }
            Format::Cli => {
                json!({"index": place, "name": name(&e.id), "hp": e.hp, "powers": powers, "intents": intents})
            }
            Format::Tcp => json!({
                "id": e.id, "hp": e.hp, "is_alive": true, "powers": powers, "intent": kinds.first(),
                "intent_move_id": if kinds.is_empty() { "STUNNED".into() } else { format!("{move_name}_MOVE") }, "intent_damage": e.intends_attack.then_some(damage), "intent_hits": hits,
            }),
        },
    )
}

fn potions(format: Format, world: &World) -> Value {
    let (held, is_turn) =
        (world.potions(), world.scene == Scene::Fight && world.combat.prompt().is_none());
    let entry = |(place, (slot, id)): (usize, &(usize, Id))| {
        let aim = lookup::potion_aim(id).unwrap();
        let (aimed, is_move) = (aim == PotionAim::Enemy, aim != PotionAim::Automatic);
        let target = if aimed { "AnyEnemy" } else { "AnyPlayer" };
        let usage = if is_move { "CombatOnly" } else { "Automatic" };
        match format {
            Format::Agent => json!({
                "index": slot, "potion_id": id, "occupied": true, "usage": usage, "target_type": target,
                "requires_target": aimed, "can_use": is_move && is_turn,
                "valid_target_indices": if aimed { world.targets() } else { Vec::new() },
            }),
            Format::Mcp => {
                json!({"slot": slot, "id": id, "can_use_in_combat": is_move, "target_type": target})
            }
            Format::Cli => json!({"index": place, "name": name(id), "target_type": target}),
            Format::Tcp => json!({
                "slot": slot, "id": id, "usage": usage, "can_use": is_move, "target": target, "requires_target": aimed,
            }),
        }
    };
    let mut entries: Vec<_> = held.iter().enumerate().map(entry).collect();
    if format == Format::Agent {
        let empty =
            |slot| json!({"index": slot, "potion_id": null, "occupied": false, "can_use": false});
        entries.extend(world.gaps.iter().map(empty));
        entries.sort_by_key(|entry| entry["index"].as_u64());
    }
    entries.into()
}

pub fn merge(mut object: Value, more: Value) -> Value {
    object.as_object_mut().unwrap().extend(more.as_object().unwrap().clone());
    object
}

/// What all four layouts are made from.
struct Parts {
    state: State,
    hand: Vec<Value>,
    enemies: Vec<Value>,
    powers: Value,
    /// Of the open prompt or the reward.
    cards: Vec<Value>,
    /// Whether it discards, its least and its most picks.
    prompt: Option<(bool, usize, usize)>,
    /// Whether the prompt's cards are new, or from a pile.
    is_elsewhere: bool,
    potions: Value,
}

impl Parts {
    fn of(format: Format, world: &World, in_between: bool) -> Self {
        let (mut state, legal) = (world.combat.state(), world.combat.legal_actions());
        (world.distort)(&mut state);
        let targets = world.targets();
        let held = |(index, held): (usize, &Card)| {
            let plays = legal.iter().filter_map(|action| match *action {
                Action::Play { card_idx, target_idx } if card_idx == index => Some(target_idx),
                _ => None,
            });
            let target = plays.max();
            card(format, index, held, target.is_some(), target > Some(-1), &targets)
        };
        let living =
            state.enemies.iter().zip(world.combat.outlooks()).enumerate().filter(|_| !in_between);
        let variant = world.quirks.variant;
        let mut enemies: Vec<_> = living
            .map(|(at, (e, outlook))| enemy(format, variant, (at, targets[at]), e, outlook.pending))
            .collect();
        let dead = (0..targets.last().map_or(1, |&last| last)).filter(|at| !targets.contains(at));
        for index in dead.filter(|_| matches!(format, Format::Agent | Format::Tcp)) {
            let corpse = json!({"index": index, "enemy_id": "NIBBIT", "id": "NIBBIT", "current_hp": 0, "hp": 0, "max_hp": 9, "is_alive": false});
            enemies.insert(enemies.len().min(index as usize), corpse);
        }

        let prompt = world.combat.prompt().filter(|_| world.scene == Scene::Fight && !in_between);
        let offered: Vec<Card> = match prompt.map(|_| world.combat.request()) {
            Some(Request::Choice(choice)) => {
                let shown = |&at: &usize| match choice.options[at].hand_idx {
                    Some(place) => state.hand[place as usize].clone(),
                    None => lookup::card(&choice.options[at].id).unwrap(),
                };
                world.open_options().iter().map(shown).collect()
            }
            _ => REWARD
                .map(|id| lookup::card(id).unwrap_or(Card { id: id.into(), ..Card::default() }))
                .into(),
        };
        Self {
            hand: state.hand.iter().enumerate().map(held).collect(),
            enemies,
            potions: potions(format, world),
            is_elsewhere: prompt.is_some_and(|prompt| !prompt.is_from_hand()),
            powers: player_powers(format, &state.player),
            cards: offered
                .iter()
                .enumerate()
                .map(|(at, c)| card(format, at, c, false, false, &[]))
                .collect(),
            prompt: prompt.map(|p| (p.purpose() == Purpose::Discard, p.min_select, p.max_select)),
            state,
        }
    }
}

fn each(ids: &[Id], entry: impl Fn(&str) -> Value) -> Value {
    ids.iter().map(|id| entry(id)).collect()
}

fn stacks(ids: &[Id]) -> Value {
    let stack = |run: &[Id]| {
        let count = if run.len() > 1 { format!("*{}", run.len()) } else { String::new() };
        json!({"line": format!("{}{count} [1 Energy]: Text.", name(&run[0])), "card_ids": [bare(&run[0])]})
    };
    ids.chunk_by(Id::eq).map(stack).collect()
}

fn deck(world: &World) -> Value {
    each(&world.setup.deck, |id| json!({"id": id}))
}

fn counts(state: &State) -> Value {
    json!({
        "draw_pile_count": state.draw_pile.len(), "discard_pile_count": state.discard_pile.len(),
        "exhaust_pile_count": state.exhaust_pile.len(),
    })
}

/// `in_between` shows a fight with no enemies and nothing to do.
pub fn render(format: Format, world: &World, in_between: bool) -> Value {
    let parts = Parts::of(format, world, in_between);
    let scene = if in_between { Scene::Fight } else { world.scene };
    match format {
        Format::Agent => agent(&parts, scene, world, in_between),
        Format::Mcp => mcp(&parts, scene, world, in_between),
        Format::Cli => cli(&parts, scene, world),
        Format::Tcp => tcp(&parts, scene, world),
    }
}

fn agent(parts: &Parts, scene: Scene, world: &World, in_between: bool) -> Value {
    let (state, p) = (&parts.state, &parts.state.player);
    let counter = if world.quirks.variant { "counter" } else { "stack" };
    let relics: Value = match scene {
        Scene::Fight => {
            state.relics.iter().map(|r| json!({"relic_id": r.id, counter: r.counter})).collect()
        }
        _ => {
            let relics = world.setup.clone().with_potions([""; 0]).relics;
            each(&relics, |id| json!({"relic_id": id}))
        }
    };
    let by_id = |pile| each(pile, |id| json!({"card_id": bare(id), "upgraded": id.ends_with('+')}));
    let run = json!({"current_hp": p.hp, "max_hp": p.max_hp, "max_energy": p.max_energy, "relics": relics, "deck": by_id(&world.setup.deck), "potions": parts.potions});
    let data = match scene {
        Scene::Menu => {
            json!({"screen": "MAIN_MENU", "available_actions": ["continue_run"], "run": null})
        }
        Scene::Map => {
            json!({"screen": "MAP", "available_actions": ["choose_map_node", "discard_potion"]})
        }
        Scene::GameOver => {
            json!({"screen": "GAME_OVER", "game_over": {"is_victory": false}, "available_actions": ["return_to_main_menu"]})
        }
        Scene::Reward => json!({
            "screen": "CARD_SELECTION", "reward": {"pending_card_choice": true, "card_options": parts.cards},
            "available_actions": ["choose_reward_card", "skip_reward_cards"],
        }),
        Scene::Fight => {
            let piles = json!({"draw_cards": by_id(&state.draw_pile), "discard_cards": by_id(&state.discard_pile), "exhaust_cards": by_id(&state.exhaust_pile)});
            let player = json!({"current_hp": p.hp, "max_hp": p.max_hp, "block": p.block, "energy": p.energy, "powers": parts.powers});
            let (player, view) = if world.quirks.variant {
                (merge(player, piles), Value::Null)
            } else {
                (
                    player,
                    json!({"draw": stacks(&state.draw_pile), "discard": stacks(&state.discard_pile), "exhaust": stacks(&state.exhaust_pile)}),
                )
            };
            let fight = json!({
                "screen": "COMBAT", "in_combat": true, "turn": state.turn, "agent_view": {"combat": view},
                "combat": {"player": player, "hand": parts.hand, "enemies": parts.enemies},
                "available_actions": if in_between { json!([]) } else { json!(["end_turn", "play_card", "use_potion"]) },
            });
            let Some((discards, min, max)) = parts.prompt else {
                return json!({"ok": true, "data": merge(fight, json!({"run": run}))});
            };
            let (kind, min, max, picked) = match world.quirks.wrong_counts {
                _ if parts.is_elsewhere && max > 1 => ("deck_card_select", 0, 0, 0),
                _ if parts.is_elsewhere => ("choose_card_select", 0, 0, 0),
                true => ("deck_card_select", 1, 1, 0),
                false => ("combat_hand_select", min, max, world.picked.len()),
            };
            let prompt = if discards { "Choose cards to Discard." } else { "Choose a card." };
            merge(
                fight,
                json!({
                    "screen": "CARD_SELECTION",
                    "available_actions": [if world.can_confirm() { "confirm_selection" } else { "select_deck_card" }],
                    "selection": {"kind": kind, "prompt": prompt, "min_select": min, "max_select": max, "selected_count": picked, "cards": parts.cards},
                }),
            )
        }
    };
    json!({"ok": true, "data": merge(json!({"run": run}), data)})
}

fn mcp(parts: &Parts, scene: Scene, world: &World, in_between: bool) -> Value {
    let (state, p) = (&parts.state, &parts.state.player);
    let relics: Value =
        state.relics.iter().map(|r| json!({"id": r.id, "counter": r.counter})).collect();
    let player = json!({"character": "The Silent", "hp": p.hp, "max_hp": p.max_hp, "block": p.block, "status": parts.powers, "relics": relics, "potions": parts.potions});
    match scene {
        Scene::Menu => json!({"state_type": "menu"}),
        Scene::GameOver => {
            json!({"state_type": "game_over", "player": player})
        }
        Scene::Map => {
            json!({"state_type": "map", "map": {"next_options": [{"index": 0}]}, "player": player})
        }
        Scene::Reward => {
            json!({"state_type": "card_reward", "card_reward": {"cards": parts.cards, "can_skip": true}, "player": player})
        }
        Scene::Fight => {
            let by_name = |pile| each(pile, |id| json!({"name": name(id)}));
            let player = merge(
                merge(player, counts(state)),
                json!({
                    "energy": p.energy, "max_energy": p.max_energy, "hand": parts.hand, "draw_pile": by_name(&state.draw_pile),
                    "discard_pile": by_name(&state.discard_pile), "exhaust_pile": by_name(&state.exhaust_pile),
                }),
            );
            let battle = json!({"round": state.turn, "turn": "player", "is_play_phase": !in_between, "enemies": parts.enemies});
            if parts.is_elsewhere {
                let screen = match parts.prompt.map_or(1, |(.., max)| max) {
                    1 => json!({"screen_type": "choose", "prompt": "Choose a card."}),
                    max => {
                        json!({"screen_type": "simple_select", "prompt": format!("Choose up to {max} cards."), "can_confirm": world.can_confirm()})
                    }
                };
                let screen = merge(screen, json!({"cards": parts.cards}));
                return json!({"state_type": "card_select", "card_select": screen, "player": player});
            }
            let fight = match world.quirks.variant {
                true => {
                    json!({"state_type": "monster", "battle": merge(battle, json!({"player": player}))})
                }
                false => json!({"state_type": "monster", "battle": battle, "player": player}),
            };
            let Some((discards, min, _)) = parts.prompt else { return fight };
            let count = if min == 1 || world.quirks.wrong_counts {
                "a card".into()
            } else if min == 0 {
                "any number of cards".into()
            } else {
                format!("{min} cards")
            };
            merge(
                fight,
                json!({"state_type": "hand_select", "hand_select": {
                    "prompt": format!("Choose {count}{}.", if discards { " to Discard" } else { "" }),
                    "cards": parts.cards, "selected_cards": world.picked, "can_confirm": world.can_confirm(),
                }}),
            )
        }
    }
}

fn cli(parts: &Parts, scene: Scene, world: &World) -> Value {
    let (state, p) = (&parts.state, &parts.state.player);
    let relics: Value = state.relics.iter().map(|r| json!({"name": {"en": name(&r.id)}})).collect();
    let hp = if scene == Scene::GameOver { 0 } else { p.hp };
    let player = json!({"hp": hp, "max_hp": p.max_hp, "block": p.block, "relics": relics, "deck": deck(world), "potions": parts.potions});
    merge(
        json!({"type": "decision", "player": player}),
        match (scene, parts.prompt) {
            (Scene::Menu, _) => {
                json!({"decision": "event_choice", "options": [{"index": 0, "is_locked": true}, {"index": 1}]})
            }
            (Scene::Map, _) => json!({"decision": "map_select", "choices": [{"col": 1, "row": 2}]}),
            (Scene::GameOver, _) => json!({"decision": "game_over", "victory": false}),
            (Scene::Reward, _) => {
                json!({"decision": "card_reward", "cards": parts.cards, "can_skip": true})
            }
            (Scene::Fight, Some((_, min, max))) => {
                json!({"decision": "card_select", "cards": parts.cards, "min_select": min, "max_select": max})
            }
            (Scene::Fight, None) => merge(
                counts(state),
                json!({
                    "decision": "combat_play", "round": state.turn, "energy": p.energy, "max_energy": p.max_energy,
                    "player_powers": parts.powers, "hand": parts.hand, "enemies": parts.enemies,
                }),
            ),
        },
    )
}

fn tcp(parts: &Parts, scene: Scene, world: &World) -> Value {
    let (state, p) = (&parts.state, &parts.state.player);
    let relics: Vec<_> = state.relics.iter().map(|relic| &relic.id).collect();
    let bare = |pile| each(pile, |id| json!(bare(id)));
    let extras = json!({
        "relics": relics, "draw_pile": bare(&state.draw_pile), "discard_pile": bare(&state.discard_pile),
        "exhaust_pile": bare(&state.exhaust_pile), "run_hp": p.hp, "run_max_hp": p.max_hp, "run_deck": deck(world),
    });
    merge(
        if world.quirks.variant { extras } else { json!({}) },
        match (scene, parts.prompt) {
            (Scene::Menu | Scene::Map, _) => json!({"type": "map_select", "nodes": [{"index": 0}]}),
            (Scene::GameOver, _) => json!({"type": "game_over"}),
            (Scene::Reward, _) => {
                json!({"type": "card_reward", "cards": parts.cards, "can_skip": true})
            }
            (Scene::Fight, Some((_, min, max))) => {
                json!({"type": "card_select", "cards": parts.cards, "min_select": min, "max_select": max})
            }
            (Scene::Fight, None) => merge(
                counts(state),
                json!({
                    "type": "combat_action", "potions": parts.potions, "round": state.turn, "hand": parts.hand, "enemies": parts.enemies,
                    "player": {"hp": p.hp, "max_hp": p.max_hp, "block": p.block, "energy": p.energy, "max_energy": p.max_energy, "powers": parts.powers},
                }),
            ),
        },
    )
}
