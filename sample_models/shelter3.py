"""The third shelter of the ITC 2017 examples. Run this file to write its model.

README.md beside it says which dimensions are published and which are assumed.
"""

from pathlib import Path

from ifc_model import Export, Model, rectangle

CLEAR = (0.0, 2.6)
PLAN = ((-0.3, 13.0), (-0.3, 7.7))
WALLS = {
    "West wall": ((-0.3, 0.0), (0.0, 7.4)),
    "East wall": ((12.7, 13.0), (0.0, 7.4)),
    "North wall": ((-0.3, 13.0), (7.4, 7.7)),
    "South wall": ((-0.3, 13.0), (-0.3, 0.0)),
    "Inner wall": ((6.25, 6.45), (0.0, 7.4)),
}


def concrete(export: Export | None = None) -> Model:
    model = Model(export)
    model.box("IfcSlab", "Raft", *PLAN, (-0.28, 0.0), None, True, PredefinedType="BASESLAB")
    model.box("IfcSlab", "Roof", *PLAN, (2.6, 3.0), None, True, PredefinedType="FLOOR")
    for name, plan in WALLS.items():
        model.box("IfcWall", name, *plan, CLEAR, None, True)
    model.box("IfcWall", "House wall", (9.5, 9.7), (0.0, 7.4), (3.0, 5.5), None, True)
    model.space("S01", "Shelter compartment 1", rectangle((0.0, 6.25), (0.0, 7.4)), CLEAR)
    model.space("S02", "Shelter compartment 2", rectangle((6.45, 12.7), (0.0, 7.4)), CLEAR)
    model.space("C01", "Cellar", rectangle((0.0, 12.7), (-3.3, -0.3)), CLEAR)
    model.space("H01", "House", rectangle((0.0, 12.7), (0.0, 7.4)), (3.0, 5.5))
    return model


if __name__ == "__main__":
    concrete().write(Path(__file__).parent / "shelter3.ifc")
