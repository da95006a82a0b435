"""STEP text: finds strings and statements, and repairs what IfcOpenShell would lose."""

import re
from collections.abc import Callable, Collection

import numpy as np

_STRING = r"'[^']*+'"
# A pattern that could fail far from its start would make a search take quadratic time.
_COMMENT = r"/\*.*?(?:\*/|\Z)"
_GAP = rf"(?:\s|(?>{_COMMENT}))*+"
_BODY = rf"(?:[^';/]++|{_STRING}|{_COMMENT}|/)*+;?"
_TOKEN = re.compile(rf"{_COMMENT}|(?:{_STRING})++", re.DOTALL)
_STATEMENT = re.compile(
    rf"{_COMMENT}|{_STRING}|#(?P<id>(?:[\r\n]*+\d){{1,18}}+){_GAP}"
    rf"(?:(?P<equals>=){_GAP}(?P<type>\w*){_BODY}(?:\r\n|\n)?)?",
    re.DOTALL,
)
_ENDSEC = r"[\r\n]*+".join("ENDSEC")
_SECTION_END = re.compile(rf"{_COMMENT}|{_STRING}|({_ENDSEC}){_GAP}(;)?", re.DOTALL | re.IGNORECASE)
_ESCAPE = re.compile(
    r"(?P<wide>(?:\\X2\\(?:[0-9A-F]{4})*+\\X0\\)++|\\X4\\(?:[0-9A-F]{8})*+\\X0\\)"
    r"|(?P<sound>\\X\\[0-9A-F]{2}|\\S\\[ -~]|\\P[A-I]\\|\\\\)|\\|[^\x00-\x7f]",
    re.IGNORECASE,
)
_OPENING = re.compile(rf"[\ufeff\xef\xbb\xbf]*+{_GAP}ISO-10303-21{_GAP};", re.DOTALL)
_LANDMARKS = [
    re.compile(
        rf"{skipped}(?i:FILE_SCHEMA){_GAP}(?:\({_GAP}\({_GAP}(?:'(?P<schema>[^']{{0,40}})'?)?)?"
        rf"|(?P<data>\bDATA){_GAP}(?P<opens>[;(])?",
        re.DOTALL,
    )
    for skipped in (f"{_COMMENT}|{_STRING}|", f"{_COMMENT}|", "")
]
"""The later ones are for a header with a stray quote, as in a file's name."""
_STAR = re.compile(rf"({_STRING})|\*(?=\s*[,)])")


def is_step(text: str) -> bool:
    return bool(_OPENING.match(text))


def header_and_data(text: str) -> tuple[str, str]:
    _, start = _landmarks(text)
    return text[:start], text[start:]


def schema_label(text: str) -> str:
    return _on_one_line(_landmarks(text)[0])


def _landmarks(text: str) -> tuple[str, int]:
    """The name of the schema, and where the data begin."""
    found = []
    for pattern in _LANDMARKS:
        schema, start = "", len(text)
        for match in pattern.finditer(text):
            schema = schema or match["schema"] or ""
            if match["opens"]:
                start = match.start()
                if schema:
                    return schema, start
        found.append((schema, start))
    return max(found, key=lambda each: bool(each[0]))


def _on_one_line(text: str) -> str:
    """ISO 10303-21 gives a line break no meaning, even within a string, a number or a name."""
    return text.replace("\r", "").replace("\n", "")


def quoted(text: str) -> str:
    """A STEP string literal, in ASCII."""
    text = text.replace("\\", "\\\\").replace("'", "''")
    return "'" + re.sub(r"[^ -~]", lambda match: _escaped(match[0]), text) + "'"


def _escaped(character: str) -> str:
    code = ord(character)
    return f"\\X2\\{code:04X}\\X0\\" if code <= 0xFFFF else f"\\X4\\{code:08X}\\X0\\"


def plain_data(text: str, decode: Callable[[str], str]) -> str:
    """Without comments and line breaks, and with strings as the parser can read them.

    It would drop raw non-ASCII characters, and stop at a lone backslash or a surrogate.
    """

    def token(match: re.Match[str]) -> str:
        literal = match[0]
        if literal[0] == "/":
            return " "
        if literal.isascii() and "\\" not in literal:
            return literal
        return _ESCAPE.sub(_sound_escape, decode(literal))

    return _TOKEN.sub(token, _on_one_line(text))


def _sound_escape(match: re.Match[str]) -> str:
    if wide := match["wide"]:
        units = bytes.fromhex(re.sub(r"\\[Xx]\d\\", "", wide))
        characters = units.decode("utf-16-be" if wide[2] == "2" else "utf-32-be", "replace")
        return "".join(map(_escaped, characters))
    return match["sound"] or ("\\\\" if match[0] == "\\" else _escaped(match[0]))


def with_stars_unset(text: str, may_derive: Callable[[str], bool]) -> tuple[str, int]:
    """Writes `$` for `*` in entities that have no derived attribute, and counts them."""
    repaired = 0

    def statement(match: re.Match[str]) -> str:
        nonlocal repaired
        if "*" not in match[0] or not match["equals"] or may_derive(match["type"]):
            return match[0]
        changed = _STAR.sub(lambda star: star[1] or "$", match[0])
        repaired += changed != match[0]
        return changed

    suspects = set(re.findall(r"=\s*+(\w++)\s*+\([^=*]*+\*", text))
    if all(may_derive(name) for name in suspects):
        return text, 0
    return _STATEMENT.sub(statement, text), repaired


def bracket_depth(content: bytes) -> int:
    """Of a text without comments."""
    marks = content.translate(None, bytes(set(range(256)) - set(b"()'")))
    brackets = np.frombuffer(re.sub(rb"'[^']*+'?", b"", marks), np.uint8)
    depth = np.cumsum(np.where(brackets == ord("("), np.int8(1), np.int8(-1)), dtype=np.int32)
    return int((depth - np.minimum.accumulate(depth).clip(None, 0)).max(initial=0))


def classes_with_global_ids(text: str) -> set[str]:
    return {name.upper() for name in re.findall(r"=\s*+(\w++)\s*+\(\s*+'[\w$]{22}'", text)}


def without_entities(text: str, ids: Collection[int]) -> str:
    def statement(match: re.Match[str]) -> str:
        return "" if match["equals"] and int(_on_one_line(match["id"])) in ids else match[0]

    return _STATEMENT.sub(statement, text) if ids else text


def with_lines_appended(text: str, lines: list[str]) -> str:
    """Inserts statements at the end of the data section, in the file's own line ending."""
    newline = "\r\n" if "\r\n" in text[:2000] else "\n"
    ends = (match.start() for match in _SECTION_END.finditer(text) if match[2])
    position = max(ends, default=None) or text.rindex("ENDSEC")
    return text[:position] + "".join(line + newline for line in lines) + text[position:]


def highest_id(text: str) -> int:
    """Counts entities that the parser dropped, and references that dangle, as well."""
    bare = _TOKEN.sub(" ", _on_one_line(text))
    return max(map(int, re.findall(r"#(\d{1,9})\s*+[=,)]", bare)), default=0)
