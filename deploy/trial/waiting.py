"""Commands, requests and conditions, each with a deadline."""

import http.client
import json
import subprocess
import time
import urllib.request
from collections.abc import Callable
from pathlib import Path
from typing import Any

Json = dict[str, Any]


class Failure(Exception):
    """The cluster did not do what the manual says."""


def require(holds: object, claim: str) -> None:
    if not holds:
        raise Failure(f"expected that {claim}")


def command(
    *words: str, seconds: float = 120, cwd: Path | None = None, env: dict[str, str] | None = None
) -> str:
    """Returns the standard output of a command that succeeds."""
    done = subprocess.run(
        words, check=False, capture_output=True, text=True, timeout=seconds, cwd=cwd, env=env
    )
    if done.returncode:
        raise Failure(f"`{' '.join(words)}` failed:\n{done.stdout[-3000:]}{done.stderr[-3000:]}")
    return done.stdout.strip()


def get_json(url: str) -> Json:
    # A proxy from the environment has no business with loopback.
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with opener.open(url, timeout=5) as response:
        return dict(json.load(response))


def until(claim: str, holds: Callable[[], object], seconds: float = 90) -> None:
    """Polls, forgiving the errors of a service that is still starting."""
    deadline, cause = time.monotonic() + seconds, ""
    while time.monotonic() < deadline:
        try:
            if holds():
                return
            cause = ""
        except (Failure, OSError, http.client.HTTPException) as error:
            cause = f" ({error})"
        time.sleep(1)
    raise Failure(f"expected within {seconds} s that {claim}{cause}")
