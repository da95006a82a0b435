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
from mutations import zip_of
from viewer import Viewer, assert_valid

CASES = sorted(path.name for path in (ROOT.parent / "shared" / "bcf" / "cases").glob("*.bcf"))
MARKUP = '<Markup><Topic Guid="x"><Title>{}</Title></Topic></Markup>'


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
        ("bcf.version", '<Version VersionId="4.0"/>', "BCF 4.0"),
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


TOPIC, FILE = "3B0E5C0A-1111-4222-8333-44445555AAAA", "9C0E5C0A-1111-4222-8333-44445555BBBB"
WALL, SLAB, DOOR = (letter * 22 for letter in "012")
POINT = "<X>0</X><Y>0</Y><Z>1</Z>"
BCF_2_0 = {
    "bcf.version": '<Version VersionId="2.0"/>',
    f"{TOPIC}/markup.bcf": f"""<Markup><Topic Guid="{TOPIC}"><Title>Old</Title>
        <DocumentReferences><ReferencedDocument>a.pdf</ReferencedDocument></DocumentReferences>
        <RelatedTopics Guid="{FILE}"/></Topic>
        <Comment Guid="{FILE}"><VerbalStatus>Assigned</VerbalStatus><Status>Error</Status>
        <Date>2015-01-01T00:00:00</Date><Author>Anna</Author><Comment>See this</Comment>
        <Topic Guid="{TOPIC}"/></Comment></Markup>""",
    f"{TOPIC}/viewpoint.bcfv": f"""<VisualizationInfo><Components>
        <Component IfcGuid="{WALL}" Selected="true"/><Component IfcGuid="{SLAB}" Visible="false"/>
        <Component IfcGuid="{DOOR}" Color="ff00ff00"/></Components><Lines/>
        <Bitmaps><Bitmap>PNG</Bitmap><Reference>snapshot.png</Reference><Location>{POINT}</Location>
        <Normal>{POINT}</Normal><Up>{POINT}</Up><Height>1</Height></Bitmaps></VisualizationInfo>""",
    f"{TOPIC}/snapshot.png": "picture",
    f"{TOPIC}/a.pdf": "drawing",
}


def rewritten(folder, files, *versions):
    path = folder / "a.bcf"
    path.write_bytes(zip_of(files))
    for version in versions:
        path.write_bytes(write_archive(read_archive(path), version))
    return Viewer(path)


@pytest.mark.parametrize("version", ["2.1", "3.0"])
def test_version_2_0_is_converted(shared, tmp_path, version):
    seen = rewritten(tmp_path, BCF_2_0, version)
    with zipfile.ZipFile(seen.path) as archive:
        assert_valid(archive, shared / "bcf" / f"xsd-{version}")
    assert (seen["TopicStatus"], seen.comments) == ("Assigned", ["See this"])
    assert (seen.snapshots(), seen.attachments()) == ([b"picture"], {"a.pdf": b"drawing"})
    assert seen.topic.xpath(".//RelatedTopic/@Guid") == [FILE.lower()]
    view = etree.fromstring(seen.files[f"{seen.folder}/viewpoint.bcfv"])
    lists = ("Selection", "Visibility[@DefaultVisibility='true']", "Color[@Color='FF00FF00']")
    assert [view.xpath(f"//{each}//@IfcGuid") for each in lists] == [[WALL], [SLAB], [DOOR]]


@pytest.mark.parametrize("versions", [["2.1"], ["3.0"], ["2.1", "3.0", "3.0", "2.1"]])
@pytest.mark.parametrize(
    ("version", "place", "reference"),
    [
        ("3.0", f"documents/{FILE.lower()}", FILE),
        ("3.0", f"DOCUMENTS/{FILE}", FILE.lower()),
        ("2.1", "documents/Plan 1.pdf", "../Documents/plan%201.PDF"),
        ("2.1", "Documents/Plan 1.pdf", "Documents\\Plan 1.pdf"),
        ("2.1", f"{TOPIC}/Plan 1.pdf", f"../{TOPIC}/Plan 1.pdf"),
        ("2.1", f"{TOPIC.lower()}/Files/Plan 1.pdf", "files/Plan 1.pdf"),
    ],
)
def test_an_attachment_is_kept_in_any_case(tmp_path, version, place, reference, versions):
    tag = "DocumentGuid" if version == "3.0" else "ReferencedDocument"
    files = {
        "bcf.version": f'<Version VersionId="{version}"/>',
        "Documents.xml": f"""<DocumentInfo><Documents><Document Guid="{FILE}">
            <Filename>Plan 1.pdf</Filename></Document></Documents></DocumentInfo>""",
        f"{TOPIC}/markup.bcf": f"""<Markup><Topic Guid="{TOPIC}"><DocumentReference>
            <{tag}>{reference}</{tag}></DocumentReference></Topic>
            <Viewpoints><Snapshot>view.png</Snapshot></Viewpoints></Markup>""",
        f"{TOPIC.lower()}/View.PNG": "picture",
        place: "drawing",
    }
    seen = rewritten(tmp_path, files, *versions)
    assert (seen.attachments(), seen.snapshots()) == ({"Plan 1.pdf": b"drawing"}, [b"picture"])
    assert len({name.lower() for name in seen.files}) == len(seen.files)
