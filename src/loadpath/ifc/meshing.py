"""Bodies as triangles, with a cause for each one that cannot be had.

Each plain item is meshed in its own coordinates, and placed here. The kernel meshes the items that
are not plain, and cuts openings from one item at a time.
"""

from collections.abc import Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field

import numpy as np

from loadpath.geometry.plan import Array
from loadpath.geometry.solid import Solid
from loadpath.ifc import limits
from loadpath.ifc.alignments import state_positions
from loadpath.ifc.causes import cause_of, fault_in
from loadpath.ifc.cutting import Cut, Piece, cuts_of
from loadpath.ifc.facets import plain_triangles
from loadpath.ifc.kernel import Answer, Kernel, release_model
from loadpath.ifc.mapping import ItemCounter, Leaf, unmapped
from loadpath.ifc.matrices import placed
from loadpath.ifc.parser import Entity, IfcFile, read, text_in
from loadpath.ifc.placement import MALFORMED, KnownPlacements, metres_per_unit, object_matrix
from loadpath.ifc.representations import bodies_of, counted_once
from loadpath.ifc.restating import Job
from loadpath.sentences import say

_WITHOUT_VOLUME = ("IfcCurve", "IfcPoint", "IfcGeometricSet", "IfcTextLiteral", "IfcStyledItem")

_Drawings = list[list[Leaf]]
"""The items of each of a product's representations, placed in the world in metres."""


@dataclass(frozen=True)
class Part:
    items: tuple[int, ...]
    """STEP numbers, from the representation's own item through any mapped items to the leaf."""
    solid: Solid
    """Cut by the openings, and facing outward."""


@dataclass(frozen=True)
class Body:
    solid: Solid | None
    """All its parts together."""
    problem: str | None = None
    parts: tuple[Part, ...] = ()


@dataclass
class _Draft:
    """A body that has lost a part keeps the others, and says so."""

    pieces: list[Piece] = field(default_factory=list)
    cuts: list[Cut | None] = field(default_factory=list)
    causes: list[str] = field(default_factory=list)
    unread_openings: list[tuple[str, str]] = field(default_factory=list)


def body_of(product: Entity) -> Entity | None:
    """The first of its bodies."""
    return next(iter(bodies_of(product)), None)


def body_items(product: Entity) -> Sequence[Entity]:
    return [item for body in bodies_of(product) for item in read(body, "Items") or ()]


def mesh(file: IfcFile, products: Sequence[Entity]) -> dict[int, Body]:
    """A body for every product, by STEP number."""
    return mesher_of(file).bodies(products) if products else {}


def mesher_of(file: IfcFile) -> "Mesher":
    """The one of the `meshing` under way, or else a new one."""
    return getattr(file, "loadpath_mesher", None) or Mesher(file, 1)


@contextmanager
def meshing(file: IfcFile, processes: int) -> Iterator[None]:
    """Within it, all calls for this file share their work and their limits."""
    file.loadpath_mesher = Mesher(file, processes)
    try:
        yield
    finally:
        file.loadpath_mesher = None
        release_model()


