"""Collects every English phrase that can reach report.html or a BCF. Run it to list them."""

import ast
import json
import re
import tomllib
from functools import cache
from pathlib import Path

from loadpath.model.materials import SUBSTANCES

ROOT = Path(__file__).parent.parent
PACKAGE = ROOT / "src" / "loadpath"
SPEAKING = (
    "checks/**/*.py", "supports/**/*.py", "codes/**/*.py", "analysis/*.py", "loads/parcels.py",
    "loads/fit_out.py", "loads/ledger.py",
    "forces/**/*.py",
    "engine/assemble.py", "engine/describe.py", "engine/fixes.py", "engine/run.py",
    "engine/implausible.py",
    "engine/waivers.py", "report/topics.py", "report/results.py", "ifc/bars.py", "ifc/curves.py",
    "ifc/elements.py", "ifc/sheets.py", "geometry/tubes.py",
)  # fmt: skip
# Values of enumerations and keys that are shown as words.
WORDS = """
    slab wall column beam footing stair brace lintel sill concrete masonry steel timber finish
    insulation unknown rebar pass fail incomplete skipped new worse unchanged fixed continuous
    hinged free clamped pinned buried cellar airlock internal bottom top outer inner links tension
    compression span roof floor foot head yield-line strip elastic plastic geometry equilibrium
    tributary equivalent inferred second-hand assumed set finishes yes no snow
    rare frequent quasi-permanent shear bars plate shell strips nominal-curvature
    strength cracking stress minimum punching It
"""
NOT_SHOWN = re.compile(
    r"\\b|\|| = [\"\[.]|^\w+ = \S+(  # .*)?$|^\w+\[.*\]$|^\w+ = \{ |^\W*$|^path of |^blast on "
    r"|^internal error$"
)


def _in_code(path, with_constants):
    tree = ast.parse(path.read_text(encoding="utf-8"))
    silent = set()
    for node in ast.walk(tree):
        is_docstring = isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant)
        is_error = isinstance(node, ast.Raise) and path.parent.name not in ("ifc", "geometry")
        name = (
            getattr(node.func, "id", getattr(node.func, "attr", ""))
            if isinstance(node, ast.Call)
            else ""
        )
        if (
            is_docstring
            or is_error
            or isinstance(node, ast.JoinedStr)
            or name in ("debug", "compile")
        ):
            silent |= set(ast.walk(node))
        elif name == "Missing":
            silent |= set(ast.walk(node.args[0]))
        elif name == "say" and isinstance(node.args[0], ast.Constant):
            silent.add(node.args[0])
            yield node.args[0].value
    for node in ast.walk(tree) if with_constants else ():
        is_text = (
            isinstance(node, ast.Constant) and isinstance(node.value, str) and node not in silent
        )
        if is_text and " " in node.value and not NOT_SHOWN.search(node.value):
            yield node.value


def _in_templates():
    for path in (PACKAGE / "report" / "page").glob("*.j2"):
        for call in re.findall(
            r"\bt\(((?:[^()\"']|\"[^\"]*\"|'[^']*')*)", path.read_text(encoding="utf-8")
        ):
            call = re.sub(r"== \"\w+\"", "", call)
            yield from filter(
                None, (a or b for a, b in re.findall(r"\"([^\"]*)\"|'([^']*)'", call))
            )


def _in_packs():
    for path in (ROOT / "rules").rglob("*.toml"):
        pack = tomllib.loads(path.read_text(encoding="utf-8"))
        yield from filter(None, (pack.get("title"), *pack.get("scope", ())))
        yield from (
            rule[key]
            for rule in pack.get("rules", ())
            for key in ("clause", "advice")
            if key in rule
        )
        for parameter in pack.get("parameters", {}).values():
            yield parameter["source"] if "value" in parameter else parameter["description"]


@cache
def phrases():
    speaking = {path for pattern in SPEAKING for path in PACKAGE.glob(pattern)}
    found = [
        text for path in sorted(PACKAGE.rglob("*.py")) for text in _in_code(path, path in speaking)
    ]
    found += [*_in_templates(), *_in_packs(), *WORDS.split(), "a property", "the element's name"]
    found += ["its assembly", "lightweight concrete", *SUBSTANCES]
    bare = (re.sub(r"\{:[^}]*\}", "{}", text) for text in found)
    has_words = re.compile(r"(?<![a-zA-Z])(?!mm\b|kN)[A-Za-z][a-z]+|^a \{")
    return [text for text in dict.fromkeys(bare) if has_words.search(text)]


if __name__ == "__main__":
    for phrase in phrases():
        print(json.dumps(phrase, ensure_ascii=False))
