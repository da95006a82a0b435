"""A panel's mesh of shell elements, as the ties and the loads see it."""

from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely
from scipy import sparse

from loadpath.analysis.assembly.matrices import arms, stacked
from loadpath.analysis.assembly.problem import AssemblyError, Panel
from loadpath.analysis.plates.integration import Integrator
from loadpath.analysis.plates.mesh import triangulate
from loadpath.analysis.plates.noding import SNAP, Floats, Indices
from loadpath.analysis.plates.problem import Plate
from loadpath.analysis.shells.elements import FacetElements


class PanelElements:
    """Points are measured from the facet's origin."""

    def __init__(self, panel: Panel) -> None:
        facet, factors = panel.facet, panel.factors
        positive = [panel.modulus, facet.thickness, *factors.bending, *factors.membrane]
        positive += [region.thickness for region in facet.regions]
        if not all(0 < value < np.inf for value in positive) or not 0 <= panel.poisson <= 0.5:
            raise AssemblyError(
                "Its thickness, modulus and factors must be above zero, and its ratio 0 to 0.5."
            )
        plate = Plate(facet.outline, facet.thickness, panel.modulus, regions=facet.regions)
        self.mesh = mesh = triangulate(plate, panel.size, panel.lines, peaks=panel.peaks)
        self.size, self._plane, self._outline = panel.size, facet.axes[:2], facet.outline
        self.points = mesh.points @ self._plane
        pieces = (piece for line in panel.lines for piece in pairwise(line.coords))
        edges = (mesh.edges_along((a[0], a[1]), (b[0], b[1])) for a, b in pieces)
        seams, nodes = np.concatenate([np.empty(0, np.intp), *edges]), np.arange(len(mesh.points))
        self.shell = FacetElements(facet, mesh, nodes, seams, panel.modulus, panel.poisson, factors)
        self.stiffness = self.shell.stiffness(6 * len(nodes))
        self.stiffness.eliminate_zeros()
        self.weights = np.outer(mesh.areas, [1 / 3, 1 / 3, 1 / 3, 1, 1]).ravel()
        self.chords = np.tile([0, 0, 0, 1, 2], len(mesh.areas))

    @cached_property
    def integrator(self) -> Integrator:
        return Integrator(self.mesh)

    def feet(self, points: Floats) -> Floats:
        return np.asarray(self._nearest(points) @ self._plane)

    def motion(self, points: Floats) -> sparse.csr_array:
        """From the nodes' displacements to the six of each point."""
        feet = self._nearest(points)
        owners, shares = self.integrator.locate(feet)
        shapes = arms(points - feet @ self._plane) @ self.shell.shapes(owners, shares)
        return stacked(shapes, self.shell.freedoms[owners], 6 * len(self.points))

    def nodal(self, owners: Indices, shares: Floats, forces: Floats) -> Floats:
        """From (k, 3) forces on the mid-surface."""
        loads = forces[:, None] @ self.shell.shapes(owners, shares)[:, :3]
        places = self.shell.freedoms[owners].ravel()
        return np.bincount(places, loads.ravel(), 6 * len(self.points)).astype(float)

    def crossings(self, start: Floats, end: Floats) -> Floats:
        """The shares of a line at which it passes from one element to the next."""
        first, last = self._nearest(np.array([start, end]))
        length, run = np.linalg.norm(last - first), self._plane @ (end - start)
        if length < SNAP:
            return np.empty(0)
        along = (self.mesh.points - self._plane @ start) @ run / (run @ run)
        across = (self.mesh.points - first) @ ((last - first)[::-1] * [-1, 1]) / length
        one, other = self.mesh.edges[across[self.mesh.edges].prod(axis=1) < -(SNAP**2)].T
        share = across[one] / (across[one] - across[other])
        crossed = along[one] + share * (along[other] - along[one])
        return np.concatenate([crossed, along[abs(across) < SNAP]])

    def slopes(self) -> sparse.csr_array:
        """Along u and v, of each of the shell's `gradients`."""
        gradients = self.shell.gradients().reshape(-1, 10, 18)
        return stacked(gradients, self.shell.freedoms, 6 * len(self.points))

    def stresses(self, moved: Floats) -> Floats:
        """What works on each pair of `slopes`."""
        return self.shell.membrane_forces(moved).repeat(5, axis=0)

    def _nearest(self, points: Floats) -> Floats:
        """In u and v."""
        flat = points @ self._plane.T
        off = ~shapely.intersects_xy(self._outline, *flat.T)
        ways = shapely.shortest_line(self._outline, shapely.points(flat[off]))
        flat[off] = shapely.get_coordinates(ways)[::2]
        return np.asarray(flat)
