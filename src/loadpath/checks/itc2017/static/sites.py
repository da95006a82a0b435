"""Finds where a panel may be punched, and reads the forces there from the plate."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import shapely
from shapely import LineString
from shapely.geometry.base import BaseGeometry

from loadpath.checks.context import Context
from loadpath.checks.itc2017.bending import Check
from loadpath.checks.itc2017.limit_load import named_fields
from loadpath.checks.itc2017.punching import judge_punching
from loadpath.checks.itc2017.punching_site import Kind, Site, Walls
from loadpath.checks.itc2017.range import out_of_range, takes_static_method
from loadpath.checks.itc2017.static.actions import patch_factor, soil_patch, spans_round
from loadpath.checks.itc2017.static.corners import PUNCHING_ZONE, Corner, corners_of
from loadpath.checks.itc2017.static.forces import Forces, forces_in
from loadpath.checks.itc2017.static.model import bearing_level
from loadpath.checks.itc2017.static.panel import StaticPanel, static_panel
from loadpath.checks.itc2017.static.posts import judge_post, posts_on
from loadpath.checks.sheet import Finding, Sheet
from loadpath.geometry.plan import SNAP, Array, grown
from loadpath.model.materials import Family
from loadpath.reinforcement.modelled import Face
from loadpath.reinforcement.plates import PlateSteel
from loadpath.sentences import say
from loadpath.supports.members import Member
from loadpath.supports.panels import Condition, Edge
from loadpath.supports.shelter.bays import without_end_faces
from loadpath.supports.shelter.fields import Field, Part

_STEP = 0.02
_ZERO_MOMENT_SHARE = 0.22
_SLENDEREST_PANEL = 2.0
_WIDEST_SLENDER_COLUMN = 0.4


def punching(part: Part) -> Check:
    def check(member: Member, context: Context, sheet: Sheet) -> Iterator[Finding]:
        for name, field in named_fields(member, context, part):
            if takes_static_method(sheet, field):
                yield from judge_sites(static_panel(field, context, sheet), name)

    return check


def judge_sites(panel: StaticPanel, name: str) -> Iterator[Finding]:
    field = panel.field
    assert field.panel is not None
    corners, columns = corners_of(field.panel), field.panel.columns
    posts = posts_on(field)
    if not (corners or columns or posts):
        return
    forces = forces_in(panel)
    if isinstance(forces, Sheet):
        yield forces.fork(name).incomplete(unit="kN")
        return
    for post in posts:
        sheet = forces.sheet.fork(say("{}, under '{}'", name, post.label))
        yield judge_post(sheet, post, forces)

    def judge(sheet: Sheet, site: Site, steel: PlateSteel) -> Finding:
        site = replace(site, free_edges=_free_edges(field))
        return judge_punching(sheet, site, field, steel, panel.strengths, panel.context)

    for column in columns:
        sheet = forces.sheet.fork(say("{}, at '{}'", name, column.label))
        pad = panel.pad_at(*forces.model.columns[column].centroid.coords[0])
        yield judge(sheet, _at_column(column, sheet, forces), pad or panel.steel)
    for number, corner in enumerate(corners, start=1):
        sheet = forces.sheet.fork(say("{}, corner {}", name, number))
        yield judge(sheet, _at_corner(corner, sheet, forces), panel.steel)


def _spreads_at_45_degrees(column: Member, field: Field) -> bool:
    """Whether a head or plinth is deep enough to count as part of the support."""
    body = column.core
    face, down = bearing_level(column, field), -field.plate.frame.w[2]
    head, shaft = body.cut_at(face), body.cut_at((body.top + body.bottom) / 2)
    overhangs = np.arange(SNAP, column.height / 2, _STEP).tolist()
    overhang = next((a for a in overhangs if grown(shaft, a).covers(head)), None)
    return overhang is not None and all(
        grown(body.cut_at(face + down * depth), 2 * _STEP).covers(
            grown(shaft, overhang - depth).intersection(head)
        )
        for depth in np.arange(SNAP, overhang, _STEP).tolist()
    )


def _free_edges(field: Field) -> BaseGeometry:
    edges = field.panel.edges if field.panel else ()
    parts = ((edge, p) for edge in edges for p in edge.parts if p.condition is Condition.FREE)
    return field.in_its_frame(
        shapely.union_all([e.side.part(p.start, p.end).axis for e, p in parts])
    )


def _at_column(column: Member, sheet: Sheet, forces: Forces) -> Site:
    model, loads = forces.model, forces.panel.loads
    shape, spans = model.columns[column], spans_round(model, model.columns[column])
    if not _spreads_at_45_degrees(column, forces.panel.field):
        sheet.doubt(out_of_range("the column's head or plinth is wider than it is deep"))
    centre, faces = shapely.get_coordinates(shape.centroid)[0], np.reshape(shape.bounds, (2, 2)).T
    ways = (np.eye(2), -np.eye(2))
    site = Site(
        Kind.COLUMN,
        shape,
        forces.panel.slab,
        forces.on_column(column),
        loads.q_max,
        _zero_moments(forces, centre, *ways),
        float(spans.max(axis=1).min()),
        partial(_strip_moment, forces, centre, faces),
        column.material.family is Family.STEEL and shape.length < 4 * _WIDEST_SLENDER_COLUMN,
    )
    if forces.panel.field.part is Part.RAFT:
        # Only what presses on the patch is deducted, which is on the safe side beyond it.
        q = loads.q_max * (1 + patch_factor(sheet))
        site = replace(site, q=q, loaded=soil_patch(sheet, model, shape))
    longest = spans.max(axis=1)
    if sheet.option("punching_level") == "2" and longest.max() <= _SLENDEREST_PANEL * longest.min():
        r_x, r_y = (_ZERO_MOMENT_SHARE * longest).tolist()
        return replace(site, r_s=(r_x, r_y), strip_moment=None)
    return site


def _at_corner(corner: Corner, sheet: Sheet, forces: Forces) -> Site:
    model, before, after = forces.model, corner.before.side, corner.after.side
    tip = model.points(corner.point)
    directions = (model.vectors(-before.direction), model.vectors(after.direction))
    if corner.cap:
        walls, kind = Walls(tip, directions[1:], (corner.cap.side.length,)), Kind.WALL_END
    else:
        widths = (_wall_width(corner.before, -1), _wall_width(corner.after, 0))
        shift = np.asarray(
            np.linalg.solve([before.normal, after.normal], -np.array(widths) / 2), float
        )
        walls, kind = Walls(tip + model.vectors(shift), directions, widths), Kind.WALL_CORNER
    d_v = float(np.mean([layer.depth for layer in forces.panel.layers_at(Face.OUTER, tip)]))
    if min(before.length, after.length) < PUNCHING_ZONE * d_v:
        sheet.doubt(out_of_range("a wall at this corner is shorter than the punching perimeter"))
    away = -np.sign(np.add(*directions).round(3))
    ways = [np.diag(np.where(away == 0, sign, away)) for sign in (1.0, -1.0)]
    return Site(
        kind,
        walls,
        forces.panel.slab,
        _flow_round(corner, forces, d_v),
        0.0,
        _zero_moments(forces, walls.point, *ways),
        min(forces.panel.field.size),
        partial(_strip_moment, forces, walls.point, np.column_stack([tip, tip])),
    )


def _wall_width(edge: Edge, index: int) -> float:
    line = without_end_faces(edge).parts[index].line if edge.parts else None
    return line.strip.width if line else _STEP


def _flow_round(corner: Corner, forces: Forces, d_v: float) -> float:
    """The shear that crosses the control perimeter.

    The field is singular at the corner, so where it can, this adds the load on a band round the
    perimeter to what flows into that band.
    """
    before, after, leg = corner.before.side, corner.after.side, PUNCHING_ZONE * d_v
    points = [before.point(before.length - leg), before.point(before.length), after.start]
    faces = LineString(LineString([*points, after.point(leg)]).simplify(1e-4).coords)
    near, far = (shapely.get_coordinates(faces.offset_curve(d_v * n)) for n in (0.5, 2.0))
    band, panel = shapely.Polygon([*near, *far[::-1]]), forces.panel
    assert panel.field.panel is not None
    members = (*panel.field.burdens, *panel.field.panel.columns)
    others = [*(member.footprint for member in members), *panel.field.panel.holes]
    if not panel.field.plan.covers(band) or shapely.intersects(band, others).any():
        return max(_flow_across(LineString(near), forces), 0.0)
    load = panel.loads.q_max * panel.loads.support_factor * band.area
    return max(_flow_across(LineString([near[0], *far, near[-1]]), forces) + float(load), 0.0)


def _flow_across(line: LineString, forces: Forces) -> float:
    """From its left to its right."""
    stops = forces.model.points(shapely.get_coordinates(line.segmentize(_STEP)))
    steps = np.diff(stops, axis=0)
    to_the_right = np.column_stack([steps[:, 1], -steps[:, 0]])
    return float(np.nansum(forces.shear_towards(stops[:-1] + steps / 2, to_the_right)))


def _zero_moments(forces: Forces, centre: Array, *ways: Array) -> tuple[float, float]:
    """For each axis, how far from the support the slab hogs. A way has a row for each axis."""
    # Nearer than this, the field is singular and its sign means nothing.
    distances = np.arange(forces.panel.field.thickness, max(forces.panel.field.size) + 1, SNAP)

    def reach(direction: Array) -> float:
        points = centre + np.outer(distances, direction)
        inside = shapely.intersects_xy(forces.model.outline, *points.T)
        hogs = (forces.hogging(points, direction) > 0) & inside
        return float(distances[np.argmin(hogs) if not hogs.all() else -1])

    r_x, r_y = (max(reach(way[axis]) for way in ways) for axis in (0, 1))
    return r_x, r_y


def _strip_moment(forces: Forces, centre: Array, faces: Array, axis: int, width: float) -> float:
    """At whichever face of the support it is larger."""
    across = centre[1 - axis] + width * ((np.arange(40) + 0.5) / 40 - 0.5)

    def mean(at: float) -> float:
        points = np.column_stack([np.full(len(across), at), across])[:, :: -1 if axis else 1]
        points = points[shapely.intersects_xy(grown(forces.model.outline, 0.01), *points.T)]
        return float(forces.hogging(points, np.eye(2)[axis]).mean()) if len(points) else 0.0

    return max(mean(at) for at in faces[axis])
