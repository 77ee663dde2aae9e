"""Reads a model's safetensors file."""

import json
import os
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import numpy.typing as npt

from .errors import DeckhandError, shown
from .values import FLOAT

Floats = npt.NDArray[np.float32]

FORMAT = "1"
MAX_FILE_BYTES = 768 << 20
#: What reading a damaged header can raise.
DAMAGE = (ValueError, LookupError, TypeError, AttributeError, ArithmeticError, RecursionError)


@dataclass(frozen=True)
class ModelFile:
    path: Path
    metadata: dict[str, str]
    tensors: dict[str, Floats]


def read(model: str | os.PathLike[str]) -> ModelFile:
    """`model` is a run directory, a model file or a checkpoint."""
    path = Path(os.path.expanduser(model))
    path = path / "model.safetensors" if path.is_dir() else path
    if not path.is_file():
        raise DeckhandError(f"there is no model at {shown(str(path))}")
    try:
        if path.stat().st_size > MAX_FILE_BYTES:
            raise ValueError(f"it is over {MAX_FILE_BYTES >> 20} MiB")
        data = path.read_bytes()
        end = 8 + int.from_bytes(data[:8], "little")
        header = json.loads(data[8:end])
        metadata, body = dict(header.pop("__metadata__")), memoryview(data)[end:]
        tensors = {
            name: np.frombuffer(body[slice(*entry["data_offsets"])], FLOAT).reshape(entry["shape"])
            for name, entry in header.items()
        }
    except (OSError, *DAMAGE) as error:
        cause = shown(str(error))
        raise DeckhandError(f"{shown(str(path))} is damaged, or no model ({cause})") from None
    if metadata.get("format") != FORMAT:
        raise DeckhandError(
            f"{shown(str(path))} has format {shown(metadata.get('format'))}, "
            f"and this package reads format {FORMAT}"
        )
    return ModelFile(path, metadata, tensors)
