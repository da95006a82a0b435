"""Recognises a material's family and grade from what people call it."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from enum import StrEnum
from functools import lru_cache

from loadpath.model.vocabulary import CATEGORIES, MATERIAL_WORDS, WORDS


class Family(StrEnum):
    CONCRETE = "concrete"
    LIGHTWEIGHT = "lightweight concrete"
    MASONRY = "masonry"
    STEEL = "steel"
    TIMBER = "timber"
    FINISH = "finish"
    INSULATION = "insulation"
    UNKNOWN = "unknown"

    @property
    def is_structural(self) -> bool:
        return self not in (Family.FINISH, Family.INSULATION, Family.UNKNOWN)

    @property
    def is_covering(self) -> bool:
        return self in (Family.FINISH, Family.INSULATION)


@dataclass(frozen=True)
class Material:
    name: str = ""
    family: Family = Family.UNKNOWN
    grade: str | None = None
    source: str = "model"
    substance: str | None = None
    """What it weighs as, if that is not its family: a key of `SUBSTANCES`."""


SUBSTANCES = {
    "stone": Family.MASONRY,
    "glass": Family.FINISH,
    "aluminium": Family.FINISH,
    "plasterboard": Family.FINISH,
    "water": Family.FINISH,
}
KINDS = {**{each.value: each for each in Family if each is not Family.UNKNOWN}, **SUBSTANCES}
"""The words by which a project file says what a material is."""


@dataclass(frozen=True)
class MaterialLayer:
    material: Material
    thickness: float
    is_bearing: bool = False
    """Whether the file calls it the load-bearing layer."""


_BEARING_ORDER = (
    Family.CONCRETE,
    Family.LIGHTWEIGHT,
    Family.MASONRY,
    Family.TIMBER,
    Family.STEEL,
    Family.UNKNOWN,
    Family.FINISH,
    Family.INSULATION,
)
_THINNEST_LEAF = 0.095


def likeliest_to_bear(materials: Iterable[Material]) -> Material:
    return min(materials, key=lambda each: _BEARING_ORDER.index(each.family), default=Material())


def bearing_layer(layers: Sequence[MaterialLayer]) -> MaterialLayer:
    """A structural layer of some thickness first; concrete before the brick that clads it."""

    def rank(layer: MaterialLayer) -> tuple[bool, bool, bool, int, float]:
        family, is_thin = layer.material.family, layer.thickness < _THINNEST_LEAF
        order = _BEARING_ORDER.index(family)
        return (
            family.is_covering or not layer.thickness,
            not layer.is_bearing,
            is_thin,
            order,
            -layer.thickness,
        )

    return min(layers, key=rank)


CONCRETE_CLASSES = {
    8: 10, 12: 15, 16: 20, 20: 25, 25: 30, 28: 35, 30: 37, 32: 40, 35: 45, 40: 50,
    45: 55, 50: 60, 55: 67, 60: 75, 70: 85, 80: 95, 90: 105, 100: 115,
}  # fmt: skip
"""Cube strength by cylinder strength: EN 206, with Italy's C28/35 and C32/40."""

# The standard concrete types of SN EN 206.
_NPK_TYPES = {"0": 12, "a": 20, "b": 25, "c": 30, "d": 25, "e": 25, "f": 30, "g": 30}

_PSI = 0.00689476
_YIELD_STRENGTHS = range(200, 461)
STEEL_GRADES = (235, 275, 355, 420, 450, 460)
PROJECT_FILE = "the project file"


