"""HP lost on stage 8 after the same number of steps, by policy lag and correction."""

import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import partial

EXAMPLE = "target/release/examples/lag"


def hp_lost(lag: int, method: str, seed: int) -> float:
    return float(subprocess.check_output([EXAMPLE, str(lag), method, str(seed)]))


def compare() -> None:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        # With no lag the corrections change nothing.
        cases = [(0, "ppo")]
        cases += [(lag, method) for lag in (2, 8, 32) for method in ("ppo", "decoupled", "v-trace")]
        results = [pool.map(partial(hp_lost, *case), (1, 2, 3)) for case in cases]
        for (lag, method), losses in zip(cases, results, strict=True):
            print(f"Lag {lag:2}, {method:9}:", *(f"{loss:.1f}" for loss in losses), "HP")
