"""From what the user names to a table."""

import importlib
import importlib.util
import sys
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from types import ModuleType
from typing import Any

from .errors import DeckhandError, shown
from .spaces import is_a
from .tables import SoloTable, Table, TurnTable

#: A Gymnasium id, a PettingZoo id, `module:function`, or a function that makes an environment.
Environment = str | Callable[[], Any]


def name_of(env: Environment) -> str:
    return env if isinstance(env, str) else getattr(env, "__name__", "game")


def table_maker(env: Environment, max_steps: int | None) -> Callable[[], Table]:
    if not isinstance(env, str) and not callable(env):
        raise DeckhandError(
            f"{shown(env)} is no id or function; training needs many copies, so pass what makes one"
        )
    make, name = _factory(env, max_steps) if isinstance(env, str) else env, name_of(env)[-60:]
    return lambda: _table(make(), name, max_steps)


def _table(env: Any, name: str, max_steps: int | None) -> Table:
    if is_a(env, "ParallelEnv"):
        env = importlib.import_module("pettingzoo.utils").parallel_to_aec(env)
    if hasattr(env, "possible_agents"):
        return TurnTable(env, name, max_steps)
    if is_a(env, "VectorEnv") or is_a(env, "VecEnv"):
        raise DeckhandError(f"{shown(name)} gave a vector environment; make a single one")
    if all(hasattr(env, part) for part in ("observation_space", "action_space", "reset", "step")):
        return SoloTable(env, name, max_steps)
    raise DeckhandError(
        f"{shown(name)} gave {shown(env)}, which is no Gymnasium or PettingZoo environment"
    )


def _factory(text: str, max_steps: int | None) -> Callable[[], Any]:
    module_name, _, name = text.rpartition(":")
    if module_name:
        # Importing it may also register an id.
        function: object = getattr(_module(module_name), name, None)
        if callable(function):
            return function
    if found := _in_gymnasium(name, max_steps) or _in_pettingzoo(name):
        return found
    if module_name:
        raise DeckhandError(f"{shown(module_name)} has no function or environment {shown(name)}")
    missing = [it for it in ("gymnasium", "pettingzoo") if not importlib.util.find_spec(it)]
    advice = f"; not installed: {', '.join(missing)}" if missing else ""
    raise DeckhandError(
        f"{shown(text)} is no Gymnasium id, PettingZoo id or module:function{advice}{_near(name)}"
    )


def _module(name: str) -> ModuleType:
    if name.endswith(".py"):
        return _file(Path(name).expanduser().resolve())
    if not all(part.replace("-", "_").isidentifier() for part in name.split(".")):
        raise DeckhandError(f"{shown(name)} is not the name of a module")
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError as error:
        # Any other is a fault within the user's module, which keeps its traceback.
        if not f"{name}.".startswith(f"{error.name}."):
            raise
        raise DeckhandError(f"there is no module {shown(name)} here, or installed") from None


@cache
def _file(path: Path) -> ModuleType:
    """As if it were imported from its own folder, whatever else has its name."""
    name = path.stem if path.stem.isidentifier() and path.stem not in sys.modules else "_game"
    spec = importlib.util.spec_from_file_location(name, path)
    if not (path.is_file() and spec and spec.loader):
        raise DeckhandError(f"there is no file {shown(str(path))}")
    sys.path.append(str(path.parent))
    module = sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def _library(name: str) -> ModuleType | None:
    return importlib.import_module(name) if importlib.util.find_spec(name) else None


def _in_gymnasium(name: str, max_steps: int | None) -> Callable[[], Any] | None:
    gymnasium = _library("gymnasium")
    if gymnasium is None or not any(name in (it, _stem(it)) for it in gymnasium.registry):
        return None

    def make() -> Any:
        try:
            return gymnasium.make(name, max_episode_steps=max_steps, disable_env_checker=True)
        except gymnasium.error.DependencyNotInstalled as error:
            raise DeckhandError(str(error)) from None

    return make


def _pettingzoo_ids() -> list[str]:
    return list(getattr(_library("pettingzoo"), "aec_registry", ()))


def _in_pettingzoo(name: str) -> Callable[[], Any] | None:
    """With or without its family, and with `_v3` for `-v3`."""
    head, _, version = name.rpartition("_v")
    name = f"{head}-v{version}" if head and version.isdigit() else name
    for known in _pettingzoo_ids():
        if name in (known, known.rpartition("/")[2]):
            return partial(importlib.import_module("pettingzoo").make, "aec", known)
    return None


def _stem(name: str) -> str:
    return name.rpartition("-v")[0]


def _near(name: str) -> str:
    import difflib

    known = [*getattr(_library("gymnasium"), "registry", ()), *_pettingzoo_ids()]
    short = {it.rpartition("/")[2]: it for it in reversed(known)}
    near = difflib.get_close_matches(name.rpartition("/")[2], short, n=1)
    return (
        f"; the nearest is {short[near[0]]}"
        if near
        else "; for a package's own id, write PACKAGE:ID"
    )
