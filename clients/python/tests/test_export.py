"""ONNX Runtime, NumPy and the binary give the same answers."""

import gzip
import json
import subprocess
from contextlib import closing

import deckhand
import numpy as np
import onnx
import onnxruntime
import pytest
from deckhand.connection import Connection
from deckhand.playing import open_tables
from support import HERE, started, word_after

FIXTURES = HERE / "../../../cli/tests/fixtures/format-1"


def binary(*words):
    done = subprocess.run(["deckhand", *map(str, words), "--json"], capture_output=True, check=True)
    return json.loads(done.stdout)


def exported(model, file):
    binary("export", model, "--onnx", file)
    onnx.checker.check_model(file, full_check=True)
    return onnxruntime.InferenceSession(file)


@pytest.mark.parametrize("depth", [1, 3])
def test_a_python_games_model_plays_alike_everywhere(tmp_path, depth):
    game, run, log = "minispire:Minispire-v0", tmp_path / "run", tmp_path / "log"
    deckhand.train(game, run, steps=3000, width=32, depth=depth)
    policy, session = deckhand.load(run), exported(run, tmp_path / "model.onnx")
    metadata = session.get_modelmeta().custom_metadata_map
    assert json.loads(metadata["profile"])["game"]["actions"] == 1136

    moves, actions = [], []
    serving = ["deckhand", "play", run, "--source=listen:127.0.0.1:0", "--seed=1"]
    with started(serving, log), open_tables(game, 1, None) as (table,):
        record, step = table._move, table.step
        table._move = lambda *parts: moves.append(record(*parts)) or moves[-1]
        table.step = lambda action: actions.append(action) or step(action)
        with (
            closing(Connection(word_after("games on ", log))) as link,
            pytest.raises(StopIteration),
        ):
            link.play([table], iter(range(200)).__next__)

    moves = moves[: len(actions)]
    observations = np.stack([np.frombuffer(move.observation, np.float32) for move in moves])
    masks = np.stack([np.frombuffer(move.mask, bool) for move in moves])
    logits, values = session.run(["logits", "value"], {"observation": observations, "mask": masks})
    assert len(set(actions)) > 3 and (logits[~masks] < -1e8).all()
    for chosen in (actions, list(map(policy, observations, masks))):
        assert logits[range(len(moves)), chosen] == pytest.approx(logits.max(1), abs=1e-4)
    assert values[:, 0] == pytest.approx(list(map(policy.value, observations)), abs=1e-4)


def test_an_mlp_model_gives_what_explain_does(tmp_path):
    run = tmp_path / "run"
    binary("train", "--net=mlp", "--run", run, "--steps=3000", "--http=127.0.0.1:0")
    report = binary("explain", run, FIXTURES / "decision.json")
    mask = np.isin(np.arange(61), report["legal"])
    inputs = {"observation": np.float32([report["input"]] * 2), "mask": np.stack([mask, ~mask])}
    session = exported(run, tmp_path / "mlp.onnx")
    logits, value, discards = session.run(["logits", "value", "discard_scores"], inputs)
    assert logits.max(0) == pytest.approx(report["logits"], abs=1e-4)
    assert value[0, 0] == pytest.approx(report["value"], abs=1e-4)
    assert discards[0] == pytest.approx(report["discard_scores"], abs=1e-4)


def test_a_format_1_model_loads_and_answers_as_it_did(tmp_path):
    packed = (FIXTURES / "towers/model.safetensors.gz").read_bytes()
    (tmp_path / "model.safetensors").write_bytes(gzip.decompress(packed))
    policy = deckhand.load(tmp_path)
    for case in json.loads((FIXTURES / "towers/answers.json").read_text()):
        assert policy(case["observation"]) == case["action"]
        assert policy.value(case["observation"]) == pytest.approx(case["value"], rel=1e-4)
