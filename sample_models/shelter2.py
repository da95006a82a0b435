"""The second shelter of the ITC 2017 examples. Run this file to write its model.

README.md beside it says which dimensions are published and which are assumed.
"""

from pathlib import Path

import numpy as np

import rebar
from ifc_model import Export, Model, rectangle
from rebar import Box, X, Y, Z
from shelter1 import AIRLOCK, CLEAR, COMPARTMENT_1, WALLS

ROOF: Box = ((-0.3, 13.0), (-0.3, 9.2), (2.4, 2.85))
RAFT: Box = ((-0.3, 13.0), (-0.3, 9.2), (-0.7, 0.0))
COMPARTMENT_2 = [(8.25, 0), (12.7, 0), (12.7, 8.9), (6.1, 8.9), (6.1, 2.3), (8.25, 2.3)]


def reinforced(export: Export | None = None) -> Model:
    model = Model(export)
    model.box("IfcSlab", "Raft", *RAFT, None, True, PredefinedType="BASESLAB")
    model.box("IfcSlab", "Roof", *ROOF, None, True, PredefinedType="FLOOR")
    for name, box in WALLS.items():
        model.box("IfcWall", name, *box, None, True)
    model.space("S01", "Shelter compartment 1", rectangle(*COMPARTMENT_1), CLEAR)
    model.space("S02", "Shelter compartment 2", COMPARTMENT_2, CLEAR)
    model.space("S03", "Airlock", rectangle(*AIRLOCK), CLEAR)
    model.space("C01", "Cellar", rectangle((0.0, 12.7), (-3.3, -0.3)), CLEAR)
    model.space("C02", "Cellar", rectangle((0.0, 12.7), (9.2, 12.2)), CLEAR)
    _roof_bars(model)
    _shear_bars(model)
    return model


def _roof_bars(model: Model) -> None:
    rebar.mesh(model, "Roof bottom", ROOF, Z, 0, 25, [(X, 16, 200), (Y, 14, 200)])
    rebar.mesh(model, "Roof top", ROOF, Z, 1, 25, [(X, 14, 200), (Y, 14, 200)])
    # The extra bars lie between those of the mesh.
    top = ROOF[Z][1]
    rebar.row(model, "Over the inner wall", X, (3.9, 8.1), (3.85, 9.05), top - 0.032, 27, 18)
    rebar.row(model, "Over the inner wall", X, (3.9, 8.1), (-0.15, 0.65), top - 0.032, 5, 18)
    rebar.row(model, "At the corner", X, (3.9, 10.4), (0.85, 3.65), top - 0.032, 15, 20)
    rebar.row(model, "At the corner", Y, (0.2, 4.4), (6.85, 9.65), top - 0.055, 15, 20)


def _shear_bars(model: Model) -> None:
    """Links throughout, and five rails of six studs fanning out from the airlock's corner."""
    rebar.links(model, "Roof", ROOF, Z)
    rails = [
        ((7.85, 2.3), 90),
        ((8.15, 2.3), 90),
        ((8.25, 2.3), 45),
        ((8.25, 2.2), 0),
        ((8.25, 1.9), 0),
    ]
    for start, degrees in rails:
        along = np.array([np.cos(np.radians(degrees)), np.sin(np.radians(degrees)), 0.0])
        ends = np.array([(*start, ROOF[Z][0] + 0.025), (*start, ROOF[Z][1] - 0.025)]) + 0.15 * along
        model.bars("Studs", 22, ends.tolist(), ((0.12 * along).tolist(), 6))


if __name__ == "__main__":
    reinforced().write(Path(__file__).parent / "shelter2.ifc")
