"""A change that may cure a failed check. The engine tries it before it reports it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from loadpath.checks.context import Context
from loadpath.project.schema import Cover
from loadpath.sentences import say
from loadpath.supports.members import Member

_COVERS_MM = range(10, 101, 5)


@dataclass(frozen=True)
class Remedy:
    changes: Mapping[str, tuple[str, str | None]]
    """By what is changed: the words for it, and the project file's line if it has one."""
    apply: Callable[[Context], Context]


Ladder = Sequence[Remedy]
"""From the lightest to the heaviest."""
Remedies = Callable[[Member, Context], Iterator[Ladder]]


def with_bars(member: Member, keys: Mapping[str, object], in_substitutes: bool = False) -> Remedy:
    def apply(context: Context) -> Context:
        settings = context.detailing.settings_of(member)
        update = (
            {"substitute": settings.substitute.model_copy(update=keys)} if in_substitutes else keys
        )
        trial = context.detailing.trying({member: settings.model_copy(update=update)})
        return context.trying(trial)

    changes = {}
    for key, bars in keys.items():
        texts = [str(each) for each in bars] if isinstance(bars, list) else [str(bars)]
        quoted = ", ".join(f'"{text}"' for text in texts)
        words = (
            say("links {}", texts[0])
            if key == "links"
            else say("{} bars {}", key, ", ".join(texts))
        )
        if in_substitutes:
            key, words = f"substitute.{key}", say("{} in its substitute supports", words)
        changes[key] = (
            words,
            f"{key} = [{quoted}]" if isinstance(bars, list) else f"{key} = {quoted}",
        )
    return Remedy(changes, apply)


def for_cover(member: Member, context: Context) -> Iterator[Ladder]:
    """Raises the cover that the project file gives: at one face if they differ, or else at all."""
    cover = context.detailing.settings_of(member).cover_mm
    given: dict[str, float] = {face: depth for face, depth in cover if depth is not None}
    alone = [[face] for face in given] if len(set(given.values())) > 1 else []
    for faces in (*alone, list(given)) if given else ():
        yield [
            _with_cover(member, given | {face: max(given[face], least) for face in faces})
            for least in _COVERS_MM
            if least > min(given[face] for face in faces)
        ]


def _with_cover(member: Member, depths: Mapping[str, float]) -> Remedy:
    cover = Cover(**depths)

    def apply(context: Context) -> Context:
        settings = context.detailing.settings_of(member).model_copy(update={"cover_mm": cover})
        return context.trying(context.detailing.trying({member: settings}))

    if len({depth for _, depth in cover}) == 1:
        value = f"{cover.top:g}"
        words: str = say("a cover of {} mm", value)
    else:
        value = "{ " + ", ".join(f"{face} = {depth:g}" for face, depth in depths.items()) + " }"
        words = f"cover_mm = {value}"
    return Remedy({"cover_mm": (words, f"cover_mm = {value}")}, apply)
