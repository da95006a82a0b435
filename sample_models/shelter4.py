"""The fourth shelter of the ITC 2017 examples. Run this file to write its model.

README.md beside it says which dimensions are published and which are assumed.
"""

from pathlib import Path

from ifc_model import Export, Model, Range, rectangle
from ifc_shapes import Point

CLEAR = (0.0, 2.6)
LENGTH, WIDTH = 7.65 + 7.5 + 7.65, 4.45 + 8.4 + 4.45
"""Between the walls' axes."""
COLUMNS = [(x, y) for y in (4.45, 12.85) for x in (7.65, 15.15)]


def _around(centre: Point, size: Point) -> tuple[Range, Range]:
    (x, y), (a, b) = centre, size
    return (x - a / 2, x + a / 2), (y - b / 2, y + b / 2)


def concrete(export: Export | None = None) -> Model:
    model = Model(export)
    x, y = (-0.15, LENGTH + 0.15), (-0.15, WIDTH + 0.15)
    inside = (0.15, LENGTH - 0.15), (0.15, WIDTH - 0.15)
    model.box("IfcSlab", "Raft", x, y, (-0.4, 0.0), None, True, PredefinedType="BASESLAB")
    model.box("IfcSlab", "Roof", x, y, (2.6, 3.3), None, True, PredefinedType="FLOOR")
    for name, plan in {
        "West wall": ((-0.15, 0.15), inside[1]),
        "East wall": ((LENGTH - 0.15, LENGTH + 0.15), inside[1]),
        "South wall": (x, (-0.15, 0.15)),
        "North wall": (x, (WIDTH - 0.15, WIDTH + 0.15)),
    }.items():
        model.box("IfcWall", name, *plan, CLEAR, None, True)
    for number, centre in enumerate(COLUMNS, start=1):
        model.box("IfcFooting", f"Pad {number}", *_around(centre, (2.65, 3.7)), (-1.0, -0.4))
        parts = [
            model.shapes.prism(rectangle(*_around(centre, size)), *z, model.export.body)
            for size, z in (((0.35, 1.4), (0.0, 2.2)), ((1.05, 2.1), (2.2, 2.6)))
        ]
        column = model.shaped("IfcColumn", f"Column {number}", parts)
        model.associate(column, model.material("Concrete C30/37"))
    model.space("S01", "Shelter", rectangle(*inside), CLEAR)
    return model


if __name__ == "__main__":
    concrete().write(Path(__file__).parent / "shelter4.ifc")
