"""Baselines, waivers, and issues that go back and forth between loadpath and a viewer."""

import json
import shutil
import zipfile

import bcf.v2.bcfxml
import bcf.v2.model
import ifcopenshell
import ifcopenshell.util.element
import pytest
from lxml import etree
from xsdata.models.datatype import XmlDateTime

import loadpath
from helpers import PROJECT, ROOT, SITE, Room, cli, one, table
from ifc_model import Export, Model

WEAK_ROOF = PROJECT + table("IfcSlab, Name=Roof", "finishes_kN_m2 = 80")
COMMENT = "Bitte mit dem Ingenieur klären <vor> Freitag"


@pytest.fixture
def revise(tmp_path):
    """Checks a revision against the one before it, and returns its exit code and folder."""
    folders = []

    def check(room, project, *options):
        folder = tmp_path / f"revision{len(folders)}"
        folder.mkdir()
        (folder / "model.toml").write_text(project)
        baseline = ["--baseline", folders[-1] / "report.json"] if folders else []
        result = cli(
            "check", room.write(folder / "model.ifc"), "--out", folder, *baseline, *options
        )
        folders.append(folder)
        return result.exit_code, folder

    return check


def report_in(folder):
    return json.loads((folder / "report.json").read_text(encoding="utf-8"))


def changes(folder):
    return {c["rule"]: c["change"] for c in report_in(folder)["checks"] if c["change"]}


def topics_in(folder):
    with bcf.v2.bcfxml.BcfXml.load(folder / "issues.bcf") as archive:
        return {guid: (each.topic, each.comments) for guid, each in archive.topics.items()}


def review(folder, status):
    """What a coordinator does in a viewer, done with bcf-client."""
    archive = bcf.v2.bcfxml.BcfXml.load(folder / "issues.bcf")
    (roof,) = (each for each in archive.topics.values() if "slab.bending" in each.topic.title)
    roof.topic.topic_status = status
    if not roof.comments:
        roof.topic.assigned_to = "architect@example.com"
        when = XmlDateTime.from_string("2026-03-01T10:00:00Z")
        guid = "3b0e5c0a-1111-4222-8333-444455556666"
        roof.comments = [
            bcf.v2.model.Comment(
                guid=guid, date=when, author="reviewer@example.com", comment=COMMENT
            )
        ]
        archive.add_topic(
            "Door swings the wrong way", "Not structural", "reviewer@example.com", "Issue", "Open"
        )
    archive.save(folder / "returned.bcf")
    archive.close()
    return roof.guid


def test_a_comment_survives_three_revisions_and_new_global_ids(revise):
    code, first = revise(Room(), WEAK_ROOF)
    guid = review(first, "Closed")
    assert code == 1

    code, second = revise(
        Room(Export(id_salt="re-exported")), WEAK_ROOF, "--bcf", first / "returned.bcf"
    )
    assert (code, changes(second)) == (0, {"itc2017.slab.bending": "unchanged"})
    assert report_in(second)["status"] == "fail"
    assert topics_in(second)[guid][0].topic_status == "ReOpened"

    code, third = revise(Room(Export(id_salt="again")), PROJECT)
    assert (code, changes(third)) == (0, {"itc2017.slab.bending": "fixed"})
    assert topics_in(third)[guid][0].topic_status == "Closed"

    code, fourth = revise(Room(Export(id_salt="again")), WEAK_ROOF)
    assert (code, changes(fourth)) == (1, {"itc2017.slab.bending": "new"})
    assert topics_in(fourth)[guid][0].topic_status == "ReOpened"

    for folder in (second, third, fourth):
        topics = topics_in(folder)
        topic, comments = topics.pop(guid)
        assert (comments[0].comment, topic.assigned_to) == (COMMENT, "architect@example.com")
        assert [(each.title, each.topic_status) for each, _ in topics.values()] == [
            ("Door swings the wrong way", "Open")
        ]


def test_closing_a_topic_passes_nothing_and_a_rerun_keeps_the_reviewers_work(revise):
    _, folder = revise(Room(), WEAK_ROOF)
    guid = review(folder, "Closed")
    shutil.move(folder / "returned.bcf", folder / "issues.bcf")
    assert cli("check", folder / "model.ifc", "--out", folder).exit_code == 1
    topic, comments = topics_in(folder)[guid]
    assert (topic.topic_status, comments[0].comment) == ("ReOpened", COMMENT)


def test_worse_counts_and_better_does_not(revise):
    revise(Room(), WEAK_ROOF)
    code, folder = revise(Room(), WEAK_ROOF.replace("= 80", "= 90"))
    assert (code, changes(folder)) == (1, {"itc2017.slab.bending": "worse"})
    code, folder = revise(Room(), WEAK_ROOF)
    assert (code, changes(folder)) == (0, {"itc2017.slab.bending": "unchanged"})


def test_a_rule_without_a_utilisation_can_get_worse_too(revise):
    revise(Room(roof=0.29), PROJECT)
    assert changes(revise(Room(roof=0.28), PROJECT)[1]) == {"itc2017.slab.min-thickness": "worse"}


