"""Turns keyword arguments into flags, and groups and sources into a case file."""

import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from abem.inputs import Mesh, Table, VelocityField, write_points

_POINT_LISTS = ("points", "far-field")
_ONE_FOR_EACH_SOURCE = ("volume-velocity", "power", "phase")


class Arguments:
    """Writes the arrays among the arguments to files in a folder."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._files = 0

    def flags(self, keywords: Mapping[str, Any]) -> list[str]:
        """A value of None leaves a flag out. A list of vectors or of texts repeats it."""
        words: list[str] = []
        for key, value in self._settings(keywords).items():
            repeats = isinstance(value, list) and (key in _ONE_FOR_EACH_SOURCE or not all(map(_is_number, value)))
            for one in value if repeats else [value]:
                words += [f"--{key}", _text(one)]
        return words

    def case(self, mesh: str, tables: Mapping[str, Sequence[Mapping[str, Any]]]) -> Path:
        """Writes a case file for a mesh file or a built-in shape, and returns its path."""
        lines = [f"mesh = {_toml(str(Path(mesh).resolve()) if Path(mesh).suffix else mesh)}"]
        for kind, rows in tables.items():
            for row in rows:
                lines.append(f"[[{kind}]]")
                for key, value in self._settings(row).items():
                    is_path = key.endswith(("-table", "-field", "-mesh"))
                    lines.append(f"{_toml(key)} = {_toml(str(Path(value).resolve()) if is_path else value)}")
        path = self._folder / f"{Path(mesh).stem}.toml"
        path.write_text("\n".join(lines) + "\n", encoding="utf-8")
        return path

    def file(self, name: str, data: Mesh | Table | VelocityField) -> str:
        return str(data.write(self._stem(name)))

    def _settings(self, keywords: Mapping[str, Any]) -> dict[str, Any]:
        """Each value becomes a text, a number, a truth value or a list of those."""
        settings = {}
        for name, value in keywords.items():
            key = name.replace("_", "-")
            if isinstance(value, Table) and not key.endswith("-table"):
                key += "-table"
            if isinstance(value, Table | VelocityField):
                settings[key] = self.file(key, value)
            elif isinstance(value, str | os.PathLike):
                settings[key] = os.fspath(value)
            elif value is not None:
                settings[key] = str(write_points(value, self._stem(key))) if key in _POINT_LISTS else _plain(value)
        return settings

    def _stem(self, name: str) -> Path:
        self._files += 1
        return self._folder / (name if self._files == 1 else f"{name}-{self._files}")


def _plain(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    return [_plain(item) for item in value] if isinstance(value, list | tuple | range) else value


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float)


def _text(value: Any) -> str:
    if isinstance(value, complex):
        return f"{value.real},{value.imag}"
    if isinstance(value, list):
        return ",".join(map(_text, value))
    return str(value).lower() if isinstance(value, bool) else str(value)


def _toml(value: Any) -> str:
    if isinstance(value, complex):
        return f"[{_text(value)}]"
    if isinstance(value, list):
        return f"[{', '.join(map(_toml, value))}]"
    return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else _text(value)
