"""ISO 10303-21 allows a comment between any two tokens, and a line break anywhere."""

import re

import pytest

from helpers import Room, cli
from loadpath.ifc.source import open_source

pytestmark = pytest.mark.usefixtures("no_fixes")

NAME = "Tür \U0001f3d7 /* it's */"
WRITTEN = r"'T\X2\00FC\X0\r \X2\D83CDFD7\X0\ /* it''s */'"
TRAP = "/* it's FILE_SCHEMA(('AP214')); ENDSEC; DATA; #1=X(); */"


def commented(text):
    tokens = re.findall(r"(?:'[^']*')+|[#\w.$*+-]+|\S", text)
    return "".join(f"{token}{TRAP}" + "\n" * (token == ";") for token in tokens)


def wrapped(text):
    header, data = text.split("DATA;")
    return header + "DATA;\r\n" + "\r\n".join(re.findall(".{1,7}", data.replace("\n", "")))


TEXTS = {
    "a surrogate pair": str,
    "a pair in two escapes": lambda text: text.replace("D83CDFD7", r"d83c\X0\\X2\dfd7"),
    "four bytes": lambda text: text.replace(r"\X2\D83CDFD7", r"\X4\0001F3D7"),
    "comments everywhere": commented,
    "long comments at both ends": lambda text: f"/*{'x' * 30000}*/{text}/*{'ENDSEC;' * 5000}*/",
    "keywords in the header's strings": lambda text: text.replace(
        "'room.ifc'", "'C:/*.ifc FILE_SCHEMA((''AP214'')); DATA;'"
    ),
    "a break in a string": lambda text: text.replace(r"00FC\X0\r", "00\nFC\\X0\\\r\nr"),
    "breaks everywhere": wrapped,
}


def checked_bytes(folder, raw):
    folder.mkdir()
    (folder / "room.ifc").write_bytes(raw)
    assert cli("check", folder / "room.ifc", "--out", folder / "out", "--jobs", 1).exit_code == 0
    (path,) = (folder / "out").glob("*.ifc")
    return path


@pytest.fixture
def text(tmp_path):
    return Room().write(tmp_path / "room.ifc").read_text().replace("'Roof'", WRITTEN)


@pytest.mark.parametrize("kind", TEXTS)
def test_it_is_read_and_results_are_appended_to_its_own_bytes(tmp_path, text, kind):
    raw = TEXTS[kind](text).encode()
    path = checked_bytes(tmp_path / "first", raw)
    source, written = open_source(path), path.read_bytes()
    assert not source.notes and not source.losses
    (roof,) = (slab for slab in source.file.by_type("IfcSlab") if slab.Name == NAME)
    assert [each.RelatingPropertyDefinition.Name for each in roof.IsDefinedBy] == [
        "Loadpath_Result"
    ]
    start = re.search(rb"#\d+=IFCPROPERTYSINGLEVALUE\('Status'", written).start()
    assert written[:start] + written[start + len(written) - len(raw) :] == raw


@pytest.mark.parametrize("rewrite", [commented, wrapped])
def test_earlier_results_are_replaced_however_they_were_rewritten(tmp_path, text, rewrite):
    first = checked_bytes(tmp_path / "first", text.encode())
    second = open_source(checked_bytes(tmp_path / "second", rewrite(first.read_text()).encode()))
    assert not second.notes and len(list(second.file)) == len(list(open_source(first).file))


def test_half_a_surrogate_pair_costs_one_character(tmp_path, text):
    (tmp_path / "room.ifc").write_text(text.replace("D83CDFD7", "D83C"))
    names = [slab.Name for slab in open_source(tmp_path / "room.ifc").file.by_type("IfcSlab")]
    assert NAME.replace("\U0001f3d7", "\ufffd") in names