@pytest.mark.parametrize("project", [SITE, WEAK_ROOF.replace('rules = ["itc2017"]', "")])
def test_a_failure_that_is_no_longer_checked_is_not_fixed(revise, project):
    _, first = revise(Room(), WEAK_ROOF)
    (guid,) = topics_in(first)
    code, second = revise(Room(), project)
    assert report_in(second)["revision"]["counts"]["fixed"] == 0
    assert topics_in(second)[guid][0].topic_status == "Open"
    assert code == (3 if project is SITE else 0)


def posts(*places, salt=""):
    model = Model(Export(id_salt=salt))
    model.box("IfcSlab", "Raft", (-1, 60), (-1, 1), (-0.3, 0), PredefinedType="BASESLAB")
    for x in places:
        model.box("IfcColumn", "Post", (x, x + 0.3), (0, 0.3), (0.2, 3))
    return model


def test_the_same_fault_in_another_place_is_new(revise):
    revise(posts(0, 4), "")
    code, folder = revise(posts(4, 8, salt="new ids"), "")
    counts = report_in(folder)["revision"]["counts"]
    assert (code, counts["new"], counts["unchanged"], counts["fixed"]) == (1, 1, 1, 1)


def test_many_findings_of_one_cause_share_a_topic_until_all_are_fixed(revise):
    _, folder = revise(posts(*range(40)), "")
    (guid,) = topics_in(folder)
    assert sum(check["status"] == "fail" for check in report_in(folder)["checks"]) == 40
    for places, status in (((1, 2), "Open"), ((), "Closed")):
        topics = topics_in(revise(posts(*places), "")[1])
        assert {key: topic.topic_status for key, (topic, _) in topics.items()} == {guid: status}


@pytest.mark.parametrize("content", ["", "{}", '{"format": 2, "elements": [], "checks": []}'])
def test_a_bad_baseline(tmp_path, content):
    (tmp_path / "old.json").write_text(content)
    result = cli(
        "check",
        Room().write(tmp_path / "a.ifc"),
        "--out",
        tmp_path / "out",
        "--baseline",
        tmp_path / "old.json",
    )
    assert result.exit_code == 2 and "old.json" in result.stderr


def waiver(
    lines="max_utilisation = 1.1",
    rule="itc2017.slab.bending",
    select="IfcSlab, Name=Roof",
    reason="Tested on site",
):
    return f'\n[[waivers]]\nrule = "{rule}"\nselect = "{select}"\nreason = "{reason}"\n{lines}\n'


def test_a_waiver_opens_the_gate_and_shows_in_every_output(tmp_path):
    (tmp_path / "model.toml").write_text(WEAK_ROOF + waiver())
    result = cli("check", Room().write(tmp_path / "model.ifc"), "--out", tmp_path)
    assert result.exit_code == 0 and "Tested on site" in result.stdout
    for name in ("report.json", "report.html", "junit.xml", "summary.md", "model.checked.ifc"):
        assert "Tested on site" in (tmp_path / name).read_text(encoding="utf-8"), name
    ((topic, _),) = topics_in(tmp_path).values()
    assert "Tested on site" in topic.description
    assert etree.parse(tmp_path / "junit.xml").getroot().get("failures") == "0"
    file = ifcopenshell.open(tmp_path / "model.checked.ifc")
    values = ifcopenshell.util.element.get_pset(file.by_type("IfcSlab")[1], "Loadpath_Result")
    assert (values["Status"], values["Passed"], values["Waived"], values["FailedChecks"]) == (
        "fail",
        False,
        True,
        1,
    )


@pytest.mark.parametrize(
    "bound",
    [
        {"lines": "max_utilisation = 1.02"},
        {"lines": ""},
        {"rule": "itc2017.slab.shear"},
        {"select": "IfcWall"},
    ],
)
def test_a_waiver_covers_nothing_beyond_its_bounds(run, bound):
    report = run(Room(), WEAK_ROOF + waiver(**bound))
    assert report.exit_code() == 1 and one(report, "Roof", "bending").waiver is None
    assert "waiver 1" in report.notes[0].message


@pytest.mark.parametrize(
    ("bad", "words"), [({"reason": " "}, "reason"), ({"rule": "itc2017.slab.bend"}, "slab.bending")]
)
def test_a_bad_waiver(run, bad, words):
    with pytest.raises(loadpath.InputError, match=words):
        run(Room(), PROJECT + waiver(**bad))


def test_what_format_1_stored_still_opens(tmp_path):
    stored = ROOT / "tests" / "data" / "format1"
    result = cli(
        "check", stored / "room.checked.ifc", "--project", stored / "room.toml",
        "--baseline", stored / "report.json", "--out", tmp_path,
    )  # fmt: skip
    assert result.exit_code == 0 and changes(tmp_path) == {"itc2017.slab.bending": "unchanged"}
    with zipfile.ZipFile(stored / "issues.bcf") as archive:
        assert set(topics_in(tmp_path)) == {name[:36] for name in archive.namelist() if "/" in name}
    assert (tmp_path / "room.checked.checked.ifc").read_text().count("'Loadpath_Result'") == 6
