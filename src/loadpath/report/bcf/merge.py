"""Turns a run's issues into topics, and merges them with the archive that a viewer returned."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np
from lxml import etree

from loadpath.model.elements import Element
from loadpath.report.bcf.archive import (
    AUTHOR,
    SNAPSHOT,
    VIEWPOINT,
    Archive,
    Comment,
    Topic,
    Viewpoint,
    add,
    as_bytes,
    parse,
)
from loadpath.report.bcf.attachments import file_names, stored, with_attachments, with_files
from loadpath.report.bcf.markings import fingerprint, is_unedited, make_room
from loadpath.report.bcf.review import combined, defaults, is_reviewed
from loadpath.report.bcf.stamp import (
    ATTRIBUTES,
    TEXTS,
    VIEW,
    digest,
    digests,
    edited,
    restamp,
    stamp_of,
    values,
)
from loadpath.report.bcf.unstamped import guess_stamp
from loadpath.report.bcf.viewpoints import new_viewpoint
from loadpath.report.language import Translator
from loadpath.report.results import Change, ElementResult, Report, Status
from loadpath.report.snapshot import snapshot
from loadpath.report.text import shortened
from loadpath.report.topics import MISSING_INPUT, WAIVED, Gaps, Issue, issues_of, stable_guid
from loadpath.report.view import Scene
from loadpath.sentences import say, verbatim
from loadpath.workers import ALONE, Workers

COLOURS = {Status.FAIL: (226, 58, 48), Status.INCOMPLETE: (245, 176, 32)}
_CLOSED = (
    "closed",
    "resolved",
    "done",
    "fixed",
    "geschlossen",
    "erledigt",
    "chiuso",
    "risolto",
    "fermé",
    "résolu",
)
_FOUND = say("Reopened: the latest run still finds it.")
_GONE = say("Closed: the latest run no longer finds it.")
_WAIVES = say("Closed: the project file waives it.")
_REASONS = (_FOUND, _GONE, _WAIVES)
_LANGUAGES = ("en", "de", "fr", "it")
_VIEWS_WORTH_A_FORK = 4


class _View(NamedTuple):
    guid: str
    viewpoint: bytes
    snapshot: bytes
    fingerprint: str


def merged_archive(
    report: Report,
    results: Mapping[Element, ElementResult],
    returned: Archive,
    translate: Translator,
    workers: Workers = ALONE,
    present: Archive | None = None,
) -> Archive:
    """`present` is the archive that this one will replace. It counts only if it was reviewed."""
    merger, present = _Merger(report, results, translate), present or Archive()
    merger.adopt([*returned.topics, *present.topics])
    if is_reviewed(present):
        returned, overruled = combined(returned, present)
        for topic, key, value in overruled:
            merger.remark(topic, say("Another review had set {} to: {}", key, verbatim(value)))
    earlier = {topic.guid: topic for topic in returned.topics}
    issues = list(issues_of(report, earlier))
    views = workers.for_steps(len(issues), _VIEWS_WORTH_A_FORK).map(merger.view_of, issues)
    topics = [
        merger.open(issue, view, index, earlier.pop(issue.guid, None))
        for index, (issue, view) in enumerate(zip(issues, views, strict=True), start=1)
    ]
    topics += [merger.settle(topic) for topic in earlier.values()]
    name = report.inputs[0].name
    project = returned.project or (stable_guid(f"project:{name}"), name)
    return replace(returned, topics=topics, project=project)


class _Merger:
    def __init__(
        self, report: Report, results: Mapping[Element, ElementResult], translate: Translator
    ) -> None:
        self._report, self._translate = report, translate
        self._scene = Scene(
            [e for e, result in results.items() if result.status is not Status.SKIPPED]
        )
        self._elements: dict[str, list[Element]] = defaultdict(list)
        for element in results:
            self._elements[element.guid].append(element)
        self._now = datetime.now(UTC).strftime("%Y-%m-%dT%H:%M:%SZ")
        self._rules = {rule for pack in report.packs for rule in pack.rules}
        self._gaps = Gaps(report.checks)
        former = report.revision.former if report.revision else ()
        self._fixed = {each.topic for each in former if each.change is Change.FIXED}
        self._fixed |= {check.topic for check in report.checks if check.status is Status.PASS}
        self._undecided = {each.topic for each in former if each.change is Change.NOT_CHECKED}
        self._undecided |= {c.topic for c in report.checks if c.status is Status.INCOMPLETE}

    def adopt(self, topics: Sequence[Topic]) -> None:
        """Stamps those of our topics that have no stamp, with what was probably written."""
        bare = [topic for topic in topics if not stamp_of(topic)]
        issues = issues_of(self._report, {topic.guid for topic in topics}) if bare else ()
        latest = {issue.guid: issue for issue in issues}
        for topic in bare:
            if topic.guid in latest or topic.fields.get("CreationAuthor") == AUTHOR:
                issue = latest.get(topic.guid)
                labels = (issue.labels if issue else topic.labels)[:1]
                for text in guess_stamp(topic, self._texts(issue) if issue else {}, labels):
                    self.remark(topic, say("Before this run it read: {}", verbatim(text)))

    def open(self, issue: Issue, view: _View, index: int, earlier: Topic | None) -> Topic:
        """The run writes its own view and each text that nobody has edited."""
        topic, texts = earlier or self._new_topic(issue), self._texts(issue)
        reviews = _reviews(topic)
        kept = {key for key in TEXTS if values(topic)[key] and topic.fields[key] != texts[key]}
        topic.fields |= {key: texts[key] for key in TEXTS if key not in kept}
        topic.fields["Index"] = str(index)
        self._tell_the_latest(topic, {key: texts[key] for key in TEXTS if key in kept})
        topic.labels = list(
            dict.fromkeys([*issue.labels, *(each for each in topic.labels if each != WAIVED)])
        )
        _name_the_models(topic, [model.name for model in self._report.inputs])
        _make_way(topic, view)
        topic.viewpoints.insert(0, Viewpoint(view.guid, VIEWPOINT, SNAPSHOT))
        topic.files |= {VIEWPOINT: view.viewpoint, SNAPSHOT: view.snapshot}
        if WAIVED in issue.labels:
            self._close(topic, _WAIVES)
        elif _is_closed(topic):
            self._set_status(topic, "ReOpened", _FOUND)
        restamp(topic, reviews, digests(texts | {VIEW: view.fingerprint}))
        return topic

    def _new_topic(self, issue: Issue) -> Topic:
        blank = defaults(issue.labels)
        fields = {"CreationDate": self._now, "CreationAuthor": AUTHOR}
        attributes = {key: blank[key] for key in ATTRIBUTES}
        return Topic(issue.guid, attributes, fields | {"Priority": blank["Priority"]})

    def _texts(self, issue: Issue) -> dict[str, str]:
        description = "\n".join(map(self._translate, issue.lines))
        return {"Title": self._title(issue), "Description": description}

    def _tell_the_latest(self, topic: Topic, unwritten: dict[str, str]) -> None:
        """Once the finding moves on from an edited text, one comment keeps up with it."""
        guid, stamp = stable_guid(f"{topic.guid}:latest"), stamp_of(topic)
        told = [comment for comment in topic.comments if comment.guid == guid]
        words = self._translate(say("The latest run finds:"))
        text = "\n".join([words, *unwritten.values()])
        if any(digest(each.fields.get("Comment", "")) == digest(text) for each in told):
            return
        topic.comments = [comment for comment in topic.comments if comment.guid != guid]
        if any(told or not (stamp and stamp.is_own(key, new)) for key, new in unwritten.items()):
            self._comment(topic, guid, text)

    def settle(self, topic: Topic) -> Topic:
        """A topic that this run does not raise is closed only if it is ours and was checked."""
        stamp, reviews = stamp_of(topic), _reviews(topic)
        is_ours = topic.fields.get("CreationAuthor") == AUTHOR
        was_checked = bool(self._rules.intersection(topic.labels)) or (
            MISSING_INPUT in topic.labels and len(self._report.packs) > 1
        )
        is_fixed = topic.guid in self._fixed or (
            is_ours and was_checked and not self._may_be_hidden(topic)
        )
        if is_fixed and topic.guid not in self._undecided:
            self._tell_the_latest(topic, {})
            self._close(topic, _GONE)
        if stamp:
            restamp(topic, reviews, stamp.own)
        return topic

    def _may_be_hidden(self, topic: Topic) -> bool:
        """Its failure may only have turned incomplete, under another part's name or in a group."""
        views = (topic.files.get(view.file or "") for view in topic.viewpoints)
        selected = {
            each.get("IfcGuid")
            for view in filter(None, views)
            for each in parse(view, "").iterfind("Components/Selection/*")
        }
        return any(self._gaps.may_hide(rule, selected) for rule in self._rules & set(topic.labels))

    def _close(self, topic: Topic, why: str) -> None:
        """Only once: a reviewer who opens it again has a reason."""
        if not _is_closed(topic) and not _was_last_closed_for(topic, why):
            self._set_status(topic, "Closed", why)

    def _set_status(self, topic: Topic, status: str, why: str) -> None:
        topic.attributes["TopicStatus"] = status
        topic.fields |= {"ModifiedDate": self._now, "ModifiedAuthor": AUTHOR}
        guid = stable_guid(f"{topic.guid}:{len(topic.comments)}:{self._now}")
        self._comment(topic, guid, self._translate(why))

    def remark(self, topic: Topic, text: str) -> None:
        """A comment that is made once, however many runs have cause for it."""
        guid = stable_guid(f"{topic.guid}:{digest(text)}")
        if guid not in {comment.guid for comment in topic.comments}:
            self._comment(topic, guid, self._translate(text))

    def _comment(self, topic: Topic, guid: str, text: str) -> None:
        topic.comments.append(Comment(guid, {"Date": self._now, "Author": AUTHOR, "Comment": text}))

    def _title(self, issue: Issue) -> str:
        return shortened(self._translate(issue.title), 150)

    def view_of(self, issue: Issue) -> _View:
        outline, colour = np.array(issue.outline).reshape(-1, 3), COLOURS[issue.status]
        view = self._scene.view_of(
            [e for guid in issue.elements for e in self._elements[guid]], outline
        )
        # Viewpoints are immutable, so one that shows something else gets another GUID.
        guid = stable_guid(
            f"viewpoint:{issue.guid}:{issue.elements}:{view.camera.position.round(2)}"
        )
        root = new_viewpoint(guid, issue.elements, view, colour)
        files = as_bytes(root), snapshot(view, colour, outline, self._title(issue))
        return _View(guid, *files, fingerprint(*files))


