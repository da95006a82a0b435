"""The official test archives in both versions, and archives that must be refused."""

import io
import zipfile

import bcf.bcfxml
import pytest
from lxml import etree

from helpers import PROJECT, ROOT, Room, cli
from loadpath import InputError
from loadpath.report.bcf.read import read_archive
from loadpath.report.bcf.write import write_archive

CASES = sorted(path.name for path in (ROOT.parent / "shared" / "bcf" / "cases").glob("*.bcf"))
SCHEMAS = {
    "bcf.version": "version", ".bcfp": "project", "markup.bcf": "markup", ".bcfv": "visinfo",
    "extensions.xml": "extensions", "documents.xml": "documents",
}  # fmt: skip
MARKUP = '<Markup><Topic Guid="x"><Title>{}</Title></Topic></Markup>'


def assert_valid(archive, folder):
    for name in archive.namelist():
        for ending, schema in SCHEMAS.items():
            if name.endswith(ending):
                etree.XMLSchema(file=str(folder / f"{schema}.xsd")).assertValid(
                    etree.fromstring(archive.read(name))
                )


def content_of(archive):
    """What a person wrote or attached, found without regard to the version's layout."""
    words, pictures = set(), set()
    for name in archive.namelist():
        if name.endswith((".bcf", ".bcfv")):
            root = etree.fromstring(archive.read(name))
            tags = (
                "Title",
                "Description",
                "Comment",
                "AssignedTo",
                "Author",
                "Label",
                "Labels",
                "X",
            )
            words |= {" ".join((node.text or "").split()) for node in root.iter(*tags)}
            words |= {node.get("IfcGuid") for node in root.iter("Component")}
        elif name.endswith((".png", ".ifc", ".json")):
            pictures.add(archive.read(name))
    return words - {""}, pictures


@pytest.mark.parametrize("version", ["2.1", "3.0"])
@pytest.mark.parametrize("case", CASES or ["none"])
def test_an_official_archive_is_kept_whole_and_valid(shared, case, version):
    path = shared / "bcf" / "cases" / case
    written = zipfile.ZipFile(io.BytesIO(write_archive(read_archive(path), version)))
    assert_valid(written, shared / "bcf" / f"xsd-{version}")
    with zipfile.ZipFile(path) as original:
        for before, after in zip(content_of(original), content_of(written), strict=True):
            assert before <= after


def test_version_3_on_request(shared, tmp_path):
    (tmp_path / "a.toml").write_text(PROJECT)
    foreign = shared / "bcf" / "cases" / "2.1-single-visible-wall.bcf"
    cli(
        "check",
        Room(x=8).write(tmp_path / "a.ifc"),
        "--out",
        tmp_path,
        "--bcf-version",
        "3.0",
        "--bcf",
        foreign,
    )
    for _ in range(2):
        with zipfile.ZipFile(tmp_path / "issues.bcf") as archive:
            assert_valid(archive, shared / "bcf" / "xsd-3.0")
        with bcf.bcfxml.load(tmp_path / "issues.bcf") as archive:
            assert archive.version.version_id == "3.0"
            assert {len(topic.viewpoints) for topic in archive.topics.values()} == {1}
            assert "Single visible wall" in {each.topic.title for each in archive.topics.values()}
        cli("check", tmp_path / "a.ifc", "--out", tmp_path, "--bcf-version", "3.0")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a/snapshot.png", bytes(50_000_000), "zip bomb"),
        ("../outside.txt", "x", "outside"),
        ("/absolute.txt", "x", "outside"),
        ("a\\..\\..\\outside.txt", "x", "outside"),
        ("a/markup.bcf", '<!DOCTYPE m [<!ENTITY e "words">]>' + MARKUP.format("&e;"), "entities"),
        (
            "a/markup.bcf",
            '<!DOCTYPE m [<!ENTITY e SYSTEM "secret.txt">]>' + MARKUP.format("&e;"),
            "entities",
        ),
        (
            "a/markup.bcf",
            MARKUP.replace(
                "</Topic>", "</Topic><Viewpoints><Snapshot>../../s.png</Snapshot></Viewpoints>"
            ),
            "outside",
        ),
        ("a/markup.bcf", "<Markup>", "well-formed"),
        ("readme.txt", "x", "no BCF"),
    ],
    ids=lambda value: str(value[:20]),
)
def test_a_hostile_archive_is_refused(tmp_path, name, content, cause):
    with zipfile.ZipFile(tmp_path / "bad.bcf", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr(name, content)
    with pytest.raises(InputError, match=rf"bad\.bcf.*{cause}"):
        read_archive(tmp_path / "bad.bcf")
    assert (
        cli(
            "check", tmp_path / "a.ifc", "--bcf", tmp_path / "bad.bcf", "--out", tmp_path / "out"
        ).exit_code
        == 2
    )
    assert [path.name for path in tmp_path.iterdir()] == ["bad.bcf"]
