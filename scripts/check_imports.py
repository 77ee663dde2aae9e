#!/usr/bin/env python3
"""Checks that imports point one way: between crates, and between the modules of each.

A crate may depend only on those of an earlier layer. Among the modules that share a parent, at
any depth, imports may form no cycle. A module may use what its parent defines; tests may use
anything.
"""

import re
import sys
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from graphlib import CycleError, TopologicalSorter
from pathlib import Path

LAYERS = [
    ["proto", "kernels", "games", "models"],
    ["core"],
    ["envs"],
    ["common", "replay"],
    ["actor", "learner"],
    ["cli"],
]
# These reach a game only through the traits of `core`.
KNOW_NO_GAME = {"learner": ["envs", "games"]}
# The simulator's tables are written in the types of its rules, which name rows of the tables; and
# its engine is one interpreter, spread over files. So it counts as a single module.
ONE_MODULE = {"games": ("sts2",)}

Module = tuple[str, ...]


def code_of(file: Path) -> str:
    """Without comments, and without the tests at its end."""
    code = re.split(r"#\[cfg\(test\)\]\s*(?:pub\S* )?mod \w+ \{", file.read_text())[0]
    return re.sub(r"(?m)^\s*//.*$", "", code)


def expand(tree: str) -> Iterator[str]:
    """The paths of `a::{b, c::{d, e}}`."""
    inner = re.search(r"((?:\w+::)*)\{([^{}]*)\}", tree)
    if inner is None:
        yield from (path.strip() for path in tree.split(",") if path.strip())
        return
    paths = ",".join(inner[1] + path for path in expand(inner[2]))
    yield from expand(tree[: inner.start()] + paths + tree[inner.end() :])


def absolute(path: str, module: Module) -> Module | None:
    """From the crate's root; None for a path into another crate."""
    parts = path.split(" as ")[0].split("::")
    if parts[0] not in ("crate", "self", "super"):
        return None
    base = () if parts[0] == "crate" else module[: len(module) - parts.count("super")]
    return base + tuple(part for part in parts if part not in ("crate", "self", "super"))


def modules_of(source: Path, whole: Module) -> dict[Module, str]:
    modules: dict[Module, str] = {}
    for file in source.rglob("*.rs"):
        parts = file.relative_to(source).with_suffix("").parts
        if "tests" not in parts:
            module = parts[:-1] if parts[-1] in ("mod", "lib", "main") else parts
            if whole and module[: len(whole)] == whole and module != whole:
                continue
            modules[module] = modules.get(module, "") + code_of(file)
    return modules


def cycles(modules: dict[Module, str]) -> Iterator[str]:
    used: dict[Module, list[Module]] = defaultdict(list)
    imported: dict[Module, Module] = {}
    for module, code in modules.items():
        trees = re.findall(r"\buse ([^;]+);", code)
        inline = re.findall(r"\b(?:crate|super)(?:::\w+)+", re.sub(r"\buse [^;]+;", "", code))
        for path in [*(path for tree in trees for path in expand(tree)), *inline]:
            if target := absolute(path, module):
                used[module].append(target)
                if path not in inline or any(path in tree for tree in trees):
                    imported[(*module, re.split(r"::| as ", path)[-1])] = target

    siblings: dict[Module, dict[str, set[str]]] = defaultdict(lambda: defaultdict(set))
    for module, targets in used.items():
        for target in targets:
            # A name that the parent only passes on belongs to the module that it came from.
            target = imported.get(target, target)
            for depth, (ours, theirs) in enumerate(zip(module, target, strict=False)):
                if ours != theirs:
                    if target[: depth + 1] in modules:
                        siblings[module[:depth]][ours].add(theirs)
                    break
    for parent, graph in sorted(siblings.items()):
        try:
            TopologicalSorter({name: sorted(uses) for name, uses in graph.items()}).prepare()
        except CycleError as error:
            yield f"in {'::'.join(('crate', *parent))}, {' uses '.join(error.args[1][::-1])}"


def faults(root: Path) -> Iterator[str]:
    layer_of = {crate: at for at, crates in enumerate(LAYERS) for crate in crates}
    for crate in tomllib.loads((root / "Cargo.toml").read_text())["workspace"]["members"]:
        if crate not in layer_of:
            yield f"{crate} has no place in LAYERS"
            continue
        manifest = tomllib.loads((root / crate / "Cargo.toml").read_text())
        for name in manifest.get("dependencies", {}):
            other = name.removeprefix("deckhand-")
            is_later = name != other and layer_of.get(other, len(LAYERS)) >= layer_of[crate]
            if is_later or other in KNOW_NO_GAME.get(crate, []):
                yield f"{crate} must not depend on {other}"
        modules = modules_of(root / crate / "src", ONE_MODULE.get(crate, ()))
        yield from (f"{crate}: {cycle}" for cycle in cycles(modules))


if __name__ == "__main__":
    found = list(faults(Path(__file__).resolve().parent.parent))
    print("\n".join(found) or "Imports point one way.")
    sys.exit(bool(found))
