"""The elastic forces in a plate, by finite elements, with one factorisation for all load cases."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import ArrayLike
from scipy import sparse
from scipy.sparse.linalg import splu
from shapely import LineString

from loadpath.analysis.plates import element, recovery, restraints
from loadpath.analysis.plates.element import NEXT, assemble
from loadpath.analysis.plates.integration import Integrator
from loadpath.analysis.plates.mesh import Mesh, force_peaks, triangulate
from loadpath.analysis.plates.noding import SNAP, Floats, Indices
from loadpath.analysis.plates.problem import (
    AreaLoad,
    LineLoad,
    LoadCase,
    Plate,
    PlateError,
    Point,
)

_RIGID = 1e6
"""How much stiffer than an element a column or a clamp is. Being finite, they may overlap."""
_SLACK = 1e-5
"""The relative stiffness of the springs that keep a cantilever's matrix regular."""


class _Model:
    """The meshed plate, which all load cases share."""

    def __init__(self, plate: Plate, size: float, line_loads: Sequence[LineLoad]) -> None:
        self.plate, self.line_loads = plate, line_loads
        loaded = [LineString([load.start, load.end]) for load in line_loads]
        self.mesh = mesh = triangulate(plate, size, loaded, peaks=force_peaks(plate))
        self.integrator = Integrator(mesh)
        self.thickness = np.full(len(mesh.triangles), float(plate.thickness))
        for region in plate.regions:
            inside = shapely.contains_xy(region.shape, *mesh.corners.mean(axis=1).T)
            self.thickness[inside] = region.thickness
        self.elements = element.triangles(mesh, self.thickness, plate.modulus, plate.poisson)
        self.rigidity = float(element.rigidity(self.thickness.max(), plate.modulus, plate.poisson))
        self.column_stiffness = _RIGID * self.rigidity / max(size, self.thickness.max()) ** 2
        self.line_edges = [self._edges("support", line.start, line.end) for line in plate.lines]
        self.beam_edges = [self._edges("beam", beam.start, beam.end) for beam in plate.beams]
        lengths = [restraints.tributary_lengths(mesh, edges) for edges in self.line_edges]
        self.line_lengths = np.reshape(lengths, (-1, len(mesh.points)))
        self.springs = restraints.springs(plate, mesh, self.line_lengths)
        self.columns = self._column_means()
        self.bedding = self._bedding()

    def stiffness(self) -> sparse.csr_array:
        count = 3 * len(self.mesh.points)
        total = assemble(_freedoms(self.mesh.triangles), self.elements.stiffness, count)
        for beam, edges in zip(self.plate.beams, self.beam_edges, strict=True):
            ends = self.mesh.edges[edges]
            blocks = element.beams(
                self.mesh.points[ends], beam.bending_stiffness, beam.torsional_stiffness
            )
            total = total + assemble(_freedoms(ends), blocks, count)
        columns = self.column_stiffness * (self.columns.T @ self.columns)
        return sparse.csr_array(total + self.bedding + columns)

    @cached_property
    def shear_field(self) -> recovery.ShearField:
        return recovery.ShearField(self.mesh, self.elements, self.line_edges)

    @cached_property
    def patches(self) -> recovery.Patches:
        """Forces jump or kink at supports, beams, line loads and steps in thickness."""
        mesh = self.mesh
        centres = mesh.corners.mean(axis=1).T
        footprints = np.zeros(len(mesh.triangles))
        for number, column in enumerate(self.plate.columns, 1):
            footprints[shapely.contains_xy(column.footprint, *centres)] = number
        barriers = [*self.line_edges, *self.beam_edges]
        barriers += [mesh.edges_along(load.start, load.end) for load in self.line_loads]
        for kind in (self.thickness, footprints):
            beside = np.empty(len(mesh.edges))
            beside[mesh.sides] = kind[:, None]
            barriers.append(mesh.sides[beside[mesh.sides] != kind[:, None]])
        return recovery.patches(mesh, np.concatenate(barriers))

    def _edges(self, name: str, start: Point, end: Point) -> Indices:
        edges = self.mesh.edges_along(start, end)
        if not len(edges):
            raise PlateError(f"The {name} from {start} to {end} is not on the plate.")
        return edges

    def _column_means(self) -> sparse.csr_array:
        """From the mesh's displacements to the mean deflection of each footprint."""
        means = sparse.lil_array((len(self.plate.columns), 3 * len(self.mesh.points)))
        for row, column in enumerate(self.plate.columns):
            areas = self.integrator.nodal_forces(AreaLoad(1.0, column.footprint))
            if areas.sum() < SNAP**2:
                raise PlateError(f"The column in {column.footprint.bounds} is not on the plate.")
            nodes = np.flatnonzero(areas)
            means[row, 3 * nodes] = areas[nodes] / areas.sum()
        return sparse.csr_array(means)

    def _bedding(self) -> sparse.csr_array:
        count = 3 * len(self.mesh.points)
        total = sparse.csr_array((count, count))
        for bedding in self.plate.beddings:
            owners, shares, weights = self.integrator.area_points(bedding.shape)
            blocks = bedding.modulus * weights[:, None, None] * shares[:, None] * shares[..., None]
            total = total + assemble(3 * self.mesh.triangles[owners], blocks, count)
        return total


