"""Bending: the design load against a collapse load that the panel is sure to reach."""

from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from typing import TYPE_CHECKING

import numpy as np
import shapely

from loadpath.analysis.plates.problem import LoadCase, Plate, PlateError
from loadpath.checks.itc2017.range import unsolved
from loadpath.checks.itc2017.static.actions import pressure, standing
from loadpath.checks.itc2017.static.forces import forces_in
from loadpath.checks.itc2017.static.maps import draw_bending
from loadpath.checks.itc2017.static.model import Model
from loadpath.checks.itc2017.static.panel import StaticPanel
from loadpath.checks.itc2017.static.windows import BESIDE_A_HOLE, windows_of
from loadpath.checks.itc2017.steel import direction_name, moment_resistance
from loadpath.checks.sheet import Finding, Sheet
from loadpath.geometry.plan import Array, grid_points, grown
from loadpath.reinforcement.modelled import Face, Layer
from loadpath.supports.shelter.bays import bay_of

if TYPE_CHECKING:
    from loadpath.analysis.plates.mesh import Mesh

_MOST_SAMPLES = 4000
_LAYERS = tuple(product((Face.INNER, Face.OUTER), (0, 1)))
"""In the order of the limit analysis: sagging along u and v, then hogging."""


@dataclass(frozen=True)
class _Job:
    plate: Plate
    scaled: LoadCase
    fixed: LoadCase
    size: float


def judge_bending(panel: StaticPanel) -> Finding:
    """The panel is cut from its neighbours, whose resistances limit its edge moments."""
    sheet, field = panel.sheet.fork(), panel.field
    sheet.method = "lower bound"
    model = Model(field, bay_of([field]), panel.context, panel.is_design)
    if not sheet.is_blocked:
        job = _Job(
            model.plate(sheet),
            tuple(pressure(sheet, model, field, 1.0)),
            tuple(standing(sheet, model, field)),
            float(np.sqrt(2.3 * model.outline.area / sheet.parameter("collapse_elements"))),
        )
    if sheet.is_blocked:
        return sheet.incomplete(panel.loads.q_d, "kN/m2")
    try:
        q_rd = sheet.record("q_rd", _collapse_load(sheet, panel, job), "kN/m2")
    except PlateError as error:
        q_rd = sheet.need(unsolved(error))
    if not panel.is_design:
        _record_elastic_moments(sheet, panel)
        draw_bending(sheet, panel)
    return sheet.compare(panel.loads.q_d, q_rd, "kN/m2")


def _record_elastic_moments(sheet: Sheet, panel: StaticPanel) -> None:
    """For comparison with a design program. They decide nothing."""
    forces = forces_in(panel)
    if isinstance(forces, Sheet):
        return
    holes = grown(shapely.union_all(forces.model.bay.holes), BESIDE_A_HOLE)
    clear = panel.field.plan.difference(holes) or panel.field.plan
    points = grid_points(panel.field.in_its_frame(clear), 0.1, _MOST_SAMPLES)
    for axis, moment in enumerate(forces.design.moments(points)[:, :2].max(axis=0).tolist()):
        sheet.record(f"m_{direction_name(panel.field, axis)}_elastic", moment, "kNm/m")
    edges = (window.edge_moment for window in windows_of(forces))
    sheet.record("m_edge_elastic", max(edges, default=0.0), "kNm/m")


def _collapse_load(sheet: Sheet, panel: StaticPanel, job: _Job) -> float:
    mesh = _mesh(job)
    corners = mesh.points[mesh.triangles]
    layers = [_layers(panel, corners, face, axis) for face, axis in _LAYERS]
    resistance = np.array([[panel.resistance(layer) for layer in each] for each in layers]).T
    q_rd, moments = _solved(job, resistance.tobytes())
    sheet.record("triangles", len(corners))
    for (face, axis), each in zip(_LAYERS, layers, strict=True):
        ductility = sheet.blank()
        moment_resistance(ductility, "", max(each, key=lambda a: a.area), panel.strengths)
        sheet.rely_on(ductility)
        busiest = int(np.argmax(moments[:, axis] * (1 if face is Face.INNER else -1)))
        name = f"{direction_name(panel.field, axis)}_{panel.steel.key(face)}"
        moment_resistance(sheet, name, each[busiest], panel.strengths)
    return q_rd


def _layers(panel: StaticPanel, corners: Array, face: Face, axis: int) -> list[Layer]:
    lows, highs = corners[:, :, axis].min(axis=1), corners[:, :, axis].max(axis=1)
    across = corners[:, :, 1 - axis].mean(axis=1)
    if not panel.steel.modelled.has(face) and not panel.pads:
        return [panel.layer(face, axis, (lows[0], highs[0]), across[0])] * len(corners)
    stretches = zip(lows.tolist(), highs.tolist(), across.tolist(), strict=True)
    return [panel.layer(face, axis, (low, high), at) for low, high, at in stretches]


@lru_cache(maxsize=8)
def _mesh(job: _Job) -> "Mesh":
    from loadpath.analysis.plates.collapse import load_lines
    from loadpath.analysis.plates.mesh import triangulate

    return triangulate(job.plate, job.size, load_lines((*job.scaled, *job.fixed)))


@lru_cache(maxsize=32)
def _solved(job: _Job, resistance: bytes) -> tuple[float, Array]:
    """Cached, since the search for a fix asks again with other links."""
    from loadpath.analysis.plates.collapse import collapse

    result = collapse(
        job.plate, _mesh(job), np.frombuffer(resistance).reshape(-1, 4), job.scaled, job.fixed
    )
    return result.factor, result.moments