@lru_cache(maxsize=4096)
def plain(text: str) -> str:
    """Lower case, without accents, with underscores as spaces."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("_", " "))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


@lru_cache(maxsize=4096)
def recognise(name: str, source: str = "model", category: str = "") -> Material:
    """The name decides. Exporters fill the category carelessly, so it only stands in."""
    kind = _kind_in(name)
    if kind is None:
        kind = next((family for family, find in _SURE_GRADES.items() if find(name)), None)
    if kind is None and source == "model":
        kind = _kind_in(name, MATERIAL_WORDS)
    if kind is None and category:
        kind = CATEGORIES.get(plain(category)) or _kind_in(category, WORDS + MATERIAL_WORDS)
    if kind is None and timber_grade(name):
        kind = Family.TIMBER
    if kind is None:
        return Material(name, source=source)
    return graded(_of_kind(name, kind, source), name)


def _kind_in(name: str, table: Sequence[tuple[str, str]] = WORDS) -> str | None:
    text = plain(name)
    return next((kind for kind, words in table if re.search(words, text)), None)


def _of_kind(name: str, kind: str, source: str) -> Material:
    return Material(name, KINDS[kind], None, source, kind if kind in SUBSTANCES else None)


def graded(material: Material, text: str) -> Material:
    """With the grade of its family that a text names, if it names one."""
    find = _GRADES.get(material.family)
    grade = find(text) if find else None
    return replace(material, grade=grade) if grade else material


def declared(name: str, meaning: str) -> Material:
    """A material as the project file explains it: by a grade, or by one of `KINDS`."""
    if (kind := meaning.strip().casefold()) in KINDS:
        return graded(_of_kind(name, kind, PROJECT_FILE), name)
    material = recognise(meaning, PROJECT_FILE)
    if material.grade is None:
        raise ValueError(
            f"'{meaning}' is neither a grade, such as 'C30/37', 'S355' or 'GL24h', "
            f"nor one of {', '.join(KINDS)}"
        )
    return replace(material, name=name)


class Glossary:
    """Recognises the model's material names, with the project file's word first."""

    def __init__(self, names: Mapping[str, str] | None = None) -> None:
        self._given = dict(names or {})
        self._spellings = {_spelling(name): name for name in self._given}
        self._used: set[str] = set()

    def material(self, name: str, category: str = "") -> Material:
        key = name if name in self._given else self._spellings.get(_spelling(name))
        if key is None:
            return recognise(name, category=category)
        self._used.add(key)
        return declared(name, self._given[key])

    def unused(self) -> Iterator[str]:
        return (name for name in self._given if name not in self._used)


def _spelling(name: str) -> str:
    return " ".join(name.casefold().split())


def concrete_grade(name: str) -> str | None:
    """The strength class in a name, as 'C30/37'. Of several, the weakest."""
    text = plain(name)
    cylinders = [
        int(cylinder)
        for cylinder, cube in re.findall(r"(?<![a-z])c ?(\d{1,3}) ?[/\- ] ?(\d{2,3})(?!\d)", text)
        if CONCRETE_CLASSES.get(int(cylinder)) == int(cube)
    ]
    if not cylinders:
        cylinders = _national_classes(text)
    return f"C{min(cylinders)}/{CONCRETE_CLASSES[min(cylinders)]}" if cylinders else None


def _national_classes(text: str) -> list[int]:
    found = [_NPK_TYPES[kind] for kind in re.findall(r"\bnpk[ -]?([0a-g])\b", text)]
    for cube in map(int, re.findall(r"\brck ?=? ?(\d{2,3})\b", text)):
        limit = cube / 10 if cube >= 150 else cube  # older drawings give kg/cm2
        found += [c for c, rck in CONCRETE_CLASSES.items() if rck <= limit][-1:]
    for cylinder in map(int, re.findall(r"\bh[ap][ -]?(\d{2})\b", text)):
        found += [c for c in CONCRETE_CLASSES if c <= cylinder][-1:]
    if re.search(r"beton|concret|calcestruzz|hormigon", text):
        found += _bare_classes(text)
    return found


def _bare_classes(text: str) -> list[int]:
    bare = map(int, re.findall(r"\bc ?(\d{2})\b(?! ?[/-] ?\d)", text))
    return [cylinder for cylinder in bare if cylinder in CONCRETE_CLASSES]


def _grade_of_concrete(name: str) -> str | None:
    """Of what is known to be concrete, so that a bare strength can be read too."""
    if grade := concrete_grade(name):
        return grade
    text, found = plain(name), _bare_classes(plain(name))
    for strength in _strengths(text):
        is_cube = re.search(r"\bcub|wurfel|kubus|\bfcu\b", text)
        found += [
            c for c, rck in CONCRETE_CLASSES.items() if (rck if is_cube else c) <= strength < 120
        ][-1:]
    for cube in map(int, re.findall(r"\b[b\u0432] ?(\d{2})\b", text)):  # DIN, NEN and GOST classes
        found += [c for c, rck in CONCRETE_CLASSES.items() if rck <= cube][-1:]
    return f"C{min(found)}/{CONCRETE_CLASSES[min(found)]}" if found else None


def _strengths(text: str) -> list[float]:
    """In N/mm2."""
    units = {"mpa": 1.0, "n/mm": 1.0, "psi": _PSI, "ksi": 1000 * _PSI}
    found = re.findall(r"(?<![\d.,])(\d+(?:[.,]\d+)?) ?(mpa|n/mm|psi|ksi)", text)
    figures = ((re.sub(r",(?=\d{3}$)", "", figure), unit) for figure, unit in found)
    return [float(figure.replace(",", ".")) * units[unit] for figure, unit in figures]


def _lightweight_grade(name: str) -> str | None:
    match = re.search(r"(?<![a-z])lc ?(\d{1,2}) ?[/-] ?(\d{1,2})(?!\d)", plain(name))
    return f"LC{match[1]}/{match[2]}" if match else None


def cylinder_strength(grade: str) -> int:
    """30 for 'C30/37'."""
    return int(grade[1:].split("/")[0])


def steel_grade(name: str) -> str | None:
    match = re.search(r"(?<![a-z])s ?(235|275|355|420|450|460)(?!\d)", plain(name))
    return f"S{match[1]}" if match else None


def _grade_of_steel(name: str) -> str | None:
    """A yield strength that is no grade's stands for itself, as '345 MPa'."""
    if grade := steel_grade(name):
        return grade
    text = plain(name)
    if re.search(r"stainless|edelstahl|inox|\brvs\b|cast iron|gusseisen|ghisa", text):
        return None
    stated = [*_strengths(text), *map(float, re.findall(r"\b(?:43|50)-(275|355)\b", text))]
    if not stated or (least := round(min(stated))) not in _YIELD_STRENGTHS:
        return None
    return f"S{least}" if least in STEEL_GRADES else f"{least} MPa"


