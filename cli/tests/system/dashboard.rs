//! The learner's page.

use crate::support::*;

const NAME: &str = "<script>document.title='owned'</script>";

/// A learner that has been restarted on a new stage, with an actor of an awkward name. Every
/// episode is a win, so the win rate is a flat series.
fn restarted(run: &Run) -> (Learner, Process) {
    let sitting = |stage| {
        let learner = Learner::start(run, &format!("--stage {stage} --batch-steps 1"));
        let (actor, address) = learner.socket_actor(&format!("--name {NAME}"));
        let mut game = Game::join(&address).0;
        for hp in [10, 30, 20] {
            game.play(50, &["A", "B"]);
            game.finish("win", hp);
        }
        learner.wait_until("deckhand_updates_total", 3);
        (learner, actor)
    };
    sitting(0).0.process.stop();
    sitting(4)
}

#[test]
fn the_curves_survive_a_restart_and_metrics_hold_no_names() {
    let run = Run::new();
    let (learner, _actor) = restarted(&run);
    let status = wait_for("six points", || {
        let status = learner.status();
        (status["history"]["series"]["steps"][5].is_number()).then_some(status)
    });
    let history = &status["history"];
    assert_eq!(
        history["series"]["mean_hp_lost"],
        serde_json::json!([40.0, 20.0, 30.0, 40.0, 20.0, 30.0])
    );
    assert_eq!(
        history["stages"],
        serde_json::json!([{"stage": 0, "steps": 1}, {"stage": 4, "steps": 4}])
    );
    assert_eq!(status["actors"][0]["name"], NAME);
    assert!(!get(&learner.http, "/metrics").contains("script"));
}

#[test]
#[ignore = "needs chromium"]
fn in_a_browser_the_charts_draw_and_a_name_stays_text() {
    let run = Run::new();
    let (learner, _actor) = restarted(&run);
    let page = rendered(&learner.http, 1000);
    assert_eq!(
        (page.matches("<polyline points=").count(), page.matches("class=\"stage\"").count()),
        (9, 18),
        "{page}"
    );
    assert!(!page.contains("NaN") && !page.contains("undefined"), "{page}");
    assert!(
        page.contains("<td>&lt;script&gt;") && page.contains("<title>Deckhand</title>"),
        "{page}"
    );
    assert!(page.contains("The bottleneck is the ") && page.contains(">online<"), "{page}");
    assert!(!page.contains("teacher"), "{page}");
}

#[test]
#[ignore = "needs chromium"]
fn in_a_browser_an_imitating_run_says_whose_results_it_shows() {
    let run = Run::new();
    let learner = Learner::start(&run, "--game beasty-bar --imitate outcome");
    let _actor = Process::start(&format!("actor --learner http://{} --games 1", learner.grpc));
    learner.wait_until("deckhand_updates_total", 2);
    let page = rendered(&learner.http, 1000);
    assert!(page.contains("are the teacher's") && page.contains("Wins against "), "{page}");
}

#[test]
#[ignore = "needs chromium"]
fn in_a_browser_real_games_have_their_own_charts_beside_a_simulator() {
    let run = Run::new();
    let learner = Learner::start(&run, "--batch-steps 64");
    let _simulator = Process::start(&format!("actor --learner {} --games 1", learner.grpc));
    let (_actor, address) = learner.socket_actor("");
    let mut game = Game::join(&address).0;
    game.play(50, &["A", "B"]);
    game.finish("win", 37);
    wait_for("its figures", || learner.status()["history"]["real"].get("win_rate").map(drop));
    learner.wait_until("deckhand_games{source=\"real\"}", 1);
    let page = rendered(&learner.http, 1000);
    for shown in ["Real games: HP lost<b>13<", "<td>Real games</td><td>1</td>", "<td>1 real</td>"] {
        assert!(page.contains(shown), "no {shown} in {page}");
    }
    assert!(!page.contains("NaN") && !page.contains("undefined"), "{page}");
}

#[test]
#[ignore = "needs chromium"]
fn in_a_browser_evaluations_are_charted_after_a_restart() {
    let run = Run::trained();
    let page = rendered(&Learner::start(&run, "").http, 1000);
    let lost =
        run.lines("evaluations.jsonl").pop().unwrap()["best"]["mean_hp_lost"].as_f64().unwrap();
    let shown = page.rsplit_once("class=\"best\">best ").unwrap().1.split('<').next().unwrap();
    assert!((shown.parse::<f64>().unwrap() - lost).abs() < 0.06, "{page}");
    assert_eq!(page.matches("<polyline class=\"latest\"").count(), 2, "{page}");
    assert!(!page.contains("NaN") && !page.contains("undefined"), "{page}");
}
