"""A reviewer's work outlasts any number of runs, and what nobody edited follows the results."""

import io
import os
import shutil
import zipfile

import pytest
from lxml import etree
from PIL import Image, ImageDraw

from helpers import PROJECT, ROOT, Room, cli, table
from loadpath import pipeline
from viewer import Viewer, assert_valid

pytestmark = pytest.mark.usefixtures("no_fixes")

STORED = ROOT / "tests" / "data" / "format1"
EDITS = {
    "TopicStatus": "In Progress",
    "TopicType": "Clash",
    "Priority": "Low",
    "DueDate": "2027-01-31T12:00:00Z",
    "AssignedTo": "anna@example.com",
    "Stage": "Tender",
    "Title": "Decke über dem Schutzraum",
    "Description": "Ask the engineer:\n\t<is 80 right?>",
}
COMMENT = '<Comment Guid="{guid}"><Author>Anna</Author><Comment>Seen</Comment></Comment>'
VIEW = '<Viewpoints Guid="{guid}"><Snapshot>mine.png</Snapshot></Viewpoints>'
DOCUMENT = "<DocumentReference><ReferencedDocument>a.pdf</ReferencedDocument></DocumentReference>"


@pytest.fixture
def check(tmp_path):
    """Checks a room whose roof fails under finishes of 80 kN/m2 or more."""
    model = Room().write(tmp_path / "room.ifc")

    def run(finishes=80, *options, out="out"):
        load = table("IfcSlab, Name=Roof", f"finishes_kN_m2 = {finishes}")
        model.with_suffix(".toml").write_text(PROJECT + load)
        assert cli("check", model, "--out", tmp_path / out, "--jobs", 1, *options).exit_code < 2
        return Viewer(tmp_path / out / "issues.bcf")

    return run


@pytest.mark.parametrize("key", EDITS)
def test_each_edit_alone_survives(check, key):
    check().set(**{key: EDITS[key]}).save()
    check()
    assert check()[key] == EDITS[key]


@pytest.mark.parametrize(
    ("xml", "files", "is_there"),
    [
        (COMMENT, {}, lambda seen: seen.comments == ["Seen"]),
        ("<Labels>Roof</Labels>", {}, lambda seen: "Roof" in seen.texts("Labels")),
        (VIEW, {"mine.png": b"x"}, lambda seen: seen.snapshots()[1:] == [b"x"]),
        (DOCUMENT, {"a.pdf": b"x"}, lambda seen: seen.attachments() == {"a.pdf": b"x"}),
    ],
    ids=["comment", "label", "viewpoint", "attachment"],
)
def test_each_addition_alone_survives(check, xml, files, is_there):
    check().add(xml, files).save()
    check(82)
    assert is_there(check(84))


def test_all_edits_survive_every_way_in_and_both_versions(check, shared, tmp_path):
    seen = check().set(**EDITS).add(VIEW, {"mine.png": b"x"}).add(DOCUMENT, {"a.pdf": b"y"})
    check(82, "--bcf", seen.save(tmp_path / "back.bcf"), "--bcf-version", "3.0", out="second")
    check(84, "--baseline", tmp_path / "second" / "report.json", "--lang", "de", out="all/room")
    (tmp_path / "in").mkdir()
    for name in ("room.ifc", "room.toml"):
        shutil.copy(tmp_path / name, tmp_path / "in")
    assert cli("batch", tmp_path / "in", "--out", tmp_path / "all").exit_code == 1
    seen = Viewer(tmp_path / "all" / "room" / "issues.bcf")
    assert {key: seen[key] for key in EDITS} == EDITS
    assert (seen.snapshots()[1:], seen.attachments()) == ([b"x"], {"a.pdf": b"y"})
    fresh = check(84, out="fresh")
    (latest,) = seen.comments
    assert latest.splitlines()[1:3] == [fresh["Title"], fresh["Description"].splitlines()[0]]
    with zipfile.ZipFile(seen.path) as archive:
        assert_valid(archive, shared / "bcf" / "xsd-2.1")