def strength_in(grade: str) -> int:
    """The figure by which grades of one family are compared."""
    return int(re.findall(r"\d+", grade)[0])


def _glulam_grade(name: str) -> str | None:
    match = re.search(r"\bgl ?(\d\d[hc]?)\b", plain(name))
    return f"GL{match[1]}" if match else None


def timber_grade(name: str) -> str | None:
    """Of the classes that concrete does not have too."""
    solid = re.search(r"\bc(14|18|22|24|27)\b(?! ?[/-] ?\d)", plain(name))
    return _glulam_grade(name) or (f"C{solid[1]}" if solid else None)


def _grade_of_timber(name: str) -> str | None:
    solid = re.search(r"\b([cd]\d\d)\b(?! ?[/-] ?\d)", plain(name))
    return _glulam_grade(name) or (solid[1].upper() if solid else None)


def rebar_grade(name: str) -> str | None:
    match = re.search(r"(?<![a-z])b ?([4-7]\d0) ?([abc]|sd?)?\b|\bca-?([56]0)\b", plain(name))
    if not match:
        return None
    return f"CA-{match[3]}" if match[3] else f"B{match[1]}{(match[2] or '').upper()}"


_SURE_GRADES = {
    Family.LIGHTWEIGHT: _lightweight_grade,
    Family.CONCRETE: concrete_grade,
    Family.STEEL: steel_grade,
    Family.TIMBER: _glulam_grade,
}
"""Those that tell the family too."""
_GRADES = {
    Family.LIGHTWEIGHT: _lightweight_grade,
    Family.CONCRETE: _grade_of_concrete,
    Family.STEEL: _grade_of_steel,
    Family.TIMBER: _grade_of_timber,
}