def _reviews(topic: Topic) -> int:
    stamp = stamp_of(topic)
    return stamp.reviews + bool(edited(topic)) if stamp else 0


def _was_last_closed_for(topic: Topic, why: str) -> bool:
    """By the last comment that loadpath made on its status, in any language."""
    own = [c.fields.get("Comment") for c in topic.comments if c.fields.get("Author") == AUTHOR]
    translators = [Translator(language) for language in _LANGUAGES] if own else []
    reasons = {translate(each): each for translate in translators for each in _REASONS}
    return [reasons[text] for text in own if text in reasons][-1:] == [why]


def _name_the_models(topic: Topic, names: Sequence[str]) -> None:
    """A file that a reviewer has linked stays."""
    linked = [node for node in topic.header_files if node.findtext("Reference")]
    topic.header_files = [etree.Element("File", isExternal="true") for _ in names]
    for node, name in zip(topic.header_files, names, strict=True):
        add(node, "Filename", name)
    topic.header_files += linked


def _is_closed(topic: Topic) -> bool:
    return topic.attributes.get("TopicStatus", "").casefold() in _CLOSED


def _make_way(topic: Topic, new: _View) -> None:
    """Our earlier view is dropped unless it is edited or commented on. What stays is renamed."""
    make_room(topic, {new.guid: new.fingerprint})
    commented = {comment.viewpoint for comment in topic.comments}
    ours = {view.guid for view in topic.viewpoints if is_unedited(topic, view)}
    kept = [view for view in topic.viewpoints if view.guid not in {new.guid, *(ours - commented)}]
    needed = file_names(kept) | {document.location for document in topic.documents}
    for name in file_names(topic.viewpoints) - needed:
        topic.files.pop(name, None)
    moved = {
        name: stored(topic.files, f"earlier-{name}", topic.files.pop(name))
        for name in list(topic.files)
        if name.lower() in (VIEWPOINT, SNAPSHOT)
    }
    topic.viewpoints = with_files(kept, moved)
    topic.documents = with_attachments(topic.documents, moved)
