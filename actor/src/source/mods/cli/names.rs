//! Monsters whose English names do not give their ids.

use deckhand_games::sts2::lookup;
use deckhand_games::sts2::state::Enemy;

const SEGMENTS: [&str; 3] =
    ["DECIMILLIPEDE_SEGMENT_FRONT", "DECIMILLIPEDE_SEGMENT_MIDDLE", "DECIMILLIPEDE_SEGMENT_BACK"];

/// `name` is spelt as an id, and `earlier` are the enemies listed before this one.
pub(super) fn monster(name: &str, earlier: &[Enemy]) -> String {
    let id = lookup::monster_of_name(name.split("_#").next().unwrap_or(name));
    if !id.starts_with("DECIMILLIPEDE") || SEGMENTS.contains(&name) {
        return id;
    }
    // The segments share a name and their rules, and the dead are not listed: order has to do.
    let place = earlier.iter().filter(|enemy| SEGMENTS.contains(&&*enemy.id)).count();
    SEGMENTS[place.min(SEGMENTS.len() - 1)].into()
}
