//! `record`, read back with the safetensors crate.

use deckhand_common::registry::games;
use safetensors::SafeTensors;

use crate::support::*;

#[test]
fn every_game_records_legal_policies_and_each_movers_return() {
    for &game in games() {
        let (name, spaces, run) = (game.name(), game.spaces(), Run::new());
        succeeds(&format!("train --game {name} --run {run} --steps 100 --http 127.0.0.1:0"));
        for (player, file) in [(run.to_string(), "model"), (game.baselines()[1].into(), "bot")] {
            let command = format!(
                "record {player} --game {name} --episodes 2 --out {}",
                run.path(file).display()
            );
            let steps = json(&command)["steps"].as_u64().unwrap() as usize;
            fails(&command, "exists");
            let bytes = std::fs::read(run.path(file)).unwrap();
            let file = SafeTensors::deserialize(&bytes).unwrap();
            assert_eq!(
                file.tensor("observations").unwrap().shape(),
                [&[steps], spaces.observation].concat()
            );

            let observations = floats(&file, "observations");
            let rows: Vec<_> = observations.chunks(observations.len() / steps).collect();
            assert!(2 * rows.windows(2).filter(|pair| pair[0] != pair[1]).count() > steps);

            let (policies, masks) =
                (floats(&file, "policies"), file.tensor("masks").unwrap().data());
            assert!(policies.iter().zip(masks).all(|(&chance, &mask)| chance == 0.0 || mask == 1));
            for (row, action) in policies.chunks(spaces.actions).zip(integers(&file, "actions")) {
                assert!(action < 0 || row[action as usize] > 0.0);
                let total: f32 = row.iter().sum();
                assert!(total < 1.001 && (total > 0.999 || game.players() == 1), "{total}");
            }
            let (returns, seats, episodes) =
                (floats(&file, "returns"), integers(&file, "seats"), integers(&file, "episodes"));
            assert_eq!((episodes[0], episodes[steps - 1]), (0, 1));
            if game.players() == 2 {
                let for_first = |at: usize| returns[at] * (1 - 2 * seats[at]) as f32;
                assert!((1..steps).all(
                    |at| episodes[at] != episodes[at - 1] || for_first(at) == for_first(at - 1)
                ));
                assert!(seats.contains(&1));
            } else {
                assert!(integers(&file, "lookups").chunks(4).any(|lookup| lookup[3] > 0));
            }
        }
    }
}

#[test]
fn against_an_opponent_only_the_player_is_recorded() {
    let run = Run::new();
    let path = run.path("data");
    succeeds(&format!("record outcome --opponent random --episodes 40 --out {}", path.display()));
    let bytes = std::fs::read(path).unwrap();
    let file = SafeTensors::deserialize(&bytes).unwrap();
    assert!(
        integers(&file, "episodes").iter().map(|episode| episode % 2).eq(integers(&file, "seats"))
    );
    let returns = floats(&file, "returns");
    assert!(returns.iter().sum::<f32>() > 0.6 * returns.len() as f32);
    // A slot of the hand is present in the observation whenever a move names it.
    let observations = floats(&file, "observations");
    for (row, action) in observations.chunks(988).zip(integers(&file, "actions")) {
        assert_eq!(row[901 + 17 * (action as usize / 31)], 1.0);
    }
}

#[test]
fn an_interrupted_recording_leaves_no_file() {
    let run = Run::new();
    let (path, part) = (run.path("data"), run.path("data.part"));
    let recorder =
        Process::start(&format!("record greedy --episodes 100000 --out {}", path.display()));
    wait_for("the partial file", || part.exists().then_some(()));
    recorder.signal("INT");
    assert!(recorder.exit(false).contains("interrupted"));
    assert!(!path.exists() && !part.exists());
}