class Mesher:
    """Meshes each item once, however often it is mapped, and by the kernel only if it must."""

    def __init__(self, file: IfcFile, processes: int) -> None:
        self.counter = ItemCounter()
        self.placements: KnownPlacements = {}
        self._scale = metres_per_unit(file)
        self._kernel = Kernel(file, processes)
        self._kernel.warm_up()
        state_positions(file, self._kernel, self._scale)
        self._items: dict[int, Solid | str] = {}
        self._flaws: dict[int, str] = {}
        """Of items that were meshed all the same."""
        self._cuts: dict[Hashable, Solid | str | None] = {}
        self._parts_placed = limits.Tally(limits.MOST_ITEMS, "parts of bodies")
        self._triangles_made = limits.Tally(limits.MOST_TRIANGLES, "triangles")
        self._triangles_placed = limits.Tally(limits.MOST_TRIANGLES, "triangles")

    def bodies(self, products: Sequence[Entity]) -> dict[int, Body]:
        voids = {product.id(): _openings_of(product) for product in products}
        every = {each.id(): each for group in (products, *voids.values()) for each in group}
        drafts = self._drafts(every)
        for id, openings in voids.items():
            cutters = [piece for each in openings for piece in drafts[each.id()].pieces]
            drafts[id].cuts = cuts_of(drafts[id].pieces, cutters)
            drafts[id].unread_openings = [
                (text_in(each.Name or each.GlobalId), cause)
                for each in (openings if drafts[id].pieces else ())
                for cause in drafts[each.id()].causes[:1]
            ]
        self._cut(cut for id in voids for cut in drafts[id].cuts if cut)
        return {id: self._finished(drafts[id]) for id in voids}

    def item_triangles(self, item: Entity) -> Array:
        """In metres and its own coordinates."""
        self._mesh_items([item])
        solid = self._items[item.id()]
        if isinstance(solid, str):
            raise ValueError(say("its {} could not be meshed ({})", item.is_a(), solid))
        return solid.triangles

    def _drafts(self, products: dict[int, Entity]) -> dict[int, _Draft]:
        """All is counted before any of it is expanded."""
        counted = {id: self._counted(product) for id, product in products.items()}
        found = {id: counted[id] or self._drawings(product) for id, product in products.items()}
        drawn = {id: each for id, each in found.items() if not isinstance(each, str)}
        self._mesh_items(leaf.item for each in drawn.values() for body in each for leaf in body)
        for id, drawings in drawn.items():
            count = sum(_size(self._items[leaf.item.id()]) for body in drawings for leaf in body)
            if count > limits.MOST_BODY_TRIANGLES:
                found[id] = limits.too_many_triangles()
            else:
                self._triangles_placed.add(count)
        return {
            id: _Draft(causes=[each]) if isinstance(each, str) else self._draft(each)
            for id, each in found.items()
        }

    def _counted(self, product: Entity) -> str | None:
        """The cause, if it cannot be."""
        try:
            count = self.counter.count(body_items(product))
            if count > limits.MOST_BODY_ITEMS:
                raise limits.too_many_parts(limits.MOST_BODY_ITEMS)
        except MALFORMED as error:
            return cause_of(error, product)
        self._parts_placed.add(count)
        return None

    def _drawings(self, product: Entity) -> _Drawings | str:
        try:
            if not (bodies := bodies_of(product)):
                return []
            matrix = object_matrix(read(product, "ObjectPlacement"), self.placements)
            drawings = [list(self._leaves(body, matrix)) for body in bodies]
        except MALFORMED as error:
            return cause_of(error, product)
        return drawings if any(drawings) else say("it holds no solid and no surface")

    def _leaves(self, body: Entity, placement: Array) -> Iterator[Leaf]:
        for item, where, path in unmapped(read(body, "Items") or (), placement):
            if item.id() in self._items or not any(map(item.is_a, _WITHOUT_VOLUME)):
                if not np.isfinite(where).all():
                    raise ValueError(_too_far())
                matrix = where.copy()
                matrix[:3, 3] *= self._scale
                yield Leaf(item, matrix, path)

    def _mesh_items(self, items: Iterable[Entity]) -> None:
        hard = {}
        for id, item in {item.id(): item for item in items if item.id() not in self._items}.items():
            try:
                if (triangles := plain_triangles(item, self._scale)) is None:
                    hard[Job(id)] = item
                else:
                    self._triangles_made.add(len(triangles))
                    self._items[id] = Solid(triangles)
            except limits.Excess as excess:
                self._items[id] = excess.args[0]
        for job, answer in self._kernel.answers(hard):
            item, solid = hard[job], self._solid(answer)
            if isinstance(solid, str):
                solid = fault_in(item) or solid
            elif (answer.cause or _is_flat(solid)) and (flaw := fault_in(item) or answer.cause):
                self._flaws[item.id()] = flaw
            self._items[item.id()] = solid

    def _solid(self, answer: Answer) -> Solid | str:
        if (triangles := answer.triangles) is None:
            return answer.cause or ""
        self._triangles_made.add(len(triangles))
        solid = Solid(triangles)
        return Solid(triangles[:, ::-1]) if solid.is_closed and not solid.faces_outward else solid

    def _draft(self, drawings: _Drawings) -> _Draft:
        draft, groups = _Draft(), []
        for body in drawings:
            found = [(leaf, self._items[leaf.item.id()]) for leaf in body]
            draft.causes += [own for _, own in found if isinstance(own, str)]
            draft.causes += filter(None, (self._flaws.get(leaf.item.id()) for leaf in body))
            groups.append([Piece(a.path, b, a.matrix) for a, b in found if isinstance(b, Solid)])
        draft.pieces = [piece for group in groups for piece in group]
        if draft.pieces and not _is_within_limits(Solid.of([each.solid for each in draft.pieces])):
            return _Draft(causes=[_too_far()])
        if len(groups) > 1:
            kept = set(counted_once([[piece.solid for piece in group] for group in groups]))
            draft.pieces = [piece for piece in draft.pieces if piece.solid in kept]
        return draft

    def _cut(self, cuts: Iterable[Cut]) -> None:
        new = {cut.key: cut for cut in cuts if cut.key not in self._cuts}
        jobs = {cut.job(): cut for cut in new.values()}
        for job, answer in self._kernel.answers(jobs):
            cut, left = jobs[job], self._solid(answer)
            if cut.leaves_nothing(None if isinstance(left, str) else left):
                self._cuts[cut.key] = None
            elif answer.cause:
                self._cuts[cut.key] = answer.cause
            elif isinstance(left, str) or cut.is_plausible(left):
                self._cuts[cut.key] = left
            else:
                self._cuts[cut.key] = say("the geometry kernel lost or added some of the solid")

    def _finished(self, draft: _Draft) -> Body:
        parts = []
        problems = [say("its body could not be meshed ({})", cause) for cause in draft.causes[:1]]
        for name, cause in draft.unread_openings:
            problems.append(say("its opening '{}' could not be meshed ({})", name, cause))
        for piece, cut in zip(draft.pieces, draft.cuts, strict=True):
            left = self._cuts[cut.key] if cut else piece.solid
            if isinstance(left, str):
                problems.append(say("its openings could not be cut ({})", left))
                parts.append(Part(piece.path, piece.solid))
            elif cut and left:
                self._triangles_placed.add(max(0, _size(left) - _size(piece.own)))
                parts.append(Part(piece.path, Solid(placed(cut.frame, left.triangles))))
            elif left:
                parts.append(Part(piece.path, left))
        if draft.pieces and not parts:
            problems.append(say("its openings leave nothing of it"))
        solids = [part.solid for part in parts]
        whole = Solid.of(solids) if len(solids) > 1 else next(iter(solids), None)
        return Body(whole, next(iter(problems), None), tuple(parts))


def _size(solid: Solid | str) -> int:
    return 0 if isinstance(solid, str) else len(solid.triangles)


def _openings_of(product: Entity) -> list[Entity]:
    """A part is also cut by the openings of its whole."""
    found = []
    for _ in range(limits.DEEPEST_NESTING):
        if not (product and product.is_a("IfcElement")):
            break
        found += [relation.RelatedOpeningElement for relation in product.HasOpenings]
        product = next((relation.RelatingObject for relation in product.Decomposes), None)
    return [opening for opening in found if opening]


def _is_flat(solid: Solid) -> bool:
    offsets = solid.triangles[:, 0] - solid.centre
    return bool(np.abs((offsets * solid.area_vectors).sum(axis=1)).sum() < 1e-9 * solid.areas.sum())


def _is_within_limits(solid: Solid) -> bool:
    is_near = np.abs([solid.low, solid.high]).max() < limits.FARTHEST
    return bool(is_near and (solid.high - solid.low).max() <= limits.LONGEST_BODY)


def _too_far() -> str:
    return say("it is over {:g} m long, or infinitely far", limits.LONGEST_BODY)
