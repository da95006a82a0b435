"""The first shelter of the ITC 2017 examples. Run this file to write the three sample models.

README.md beside it says which dimensions are published and which are assumed.
"""

from pathlib import Path

import rebar
from ifc_model import Export, Model, rectangle
from rebar import Box, X, Y, Z

CLEAR = (0.0, 2.4)
ROOF: Box = ((-0.3, 13.0), (-0.3, 9.2), (2.4, 2.7))
RAFT: Box = ((-0.3, 13.0), (-0.3, 9.2), (-0.25, 0.0))
LINTEL: Box = ((8.25, 12.7), (2.0, 2.3), (2.0, 2.4))
GROUND_BEAM: Box = ((6.1, 13.0), (2.0, 2.3), (-1.0, -0.25))
WALLS: dict[str, Box] = {
    "West wall": ((-0.3, 0.0), (0.0, 8.9), CLEAR),
    "East wall": ((12.7, 13.0), (0.0, 8.9), CLEAR),
    "North wall 1": ((-0.3, 6.0), (8.9, 9.2), CLEAR),
    "North wall 2": ((6.0, 13.0), (8.9, 9.2), CLEAR),
    "South wall 1": ((-0.3, 6.0), (-0.3, 0.0), CLEAR),
    "South wall 2": ((6.0, 13.0), (-0.3, 0.0), CLEAR),
    "Inner wall": ((5.9, 6.1), (0.0, 8.9), CLEAR),
    "Airlock wall north": ((6.1, 8.25), (2.0, 2.3), CLEAR),
    "Airlock wall east": ((7.95, 8.25), (0.0, 2.0), CLEAR),
}
DOORS = {"South wall 2": (6.6, 7.4), "Airlock wall east": (0.6, 1.4), "Inner wall": (5.0, 5.8)}
DOOR_HEIGHT = 1.85
COMPARTMENT_1 = ((0.0, 5.9), (0.0, 8.9))
LARGE_PANEL = ((6.1, 12.7), (2.3, 8.9))
SMALL_PANEL = ((8.25, 12.7), (0.0, 2.0))
AIRLOCK = ((6.1, 7.95), (0.0, 2.0))


def _along(box: Box) -> int:
    return X if box[X][1] - box[X][0] > box[Y][1] - box[Y][0] else Y


def _with(box: Box, axis: int, extent: tuple[float, float]) -> Box:
    x, y, z = (extent if index == axis else own for index, own in enumerate(box))
    return x, y, z


def concrete(
    model: Model, load_bearing: bool | None, shelter: str, airlock: str, cellar: str
) -> None:
    model.box("IfcSlab", "Raft", *RAFT, None, load_bearing, PredefinedType="BASESLAB")
    model.box("IfcSlab", "Roof", *ROOF, None, load_bearing, PredefinedType="FLOOR")
    model.box("IfcBeam", "Lintel", *LINTEL, None, load_bearing)
    model.box("IfcBeam", "Ground beam", *GROUND_BEAM, None, load_bearing)
    for name, box in WALLS.items():
        wall = model.box("IfcWall", name, *box, None, load_bearing)
        if name in DOORS:
            along = _along(box)
            leaf = _with(_with(box, along, DOORS[name]), Z, (0.0, DOOR_HEIGHT))
            low, high = box[1 - along]
            opening = model.opening(wall, *_with(leaf, 1 - along, (low - 0.05, high + 0.05)))
            door = model.box(
                "IfcDoor", f"Door in {name}", *_with(leaf, 1 - along, (low, low + 0.1)), ""
            )
            model.root(
                "IfcRelFillsElement",
                "fills",
                RelatingOpeningElement=opening,
                RelatedBuildingElement=door,
            )
    second = [(8.25, 0), (12.7, 0), (12.7, 8.9), (6.1, 8.9), (6.1, 2.3), (8.25, 2.3)]
    model.space("S01", f"{shelter} 1", rectangle(*COMPARTMENT_1), CLEAR)
    model.space("S02", f"{shelter} 2", second, CLEAR)
    model.space("S03", airlock, rectangle(*AIRLOCK), CLEAR)
    model.space("C01", cellar, rectangle((0.0, 12.7), (-3.3, -0.3)), CLEAR)
    model.space("C02", cellar, rectangle((0.0, 12.7), (9.2, 12.2)), CLEAR)


def slab_bars(model: Model, has_faults: bool) -> None:
    rebar.mesh(
        model, "Roof bottom", ROOF, Z, 0, 25, [(X, 12 if has_faults else 14, 200), (Y, 14, 200)]
    )
    rebar.mesh(model, "Roof top", ROOF, Z, 1, 25, [(X, 16, 200), (Y, 16, 200)])
    rebar.mesh(model, "Raft bottom", RAFT, Z, 0, 40, [(X, 16, 200), (Y, 16, 200)])
    rebar.mesh(model, "Raft top", RAFT, Z, 1, 25, [(X, 14, 200), (Y, 14, 200)])
    for name, slab in (("Roof", ROOF), ("Raft", RAFT)):
        narrow = has_faults and name == "Raft"
        rebar.link_ring(model, name, (*COMPARTMENT_1, slab[Z]), 0.8 if narrow else 1.6)
        rebar.link_ring(model, name, (*LARGE_PANEL, slab[Z]), 1.8)
    for panel in (SMALL_PANEL, AIRLOCK):
        rebar.links(model, "Raft", (*panel, RAFT[Z]), Z)


