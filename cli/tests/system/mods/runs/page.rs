//! A scene as a mod shows it, with the only commands that the mod takes there.

use deckhand_actor::source::mods::Format::{Agent, Cli, Mcp, Tcp};
use deckhand_games::sts2::run::{NodeKind, OptionKind, Place, RunOption, Screen, ScreenKind};
use serde_json::{Value, json};

use super::game::{Exit, Game, Press, Reward, Scene};
use super::player;
use crate::mods::render::{self, merge, name};

pub struct Page<'a> {
    pub game: &'a Game,
    pub message: Value,
    pub buttons: Vec<(Value, Press)>,
}

impl<'a> Page<'a> {
    pub fn of(game: &'a Game) -> Self {
        let (format, state) = (game.format, game.state());
        let mut page = Self { game, message: Value::Null, buttons: Vec::new() };
        match &game.scene {
            Scene::Fight => {
                page.message = render::render(format, &game.fight, false);
                player::add(
                    format,
                    &mut page.message,
                    &state,
                    Some(&game.fight.combat.state().relics),
                );
                return page;
            }
            Scene::Menu => page.menu(),
            Scene::Over => page.over(),
            Scene::Forced(to, kind) => page.map(vec![(*to, *kind, Press::Onward)]),
            Scene::Rewards(listed) => page.rewards(listed),
            Scene::Exit(exit) => page.exit(exit),
            Scene::Open(screen) => page.open(screen),
        }
        if format == Agent {
            page.message["available_actions"] =
                page.buttons.iter().map(|it| it.0["action"].clone()).collect();
            page.message = json!({"ok": true, "data": page.message});
        }
        if game.scene != Scene::Menu {
            player::add(format, &mut page.message, &state, None);
        }
        page
    }

    /// Takes each mod's name for the screen, in the order Agent, Cli, Tcp, Mcp.
    pub fn show(&mut self, names: [&str; 4], body: Value) {
        let name = names[self.game.format as usize];
        self.message = match (self.game.format, name) {
            (Agent, "BUNDLE_SELECTION") => merge(json!({"screen": name}), body),
            (Agent, "CARD_SELECTION") => json!({"screen": name, "selection": body}),
            (Agent, _) => json!({"screen": name, name.to_lowercase(): body}),
            (Cli, _) => merge(json!({"type": "decision", "decision": name}), body),
            (Tcp, _) => merge(json!({"type": name}), body),
            (Mcp, _) => json!({"state_type": name, name: body}),
        };
    }

    pub fn button(&mut self, action: &str, args: Value, press: Press) {
        let command = match self.game.format {
            Cli => json!({"cmd": "action", "action": action, "args": args}),
            _ => merge(json!({"action": action}), args),
        };
        self.buttons.push((command, press));
    }

    /// Numbers the entries, and gives a button to each that has a press.
    pub fn list(&mut self, actions: [&str; 4], entries: Vec<(Value, Option<Press>)>) -> Value {
        let format = self.game.format as usize;
        let key = ["option_index", "option_index", "index", "index"][format];
        let mut numbered = Vec::new();
        for (index, (entry, press)) in entries.into_iter().enumerate() {
            press.into_iter().for_each(|it| self.button(actions[format], json!({key: index}), it));
            numbered.push(merge(entry, json!({"index": index})));
        }
        numbered.into()
    }

    fn open(&mut self, screen: &Screen) {
        let last = screen.options.last().unwrap().kind;
        match screen.kind {
            ScreenKind::Map => {
                let step = |it: &RunOption| {
                    let kind = NodeKind::parse(it.id.as_ref().unwrap()).unwrap();
                    (it.node.unwrap(), kind, Press::Choose(it.clone()))
                };
                self.map(screen.options.iter().map(step).collect());
            }
            ScreenKind::Rest => self.rest(&screen.options),
            ScreenKind::Shop => self.shop(screen),
            _ if screen.subject.as_deref() == Some("FAKE_MERCHANT") => self.shop(screen),
            ScreenKind::Event | ScreenKind::Ancient => self.event(screen),
            _ if last == OptionKind::TakeBundle => self.bundles(screen),
            ScreenKind::CardReward if last == OptionKind::Skip => self.card_reward(screen),
            _ => self.grid(screen),
        }
    }

    fn menu(&mut self) {
        match self.game.format {
            Agent => {
                self.message = json!({"screen": "MAIN_MENU"});
                self.button("continue_run", json!({}), Press::Onward);
            }
            Mcp => {
                self.message =
                    json!({"state_type": "menu", "menu_screen": "main", "options": ["continue"]});
                self.button("menu_select", json!({"option": "continue"}), Press::Onward);
            }
            Cli | Tcp => self.message = json!({"type": "ready"}),
        }
    }

    fn over(&mut self) {
        let won = self.game.run.result().unwrap().won;
        let body = match self.game.format {
            Agent => json!({"is_victory": won}),
            Cli => json!({"victory": won}),
            Tcp => json!({"result": if won { "victory" } else { "terminated" }}),
            Mcp => json!({"message": "Run ended."}),
        };
        self.show(["GAME_OVER", "game_over", "run_complete", "game_over"], body);
        match self.game.format {
            Agent => self.button("return_to_main_menu", json!({}), Press::Onward),
            _ => self.button("menu_select", json!({"option": "main_menu"}), Press::Onward),
        }
    }

