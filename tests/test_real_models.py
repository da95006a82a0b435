"""Files from ten authoring tools. They belong to others and are read from ../shared."""

import random
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest

from helpers import ROOT, table
from loadpath import outputs, pipeline
from loadpath.geometry.solid import Solid
from loadpath.ifc.reader import read_building
from loadpath.ifc.source import open_source
from loadpath.project.schema import Materials, Settings
from loadpath.supports.graph import build_structure
from loadpath.supports.roles import assign_roles

pytestmark = pytest.mark.usefixtures("no_fixes")

FILES = sorted(
    p.name for p in (ROOT.parent / "shared" / "models").glob("*.ifc*") if p.suffix != ".ifcxml"
)
CLASSES = [
    "Slab",
    "Wall",
    "Column",
    "Beam",
    "Footing",
    "Member",
    "Roof",
    "StairFlight",
    "RampFlight",
]
COMPLETE = (
    "fzk-haus",
    "institute",
    "niedri",
    "vogel",
    "bonsai",
    "cypecad",
    "renga",
    "hhs",
    "duplex",
    "schependomlaan",
    "digitalhub",
    "swiss-block",
    "concrete-frame",
    "2021-ifc2x3-frame",
)
EXPORTERS_BAR_COUNTS = {"walls-footing-rebar": 189, "tekla2026-ifc4-": 355, "concrete-frame": 1843}
INSTITUTE = """
rules = ["itc2017"]
[materials]
concrete = "C30/37"
rebar = "B500B"
[site]
ground_level_m = 0
soil_type = "Ia"
soil_weight_kN_m3 = 20
friction_angle_deg = 30
[shelter]
spaces = "IfcSpace, Name=003"
"""


@pytest.fixture(scope="module", autouse=True)
def building_of():
    """Meshing is half the cost, so each model is meshed once for all tests."""
    buildings = {}

    def read_once(sources, *rest):
        (source,) = sources
        if source.sha256 not in buildings:
            buildings[source.sha256] = read_building(sources, *rest)
        return buildings[source.sha256]

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(pipeline, "read_building", read_once)
        yield read_once


@pytest.mark.parametrize("name", FILES or ["none"])
def test_every_element_is_accounted_for(shared, name):
    run = pipeline.run([shared / "models" / name], None, [])
    report, file = run.report, run.sources[0].file
    expected = sorted(entity.id() for each in CLASSES for entity in file.by_type(f"Ifc{each}"))
    assert [element.step_id for element in report.elements] == expected
    assert all(element.reason for element in report.elements if element.status != "pass")
    assert not [each.message for each in report.missing_inputs if each.key == "internal error"]
    assert not [note for note in report.notes if "could not be cut" in note.message]
    for case in report.takedown:
        assert case.on_ground_kN + case.without_path_kN == pytest.approx(case.applied_kN, abs=0.01)
    ledger = report.ledger
    left_out = sum(each.weight_kN for each in ledger.left_out)
    assert ledger.carried_kN + left_out == pytest.approx(ledger.modelled_kN, rel=0.005)
    for part, count in EXPORTERS_BAR_COUNTS.items():
        assert part not in name or (report.bars.read, report.bars.unread) == (count, 0)
    paths = [check.status for check in report.checks if check.rule == "model.load-path"]
    if any(part in name for part in COMPLETE):
        assert paths.count("fail") <= 0.02 * len(paths)
    if "schependomlaan" in name:  # the one with the most elements
        assert len(outputs.render(report, run.sources, run.building)["report.html"]) < 10_000_000


@pytest.mark.parametrize("walls", ["as modelled", "concrete"])
def test_a_basement_room_of_the_institute_as_a_shelter(shared, run, walls):
    project = INSTITUTE + (table("IfcWall", 'material = "concrete"') if walls == "concrete" else "")
    report = run(shared / "models" / "archicad20-ifc4-institute.ifczip", project)
    designs = {check.rule: check for check in report.checks if check.rule.endswith(".feasible")}
    for subject in ("slab", "raft"):
        design = designs[f"itc2017.{subject}.feasible"]
        assert (design.status, design.values["lx_m"], design.values["ly_m"]) == ("pass", 4.4, 5.8)
        assert design.values["a_s_required_mm2_m"] > 0
    wall_designs = [check for check in report.checks if check.rule == "itc2017.wall.feasible"]
    assert sorted(check.values["exposure"] for check in wall_designs) == [
        "buried",
        "cellar",
        "cellar",
        "cellar",
    ]
    assert ("pass" in {check.status for check in wall_designs}) == (walls == "concrete")


@pytest.mark.parametrize(
    "name",
    [
        "archicad20-ifc4-fzk-haus.ifc",
        "cypecad-ifc2x3-frame.ifc",
        "renga-ifc2x3-house.ifc",
        "revit2025-ifc4-concrete-frame-rebar.ifc",
    ],
)
def test_taking_supports_away_is_found_whenever_it_cuts_an_element_off(shared, building_of, name):
    """The oracle knows only boxes: what no chain of them links to the ground is cut off."""
    elements = building_of([open_source(shared / "models" / name)]).elements
    members = assign_roles(elements, dict.fromkeys(elements, Settings()), Materials()).members
    whole = build_structure(members, [], None, 0.05)
    dice, cut_off_in_all = random.Random(name), 0
    candidates = sorted(members, key=lambda member: member.solid.bottom)[len(members) // 2 :]
    foundations = {member for member in whole.on_ground if member.role in ("slab", "footing")}
    neighbours = touching(members)
    for _ in range(6):
        victim = dice.choice(candidates)
        gone = set(neighbours[victim]) - {victim} - foundations
        left = (
            shortened(members, gone, victim)
            if dice.random() < 0.5
            else [m for m in members if m not in gone]
        )
        structure = build_structure(left, [], None, 0.05)
        links = touching(left)
        standing = {member.element for member in whole.on_ground}
        linked = set().union(
            *(
                part
                for part in nx.connected_components(links)
                if any(m.element in standing for m in part)
            )
        )
        cut_off = set(left) - linked
        cut_off_in_all += len(cut_off)
        assert cut_off <= set(structure.root_causes)
    assert cut_off_in_all


def touching(members):
    """The graph of boxes that come within 0.21 m of each other."""
    lows, highs = (np.array([getattr(m.solid, end) for m in members]) for end in ("low", "high"))
    reaches = (lows[:, None] <= highs + 0.21).all(axis=2)
    return nx.Graph((members[a], members[b]) for a, b in np.argwhere(reaches & reaches.T))


def shortened(members, supports, victim):
    """Supports are cut down to end 0.4 m under the victim; what cannot be is removed."""
    left, top = [], victim.solid.bottom - 0.4
    for member in members:
        if member not in supports:
            left.append(member)
        elif member.solid.bottom < top - 0.3:
            triangles = member.solid.triangles.copy()
            triangles[:, :, 2] = triangles[:, :, 2].clip(None, top)
            left.append(replace(member, solid=Solid(triangles), core=Solid(triangles)))
    return left
