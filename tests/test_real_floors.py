"""The concrete packs on third-party models, with the project file that a stranger would write."""

from collections import defaultdict

import numpy as np
import pytest

import loadpath
from floor_models import context_of
from loadpath.checks.concrete.punching.feasible import feasible_punching
from loadpath.checks.sheet import Sheet
from loadpath.forces.floors.floor import Floor

pytestmark = pytest.mark.usefixtures("no_fixes")

PLAIN = """\
rules = ["ntc2018"]
[materials]
concrete = "C30/37"
rebar = "B450C"
[[elements]]
select = "IfcSlab"
finishes_kN_m2 = 1.5
category = "A"
imposed_kN_m2 = 2.0
"""
PACKS = ("ntc2018", "ec2")
STRENGTH = {
    "IfcBeam": ("bending", "shear"),
    "IfcColumn": ("axial",),
    "IfcSlab": ("bending",),
}


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    path = tmp_path_factory.mktemp("plain") / "project.toml"
    path.write_text(PLAIN, encoding="utf-8")
    return path


@pytest.fixture(scope="module")
def frame(shared, project):
    model = shared / "models" / "revit2025-ifc4-concrete-frame-rebar.ifc"
    return loadpath.check(model, project=project, rules=PACKS)


def statuses(report, pack):
    """By element and the last word of the rule."""
    found = defaultdict(set)
    for check in report.checks:
        if check.rule.startswith(f"{pack}."):
            found[check.element, check.rule.split(".")[-1]].add(check.status)
    return found


@pytest.mark.parametrize("pack", PACKS)
@pytest.mark.parametrize("kind", STRENGTH)
def test_the_frame_gets_its_strength_from_its_own_bars(frame, pack, kind):
    found = statuses(frame, pack)
    guids = [each.guid for each in frame.elements if each.ifc_class == kind]
    judged = [
        all(found[guid, rule] and "incomplete" not in found[guid, rule] for rule in STRENGTH[kind])
        for guid in guids
    ]
    assert len(PLAIN.splitlines()) <= 25
    assert np.mean(judged) >= 0.9


@pytest.mark.parametrize("pack", PACKS)
def test_the_frames_slabs_stand_on_their_bottom_mesh_and_lack_top_bars(frame, pack):
    """150 mm thick, with 10 mm bars at under 300 mm, over 4 m at most. The raft has no more."""
    found = statuses(frame, pack)
    for slab in (each for each in frame.elements if each.ifc_class == "IfcSlab"):
        is_raft = slab.name.startswith("Foundation")
        assert found[slab.guid, "bending"] == {"fail" if is_raft else "pass"}
        assert found[slab.guid, "min-reinforcement"] == {"fail"}
    spacings = [c.demand for c in frame.checks if c.rule == f"{pack}.slab.bar-spacing"]
    assert 250 < max(spacings) < 300


def test_every_floor_of_the_institute_is_feasible_or_not(shared, run):
    """300 mm is ample over its offices. It cannot carry three storeys over a 12 m cellar."""
    roof = '[[elements]]\nselect = "IfcSlab, Name=Dach-001"\nunit_weight_kN_m3 = 5'  # else a guess
    report = run(shared / "models" / "archicad20-ifc4-institute.ifczip", PLAIN + roof)
    found = statuses(report, "ntc2018")
    floors = [e for e in report.elements if e.role == "slab" and e.material == "concrete"]
    assert len(floors) == 5
    assert all(found[floor.guid, "feasible"] in ({"pass"}, {"pass", "fail"}) for floor in floors)
    failed = [c for c in report.checks if c.rule.endswith(".feasible") and c.status == "fail"]
    assert all(check.values["at_z_m"] < 0 for check in failed)
    assert any(check.values["at_x_m"] > 29 for check in failed)


@pytest.mark.parametrize("name", ["autocad-ifc2x-vogel-house", "archicad9-ifc2x3-niedri-house"])
def test_a_house_hands_down_sane_reactions_and_hardly_punches(shared, project, name):
    context, parameters = context_of(shared / "models" / f"{name}.ifc", project)
    carriers = dict.fromkeys(map(context.flow.carrier_of, context.structure.members))
    analysed, uses = 0, []
    for floor in (each for each in carriers if isinstance(each, Floor)):
        reactions = context.flow.analysis_of(floor).reactions
        analysed += 1
        totals = np.array([parcels.total.sum() for parcels in reactions.values()])
        assert totals.min() > -0.03 * totals.sum()
        # Not Niedri's 150 mm raft: nothing independent says whether it punches under a corner.
        for slab in () if floor.subgrades and "niedri" in name else floor.slabs:
            uses += [f.utilisation for f in feasible_punching(slab, context, Sheet(parameters))]
    assert analysed == (3 if "vogel" in name else 4)  # its pitched roof is not taken as concrete
    assert max(uses) < 1.1