@dataclass(frozen=True, eq=False)
class Solution:
    """One load case. Fields take (k, 2) points; one off the plate reads the nearest triangle."""

    _model: _Model
    _displacements: Floats
    column_forces: Floats
    """Upwards, in the order of the plate's columns."""
    line_forces: Floats
    """Upwards, the total of each line support."""
    bedding_force: float
    total_load: float

    @property
    def mesh(self) -> Mesh:
        return self._model.mesh

    def deflection(self, points: ArrayLike) -> Floats:
        owners, shares = self._locate(points)
        nodal = self._displacements.reshape(-1, 3)[self.mesh.triangles[owners]]
        corners, slopes = self.mesh.corners[owners], nodal[..., 1:]
        sag = ((slopes - slopes[:, NEXT]) * (corners[:, NEXT] - corners)).sum(axis=2) / 2
        return np.asarray((shares * (nodal[..., 0] + shares[:, NEXT] * sag)).sum(axis=1))

    def moments(self, points: ArrayLike) -> Floats:
        """(k, 3): mx, my and mxy in kNm/m. Sagging is positive; mx stresses the bars along x."""
        return self._forces(points)[:, :3]

    def shears(self, points: ArrayLike) -> Floats:
        """(k, 2): vx and vy in kN/m, the divergence of the moments, so that div v + q = 0."""
        return self._forces(points)[:, 3:]

    @cached_property
    def _fitted(self) -> Floats:
        nodal = self._displacements[_freedoms(self.mesh.triangles)]
        moments = np.einsum("mgfd,md->mgf", self._model.elements.moments, nodal)
        patches = self._model.patches
        shears = self._model.shear_field.fit(nodal, patches)
        return np.concatenate([patches.fit(moments), shears], axis=2)

    def _forces(self, points: ArrayLike) -> Floats:
        owners, shares = self._locate(points)
        within = np.einsum("kc,kcx->kx", shares, self.mesh.corners[owners])
        return self._model.patches.evaluate(self._fitted, owners, shares, within)

    def _locate(self, points: ArrayLike) -> tuple[Indices, Floats]:
        return self._model.integrator.locate(np.asarray(points, dtype=float).reshape(-1, 2))


