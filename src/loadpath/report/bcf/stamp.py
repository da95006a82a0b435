"""What loadpath last wrote into a topic, so that a later run can tell what a reviewer changed.

It travels as a reference link, since viewers drop the files and elements that they do not know.
"""

import hashlib
import re
from collections.abc import Iterable
from dataclasses import dataclass

from loadpath.report.bcf.archive import Topic
from loadpath.report.text import printable

TEXTS = ("Title", "Description")
ATTRIBUTES = ("TopicStatus", "TopicType")
VIEW, LABELS = "Viewpoint", "Labels"
EDITABLE = (*ATTRIBUTES, "Priority", "DueDate", "AssignedTo", "Stage", *TEXTS, LABELS)
_OWN = (*TEXTS, VIEW)
_DIGITS = 6
_PREFIX = "urn:loadpath:written:"
_LINK = re.compile(rf"{_PREFIX}(\d{{1,9}}):([0-9a-f]{{{_DIGITS * (len(_OWN) + len(EDITABLE))}}})")


@dataclass(frozen=True)
class Stamp:
    reviews: int
    """How many runs have found the topic edited."""
    own: dict[str, str]
    """Digests of loadpath's own title, description and view, the last by its fingerprint."""
    state: dict[str, str]
    """Digests of the topic's `values`, as the run left them."""

    def is_own(self, key: str, text: str) -> bool:
        return self.own[key] == digest(text)


def digest(text: str) -> str:
    """Viewers change line ends and spacing."""
    words = " ".join(printable(text).split())
    return hashlib.sha256(words.encode()).hexdigest()[:_DIGITS]


def digests(texts: dict[str, str]) -> dict[str, str]:
    return {key: digest(text) for key, text in texts.items()}


def stamp_of(topic: Topic) -> Stamp | None:
    if not (match := next(filter(None, map(_LINK.fullmatch, topic.links)), None)):
        return None
    parts = re.findall("." * _DIGITS, match[2])
    own, state = parts[: len(_OWN)], parts[len(_OWN) :]
    return Stamp(
        int(match[1]), dict(zip(_OWN, own, strict=True)), dict(zip(EDITABLE, state, strict=True))
    )


def set_stamp(topic: Topic, stamp: Stamp) -> None:
    parts = [*(stamp.own[key] for key in _OWN), *(stamp.state[key] for key in EDITABLE)]
    topic.links = [*other_links(topic), f"{_PREFIX}{stamp.reviews}:{''.join(parts)}"]


def restamp(topic: Topic, reviews: int, own: dict[str, str]) -> None:
    """With the topic's values as they now are."""
    set_stamp(topic, Stamp(reviews, own, digests(_values(topic, own))))


def other_links(topic: Topic) -> list[str]:
    return [link for link in topic.links if not link.startswith(_PREFIX)]


def values(topic: Topic) -> dict[str, str]:
    """What a reviewer can set. A text that is still loadpath's own counts as not set."""
    stamp = stamp_of(topic)
    return _values(topic, stamp.own if stamp else {})


def _values(topic: Topic, own: dict[str, str]) -> dict[str, str]:
    given = topic.attributes | topic.fields | {LABELS: label_value(topic.labels)}
    given |= {key: "" for key in TEXTS if own.get(key) == digest(given.get(key, ""))}
    return {key: given.get(key, "") for key in EDITABLE}


def label_value(labels: Iterable[str]) -> str:
    return ", ".join(sorted(set(labels)))


def edited(topic: Topic) -> set[str]:
    """The values that have changed since loadpath wrote them. Of another's topic, all."""
    stamp = stamp_of(topic)
    now = digests(values(topic))
    return {key for key in EDITABLE if stamp is None or stamp.state[key] != now[key]}