    fn map(&mut self, steps: Vec<(Place, NodeKind, Press)>) {
        let (format, run) = (self.game.format, self.game.state());
        if format == Cli {
            steps.iter().for_each(|(to, _, press)| {
                self.button("select_map_node", json!(to), press.clone())
            });
        }
        let entry = |(to, kind, press)| (player::point(to, kind), (format != Cli).then_some(press));
        let actions = ["choose_map_node", "", "choose", "choose_map_node"];
        let next = self.list(actions, steps.into_iter().map(entry).collect());
        let (nodes, here) = (player::nodes(format, &run), player::position(&run));
        let body = match format {
            Agent => json!({"available_nodes": next, "nodes": nodes, "current_node": here}),
            Cli => json!({"choices": next}),
            Tcp => json!({"nodes": next}),
            Mcp => {
                json!({"next_options": next, "nodes": nodes, "current_position": here, "boss": {"id": run.boss}})
            }
        };
        self.show(["MAP", "map_select", "map_select", "map"], body);
    }

    fn rewards(&mut self, listed: &[Reward]) {
        let format = self.game.format;
        let entry = |(at, reward): (usize, &Reward)| {
            let (kind, text) = match reward {
                Reward::Gold => ("Gold", "15 Gold".into()),
                Reward::Potion(id) => ("Potion", name(id)),
                Reward::Cards => ("Card", "Add a card to your deck.".into()),
            };
            let entry = match (format, kind) {
                (Agent, _) => json!({"reward_type": kind, "claimable": true}),
                (Tcp, "Potion") => return None,
                (Tcp, "Gold") => json!({"id": "gold:15", "action": "pick_reward"}),
                (Tcp, _) => json!({"id": "CardReward", "action": "pick_reward"}),
                _ => json!({"type": kind.to_lowercase()}),
            };
            Some((merge(entry, json!({"description": text})), Some(Press::Claim(at))))
        };
        let mut entries: Vec<_> = listed.iter().enumerate().filter_map(entry).collect();
        match format {
            Agent => self.button("collect_rewards_and_proceed", json!({}), Press::Onward),
            Tcp => {
                entries.push((json!({"id": "proceed", "action": "proceed"}), Some(Press::Onward)))
            }
            _ => {
                self.button("proceed", json!({}), Press::Onward);
                for (slot, id) in self.game.state().potions.into_iter().enumerate() {
                    let is_drunk = ["FRUIT_JUICE", "AMBERGRIS"].contains(&&*id);
                    let action = if is_drunk { "use_potion" } else { "discard_potion" };
                    self.button(action, json!({"slot": slot}), Press::Discard(id));
                }
            }
        }
        let list = self.list(["claim_reward", "", "choose", "claim_reward"], entries);
        let key = ["rewards", "", "options", "items"][format as usize];
        self.show(
            ["REWARD", "", "reward_screen", "rewards"],
            json!({key: list, "can_proceed": true}),
        );
    }

    fn rest(&mut self, options: &[RunOption]) {
        let format = self.game.format;
        let key = if matches!(format, Agent | Cli) { "option_id" } else { "id" };
        let (actions, skip): (Vec<_>, Vec<_>) = options.iter().partition(|it| it.id.is_some());
        let disabled = (format != Tcp).then(|| (json!({key: "MEND", "is_enabled": false}), None));
        let open = actions
            .iter()
            .map(|&it| (json!({key: it.id, "is_enabled": true}), Some(Press::Choose(it.clone()))));
        let verbs = ["choose_rest_option", "choose_option", "choose", "choose_rest_option"];
        let list = self.list(verbs, disabled.into_iter().chain(open).collect());
        let leave = skip.first().map(|&it| Press::Choose(it.clone()));
        let leave = leave.or(options.is_empty().then_some(Press::Onward));
        let body = json!({"options": list, "can_proceed": leave.is_some()});
        leave.into_iter().for_each(|press| self.button("proceed", json!({}), press));
        self.show(["REST", "rest_site", "rest_site", "rest_site"], body);
    }

    fn exit(&mut self, exit: &Exit) {
        match exit {
            Exit::Rest => self.rest(&[]),
            Exit::Event(event) => {
                let leave = json!({"title": "Proceed", "is_proceed": true});
                self.event_page(event, vec![(leave, Some(Press::Onward))]);
            }
            Exit::Chest => {
                let relic =
                    vec![(json!({"id": "ANCHOR", "relic_id": "ANCHOR"}), Some(Press::Onward))];
                let list = self
                    .list(["choose_treasure_relic", "", "choose", "claim_treasure_relic"], relic);
                let key = ["relic_options", "", "options", "relics"][self.game.format as usize];
                self.show(["CHEST", "", "treasure", "treasure"], json!({key: list}));
            }
        }
    }
}
