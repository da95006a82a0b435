"""Tells nuts, plates, anchors, ducts and pads from the members as which they were exported."""

import re
from collections.abc import Callable, Sequence

import numpy as np

from loadpath.geometry.extents import Extents
from loadpath.geometry.plan import long_strip
from loadpath.geometry.thickness import sizes_of
from loadpath.model.elements import Role
from loadpath.model.materials import Family, plain, rebar_grade
from loadpath.supports.decking import TOUCH
from loadpath.supports.members import Member

_FRAMING = (Role.BEAM, Role.COLUMN, Role.BRACE)
_NAMED = re.compile(
    r"\b(nut|washer|bolt|anchor|cleat|stiffener|gusset|shim|packer|dowel|starter|duct|sleeve"
    r"|bearing( pad)?$|pad|moer|ring|anker|bout|stek|stekeind|schotje|oplegblok|mutter|scheibe"
    r"|schraube|lasche|steife|rippe|hullrohr|lager|anschlusseisen|dado|rondella|bullone|tirafond\w"
    r"|ancoraggio|squadretta|appoggio|guaina|ecrou|rondelle|boulon|ancrage|gousset|appui|gaine"
    r"|tuerca|arandela|perno|anclaje)(s|e|en|n)?\b"
)
_SHORTEST_MEMBER, _LONGEST_FITTING, _LONGEST_ANCHOR = 0.35, 0.8, 1.6
_THICKEST_DUCT, _THICKEST_PAD = 0.16, 0.25
THINNEST_STUB = 0.055
"""What is thinner is a plate or a rod."""


def connectors_among(members: Sequence[Member]) -> list[Member]:
    concrete = [each for each in members if each.material.family is Family.CONCRETE]
    extents = Extents.of([each.solid for each in concrete])

    def embedded(member: Member) -> float:
        solid = member.solid
        start, end = solid.points[_farthest_apart(solid.points)]
        along = np.linspace(start, end, 20)
        inside = np.zeros(len(along), dtype=bool)
        for host in (concrete[index] for index in extents.touching(solid.low, solid.high)):
            inside |= host.solid.contains(along)
        return float(inside.mean())

    framing = (each for each in members if each.element.declared_role in _FRAMING)
    found = [each for each in framing if _is_connector(each, embedded)]
    others = sorted(set(members) - set(found), key=lambda each: each.element.key)
    around = Extents.of([each.solid for each in others])

    def is_a_stub_column(post: Member) -> bool:
        """Taller than wide, and under a member."""
        solid, plan = post.solid, long_strip(post.footprint)
        if plan.width < THINNEST_STUB or post.height < 1.2 * plan.length:
            return False
        near = (others[index] for index in around.touching(solid.low, solid.high + TOUCH))
        return any(
            abs(each.solid.bottom - solid.top) < TOUCH and each.footprint.intersects(post.footprint)
            for each in near
        )

    return [each for each in found if not is_a_stub_column(each)]


def _is_connector(member: Member, embedded: Callable[[Member], float]) -> bool:
    """Size is the evidence. A name only widens it, since 'ring' and 'anker' name beams too."""
    element, own = member.element, member.settings
    if own.load_bearing or own.role or own.section:
        return False
    thickness, width, length = sizes_of(member.solid).tolist()
    is_thin = thickness < THINNEST_STUB
    is_named = any(_NAMED.search(plain(name)) for name in (element.name, element.type_name))
    if member.material.family is Family.CONCRETE:
        return is_named and length <= _LONGEST_FITTING and thickness <= _THICKEST_PAD
    may_be_a_hanger = width < THINNEST_STUB and length > _SHORTEST_MEMBER and not element.wholes
    if length <= _LONGEST_FITTING and not may_be_a_hanger:
        is_loaded = any((own.imposed_kN, own.finishes_kN, own.imposed_kN_m, own.finishes_kN_m))
        return is_thin or ((is_named or length <= _SHORTEST_MEMBER) and not is_loaded)
    is_bar = is_thin and (is_named or rebar_grade(member.material.name) is not None)
    if is_bar or width < THINNEST_STUB:
        is_short = length <= _LONGEST_ANCHOR
        return (is_bar and is_short) or embedded(member) > (0.1 if is_bar or is_short else 0.5)
    return is_named and thickness <= _THICKEST_DUCT and embedded(member) > 0.8


def _farthest_apart(points: np.ndarray) -> list[int]:
    first = int(np.linalg.norm(points - points.mean(axis=0), axis=1).argmax())
    return [first, int(np.linalg.norm(points - points[first], axis=1).argmax())]