def test_the_text_that_nobody_edited_follows_the_results(check):
    first = check()
    first.set(Title="Mine", Description=first["Description"].replace("\n", "\r\n")).save()
    seen, fresh = check(90), check(90, out="fresh")
    assert (seen["Title"], seen["Description"]) == ("Mine", fresh["Description"])
    seen.set(Title=None).save()
    seen = check(90)
    assert (seen["Title"], seen.comments) == (fresh["Title"], [])


def test_an_archive_that_nobody_edited_is_written_anew(check, tmp_path):
    check().save()
    (tmp_path / "room.toml").write_text(PROJECT)
    cli("check", tmp_path / "room.ifc", "--out", tmp_path / "out")
    with zipfile.ZipFile(tmp_path / "out" / "issues.bcf") as archive:
        assert not [name for name in archive.namelist() if name.endswith("markup.bcf")]


def test_a_topic_that_a_reviewer_opens_again_stays_open(check):
    check().set(Title="Mine").save()
    check(90)
    closed = check(2, "--lang", "it")
    assert (closed["TopicStatus"], len(closed.comments)) == ("Closed", 1)
    closed.set(TopicStatus="Open").save()
    check(2)
    assert check(2)["TopicStatus"] == "Open"


def test_two_reviews_of_one_round_are_joined(check, tmp_path):
    path = check().path
    theirs = Viewer(path).set(Priority="Critical", Stage="Tender").add(VIEW, {"mine.png": b"b"})
    ours = Viewer(path).set(Priority="Low", Title="Mine").add(VIEW, {"mine.png": b"a"})
    os.utime(ours.add("<Labels>A</Labels>").save(), (1e9, 1e9))
    theirs.add("<Labels>B</Labels>").save(tmp_path / "back.bcf")
    for _ in range(2):
        seen = check(80, "--bcf", tmp_path / "back.bcf")
        assert [seen[key] for key in ("Priority", "Stage", "Title")] == [
            "Critical",
            "Tender",
            "Mine",
        ]
        assert (seen.texts("Labels")[1:], seen.snapshots()[1:]) == (["A", "B"], [b"a", b"b"])
        assert seen.comments == ["Another review had set Priority to: Low"]


def test_a_later_round_may_take_an_edit_back(check, tmp_path):
    back = tmp_path / "back.bcf"
    check().set(Priority="Low", AssignedTo="Anna").save(back)
    check(80, "--bcf", back).set(Priority="High", AssignedTo=None).save(back)
    seen = check(80, "--bcf", back)
    assert (seen["Priority"], seen["AssignedTo"], seen.comments) == ("High", None, [])


def test_an_old_archive_that_is_given_again_undoes_no_later_edit(check, tmp_path):
    back = check().set(Priority="Low").save(tmp_path / "back.bcf")
    check(80, "--bcf", back).set(Priority="Critical").save()
    for _ in range(2):
        assert check(80, "--bcf", back)["Priority"] == "Critical"


def test_what_is_saved_during_a_run_is_kept(check, monkeypatch):
    def run(*arguments, sound=pipeline.run):
        seen.set(Priority="Low").save()
        return sound(*arguments)

    seen = check()
    monkeypatch.setattr(pipeline, "run", run)
    assert check()["Priority"] == "Low"