def solve(plate: Plate, cases: Sequence[LoadCase], size: float) -> list[Solution]:
    """Solves each case on one mesh with edges about `size` long.

    Capped support moments make the plate non-linear: combine the loads, not the solutions.
    """
    _check_properties(plate)
    walls = {
        (load.start, load.end): load
        for case in cases
        for load in case
        if isinstance(load, LineLoad)
    }
    model = _Model(plate, size, list(walls.values()))
    _check_stability(model)
    loads = np.zeros((3 * len(model.mesh.points), len(cases)))
    for number, case in enumerate(cases):
        for load in case:
            loads[::3, number] += model.integrator.nodal_forces(load)
    stiffness = model.stiffness()
    displacements = _displace(model, stiffness, loads)
    shares = model.line_lengths / np.maximum(model.line_lengths.sum(axis=0), 1e-12)
    return [
        Solution(
            model,
            moved,
            column_forces=model.column_stiffness * (model.columns @ moved),
            line_forces=shares @ (applied - stiffness @ moved)[::3],
            bedding_force=float((model.bedding @ moved).sum()),
            total_load=float(applied.sum()),
        )
        for applied, moved in zip(loads.T, displacements.T, strict=True)
    ]


def _displace(model: _Model, stiffness: sparse.csr_array, loads: Floats) -> Floats:
    """Solves the hinged plate, then adds the support moments as loads on the same factors."""
    springs, mesh = model.springs, model.mesh
    free = restraints.free_motions(model.plate, mesh, model.line_lengths, model.line_edges)
    turning = springs.rotations(len(mesh.points)) @ free
    thinnest = element.rigidity(model.thickness.min(), model.plate.modulus, model.plate.poisson)
    slack = _SLACK * np.minimum(
        thinnest * springs.lengths / model.plate.outline.length, springs.stiffness
    )
    matrix = free.T @ stiffness @ free + turning.T @ (turning * slack[:, None])
    try:
        factors = splu(
            sparse.csc_array(matrix),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
    except RuntimeError as error:
        raise PlateError("The plate is a mechanism: its supports do not hold it.") from error
    moved = factors.solve(free.T @ loads)
    if len(springs.nodes):
        influence = factors.solve(turning.T.toarray())
        compliance = 1 / springs.stiffness + 1 / (_RIGID * thinnest)
        flexibility = turning @ influence + np.diag(compliance)
        for case, applied in zip(moved.T, loads.T, strict=True):
            case -= influence @ restraints.capped_moments(
                flexibility, turning @ case, springs.lower, springs.upper
            )
            # The slack springs carry a noticeable moment only if nothing else does.
            lever = np.sqrt(model.plate.outline.area)
            if abs(slack * (turning @ case)).sum() > 10 * _SLACK * abs(applied).sum() * lever:
                raise PlateError("The plate is a mechanism: its supports cannot take the moment.")
    return np.asarray(free @ moved)


def _check_properties(plate: Plate) -> None:
    positive = [plate.thickness, plate.modulus, *(region.thickness for region in plate.regions)]
    if not all(0 < value < np.inf for value in positive) or not 0 <= plate.poisson <= 0.5:
        raise PlateError("A plate needs a positive thickness and modulus, and a ratio of 0 to 0.5.")
    finite = [bedding.modulus for bedding in plate.beddings]
    finite += [
        v for beam in plate.beams for v in (beam.bending_stiffness, beam.torsional_stiffness)
    ]
    if not all(0 <= value < np.inf for value in finite):
        raise PlateError("The stiffness of a beam or a bedding must be finite and not negative.")
    if not all(line.stiffness >= 0 and line.moment_cap >= 0 for line in plate.lines):
        raise PlateError("A support's stiffness and moment cap must not be negative.")


def _check_stability(model: _Model) -> None:
    """The supports must stop the plate from sinking, and from tilting about any axis."""
    points = model.mesh.points
    held = (model.line_lengths.sum(axis=0) > 0) | (model.bedding.diagonal()[::3] > 0)
    bearings = np.concatenate([points[held], model.columns[:, ::3] @ points])
    if len(bearings):
        arms = (bearings - bearings.mean(axis=0)) / np.sqrt(len(bearings))
        arms = np.concatenate([arms, model.springs.normals])
        if np.linalg.eigvalsh(arms.T @ arms)[0] > SNAP**2:
            return
    raise PlateError("The plate is a mechanism: its supports do not hold it.")


def _freedoms(nodes: Indices) -> Indices:
    return (3 * nodes[..., None] + np.arange(3)).reshape(len(nodes), -1)
