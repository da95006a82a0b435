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

    @cached_property
    def _concrete(self) -> BaseGeometry:
        """Where bars can be expected."""
        return grown(self.slab, -_BAR_END_ZONE)

    def layer(self, face: Face, axis: int, along: Interval, at: float) -> Layer:
        """The weakest cut through the bars that run over the stretch `along`."""
        band = self.steel.within(1 - axis, (at - _BAND / 2, at + _BAND / 2))
        cuts = cuts_between(self.steel, face, axis, along, band)
        if len(cuts) > 1:
            points = np.column_stack([cuts, np.full(len(cuts), at)])[:, :: -1 if axis else 1]
            inside = shapely.contains_xy(self._concrete, *points.T)
            cuts = np.array(cuts)[inside].tolist() or cuts
        layers = (self.steel.layer(face, axis, cut, band) for cut in cuts)
        return min(layers, key=lambda layer: layer.area * layer.depth)

    def layers_at(self, face: Face, point: Array) -> list[Layer]:
        return [self.layer(face, a, (point[a], point[a]), point[1 - a]) for a in (0, 1)]

    def resistance(self, layer: Layer) -> float:
        key = (moment_resistance, layer, self.strengths, self.sheet.pack_key)
        return self.context.once(
            key, lambda: moment_resistance(self.sheet.blank(), "", layer, self.strengths)
        )


def static_panel(field: Field, context: Context, sheet: Sheet) -> StaticPanel:
    return context.once((StaticPanel, field, sheet.pack_key), lambda: _read(field, context, sheet))


def _read(field: Field, context: Context, sheet: Sheet) -> StaticPanel:
    assert field.panel is not None
    sheet = open_sheet(sheet, field)
    loads = field_loads(sheet, field, context, is_design=False, is_static=True)
    material = strengths(sheet, field.members, context)
    steel = plate_steel(sheet, field.plate, window_of(field), context, context.detailing)
    require_bars(sheet, steel, list(Face), context.detailing)
    require_static_range(sheet, field, steel, context)
    slab = field.in_its_frame(field.panel.deck.outline)
    return StaticPanel(field, context, sheet, loads, material, steel, slab)