@pytest.mark.parametrize(
    ("key", "edit"),
    [
        ("Priority", "Low"),
        ("Title", "Urgent: {}"),
        ("Title", "{} (Anna)"),
        ("Description", "{}. Not here!"),
        ("Description", "Ask Anna.\n{}"),
        ("Description", "{}\nAsk Anna."),
    ],
)
def test_an_edit_in_an_archive_of_the_first_release(tmp_path, key, edit):
    seen = Viewer(STORED / "issues.bcf")
    text = edit.format(seen[key])
    seen.set(**{key: text}).save(tmp_path / "issues.bcf")
    project = (STORED / "room.toml").read_text() + table(
        "IfcSlab, Name=Roof", "finishes_kN_m2 = 95"
    )
    (tmp_path / "room.toml").write_text(project)
    shutil.copy(STORED / "office.toml", tmp_path)
    for out in (tmp_path, tmp_path, tmp_path / "fresh"):
        cli("check", STORED / "room.checked.ifc", "--project", tmp_path / "room.toml", "--out", out)
    seen, fresh = Viewer(tmp_path / "issues.bcf"), Viewer(tmp_path / "fresh" / "issues.bcf")
    expected = {name: fresh[name] for name in ("Title", "Description")} | {key: text}
    assert {name: seen[name] for name in expected} == expected
    assert seen.snapshots() == fresh.snapshots()


def test_an_archive_that_cannot_be_read_is_not_overwritten(check, tmp_path):
    seen = check()
    seen.files["bcf.version"] = b'<Version VersionId="4.0"/>'
    content = seen.save().read_bytes()
    result = cli("check", tmp_path / "room.ifc", "--out", tmp_path / "out")
    assert result.exit_code == 2 and "BCF 2.1 or 3.0" in result.stderr
    assert seen.path.read_bytes() == content


LINE = "".join(f"<{p}Point><X>1</X><Y>2</Y><Z>3</Z></{p}Point>" for p in ("Start", "End"))


def in_its_view(seen, snapshot=bytes, viewpoint=bytes):
    for name, change in (("snapshot.png", snapshot), ("viewpoint.bcfv", viewpoint)):
        seen.files[f"{seen.folder}/{name}"] = change(seen.files[f"{seen.folder}/{name}"])
    return seen


def saved_again(png, ring=None):
    image, saved = Image.open(io.BytesIO(png)).convert("RGBA"), io.BytesIO()
    if ring:
        ImageDraw.Draw(image).ellipse((50, 50, 200, 200), outline=ring)
    image.save(saved, "PNG")
    return saved.getvalue()


def drawn_on(png):
    return saved_again(png, "red")


def with_a_line(xml):
    return xml.replace(b"</Visual", f"<Lines><Line>{LINE}</Line></Lines></Visual".encode())


@pytest.mark.parametrize("edit", [{"snapshot": drawn_on}, {"viewpoint": with_a_line}])
def test_mark_up_on_our_own_view_is_kept_once(check, tmp_path, edit):
    marked = in_its_view(check(), **edit)
    marked.save(tmp_path / "back.bcf")
    marked.save()
    check(82, "--bcf-version", "3.0")
    seen = check(84, "--bcf", tmp_path / "back.bcf")
    assert seen.snapshots()[1:] == marked.snapshots()
    views = [etree.fromstring(seen.files[f"{seen.folder}/{n}"]) for n in seen.texts("Viewpoint")]
    assert [len(view.findall("Lines")) for view in views] == [0, "viewpoint" in edit]
    guids = [each.get("Guid") for each in seen.root.findall("Viewpoints")]
    assert guids == [view.get("Guid") for view in views] and len(set(guids)) == 2


def test_a_view_that_was_only_saved_again_is_not_kept(check):
    def written_anew(xml):
        root = etree.fromstring(xml, etree.XMLParser(remove_blank_text=True))
        for node in root.iter("X", "Y", "Z"):
            node.text = f"{float(node.text):.9E}"
        return etree.tostring(root, encoding="UTF-16")

    in_its_view(check().set(Priority="Low"), saved_again, written_anew).save()
    assert len(check(82).snapshots()) == 1


def test_mark_up_in_an_archive_of_the_first_release(tmp_path):
    marked = in_its_view(Viewer(STORED / "issues.bcf"), drawn_on)
    marked.save(tmp_path / "issues.bcf")
    cli("check", STORED / "room.checked.ifc", "--project", STORED / "room.toml", "--out", tmp_path)
    assert Viewer(tmp_path / "issues.bcf").snapshots()[1:] == marked.snapshots()
