"""NumPy arrays that know their axes."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray


class Labelled(np.ndarray[Any, np.dtype[Any]]):
    """An array with a name for each axis in `dims`, and the labels along it in `coords`.

    A slice or the result of a calculation has no labels. `sel` keeps them.
    """

    coords: Mapping[str, NDArray[Any]] = {}

    def __new__(cls, values: NDArray[Any], **coords: NDArray[Any]) -> "Labelled":
        array = np.asarray(values).view(cls)
        array.coords = coords
        return array

    def __reduce__(self) -> tuple[Any, ...]:
        return _restore, (np.asarray(self), dict(self.coords))

    @property
    def dims(self) -> tuple[str, ...]:
        return tuple(self.coords)

    def sel(self, **labels: Any) -> "Labelled":
        """Takes one label on each axis that is named. Numbers and vectors must agree with a label to four digits."""
        if unknown := labels.keys() - self.coords.keys():
            raise KeyError(f"There is no axis {unknown.pop()!r}. The axes are {self.dims}.")
        index: Any = tuple(self._find(dim, labels[dim]) if dim in labels else slice(None) for dim in self.dims)
        return Labelled(np.asarray(self)[index], **{dim: own for dim, own in self.coords.items() if dim not in labels})

    def to_xarray(self) -> Any:
        """The same as an xarray.DataArray. Directions and points become the coordinates x, y and z."""
        import xarray

        coords: dict[str, Any] = {}
        for dim, own in self.coords.items():
            if own.ndim == 1:
                coords[dim] = own
            else:
                coords.update((name, (dim, own[:, axis])) for axis, name in enumerate("xyz"))
        return xarray.DataArray(np.asarray(self), coords, self.dims)

    def _find(self, dim: str, label: Any) -> int:
        own = self.coords[dim]
        if own.dtype.kind == "U":
            if str(label) in own:
                return list(own).index(str(label))
        else:
            wanted = np.atleast_1d(np.asarray(label, float))
            rows = own.reshape(len(own), -1)
            wanted = np.pad(wanted, (0, rows.shape[1] - len(wanted)))
            wanted = wanted / np.linalg.norm(wanted) if dim == "direction" else wanted
            distances = np.linalg.norm(rows - wanted, axis=1)
            if len(own) and distances.min() <= 1e-4 * np.linalg.norm(wanted):
                return int(distances.argmin())
        raise KeyError(f"The axis {dim!r} has no label {label!r}.")


def _restore(values: NDArray[Any], coords: dict[str, NDArray[Any]]) -> Labelled:
    return Labelled(values, **coords)