def wall_bars(model: Model, name: str, box: Box) -> None:
    along = _along(box)
    normal = 1 - along
    outer = int(name.startswith(("East", "North", "Inner")))
    is_buried, is_two_way = (
        name.startswith(("West", "East")),
        name.startswith(("South wall 2", "Airlock")),
    )
    horizontal = (along, 12 if is_two_way else 10, 200)
    start, end = DOORS.get(name, (box[along][1],) * 2)
    pieces = [_with(box, along, (box[along][0], start))]
    if name in DOORS:
        pieces.append(_with(box, along, (end, box[along][1])))
        _door_bars(model, name, box)
        over_door = _with(_with(box, along, (start, end)), Z, (DOOR_HEIGHT + 0.05, CLEAR[1]))
        for side in (0, 1):
            rebar.mesh(model, f"{name} over the door", over_door, normal, side, 45, [horizontal])
    for piece in pieces:
        spacing = 100 if name in DOORS and name != "Inner wall" else 200
        inner = (Z, 16, 200) if name == "Inner wall" else (Z, 12, spacing)
        rebar.mesh(
            model,
            f"{name} outer",
            piece,
            normal,
            outer,
            40 if is_buried else 25,
            [(Z, 16, 200), horizontal],
        )
        rebar.mesh(model, f"{name} inner", piece, normal, 1 - outer, 25, [inner, horizontal])
        if not is_buried and name != "Inner wall":
            rebar.links(model, name, piece, normal, 12 if name in DOORS else 10)
    if name == "Inner wall":
        rebar.links(model, name, _with(box, along, (0.0, 2.4)), normal)


def _door_bars(model: Model, name: str, box: Box) -> None:
    """A lintel over the door, and a hidden beam in the raft under it."""
    along = _along(box)
    start, end = DOORS[name]
    low, high = box[1 - along]
    reach, inside = (start - 0.45, end + 0.45), (low + 0.075, high - 0.075)
    rebar.row(model, f"{name} lintel", along, reach, inside, DOOR_HEIGHT + 0.05, 2, 16)
    cage = _with(_with(box, along, (start, end)), 1 - along, (low + 0.04, high - 0.04))
    rebar.stirrups(
        model, f"{name} lintel", along, _with(cage, Z, (DOOR_HEIGHT + 0.035, 2.62)), 10, 150
    )
    for z in (-0.168, -0.064):
        rebar.row(model, f"{name} threshold", along, reach, (low + 0.055, high - 0.055), z, 2, 18)
    rebar.stirrups(model, f"{name} threshold", along, _with(cage, Z, (-0.185, -0.045)), 12, 100)


def beam_bars(model: Model, has_faults: bool) -> None:
    """The lintel's rows give the published depths: 641 mm at the bottom, 613 mm at the top."""
    across = (2.052, 2.248)
    rebar.row(model, "Lintel bottom", X, (7.6, 12.96), across, 2.048, 3, 22)
    rebar.row(model, "Lintel bottom", X, (7.6, 12.7), across, 2.0755, 2, 22)
    for z in (2.628, 2.598):
        rebar.row(model, "Lintel top", X, (6.2, 12.96), across, z, 3, 30)
    size, spacing = (8, 200) if has_faults else (12, 100)
    rebar.stirrups(model, "Lintel", X, (LINTEL[X], (2.031, 2.269), (2.031, 2.649)), size, spacing)
    for z, diameter in ((-0.933, 30), (-0.871, 30), (-0.085, 26), (-0.143, 26)):
        rebar.row(model, "Ground beam", X, (6.15, 12.95), (2.067, 2.233), z, 3, diameter)
    rebar.stirrups(
        model, "Ground beam", X, (GROUND_BEAM[X], (2.046, 2.254), (-0.954, -0.065)), 14, 100
    )


def reinforced(export: Export | None = None, has_faults: bool = False) -> Model:
    model = Model(export)
    concrete(model, True, "Shelter compartment", "Airlock", "Cellar")
    slab_bars(model, has_faults)
    beam_bars(model, has_faults)
    for name, box in WALLS.items():
        wall_bars(model, name, box)
    if has_faults:
        model.box("IfcColumn", "Porch column", (-0.3, 0.0), (4.0, 4.3), (2.82, 5.2), None, True)
    return model


def as_the_architect_draws_it() -> Model:
    """No bars, no grade and no LoadBearing; an older schema, in millimetres, turned to the site."""
    model = Model(Export("IFC2X3", "mm", turn_deg=17.0), material="Stahlbeton")
    concrete(model, None, "Schutzraum", "Schleuse", "Keller")
    model.box(
        "IfcSlab",
        "Unterlagsboden",
        (0.0, 12.7),
        (0.0, 8.9),
        (2.7, 2.78),
        "Zementestrich",
        PredefinedType="FLOOR",
    )
    return model


def write_all(folder: Path) -> None:
    reinforced().write(folder / "shelter1.ifc")
    reinforced(has_faults=True).write(folder / "shelter1-faults.ifc")
    as_the_architect_draws_it().write(folder / "shelter1-architect.ifc")


if __name__ == "__main__":
    write_all(Path(__file__).parent)
