"""Meshes and loads as arrays, and the files in which the program gets them."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from abem.program import InputError


@dataclass(frozen=True)
class Mesh:
    """Triangles in 3D, or segments in 2D.

    `vertices` has a row of coordinates for each vertex, and `elements` a row of vertex numbers, counted from 0, for
    each element. `groups` gives each name its elements, as their numbers or as a mask.
    """

    vertices: ArrayLike
    elements: ArrayLike
    groups: Mapping[str, ArrayLike] = field(default_factory=dict)

    def write(self, stem: Path) -> Path:
        """Writes a Gmsh file, and returns its path."""
        return _write(stem.with_suffix(".msh"), _gmsh(self.vertices, self.elements, self.groups))


@dataclass(frozen=True)
class Table:
    """A velocity, an impedance or an admittance over frequency. It is linear between its rows."""

    frequency: ArrayLike
    values: ArrayLike

    def write(self, stem: Path) -> Path:
        """Writes a CSV file, and returns its path."""
        hertz, values = np.asarray(self.frequency, float), np.asarray(self.values, complex)
        if hertz.ndim != 1 or hertz.shape != values.shape:
            raise InputError(f"A table needs one value for each frequency, but has {values.shape} for {hertz.shape}.")
        return _write_csv(stem, "frequency_hz,re,im", np.column_stack([hertz, values.real, values.imag]))


@dataclass(frozen=True)
class VelocityField:
    """Complex velocity vectors on points of their own.

    `velocity` has a vector for each point. With `frequency`, it has such an array for each frequency. With `elements`,
    the points are the vertices of a mesh, and `on` says whether the vectors belong to those or to the elements.
    """

    points: ArrayLike
    velocity: ArrayLike
    frequency: ArrayLike | None = None
    elements: ArrayLike | None = None
    on: Literal["points", "elements"] = "points"

    def write(self, stem: Path) -> Path:
        """Writes a CSV file, or with elements a Gmsh file, and returns its path."""
        points, vectors = vectors_in_3d(self.points, "points"), np.asarray(self.velocity, complex)
        hertz = np.zeros(1) if self.frequency is None else np.atleast_1d(np.asarray(self.frequency, float))
        if self.on not in ("points", "elements") or (self.on == "elements" and self.elements is None):
            raise InputError("Velocities are on the 'points', or on the 'elements' if there are any.")
        sites = len(np.asarray(self.elements)) if self.on == "elements" else len(points)
        expected = (len(hertz), sites, np.shape(self.points)[1])
        if vectors.shape != expected and (1, *vectors.shape) != expected:
            raise InputError(f"The velocities must have the shape {expected}, but have {vectors.shape}.")
        steps = np.pad(vectors.reshape(expected), [(0, 0), (0, 0), (0, 3 - expected[2])])
        if self.elements is not None:
            views = [line for one, step in zip(hertz, steps, strict=True) for line in self._views(one, step)]
            return _write(stem.with_suffix(".msh"), [*_gmsh(points, self.elements, {}), *views])

        header = "x,y,z,re_vx,re_vy,re_vz,im_vx,im_vy,im_vz"
        rows = np.column_stack([np.tile(points, (len(hertz), 1)), steps.real.reshape(-1, 3), steps.imag.reshape(-1, 3)])
        if self.frequency is None:
            return _write_csv(stem, header, rows)
        return _write_csv(stem, f"{header},frequency_hz", np.column_stack([rows, np.repeat(hertz, sites)]))

    def _views(self, hertz: float, vectors: NDArray[np.complex128]) -> Iterator[str]:
        section = "ElementData" if self.on == "elements" else "NodeData"
        for name, part in ("re", vectors.real), ("im", vectors.imag):
            yield f'${section}\n1\n"velocity_{name}"\n1\n{float(hertz)}\n3\n0\n3\n{len(part)}'
            yield from _numbered(part.tolist())
            yield f"$End{section}"


def write_points(points: ArrayLike, stem: Path) -> Path:
    """Writes points or directions as a CSV file, and returns its path."""
    return _write_csv(stem, "x,y,z", vectors_in_3d(np.atleast_2d(points), stem.name))


def vectors_in_3d(given: ArrayLike, name: str) -> NDArray[np.float64]:
    """Rows of two coordinates get z = 0."""
    rows = np.asarray(given, float)
    if rows.ndim != 2 or rows.shape[1] not in (2, 3):
        raise InputError(f"The {name} must have the shape (n, 3) or (n, 2), but have {rows.shape}.")
    return np.pad(rows, [(0, 0), (0, 3 - rows.shape[1])])


def _gmsh(vertices: ArrayLike, elements: ArrayLike, groups: Mapping[str, ArrayLike]) -> list[str]:
    """The lines of MSH 2.2, which lists an element once for each of its groups."""
    nodes, corners = vectors_in_3d(vertices, "vertices"), np.asarray(elements)
    if corners.ndim != 2 or corners.shape[1] not in (2, 3) or corners.dtype.kind not in "iu":
        raise InputError(f"The elements must be integers of the shape (n, 3) or (n, 2), but have {corners.shape}.")
    if (wrong := np.flatnonzero(((corners < 0) | (corners >= len(nodes))).any(axis=1))).size:
        raise InputError(f"Element {wrong[0]} is {corners[wrong[0]]}, but there are {len(nodes)} vertices from 0 on.")

    dimension = corners.shape[1] - 1
    tags: list[list[int]] = [[] for _ in corners]
    for tag, (name, members) in enumerate(groups.items(), start=1):
        if not name.isprintable() or '"' in name:
            raise InputError(f"The group {name!r} needs a name without quotation marks and control characters.")
        for element in np.unique(np.arange(len(corners))[np.asarray(members)]):
            tags[element].append(tag)
    names = [f'{dimension} {tag} "{name}"' for tag, name in enumerate(groups, start=1)]
    rows = [(dimension, 2, tag, 1, *(row + 1)) for row, own in zip(corners, tags, strict=True) for tag in own or [0]]
    return [
        "$MeshFormat\n2.2 0 8\n$EndMeshFormat",
        *_section("PhysicalNames", names),
        *_section("Nodes", list(_numbered(nodes.tolist()))),
        *_section("Elements", list(_numbered(rows))),
    ]


def _section(name: str, lines: Sequence[str]) -> list[str]:
    return [f"${name}", str(len(lines)), *lines, f"$End{name}"]


def _numbered(rows: Iterable[Iterable[object]]) -> Iterator[str]:
    return (" ".join(map(str, [number, *row])) for number, row in enumerate(rows, start=1))


def _write(path: Path, lines: Iterable[str]) -> Path:
    path.write_text("\n".join(lines) + "\n", encoding="utf-8")
    return path


def _write_csv(stem: Path, header: str, rows: NDArray[np.float64]) -> Path:
    path = stem.with_suffix(".csv")
    np.savetxt(path, rows, fmt="%.17g", delimiter=",", header=header, comments="")
    return path
