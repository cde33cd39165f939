"""Starts the program, passes on its progress, and turns its exit codes into exceptions."""

import os
import shutil
import signal
import subprocess
import sys
from collections.abc import Callable, Sequence

Progress = bool | Callable[[str], object]

_FINISHED, _BAD_INPUT, _MISSED_TOLERANCE, _INTERRUPTED = 0, 2, 3, 130


class AbemError(Exception):
    """The program did not finish. The text is its own message."""


class InputError(AbemError, ValueError):
    """The input was refused, and nothing was solved."""


class SolverError(AbemError):
    """A run failed. Its result folder has whatever was solved before."""


class AbemWarning(UserWarning):
    """One of the program's warnings."""


class ToleranceWarning(AbemWarning):
    """A limit ended the run before its tolerance was met."""


def run(arguments: Sequence[str], progress: Progress) -> None:
    """Returns if the program has written its results."""
    show = progress if callable(progress) else _print if progress else None
    lines: list[str] = []
    with subprocess.Popen(
        [_find(), *arguments], stdin=subprocess.DEVNULL, stderr=subprocess.PIPE, encoding="utf-8", errors="replace"
    ) as process:
        try:
            for line in process.stderr or ():
                lines.append(line.rstrip("\n"))
                if show:
                    show(lines[-1])
        except BaseException:
            # The program then stops with its last finished level.
            process.send_signal(signal.SIGTERM)
            process.communicate()
            raise

    if process.returncode == _INTERRUPTED:
        raise KeyboardInterrupt
    if process.returncode not in (_FINISHED, _MISSED_TOLERANCE):
        causes = [line.split(": ", 1)[1] for line in lines if line.startswith(("abem: ", "error: "))]
        message = "\n".join(dict.fromkeys(causes)) or "\n".join([f"abem ended with {process.returncode}.", *lines[-5:]])
        raise (InputError if process.returncode == _BAD_INPUT else SolverError)(message)


def _find() -> str:
    name = os.environ.get("ABEM") or "abem"
    if found := shutil.which(name):
        return found
    raise AbemError(f"There is no program {name!r}. Put abem on the PATH, or set ABEM to its file.")


def _print(line: str) -> None:
    print(line, file=sys.stderr, flush=True)
