"""Tells by its form whether the text of a topic without a stamp is still loadpath's own.

The first release wrote no stamps. The words here are its own, and do not follow the catalogues.
"""

import re
from collections.abc import Sequence

from loadpath.report.bcf.archive import AUTHOR, VIEWPOINT, Topic
from loadpath.report.bcf.markings import fingerprint_of, has_mark_up
from loadpath.report.bcf.review import defaults
from loadpath.report.bcf.stamp import (
    LABELS,
    TEXTS,
    VIEW,
    Stamp,
    digest,
    digests,
    label_value,
    set_stamp,
)
from loadpath.report.text import shortened
from loadpath.report.topics import WAIVED

_WAIVED = "(?:Waived|Ausnahme|Dérogation|Deroga): "
_MISSING = "(?:Missing|Fehlt|Manque|Manca): "
_RULE_ID = r"[\w-]+(?:\.[\w-]+){1,2}"
_FAILS = "(?:fails|nicht erfüllt|non satisfait|non soddisfatto)"
_AT = r"(?: at|, Ausnutzung|, taux d.utilisation|, sfruttamento) (?:[\d.]+|inf)"
_OF_ONE_CAUSE = (
    "(?:failures of one cause|nicht erfüllte Nachweise mit gleicher Ursache"
    "|vérifications non satisfaites pour la même cause"
    "|verifiche non soddisfatte per la stessa causa)"
)
_FAILURE_TITLE = re.compile(rf"(.*: ){_RULE_ID} {_FAILS}(?:{_AT})?")
_GROUP_TITLE = re.compile(rf"(?:{_WAIVED})?{_RULE_ID}: \d+ {_OF_ONE_CAUSE}")
_TITLE_LENGTH = 150

# A letter for each kind of line, so that a description's form is a word.
_LINES = {
    "_": "",
    "w": f"{_WAIVED}.*",
    "m": f"{_MISSING}.*",
    "r": rf"(?:Rule|Regel|Règle|Regola): {_RULE_ID} \(.*\)",
    "c": rf"(?:Check|Nachweis|Vérification|Verifica): {_RULE_ID}:.*",
    "a": "(?:Assumptions|Annahmen|Hypothèses|Ipotesi):",
    "h": "(?:Checks held up|Blockierte Nachweise|Vérifications en suspens|Verifiche in sospeso)"
    r": \d+",
    "-": r"- .*|\.\.\. .* report\.json",
    "=": r"\[.*\]|#.*|[\w.\"-]+ = .*",
    "t": ".*",
}
_FORMS = re.compile(r"tw?(_t[=_]*)?_rc(_a-+)?|w*r_-+|m(_t[=_]+)?_h-*")


def guess_stamp(topic: Topic, latest: dict[str, str], labels: Sequence[str]) -> list[str]:
    """Gives the texts that will be replaced although an edit in them cannot be ruled out.

    `latest` holds this run's texts for the topic, if it is still found.
    """
    own = {k: topic.fields.get(k, "") for k in TEXTS if _looks_unedited(k, topic.fields, latest)}
    is_touched = topic.fields.get("ModifiedAuthor", AUTHOR) != AUTHOR
    plain = digest if is_touched else _without_figures
    doubtful = [text for key, text in own.items() if plain(text) != plain(latest.get(key, text))]
    # Our viewpoints have name-based GUIDs.
    ours = (v for v in topic.viewpoints if v.file == VIEWPOINT and v.guid[14] == "5")
    view = next((fingerprint_of(topic, v) for v in ours if not has_mark_up(topic, v)), "")
    waived = [WAIVED] if WAIVED in topic.labels else []
    state = defaults(labels) | {LABELS: label_value([*labels, *waived])}
    state |= {"TopicStatus": "Closed"} if waived else {}
    texts = dict.fromkeys(TEXTS, "") | own | {VIEW: view}
    set_stamp(topic, Stamp(int(any(doubtful)), digests(texts), digests(state)))
    return list(filter(None, doubtful))


def _looks_unedited(key: str, texts: dict[str, str], latest: dict[str, str]) -> bool:
    text, new = texts.get(key, ""), latest.get(key, "")
    if _without_figures(text) == _without_figures(new):
        return True
    if key == "Description":
        return _is_a_description(text.splitlines(), new.splitlines())
    if title := _FAILURE_TITLE.fullmatch(text):
        place = _FAILURE_TITLE.fullmatch(new)
        return not (place and _adds_to(re.sub(f"^{_WAIVED}", "", title[1]), place[1]))
    heading = shortened(texts.get("Description", "").partition("\n")[0], _TITLE_LENGTH)
    return bool(_GROUP_TITLE.fullmatch(text) or (re.match(_MISSING, text) and text == heading))


def _is_a_description(lines: list[str], latest: list[str]) -> bool:
    form = "".join(
        next(kind for kind, pattern in _LINES.items() if re.fullmatch(pattern, line.strip()))
        for line in lines
    )
    known = set(map(_without_figures, latest))
    changed = (line for line in lines if _without_figures(line) not in known)
    return bool(_FORMS.fullmatch(form)) and not any(
        _adds_to(line, new) for line in changed for new in latest if new
    )


def _adds_to(text: str, own: str) -> bool:
    text, own = _without_figures(text), _without_figures(own)
    return text != own and own in text


def _without_figures(text: str) -> str:
    return re.sub(r"\d+", "0", " ".join(text.split()))
