"""A wall resists, and gives a seat, with its structural leaf alone."""

import math
from itertools import accumulate, pairwise

import pytest

from helpers import checks, element, failures, table
from ifc_model import CONCRETE, Model
from span_models import (
    EC2,
    Y,
    layer_set,
    solid,
)

pytestmark = pytest.mark.usefixtures("no_fixes")

LEAVES = [(CONCRETE, 0.15), ("Insulation", 0.1), (CONCRETE, 0.1)]
ACROSS = list(pairwise(accumulate((t for _, t in LEAVES), initial=0)))


def wall_capacity(run, draw):
    model = Model()
    draw(model)
    report = run(model, EC2)
    capacity = min(each.capacity for each in checks(report, "Wall", "wall.axial"))
    return element(report, "Wall").thickness_mm, capacity


def leaves_as_layers(model):
    layer_set(model, model.box("IfcWall", "Wall", (0, 4), (0, 0.35), (0, 3), ""), LEAVES, "AXIS2")


def leaves_as_parts(model):
    leaves = [
        model.box("IfcBuildingElementPart", name, (0, 4), y, (0, 3), name)
        for (name, _), y in zip(LEAVES, ACROSS, strict=True)
    ]
    model.aggregate(model.shaped("IfcWall", "Wall", []), leaves)


def leaves_as_solids(model):
    items = [solid(model, (0, 4), y, (0, 3)) for y in ACROSS[::-2]]
    model.associate(model.shaped("IfcWall", "Wall", items), model.material(CONCRETE))


@pytest.mark.parametrize("draw", [leaves_as_layers, leaves_as_parts, leaves_as_solids])
def test_a_double_leaf_wall_resists_with_its_thicker_leaf(run, draw):
    single = wall_capacity(run, lambda m: m.box("IfcWall", "Wall", (0, 4), ACROSS[0], (0, 3)))
    thickness, capacity = wall_capacity(run, draw)
    assert thickness == 150
    assert capacity <= 1.02 * single[1]


def test_a_curved_wall_resists_with_its_structural_layer(run):
    model, angles = Model(), [math.radians(each) for each in range(0, 91, 10)]
    outline = [(5.35 * math.cos(a), 5.35 * math.sin(a)) for a in angles]
    outline += [(5 * math.cos(a), 5 * math.sin(a)) for a in reversed(angles)]
    wall = model.prism("IfcWall", "Wall", outline, (0, 3), "")
    layer_set(model, wall, [(CONCRETE, 0.15), ("Insulation", 0.2)], "AXIS2")
    assert element(run(model), "Wall").thickness_mm == pytest.approx(150, abs=2)


def test_concrete_that_faces_a_thicker_leaf_is_not_taken_to_bear(run):
    model = Model()
    wall = model.box("IfcWall", "Wall", (0, 4), (0, 0.34), (0, 3), "")
    layer_set(model, wall, [(CONCRETE, 0.1), ("Brick", 0.24)], "AXIS2")
    assert {each.status for each in checks(run(model, EC2), "Wall", "wall.axial")} == {"incomplete"}
    assert element(run(model, table("IfcWall", 'material = "masonry"')), "Wall").thickness_mm == 240


@pytest.mark.parametrize(("reach", "bears"), [(0.0, False), (0.1, True)])
def test_a_slab_must_bear_on_the_structural_leaf(run, reach, bears):
    model = Model()
    for name, sign, x in (("West", 1, 0), ("East", -1, 5)):
        leaves = [
            model.box(
                "IfcBuildingElementPart",
                each,
                sorted((x + sign * a, x + sign * b)),
                Y,
                (0, 3),
                each,
            )
            for each, a, b in ((CONCRETE, -0.15, 0), ("EPS", 0, 0.1))
        ]
        model.aggregate(model.shaped("IfcWall", name, []), leaves)
    model.box("IfcSlab", "Slab", (-reach, 5 + reach), Y, (3, 3.2))
    assert failures(run(model)) == (set() if bears else {("Slab", "model.bearing")})
