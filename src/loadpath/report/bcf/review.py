"""Finds reviewers' work in an archive, and joins that of two archives."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from datetime import datetime

from loadpath.report.bcf.archive import AUTHOR, Archive, Comment, Topic
from loadpath.report.bcf.attachments import file_names, stored, with_attachments, with_files
from loadpath.report.bcf.markings import fingerprint_of, is_unedited, make_room
from loadpath.report.bcf.stamp import (
    ATTRIBUTES,
    EDITABLE,
    LABELS,
    TEXTS,
    digest,
    edited,
    other_links,
    set_stamp,
    stamp_of,
    values,
)
from loadpath.report.topics import MISSING_INPUT, stable_guid

Overruled = tuple[Topic, str, str]
"""A topic, one of its fields, and the value that another review had given it."""

_NEVER = "0001-01-02T00:00:00Z"


def defaults(labels: Sequence[str]) -> dict[str, str]:
    """The values of a new topic."""
    kind, priority = ("Request", "Normal") if MISSING_INPUT in labels else ("Error", "High")
    given = {"TopicType": kind, "TopicStatus": "Open", "Priority": priority}
    return dict.fromkeys(EDITABLE, "") | given


def is_reviewed(archive: Archive) -> bool:
    """Whether it holds anybody's work but loadpath's."""
    return bool(archive.files) or any(map(_is_reviewed, archive.topics))


def _is_reviewed(topic: Topic) -> bool:
    stamp = stamp_of(topic)
    if stamp is None or stamp.reviews or edited(topic):
        return True
    own = [view for view in topic.viewpoints if is_unedited(topic, view)]
    authors = {comment.fields.get("Author") for comment in topic.comments}
    authors |= {topic.fields.get("CreationAuthor"), topic.fields.get("ModifiedAuthor", AUTHOR)}
    return bool(
        authors != {AUTHOR}
        or own != topic.viewpoints
        or topic.files.keys() - file_names(own)
        or other_links(topic)
        or topic.related
        or topic.documents
        or topic.snippet is not None
        or "ServerAssignedId" in topic.attributes
    )


def combined(given: Archive, present: Archive) -> tuple[Archive, list[Overruled]]:
    """`present` is the archive that the run will replace. Its topics take in those of `given`."""
    topics = {topic.guid: topic for topic in present.topics}
    files, overruled = dict(present.files), list[Overruled]()
    moved = {name: stored(files, name, content) for name, content in given.files.items()}
    paths = {f"../{old}": f"../{new}" for old, new in moved.items()}
    for topic in given.topics:
        if (own := topics.setdefault(topic.guid, topic)) is topic:
            topic.documents = with_attachments(topic.documents, paths)
            continue
        is_later = (_date(topic.fields), given.saved) >= (_date(own.fields), present.saved)
        make_room(topic, {view.guid: fingerprint_of(own, view) for view in own.viewpoints})
        _add_comments(own, topic)
        _add_files(own, topic, paths)
        overruled += _add_values(own, topic, is_later)
    descriptions = present.descriptions | given.descriptions
    project = given.project or present.project
    return Archive(list(topics.values()), files, project, descriptions), overruled


def _date(fields: dict[str, str]) -> datetime:
    return datetime.fromisoformat(fields.get("ModifiedDate", _NEVER))


def _add_values(own: Topic, other: Topic, is_later: bool) -> Iterator[Overruled]:
    ours, theirs, blank = values(own), values(other), defaults(own.labels)
    choices = {
        key: _choice(key, own, other, is_later, blank[key])
        for key in EDITABLE
        if ours[key] != theirs[key]
    }
    for key, (is_taken, is_disputed) in choices.items():
        if key == LABELS and is_disputed:
            own.labels = list(dict.fromkeys([*own.labels, *other.labels]))
            continue
        if is_disputed:
            yield own, key, (ours if is_taken else theirs)[key]
        if is_taken:
            _take(key, own, other)
    if is_later:
        own.fields |= {k: v for k, v in other.fields.items() if k.startswith("Modified")}
    own.attributes |= {k: v for k, v in other.attributes.items() if k not in EDITABLE}
    if (stamp := stamp_of(own)) and (theirs_stamp := stamp_of(other)):
        set_stamp(own, replace(stamp, reviews=max(stamp.reviews, theirs_stamp.reviews)))


def _choice(key: str, own: Topic, other: Topic, is_later: bool, blank: str) -> tuple[bool, bool]:
    """Whether the other's value is taken, and whether the one that gives way is worth keeping."""
    ours, theirs = values(own)[key], values(other)[key]
    our_stamp, their_stamp = stamp_of(own), stamp_of(other)
    ours_replaces = our_stamp is not None and our_stamp.state[key] == digest(theirs)
    theirs_replaces = their_stamp is not None and their_stamp.state[key] == digest(ours)
    if ours_replaces or theirs_replaces:
        return theirs_replaces and (is_later or not ours_replaces), False
    if blank in (ours, theirs):
        return ours == blank, False
    if our_stamp and their_stamp and key not in edited(other):
        return key not in edited(own) and their_stamp.reviews > our_stamp.reviews, True
    return is_later, True


def _take(key: str, own: Topic, other: Topic) -> None:
    if key == LABELS:
        own.labels = other.labels
        return
    target, source = (
        each.attributes if key in ATTRIBUTES else each.fields for each in (own, other)
    )
    target.pop(key, None)
    if key in source:
        target[key] = source[key]
    if key in TEXTS and (stamp := stamp_of(own)) and not values(other)[key]:
        set_stamp(own, replace(stamp, own=stamp.own | {key: digest(source.get(key, ""))}))


def _add_comments(own: Topic, other: Topic) -> None:
    """Of two wordings of one comment the later stays, or both if they are not dated."""
    comments = {comment.guid: comment for comment in own.comments}
    for comment in other.comments:
        known = comments.setdefault(comment.guid, comment)
        if _date(comment.fields) > _date(known.fields):
            comments[comment.guid] = comment
        elif _date(comment.fields) == _date(known.fields) and _disagree(comment, known):
            guid = stable_guid(f"{comment.guid}:{digest(comment.fields.get('Comment', ''))}")
            comments[guid] = replace(comment, guid=guid)
    own.comments = list(comments.values())


def _disagree(one: Comment, other: Comment) -> bool:
    texts = {digest(each.fields.get("Comment", "")) for each in (one, other)}
    return len(texts) > 1 and one.fields.get("Author") != AUTHOR


def _add_files(own: Topic, other: Topic, paths: dict[str, str]) -> None:
    """With the viewpoints and references that name them."""
    commented = {comment.viewpoint for comment in own.comments}
    spare = {view.guid for view in own.viewpoints}
    spare |= {v.guid for v in other.viewpoints if is_unedited(other, v)} - commented
    views = [view for view in other.viewpoints if view.guid not in spare]
    unwanted = file_names(other.viewpoints) - file_names(views)
    unwanted -= {document.location for document in other.documents}
    paths = paths | {
        name: stored(own.files, name, content)
        for name, content in other.files.items()
        if name not in unwanted
    }
    own.viewpoints += with_files(views, paths)
    known = {key for each in own.documents for key in (each.guid, each.location) if key}
    for document in with_attachments(other.documents, paths):
        if document.location not in known:
            own.documents.append(
                replace(document, guid=None) if document.guid in known else document
            )
    own.links = list(dict.fromkeys([*own.links, *other_links(other)]))
    own.related = list(dict.fromkeys([*own.related, *other.related]))
    own.snippet = own.snippet if other.snippet is None else other.snippet
