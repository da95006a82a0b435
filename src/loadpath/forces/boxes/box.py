"""A buried box as one carrier."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from loadpath.forces.boxes.shape import Shape, shape_of
from loadpath.forces.carrier import Burden, Clamping, OutOfRange
from loadpath.loads.parcels import Parcels
from loadpath.memory import raise_if_out_of_memory
from loadpath.model.elements import Role
from loadpath.sentences import say
from loadpath.supports.decks import Deck
from loadpath.supports.graph import GROUND, Structure
from loadpath.supports.members import Member
from loadpath.supports.resting import Support

UNDER_FILL = 0.05
"""A roof this close to the ground level lies at it."""


@dataclass(frozen=True, eq=False)
class BoxAnalysis:
    """The building's loads on a box. It is solved once a pack has added the soil's."""

    burdens: Mapping[Member, Burden]
    clampings: Sequence[Clamping] = ()

    @property
    def reactions(self) -> Mapping[Member | str, Parcels]:
        return {GROUND: Parcels.of([burden.all for burden in self.burdens.values()])}


@dataclass(frozen=True, eq=False)
class Box:
    rafts: tuple[Deck, ...]
    roofs: tuple[Deck, ...]
    """With any floors between."""
    walls: tuple[Member, ...]
    structure: Structure
    ground_level: float | None

    @cached_property
    def roof_slabs(self) -> tuple[Member, ...]:
        return tuple(slab for deck in self.roofs for slab in deck.slabs)

    @cached_property
    def raft_slabs(self) -> tuple[Member, ...]:
        return tuple(slab for deck in self.rafts for slab in deck.slabs)

    @cached_property
    def members(self) -> Sequence[Member]:
        return (*self.roof_slabs, *self.walls, *self.raft_slabs)

    def surface_over(self, slab: Member) -> float:
        """The level of the ground over a roof, or of the roof itself."""
        if slab.settings.soil_cover_m is not None or self.ground_level is None:
            return slab.core.top + (slab.settings.soil_cover_m or 0.0)
        return max(self.ground_level, slab.core.top)

    @property
    def surface(self) -> float | None:
        """The level of the ground beside it."""
        covered = [self.surface_over(s) for s in self.roof_slabs if s.settings.soil_cover_m]
        given = [] if self.ground_level is None else [self.ground_level]
        return max(covered + given, default=None)

    @property
    def is_under_fill(self) -> bool:
        top = max(slab.core.top for slab in self.roof_slabs)
        return any(self.surface_over(slab) > top + UNDER_FILL for slab in self.roof_slabs)

    @cached_property
    def other_supports(self) -> list[Support]:
        """What its members rest on, besides each other and the ground."""
        own = set(self.members)
        supports = (s for member in self.members for s in self.structure.supports_of(member))
        return [support for support in supports if support.contact.other not in own]

    @cached_property
    def shape(self) -> Shape:
        """Raises OutOfRange."""
        for member in self.members:
            if member.settings.joints == "hinged":
                raise OutOfRange(say("'{}' has hinged joints in a buried box", member.label))
        for support in self.other_supports:
            if not self._can_do_without(support):
                label = support.contact.other.label
                raise OutOfRange(say("the buried box also rests on '{}'", label))
        return shape_of(self.rafts, self.roofs, self.walls, self.structure.tolerance)

    @property
    def has_a_shape(self) -> bool:
        try:
            return bool(self.shape.cells)
        except Exception as error:  # one odd member never stops the search
            raise_if_out_of_memory(error)
            return False

    def analyse(self, burdens: Mapping[Member, Burden]) -> BoxAnalysis:
        assert self.shape.cells
        return BoxAnalysis(burdens)

    def _can_do_without(self, support: Support) -> bool:
        """Blinding, cut-offs, kerbs and wing walls; not piles, columns or downstand beams."""
        contact = support.contact
        other = contact.other
        if other.role is Role.COLUMN:
            return False
        if contact.member in self.raft_slabs:
            return True
        if contact.member in self.walls:
            return other.role is not Role.FOOTING or contact.region.area < 0.5 * (
                contact.member.footprint.area
            )
        is_upstand = bool((contact.other_low > contact.low - 0.15).all())
        is_brief = contact.region.length < 8 * contact.member.thickness
        return is_upstand or (other.role is Role.WALL and is_brief)
