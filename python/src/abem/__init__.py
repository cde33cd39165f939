"""Runs abem, an adaptive boundary element solver for acoustics, on NumPy arrays."""

from abem.commands import evaluate, resume, solve
from abem.inputs import Mesh, Table, VelocityField
from abem.labelled import Labelled
from abem.program import AbemError, AbemWarning, InputError, SolverError, ToleranceWarning
from abem.results import Result

__all__ = [
    "AbemError",
    "AbemWarning",
    "InputError",
    "Labelled",
    "Mesh",
    "Result",
    "SolverError",
    "Table",
    "ToleranceWarning",
    "VelocityField",
    "evaluate",
    "resume",
    "solve",
]
