"""Recognizes keys and keywords in other spellings, and suggests the nearest for one that is not known."""

import re
import unicodedata
from collections.abc import Iterable, Mapping

_SPELLINGS = {"fibre": "fiber", "ise": "ize", "centre": "center", "gage": "gauge"}
_GREEK = str.maketrans({"ν": "nu", "ρ": "rho", "α": "alpha", "σ": "sigma", "'": "", "’": ""})
# In a shorter word, one letter makes another term: Xt and Xc, top and tip.
_SHORTEST_MISSPELT = 4
_MOST_LISTED = 40


def plain_key(key: str) -> str:
    """One spelling for a key or a keyword: "Fibre" and "fiber", "Depth ratio" and "depth_ratio"."""
    key = re.sub(r"[\s_\-–−]+", "_", unicodedata.normalize("NFKC", key).strip().lower())
    for british, american in _SPELLINGS.items():
        key = key.replace(british, american)
    return key


def squeezed(key: str) -> str:
    """As `plain_key`, with no marks between the words, and Greek letters by name."""
    return plain_key(key).translate(_GREEK).replace("_", "")


def suggestion(word: str, known: Iterable[str], synonyms: Mapping[str, str] | None = None) -> str:
    """The name that `word` misspells, or else all of them. A name that is merely similar may mean something else."""
    options = list(known)
    meanings = {option: option for option in options} | dict(synonyms or {})
    meant = {meaning for name, meaning in meanings.items() if is_misspelling(word, name)}
    if len(meant) == 1:
        return f"did you mean '{meant.pop()}'?"
    return "use one of: " + ", ".join(options[:_MOST_LISTED])


def is_misspelling(word: str, name: str) -> bool:
    """Whether one slip of the finger makes the one of the other. The first letter and the digits must agree."""
    typed, right = squeezed(word[:100]), squeezed(name)
    if typed[:1] != right[:1] or re.findall(r"\d", typed) != re.findall(r"\d", right):
        return False
    if min(len(typed), len(right)) < _SHORTEST_MISSPELT:
        return typed in (right, right + "s")
    start = next((i for i, (a, b) in enumerate(zip(typed, right, strict=False)) if a != b), min(len(typed), len(right)))
    a, b = typed[start:], right[start:]
    return a[1:] == b[1:] or a[1:] == b or a == b[1:] or a[:2][::-1] + a[2:] == b
