use std::sync::Arc;

use deckhand_common::model::Model;
use deckhand_common::registry::GAMES;
use deckhand_common::rollout::{Earlier, Ending};
use deckhand_common::snapshot::Snapshot;
use deckhand_core::Rng;
use deckhand_core::episode::Verdict;
use deckhand_core::rules::Rules;
use deckhand_envs::sts2::{self, question::RUN};
use rand::SeedableRng;

use super::{Agent, Collector, Piece, PieceLimits};

fn pieces(agent: &Arc<Agent>, steps: usize) -> Vec<Piece> {
    let mut game = agent.snapshot.model.game.simulator(None).unwrap();
    let (mut collector, mut pieces) =
        (Collector::new(|| agent.clone(), Rng::seed_from_u64(0)), Vec::new());
    let limits = PieceLimits { steps, ..PieceLimits::WHOLE_EPISODES };
    collector.episode_in_pieces(&mut *game, limits, |piece| pieces.push(piece)).unwrap();
    pieces
}

#[test]
fn pieces_hold_each_seats_whole_episode_and_bootstrap_from_its_next_step() {
    for game in GAMES {
        let model =
            Model::new(game, game.networks().remove(0), &mut Rng::seed_from_u64(0)).unwrap();
        let snapshot = Snapshot { lineage: 0, model, stage: 0, rules: Rules::default() };
        let agent = Arc::new(Agent::new(snapshot).unwrap());
        let (whole, mut cut) = (pieces(&agent, usize::MAX), pieces(&agent, 3));
        assert_eq!(whole.len(), game.players());
        for Piece { rollout: episode, .. } in whole {
            assert!(episode.steps.len() > 6);
            let mut earlier = Earlier::default();
            for steps in episode.steps.chunks(3) {
                let at = cut.iter().position(|piece| piece.rollout.steps == steps).unwrap();
                let piece = cut.remove(at);
                assert_eq!(piece.earlier, earlier);
                earlier.steps += steps.len() as u32;
                earlier.reward += steps.iter().map(|step| step.reward).sum::<f32>();
                let next = episode.steps.get(earlier.steps as usize);
                let ending = next
                    .map_or(episode.ending, |next| Ending::Truncated { next_value: next.value });
                assert_eq!((piece.continues, piece.rollout.ending), (next.is_some(), ending));
                assert_eq!(
                    piece.rollout.gaps == episode.gaps,
                    next.is_none() || episode.gaps == Default::default()
                );
            }
        }
        assert!(cut.is_empty());
    }
}

#[test]
fn a_run_travels_as_its_choices_and_each_trained_fight_apart() {
    let fights = |fight_share| {
        let (mut rules, mut runs) = (Rules::default(), sts2::RunRules::at(Some(0)));
        runs.fight_share = fight_share;
        rules.sts2.set_runs(Some(runs));
        let model = Model::load("silent-run".as_ref()).unwrap();
        let agent = Arc::new(Agent::new(Snapshot { lineage: 0, model, stage: 0, rules }).unwrap());
        let mut pieces = pieces(&agent, usize::MAX);
        let run = pieces.pop().unwrap();
        assert!(!run.continues && run.rollout.steps.iter().all(|step| step.query.head == RUN));
        assert!(run.rollout.steps.iter().map(|step| step.reward).sum::<f32>() > 0.2);
        for (at, Piece { rollout, continues, .. }) in pieces.iter().enumerate() {
            assert!(*continues && rollout.steps.iter().all(|step| step.query.head != RUN));
            let is_won = rollout.ending == Ending::Terminal(Verdict::Win);
            assert!(is_won || (at + 1 == pieces.len() && rollout.ending == run.rollout.ending));
            assert_eq!(rollout.steps.last().unwrap().reward > 0.0, is_won);
        }
        pieces.len()
    };
    let [none, some, all] = [0.0, 0.3, 1.0].map(fights);
    assert!(none == 0 && 0 < some && some < all, "{none} {some} {all}");
}
