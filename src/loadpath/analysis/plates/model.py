"""A meshed plate: its stiffness, and the way from its displacements to its forces."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
import shapely
from scipy import sparse
from scipy.sparse.linalg import SuperLU, splu
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from loadpath.analysis.plates import element, recovery, restraints
from loadpath.analysis.plates.element import NEXT, assemble
from loadpath.analysis.plates.integration import Integrator
from loadpath.analysis.plates.mesh import triangulate
from loadpath.analysis.plates.noding import SNAP, Floats, Indices
from loadpath.analysis.plates.problem import Plate, PlateError, Point
from loadpath.memory import raise_if_out_of_memory

RIGID = 1e6
"""How much stiffer than an element a column or a clamp is. Being finite, they may overlap."""


class Model:
    """The meshed plate, which all load cases share."""

    def __init__(
        self,
        plate: Plate,
        size: float,
        loaded: Sequence[tuple[Point, Point]],
        peaks: Sequence[BaseGeometry],
    ) -> None:
        """The mesh follows the `loaded` lines, and is finer at the `peaks`."""
        self.plate, self._loaded = plate, loaded
        lines = [LineString(ends) for ends in loaded]
        self.mesh = mesh = triangulate(plate, size, lines, peaks=peaks)
        self.integrator = Integrator(mesh)
        self.thickness = np.full(len(mesh.triangles), float(plate.thickness))
        for region in plate.regions:
            inside = shapely.contains_xy(region.shape, *mesh.centres.T)
            self.thickness[inside] = region.thickness
        self.rigidity = float(element.rigidity(self.thickness.max(), plate.modulus, plate.poisson))
        self.column_stiffness = RIGID * self.rigidity / max(size, self.thickness.max()) ** 2
        self.line_edges = [self._edges("support", line.start, line.end) for line in plate.lines]
        self.beam_edges = [self._edges("beam", beam.start, beam.end) for beam in plate.beams]
        lengths = [restraints.tributary_lengths(mesh, edges) for edges in self.line_edges]
        self.line_lengths = np.reshape(lengths, (-1, len(mesh.points)))
        self.springs = restraints.springs(plate, mesh, self.line_lengths)
        self.columns, self.column_slopes = self._column_motions()
        self.bedding = self._bedding()

    @cached_property
    def elements(self) -> element.Elements:
        return element.Elements(self.mesh, self.thickness, self.plate.modulus, self.plate.poisson)

    def let_go(self) -> None:
        """Frees most of its memory. What is needed again is worked out again."""
        for name in ("elements", "patches"):
            vars(self).pop(name, None)

    def stiffness(self) -> sparse.csr_array:
        count = 3 * len(self.mesh.points)
        slab = assemble(freedoms(self.mesh.triangles), self.elements.stiffness(), count)
        columns = self.column_stiffness * (self.columns.T @ self.columns)
        turning = self.column_slopes.T @ self.column_moments
        return sparse.csr_array(slab + self.beams + self.bedding + columns + turning)

    @cached_property
    def beams(self) -> sparse.csr_array:
        nodes, blocks = [np.empty((0, 2), dtype=np.intp)], [np.empty((0, 6, 6))]
        for beam, edges in zip(self.plate.beams, self.beam_edges, strict=True):
            nodes.append(self.mesh.edges[edges])
            ends = self.mesh.points[nodes[-1]]
            blocks.append(element.beams(ends, beam.bending_stiffness, beam.torsional_stiffness))
        count = 3 * len(self.mesh.points)
        return assemble(freedoms(np.concatenate(nodes)), np.concatenate(blocks), count)

    @cached_property
    def column_moments(self) -> sparse.csr_array:
        """From the mesh's displacements to the two moments in each column."""
        blocks = np.reshape([column.stiffness for column in self.plate.columns], (-1, 2, 2))
        pairs = np.arange(2 * len(blocks)).reshape(-1, 2)
        return sparse.csr_array(assemble(pairs, blocks, pairs.size) @ self.column_slopes)

    def fit_moments(self, displacements: Floats) -> Floats:
        """From (freedoms, r) displacements to (coefficients, 3 r), for `force_reader`."""
        nodal = displacements[freedoms(self.mesh.triangles)]
        return self.patches.fit(self.elements.moments.reshape(-1, 9, 9) @ nodal)

    def fit_shears(self, displacements: Floats) -> Floats:
        return self.shear_field.fit(displacements[freedoms(self.mesh.triangles)], self.patches)

    def force_reader(self, points: Floats) -> sparse.csr_array:
        """From a fit's coefficients to its values at (k, 2) points."""
        owners, shares = self.integrator.locate(points)
        within = np.einsum("kc,kcx->kx", shares, self.mesh.corners[owners])
        return self.patches.reader(owners, shares, within)

    def deflection_reader(self, points: Floats) -> sparse.csr_array:
        """From the mesh's displacements to the deflection at (k, 2) points."""
        owners, shares = self.integrator.locate(points)
        corners = self.mesh.corners[owners]
        sag = (shares * shares[:, NEXT])[..., None] * (corners[:, NEXT] - corners) / 2
        weights = np.concatenate([shares[..., None], sag - np.roll(sag, 1, axis=1)], axis=2)
        columns = freedoms(self.mesh.triangles[owners]).ravel()
        shape = (len(points), 3 * len(self.mesh.points))
        starts = 9 * np.arange(len(points) + 1)
        return sparse.csr_array((weights.ravel(), columns, starts), shape=shape)

    @cached_property
    def shear_field(self) -> recovery.ShearField:
        return recovery.ShearField(self.mesh, self.elements, self.line_edges)

    @cached_property
    def patches(self) -> recovery.Patches:
        """Forces jump or kink at supports, beams, line loads and steps in thickness."""
        mesh = self.mesh
        footprints = np.zeros(len(mesh.triangles))
        for number, column in enumerate(self.plate.columns, 1):
            footprints[self.integrator.meshed_points(column.footprint)[0]] = number
        barriers = [*self.line_edges, *self.beam_edges]
        barriers += [mesh.edges_along(*ends) for ends in self._loaded]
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

    def _column_motions(self) -> tuple[sparse.csr_array, sparse.csr_array]:
        """From the mesh's displacements to the mean deflection and slopes of each footprint."""
        rows, nodes, values = [np.empty(0, np.intp)], [np.empty(0, np.intp)], [np.empty(0)]
        for index, column in enumerate(self.plate.columns):
            owners, shares, areas = self.integrator.meshed_points(column.footprint)
            if areas.sum() < SNAP**2:
                raise PlateError(f"The column in {column.footprint.bounds} is not on the plate.")
            points = np.einsum("kc,kcx->kx", shares, self.mesh.corners[owners])
            offsets = points - areas @ points / areas.sum()
            terms = np.column_stack([np.ones(len(areas)), offsets]).T
            # The plane that fits best, so that the pressure on the footprint is linear.
            fit = np.linalg.solve(terms * areas @ terms.T, terms * areas)
            rows.append(np.repeat(3 * index + np.arange(3), shares.size))
            nodes.append(np.tile(3 * self.mesh.triangles[owners].ravel(), 3))
            values.append((fit[..., None] * shares).ravel())
        shape = (3 * len(self.plate.columns), 3 * len(self.mesh.points))
        places = (np.concatenate(rows), np.concatenate(nodes))
        motions = sparse.csr_array((np.concatenate(values), places), shape=shape)
        is_mean = np.arange(motions.shape[0]) % 3 == 0
        return motions[is_mean], motions[~is_mean]

    def _bedding(self) -> sparse.csr_array:
        count = 3 * len(self.mesh.points)
        total = sparse.csr_array((count, count))
        for bedding in self.plate.beddings:
            owners, shares, weights = self.integrator.area_points(bedding.shape)
            blocks = bedding.modulus * weights[:, None, None] * shares[:, None] * shares[..., None]
            total = total + assemble(3 * self.mesh.triangles[owners], blocks, count)
        return total


