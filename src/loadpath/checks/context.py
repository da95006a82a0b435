"""All that a check may ask about the building. Each part is worked out when first needed."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeVar, cast

from loadpath.checks.sheet import Finding, Parameter, Sheet
from loadpath.forces.flow import Flow, let_flow
from loadpath.loads.actions import Actions, gather_actions
from loadpath.loads.ledger import Ledger, draw_up
from loadpath.loads.parcels import CATEGORIES
from loadpath.loads.surfaces import Intensities
from loadpath.loads.takedown import Takedown, take_down
from loadpath.loads.weights import WEIGHED
from loadpath.model.elements import Building, Element
from loadpath.project.schema import Project
from loadpath.reinforcement.detailing import Detailing, place_bars
from loadpath.supports.decks import Deck, find_decks
from loadpath.supports.graph import Structure
from loadpath.supports.members import Member
from loadpath.supports.roles import Roles
from loadpath.supports.shelter.envelope import Shelter, find_shelter
from loadpath.supports.shelter.spaces import ShelterSpaces
from loadpath.workers import ALONE, Workers

if TYPE_CHECKING:
    from loadpath.forces.composite.anchors import Anchors

T = TypeVar("T")


def weight_key(kind: str) -> str:
    return f"{kind.replace(' ', '_')}_weight_kN_m3"


def imposed_key(category: str) -> str:
    return f"imposed_{category}_kN_m2"


@dataclass(frozen=True, eq=False)
class Context:
    building: Building
    project: Project
    roles: Roles
    structure: Structure
    shelter_spaces: ShelterSpaces
    model_parameters: Mapping[str, Parameter]
    packs: frozenset[str]
    """The names of those that run, and of those that they extend."""
    _memo: dict[object, object] = field(default_factory=dict)
    _lasting: dict[object, object] = field(default_factory=dict)

    def once(self, key: object, work: Callable[[], T]) -> T:
        """Shares a calculation among the rules that build on it.

        One whose key is a tuple is about some members, and lasts until their batch is checked.
        Any other key stands for the whole building, and lasts for the run.
        """
        if key not in self._memo:
            self._memo[key] = work()
        return cast(T, self._memo[key])

    def for_any_bars(self, key: object, work: Callable[[], T]) -> T:
        """As `once`, and shared with the trials of other bars too."""
        if key not in self._lasting:
            self._lasting[key] = work()
        return cast(T, self._lasting[key])

    def end_batch(self) -> None:
        """Frees memory, and keeps a batch's results from depending on those before it."""
        for known in (self._memo, self._lasting):
            for key in [key for key in known if isinstance(key, tuple)]:
                del known[key]
        if "flow" in vars(self):
            self.flow.end_batch()

    def trying(self, detailing: Detailing, shelter: Shelter | None = None) -> "Context":
        """The same building with other bars or dimensions, for checking a remedy."""
        other = replace(self, _memo={})
        kept = {name: value for name, value in vars(self).items() if name != "_memo"}
        vars(other).update(kept, detailing=detailing)
        if shelter is not None:
            vars(other).update(shelter=shelter)
        return other

    @cached_property
    def member_of(self) -> Mapping[Element, Member]:
        return {member.element: member for member in self.structure.members}

    @cached_property
    def decks(self) -> list[Deck]:
        return find_decks(self.structure)

    @cached_property
    def shelter(self) -> Shelter:
        longest = self.project.supports.hidden_beam_span_m
        return find_shelter(
            self.shelter_spaces, self.building.spaces, self.structure, self.decks, longest
        )

    @cached_property
    def detailing(self) -> Detailing:
        return place_bars(self.building.bars, self.building.unread_bars, self.structure.members)

    @cached_property
    def intensities(self) -> Intensities:
        sheet = Sheet(self.model_parameters)
        return Intensities(
            {kind: sheet.parameter(weight_key(kind)) for kind in WEIGHED},
            {category: sheet.parameter(imposed_key(category)) for category in CATEGORIES},
            sheet.parameter(imposed_key("stairs")),
            self.project.site.snow_kN_m2,
        )

    @cached_property
    def actions(self) -> Actions:
        ground_level = self.project.site.ground_level_m
        return gather_actions(self.structure, self.roles, self.intensities, ground_level)

    @cached_property
    def takedown(self) -> Takedown:
        return take_down(self.structure, self.actions)

    @cached_property
    def ledger(self) -> Ledger:
        return draw_up(self.roles, self.structure, self.actions, self.takedown)

    @cached_property
    def anchors(self) -> "Anchors":
        from loadpath.forces.composite.anchors import Anchors

        return Anchors(self.structure, self.building.fasteners, lambda: self.detailing.legs)

    @cached_property
    def flow(self) -> Flow:
        return self._let_flow(ALONE)

    def share_flow(self, workers: Workers) -> None:
        """Works out `flow` now, with their help."""
        vars(self)["flow"] = self._let_flow(workers)

    def _let_flow(self, workers: Workers) -> Flow:
        from loadpath.forces.find import find_carriers  # most of `forces`, so slow to import

        def is_anchored(beam: Member) -> bool:
            """Anchors count only under the pack that checks them."""
            return "ntc2018" in self.packs and self.anchors.hold_all_along(beam)

        carriers = find_carriers(self.structure, self.decks, self.project, is_anchored)
        return let_flow(self.structure, self.actions, carriers, workers)


Check = Callable[[Any, Context, Sheet], Iterable[Finding]]
"""Its first argument is a Member, or an Element for a rule whose members are 'element'."""
