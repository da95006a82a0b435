"""One structure gives the same answers, however its file is written."""

import random

import pytest

from helpers import checked
from ifc_model import Export, Model
from redrawing import ENCODINGS, SHAPES

pytestmark = pytest.mark.usefixtures("no_fixes")

PROJECT = """
rules = ["ec2"]
[materials]
rebar = "B500B"
[site]
bearing_resistance_kN_m2 = 300
[[elements]]
select = "IfcWall"
joints = "hinged"
cover_mm = 30
outer = ["v 12/150", "h 10/150"]
inner = ["v 12/150", "h 10/150"]
[[elements]]
select = "IfcSlab"
finishes_kN_m2 = 2.0
category = "B"
imposed_kN_m2 = 3.0
cover_mm = 25
bottom = ["x 10/150", "y 10/150"]
top = ["x 10/200", "y 10/200"]
"""
MEMBERS = {
    "Slab": ("IfcSlab", ((0, 3.6), (0, 2), (2.5, 2.68))),
    "West": ("IfcWall", ((0, 0.2), (0, 2), (0, 2.5))),
    "East": ("IfcWall", ((2.4, 2.6), (0, 2), (0, 2.5))),
}
HOLE = ((1, 1.5), (0.7, 1.2), (2.5, 2.68))


def slab_on_walls(name, has_opening):
    """Every member is drawn in the encoding, and the opening in any."""
    dice = random.Random(f"{name} {has_opening}")
    model = Model(Export(unit=dice.choice(("m", "mm", "ft"))))
    for label, (ifc_class, box) in MEMBERS.items():
        member = model.box(ifc_class, label, *box)
        if has_opening and label == "Slab":
            SHAPES[dice.choice(sorted(SHAPES))](model, model.opening(member, *HOLE), HOLE, dice)
        ENCODINGS[name](model, member, box, dice)
    return model


def answers(report):
    names, found = {each.guid: each.name for each in report.elements}, {}
    for check in report.checks:
        if check.utilisation is not None:
            key = names[check.element], check.rule
            found[key] = max(found.get(key, 0), check.utilisation)
    return {each.name: each.status for each in report.elements}, found


@pytest.fixture(scope="module", params=[False, True], ids=["whole", "with an opening"])
def plain(request, tmp_path_factory, no_fixes):
    model = Model()
    members = {name: model.box(kind, name, *box) for name, (kind, box) in MEMBERS.items()}
    if request.param:
        model.opening(members["Slab"], *HOLE)
    return request.param, answers(checked(tmp_path_factory.mktemp("plain"), model, PROJECT))


@pytest.mark.parametrize("name", ENCODINGS)
def test_the_same_utilisations(tmp_path, plain, name):
    has_opening, (statuses, utilisations) = plain
    assert utilisations["Slab", "ec2.slab.bending"] > 0.1
    found = answers(checked(tmp_path, slab_on_walls(name, has_opening), PROJECT))
    assert found[0] == statuses
    assert found[1] == pytest.approx(utilisations, rel=0.02, abs=1e-6)  # some are nil
