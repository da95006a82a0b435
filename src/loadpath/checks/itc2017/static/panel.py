"""What all of the static method's checks know about a panel."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from loadpath.checks.context import Context
from loadpath.checks.itc2017.limit_load import open_sheet
from loadpath.checks.itc2017.loads import Loads, field_loads
from loadpath.checks.itc2017.materials import Strengths, strengths
from loadpath.checks.itc2017.moments import cuts_between
from loadpath.checks.itc2017.range import require_static_range
from loadpath.checks.itc2017.steel import moment_resistance, plate_steel, require_bars, window_of
from loadpath.checks.sheet import Sheet
from loadpath.geometry.plan import Array, Interval, grown
from loadpath.reinforcement.modelled import Face, Layer
from loadpath.reinforcement.plates import PlateSteel
from loadpath.supports.shelter.fields import Field

_BAND = 0.5
"""Bars are averaged over this width."""
_BAR_END_ZONE = 0.1


@dataclass(frozen=True, eq=False)
class StaticPanel:
    field: Field
    context: Context
    sheet: Sheet
    loads: Loads
    strengths: Strengths
    steel: PlateSteel
    slab: BaseGeometry
    """The whole deck, with its holes."""
    pads: dict[BaseGeometry, PlateSteel]
    is_design: bool

    @cached_property
    def _concrete(self) -> dict[PlateSteel, BaseGeometry]:
        """Where bars can be expected."""
        shapes = {self.slab: self.steel, **self.pads}
        return {steel: grown(shape, -_BAR_END_ZONE) for shape, steel in shapes.items()}

    def pad_at(self, u: float, v: float) -> PlateSteel | None:
        return next((s for pad, s in self.pads.items() if shapely.contains_xy(pad, u, v)), None)

    def layer(self, face: Face, axis: int, along: Interval, at: float) -> Layer:
        """The weakest cut through the bars that run over the stretch `along`."""
        own = self._weakest(self.steel, face, axis, along, at)
        pad = self.pad_at(*(sum(along) / 2, at)[:: -1 if axis else 1])
        if pad is None:
            return own
        if face is Face.INNER:
            return Layer(own.area, own.depth + pad.plate.thickness - self.field.thickness)
        return max(own, self._weakest(pad, face, axis, along, at), key=lambda a: a.area * a.depth)

    def _weakest(
        self, steel: PlateSteel, face: Face, axis: int, along: Interval, at: float
    ) -> Layer:
        band = steel.within(1 - axis, (at - _BAND / 2, at + _BAND / 2))
        cuts = cuts_between(steel, face, axis, along, band)
        if len(cuts) > 1:
            points = np.column_stack([cuts, np.full(len(cuts), at)])[:, :: -1 if axis else 1]
            inside = shapely.contains_xy(self._concrete[steel], *points.T)
            cuts = np.array(cuts)[inside].tolist() or cuts
        layers = (steel.layer(face, axis, cut, band) for cut in cuts)
        return min(layers, key=lambda layer: layer.area * layer.depth)

    def layers_at(self, face: Face, point: Array) -> list[Layer]:
        return [self.layer(face, a, (point[a], point[a]), point[1 - a]) for a in (0, 1)]

    def is_ductile(self) -> bool:
        """Whether the bars in the middle of the panel are within the limit on x/d."""
        middle, sheet = np.array(self.field.size) / 2, self.sheet.blank()
        for layer in (layer for face in Face for layer in self.layers_at(face, middle)):
            moment_resistance(sheet, "", layer, self.strengths)
        return not sheet.verdict(True, "").missing

    def resistance(self, layer: Layer) -> float:
        key = (moment_resistance, layer, self.strengths, self.sheet.pack_key)
        return self.context.once(
            key, lambda: moment_resistance(self.sheet.blank(), "", layer, self.strengths)
        )


def static_panel(
    field: Field, context: Context, sheet: Sheet, is_design: bool = False
) -> StaticPanel:
    key = (StaticPanel, field, sheet.pack_key, is_design)
    return context.once(key, lambda: _read(field, context, sheet, is_design))


def _read(field: Field, context: Context, sheet: Sheet, is_design: bool) -> StaticPanel:
    assert field.panel is not None
    sheet = open_sheet(sheet, field)
    loads = field_loads(sheet, field, context, is_design, is_static=True)
    members = (*field.members, *(pad.members[0] for pad in field.pads))
    material = strengths(sheet, members, context, is_design)
    steel = plate_steel(sheet, field.plate, window_of(field), context, context.detailing)
    require_bars(sheet, steel, list(Face), context.detailing)
    require_static_range(sheet, field, steel, context)
    pads = {}
    for pad in field.pads:
        shape = field.in_its_frame(pad.members[0].footprint.convex_hull)
        u_0, v_0, u_1, v_1 = shape.bounds
        pads[shape] = plate_steel(sheet, pad, ((u_0, u_1), (v_0, v_1)), context, context.detailing)
        require_bars(sheet, pads[shape], [Face.OUTER], context.detailing)
        sheet.assume("a pad under a column is taken as cast with the raft")
    slab = field.in_its_frame(field.panel.deck.outline)
    return StaticPanel(field, context, sheet, loads, material, steel, slab, pads, is_design)
