"""HP lost on stage 8 after the same number of steps, by policy lag, with and without V-trace."""

import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from functools import partial

EXAMPLE = "target/release/examples/lag"


def hp_lost(lag: int, v_trace: bool, seed: int) -> float:
    flag = f"--v-trace-lag={0 if v_trace else 'inf'}"
    return float(subprocess.check_output([EXAMPLE, str(lag), str(seed), flag]))


def compare() -> None:
    with ThreadPoolExecutor(os.cpu_count()) as pool:
        # With no lag V-trace changes nothing.
        cases = [(0, False), *((lag, v_trace) for lag in (2, 8, 32) for v_trace in (False, True))]
        results = [pool.map(partial(hp_lost, *case), (1, 2, 3)) for case in cases]
        for (lag, v_trace), losses in zip(cases, results, strict=True):
            print(f"Lag {lag:2}, V-trace {v_trace!s:5}:", *(f"{loss:.1f}" for loss in losses), "HP")
