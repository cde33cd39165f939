"""The program's commands as functions."""

import os
import shutil
import tempfile
import warnings
import weakref
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from abem.arguments import Arguments
from abem.inputs import Mesh
from abem.program import AbemWarning, InputError, Progress, ToleranceWarning, run
from abem.results import Result

Location = str | os.PathLike[str]


def solve(
    input: Location | Mesh,
    *,
    groups: Sequence[Mapping[str, Any]] = (),
    sources: Sequence[Mapping[str, Any]] = (),
    out: Location | None = None,
    progress: Progress = True,
    **flags: Any,
) -> Result:
    """Solves a mesh, a CAD file, a case file or a built-in shape.

    Each keyword is a flag of `abem solve`, with underscores for hyphens. `points` and `far_field` also take arrays,
    `velocity_field` a VelocityField, and `velocity`, `impedance` and `admittance` a Table. `groups` and `sources` hold
    the keys of a case file's [[group]] and [[source]] tables. With `cluster`, the job runs there.

    Without `out`, the result folder is deleted with the result. `progress` prints the program's progress, or passes
    each line to a function.
    """
    if flags.get("detach"):
        raise InputError("solve waits for the results, so it cannot detach.")
    scratch = _Scratch()
    arguments = Arguments(scratch.path)
    name = arguments.file("mesh", input) if isinstance(input, Mesh) else os.fspath(input)
    if groups or sources:
        if name.lower().endswith(".toml"):
            raise InputError("A case file has its own groups and sources. Give a mesh instead, or add them there.")
        name = str(arguments.case(name, {"group": groups, "source": sources}))
    return _run(["solve", _no_flag(name), *arguments.flags(flags)], out, scratch, progress)


def evaluate(
    stored: Location | Result, *, out: Location | None = None, progress: Progress = True, **flags: Any
) -> Result:
    """Gives the fields of a stored solution at new `points` or in a new `far_field`, with no solve."""
    scratch = _Scratch()
    return _run(["eval", _folder(stored), *Arguments(scratch.path).flags(flags)], out, scratch, progress)


def resume(stored: Location | Result, *, progress: Progress = True, **flags: Any) -> Result:
    """Goes on with a stored run, for instance to a tighter `tolerance`. Its folder gets the new results."""
    scratch = _Scratch()
    run(["resume", _folder(stored), *Arguments(scratch.path).flags(flags)], progress)
    return _warn(Result(_folder(stored), owner=stored), stacklevel=3)


class _Scratch:
    """A temporary folder that lasts as long as this object."""

    def __init__(self) -> None:
        self.path = Path(tempfile.mkdtemp(prefix="abem-"))
        weakref.finalize(self, shutil.rmtree, self.path, ignore_errors=True)


def _run(words: list[str], out: Location | None, scratch: _Scratch, progress: Progress) -> Result:
    folder = scratch.path / "results" if out is None else Path(out).resolve()
    run([*words, "--out", str(folder)], progress)
    return _warn(Result(folder, owner=scratch if out is None else None), stacklevel=4)


def _warn(result: Result, stacklevel: int) -> Result:
    for note in result.summary["notes"]:
        if note.startswith("warning: "):
            warnings.warn(note.removeprefix("warning: "), AbemWarning, stacklevel=stacklevel)
    if result.summary["status"] == "limit":
        warnings.warn("The tolerance is not met. See estimated_error.", ToleranceWarning, stacklevel=stacklevel)
    return result


def _folder(stored: Location | Result) -> str:
    return str(Path(stored.folder if isinstance(stored, Result) else stored).resolve())


def _no_flag(name: str) -> str:
    return f".{os.sep}{name}" if name.startswith("-") else name
