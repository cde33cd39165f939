"""Reads a result folder."""

import json
import os
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from abem.labelled import Labelled
from abem.program import InputError

_FORMAT_VERSION = 1

Columns = dict[str, NDArray[np.float64]]


class Result:
    """The results in a folder. Fields have the axes frequency, excitation, and direction or point.

    Values are peak amplitudes for the time factor exp(-iwt). A frequency that could not be solved is left out.
    """

    def __init__(self, folder: str | os.PathLike[str], *, owner: object = None) -> None:
        """`owner` is kept alive as long as the result is, for a folder that it deletes."""
        self.folder, self._owner = Path(folder), owner
        try:
            self.summary: dict[str, Any] = json.loads((self.folder / "summary.json").read_text(encoding="utf-8"))
        except FileNotFoundError as error:
            raise InputError(f"{self.folder} holds no results.") from error
        if self.summary["formatVersion"] > _FORMAT_VERSION:
            raise InputError(f"{self.folder} was written by a later release. Upgrade this package.")

    def __repr__(self) -> str:
        return f"<abem.Result {self.summary['status']}, {len(self.frequency)} frequencies, in {self.folder}>"

    def table(self, name: str) -> Columns:
        """The columns of any table, such as "bands" or "directivity". An empty cell is NaN."""
        header, *lines = (self.folder / f"{name}.csv").read_text(encoding="utf-8").splitlines()
        names = header.split(",")
        cells = np.array([float(cell or "nan") for line in lines for cell in line.split(",")])
        return dict(zip(names, cells.reshape(len(lines), len(names)).T, strict=True))

    @property
    def report(self) -> Path:
        return self.folder / "report.html"

    @cached_property
    def excitations(self) -> NDArray[np.str_]:
        """The name of each load case, and the number of each other excitation."""
        count = int(self._overall["excitation"].max()) + 1
        names = [one["name"] for one in self.summary.get("excitations", [])] or [None] * count
        return np.array([name or str(number) for number, name in enumerate(names)])

    @property
    def frequency(self) -> NDArray[np.float64]:
        """In Hz."""
        return self._overall["frequency_hz"][:: len(self.excitations)]

    @property
    def k(self) -> NDArray[np.float64]:
        return self._overall["k"][:: len(self.excitations)]

    @property
    def solved(self) -> NDArray[np.bool_]:
        """For each frequency, False if its values are interpolated."""
        flags = self._overall.get("solved", np.ones_like(self._overall["k"]))
        return np.asarray(flags[:: len(self.excitations)] == 1)

    @property
    def estimated_error(self) -> NDArray[np.float64]:
        """For each frequency. It is NaN where the run has no estimate."""
        runs = {run["k"]: run for run in self.summary.get("sweep", [])}
        return np.array([runs.get(k, self.summary)["estimatedError"] for k in self.k], float)

    @cached_property
    def far_field(self) -> Labelled:
        """F, where the scattered field tends to F exp(ikr) / r, or in 2D to F exp(ikr) / sqrt(r)."""
        columns = self.table("farfield")
        return self._at_targets(columns, columns["re"] + 1j * columns["im"], "direction")

    @property
    def field(self) -> Labelled:
        """The scattered field at the points, in Pa. For a driven surface that is the whole field."""
        return self._at_targets(self._near, self._near["re_scattered"] + 1j * self._near["im_scattered"], "point")

    @property
    def total_field(self) -> Labelled:
        return self._at_targets(self._near, self._near["re_total"] + 1j * self._near["im_total"], "point")

    @property
    def level(self) -> Labelled:
        """The sound pressure level of the total field at the points, in dB."""
        return self._at_targets(self._near, self._near["spl_db"], "point")

    @property
    def power(self) -> Labelled:
        """The radiated power, in W or in 2D W/m."""
        return self._of_excitations("power_w")

    @property
    def target_strength(self) -> Labelled:
        """The monostatic target strength of each plane wave, in dB."""
        return self._of_excitations("monostatic_ts_db")

    @cached_property
    def hrtf(self) -> Labelled:
        """Head-related transfer functions, with the axes frequency, ear, and direction or point."""
        columns = self.table("hrtf")
        name, targets = list((self.field if self.field.size else self.far_field).coords.items())[-1]
        values = (columns["re"] + 1j * columns["im"]).reshape(len(self.frequency), 2, -1)
        return Labelled(values, frequency=self.frequency, ear=np.array(["left", "right"]), **{name: targets})

    @cached_property
    def _overall(self) -> Columns:
        return self.table("excitations")

    @cached_property
    def _near(self) -> Columns:
        return self.table("field")

    def _of_excitations(self, column: str) -> Labelled:
        values = self._overall[column].reshape(-1, len(self.excitations))
        return Labelled(values, frequency=self.frequency, excitation=self.excitations)

    def _at_targets(self, columns: Columns, values: NDArray[Any], name: str) -> Labelled:
        shape = (len(self.frequency), len(self.excitations))
        count = len(values) // (shape[0] * shape[1])
        targets = np.column_stack([columns[axis][:count] for axis in "xyz"])
        return Labelled(
            values.reshape(*shape, count), frequency=self.frequency, excitation=self.excitations, **{name: targets}
        )
