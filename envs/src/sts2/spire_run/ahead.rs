//! The sums over a map that a player makes at a glance.

use deckhand_games::sts2::run::NodeKind::{self, Elite, Monster, Rest, Shop, Treasure, Unknown};

use super::words::RouteWords;

/// Stands for the distance to a room that no route reaches.
const FAR: i32 = 12;

/// Those of a node, from those of its children. `kind` is `None` for where the player stands.
pub(super) fn summarise(kind: Option<NodeKind>, next: &[&RouteWords]) -> RouteWords {
    let is = |other| i32::from(kind == Some(other));
    let each = |of: fn(&RouteWords) -> i32| next.iter().map(move |child| of(child));
    let least = |of| each(of).min().unwrap_or(0);
    let most = |of| each(of).max().unwrap_or(0);
    let distance = |room, of| match is(room) {
        1 => 0,
        _ => each(of).min().map_or(FAR, |rooms| (rooms + 1).min(FAR)),
    };
    let unrested = 1 - is(Rest);
    RouteWords {
        kind: kind.map_or(0, |kind| 1 << kind as i32),
        next: each(|it| it.kind).fold(0, |bits, kind| bits | kind),
        rooms: i32::from(kind.is_some()) + most(|it| it.rooms),
        least_monsters: is(Monster) + least(|it| it.least_monsters),
        most_monsters: is(Monster) + most(|it| it.most_monsters),
        least_elites: is(Elite) + least(|it| it.least_elites),
        most_elites: is(Elite) + most(|it| it.most_elites),
        least_rests: is(Rest) + least(|it| it.least_rests),
        most_rests: is(Rest) + most(|it| it.most_rests),
        least_shops: is(Shop) + least(|it| it.least_shops),
        most_shops: is(Shop) + most(|it| it.most_shops),
        least_unknowns: is(Unknown) + least(|it| it.least_unknowns),
        most_unknowns: is(Unknown) + most(|it| it.most_unknowns),
        to_rest: distance(Rest, |it| it.to_rest),
        to_shop: distance(Shop, |it| it.to_shop),
        to_elite: distance(Elite, |it| it.to_elite),
        unrested_elites: unrested * (is(Elite) + least(|it| it.unrested_elites)),
        unrested_fights: unrested * (is(Elite) + is(Monster) + least(|it| it.unrested_fights)),
        safety: is(Rest) - is(Elite) + most(|it| it.safety),
        riches: is(Rest) + is(Elite) + most(|it| it.riches),
        calm: is(Rest) + is(Shop) + is(Treasure) + is(Unknown) + most(|it| it.calm),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fork_keeps_the_least_and_the_most_of_its_routes() {
        let rest = summarise(Some(Rest), &[]);
        let [elite, shop] = [Elite, Shop].map(|kind| summarise(Some(kind), &[&rest]));
        let fork = summarise(Some(Monster), &[&elite, &shop]);
        assert_eq!((fork.least_elites, fork.most_elites, fork.rooms), (0, 1, 3));
        assert_eq!((fork.to_rest, fork.to_shop, rest.to_elite), (2, 1, FAR));
        assert_eq!((fork.unrested_fights, fork.safety, fork.riches, fork.calm), (1, 1, 2, 2));
    }
}
