"""Recognises a material's family and grade from what people call it."""

import re
import unicodedata
from dataclasses import dataclass
from enum import StrEnum


class Family(StrEnum):
    CONCRETE = "concrete"
    MASONRY = "masonry"
    STEEL = "steel"
    TIMBER = "timber"
    FINISH = "finish"
    INSULATION = "insulation"
    UNKNOWN = "unknown"

    @property
    def is_structural(self) -> bool:
        return self in (Family.CONCRETE, Family.MASONRY, Family.STEEL, Family.TIMBER)

    @property
    def is_covering(self) -> bool:
        return self in (Family.FINISH, Family.INSULATION)


@dataclass(frozen=True)
class Material:
    name: str = ""
    family: Family = Family.UNKNOWN
    grade: str | None = None
    source: str = "model"


@dataclass(frozen=True)
class MaterialLayer:
    material: Material
    thickness: float


CONCRETE_CLASSES = {
    8: 10, 12: 15, 16: 20, 20: 25, 25: 30, 28: 35, 30: 37, 32: 40, 35: 45, 40: 50,
    45: 55, 50: 60, 55: 67, 60: 75, 70: 85, 80: 95, 90: 105, 100: 115,
}  # fmt: skip
"""Cube strength by cylinder strength: EN 206, with Italy's C28/35 and C32/40."""

# The standard concrete types of SN EN 206.
_NPK_TYPES = {"0": 12, "a": 20, "b": 25, "c": 30, "d": 25, "e": 25, "f": 30, "g": 30}

# The first match wins, so compounds such as "concrete block" stand before their parts.
_WORDS = (
    (Family.MASONRY, r"mauerwerk|masonry|muratur|maconnerie|mamposteria|alvenaria|metselwerk"
     r"|porenbeton|gasbeton|beton cellulaire|cellulare|aerated|ytong|betonstein|\bcmu\b"),
    (Family.FINISH, r"magerbeton|sauberkeit|lean concrete|blinding|magrone|beton maigre"
     r"|de proprete|de limpieza|estrich|screed|massetto|\bchape\b|dekvloer|gefallebeton"
     r"|unterlagsboden|dachziegel|roof til|metal stud|\bstud layer|gips|гипс|gypsum|cartongesso"),
    (Family.CONCRETE, r"stahlbeton|ortbeton|reinforced concrete|beton arme|cemento armato"
     r"|hormigon armado|calcestruzzo armato"),
    (Family.INSULATION, r"(?<!no )insulat|da?e?mm|isol|aisla|\b[ex]ps\b|polyst|polistir|poliestir"
     r"|wool|wolle|\blana\b|laine|\bair\b|\bluft|\baire\b|\baria\b|\bvoid\b|утепл"),
    (Family.MASONRY, r"\bblock|\bbloc|bloque|brick|ziegel|kalksand|kalkzand|backstein|baksteen"
     r"|klinker|matton|lateriz|brique|parpaing|ladrillo|\bks\b|\bstone\b|pietra|pierre|piedra"
     r"|кирпич"),
    (Family.CONCRETE, r"beton|concret|\bconcr\b|calcestruzz|\bcls\b|\bc\.a\.|hormigon|\bstb\b"
     r"|бетон"),
    (Family.FINISH, r"putz|plaster|intonac|enduit|platre|yeso|enlucido|\btiles?\b|fliese|ceramic"
     r"|piastrell|carrelage|baldosa|parkett|parquet|flooring|carpet|teppich|finish|belag|aufbau"
     r"|paviment|revetement|membran|abdicht|bitum|folie|vapou?r|guaina|\bglass?\b|vetro|verre"
     r"|vidrio|alumin|allumin|mortar|mortel|mortero|malta|gravel|\bkies|ghiaia|roofing|\bzin[ck]"
     r"|cladding|siding|shingle|trockenbau|leichtbau|drywall"),
    (Family.STEEL, r"stahl|steel|acciaio|acier|acero|\baco\b|staal|сталь"),
    (Family.TIMBER, r"holz|timber|wood|lumber|glulam|legno|\bbois\b|madera|madeira|\bhout|\bclt\b"
     r"|\bbsh\b|\bkvh\b|x ?-?lam|fichte|\babete|дерев"),
)  # fmt: skip


def plain(text: str) -> str:
    """Lower case, without accents, with underscores as spaces."""
    letters = unicodedata.normalize("NFKD", text.casefold().replace("_", " "))
    return "".join(letter for letter in letters if not unicodedata.combining(letter))


def recognise(name: str, source: str = "model") -> Material:
    text = plain(name)
    family = next((family for family, words in _WORDS if re.search(words, text)), Family.UNKNOWN)
    for candidate, find in _GRADE_FINDERS.items():
        grade = find(name) if family in (candidate, Family.UNKNOWN) else None
        if grade:
            return Material(name, candidate, grade, source)
    return Material(name, family, None, source)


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
        bare = map(int, re.findall(r"\bc ?(\d{2})\b(?! ?[/-] ?\d)", text))
        found += [cylinder for cylinder in bare if cylinder in CONCRETE_CLASSES]
    return found


def cylinder_strength(grade: str) -> int:
    """30 for 'C30/37'."""
    return int(grade[1:].split("/")[0])


def steel_grade(name: str) -> str | None:
    match = re.search(r"(?<![a-z])s ?(235|275|355|420|450|460)(?!\d)", plain(name))
    return f"S{match[1]}" if match else None


def timber_grade(name: str) -> str | None:
    text = plain(name)
    if glulam := re.search(r"\bgl ?(\d\d[hc]?)\b", text):
        return f"GL{glulam[1]}"
    solid = re.search(r"\bc(14|18|22|24|27)\b(?! ?[/-] ?\d)", text)
    return f"C{solid[1]}" if solid else None


def rebar_grade(name: str) -> str | None:
    match = re.search(r"(?<![a-z])b ?([4-7]\d0) ?([abc]|sd?)?\b|\bca-?([56]0)\b", plain(name))
    if not match:
        return None
    return f"CA-{match[3]}" if match[3] else f"B{match[1]}{(match[2] or '').upper()}"


_GRADE_FINDERS = {
    Family.CONCRETE: concrete_grade,
    Family.STEEL: steel_grade,
    Family.TIMBER: timber_grade,
}