def factorise(
    matrix: sparse.csr_array,
    if_singular: str = "The plate is a mechanism: its supports do not hold it.",
) -> "SuperLU[np.float64]":
    try:
        return splu(
            sparse.csc_array(matrix),
            permc_spec="MMD_AT_PLUS_A",
            diag_pivot_thresh=0,
            options={"SymmetricMode": True},
        )
    except RuntimeError as error:
        raise_if_out_of_memory(error)
        raise PlateError(if_singular) from error


def check_properties(plate: Plate) -> None:
    positive = [plate.thickness, plate.modulus, *(region.thickness for region in plate.regions)]
    if not all(0 < value < np.inf for value in positive) or not 0 <= plate.poisson <= 0.5:
        raise PlateError("A plate needs a positive thickness and modulus, and a ratio of 0 to 0.5.")
    finite = [bedding.modulus for bedding in plate.beddings]
    finite += [column.stiffness[axis][axis] for column in plate.columns for axis in (0, 1)]
    finite += [
        v for beam in plate.beams for v in (beam.bending_stiffness, beam.torsional_stiffness)
    ]
    if not all(0 <= value < np.inf for value in finite):
        raise PlateError("The stiffness of a beam or a bedding must be finite and not negative.")
    if not all(line.stiffness >= 0 and line.moment_cap >= 0 for line in plate.lines):
        raise PlateError("A support's stiffness and moment cap must not be negative.")


def check_stability(model: Model) -> None:
    """The supports must stop the plate from sinking, and from tilting about any axis."""
    points = model.mesh.points
    held = (model.line_lengths.sum(axis=0) > 0) | (model.bedding.diagonal()[::3] > 0)
    bearings = np.concatenate([points[held], model.columns[:, ::3] @ points])
    if len(bearings):
        arms = (bearings - bearings.mean(axis=0)) / np.sqrt(len(bearings))
        held_against_turning = any(np.any(column.stiffness) for column in model.plate.columns)
        arms = np.concatenate([arms, model.springs.normals, np.eye(2) * held_against_turning])
        if np.linalg.eigvalsh(arms.T @ arms)[0] > SNAP**2:
            return
    raise PlateError("The plate is a mechanism: its supports do not hold it.")


def freedoms(nodes: Indices) -> Indices:
    return (3 * nodes[..., None] + np.arange(3)).reshape(len(nodes), 3 * nodes.shape[1])
