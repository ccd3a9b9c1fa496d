"""Text as people save and type it: encodings, line ends, and what word processors do to it."""

import codecs
import difflib
import json
import logging
import re
import tomllib
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from ..models.errors import InputError

Document = dict[str, Any]

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# "mbcs" is the machine's own page, on Windows.
_CODE_PAGES = ("mbcs", "cp1252", "cp932", "gbk", "cp949", "cp950")
_SYMBOLS = "±∓°º²³µμ·×−–—“”‘’½¼¾\u00a0"
_SPELLINGS = {"fibre": "fiber", "ise": "ize", "centre": "center", "gage": "gauge"}
_STRING_OR_COMMENT = r""""(?:[^"\\\n]|\\.)*"|'[^'\n]*'|#[^\n]*"""
_PLAIN = str.maketrans({"−": "-", "–": "-", "\u200b": "", "\ufeff": "", "\x1a": ""})


def read_text(path: Path) -> str:
    try:
        return decode(path.read_bytes())
    except OSError as error:
        raise InputError("", f"cannot read {path}: {error.strerror}") from None


def decode(data: bytes) -> str:
    """By the byte-order mark, else UTF-16 where every other byte is zero, else UTF-8, else a Windows code page."""
    encodings = [name for mark, name in _MARKS if data.startswith(mark)][:1]
    if not encodings and data[:200].count(0) > len(data[:200]) / 4:
        encodings = ["utf-16-be" if data[:200:2].count(0) > data[1:200:2].count(0) else "utf-16-le"]
    text = _decoded(data, encodings[0]) if encodings else _decoded(data, "utf-8") or _from_code_page(data)
    if text is None:
        raise InputError("", "the file is not text in a known encoding; save it as UTF-8")
    text = unicodedata.normalize("NFC", re.sub(r"\r+\n?", "\n", text.lstrip("\ufeff")))
    # The fence round an example that was copied from a page.
    return re.sub(r"^```\w*$", "", text, flags=re.MULTILINE)


def _decoded(data: bytes, encoding: str) -> str | None:
    try:
        return data.decode(encoding)
    except (UnicodeDecodeError, LookupError):
        return None


def _from_code_page(data: bytes) -> str | None:
    """The page in which all that is not ASCII is an engineer's symbol. Letters tell no page, so they get a warning."""
    readings = {page: text for page in _CODE_PAGES if (text := _decoded(data, page)) is not None}
    for text in readings.values():
        if all(sign.isascii() or sign in _SYMBOLS for sign in text):
            return text
    page = next((page for page in ("mbcs", "cp1252") if page in readings), None)
    if page:
        logging.getLogger("critload").warning(
            "The file is not UTF-8. If letters in it come out wrong, save it as that."
        )
    return readings.get(page or "")


def parse_document(text: str) -> Document:
    """TOML, or JSON of the same shape."""
    try:
        if text.lstrip().startswith("{"):
            return dict(json.loads(text, object_pairs_hook=_without_repeats))
        try:
            return tomllib.loads(text)
        except tomllib.TOMLDecodeError:
            return tomllib.loads(_mended(text))
    except InputError:
        raise
    except RecursionError:
        raise InputError("", "the file is nested too deeply") from None
    except ValueError as error:
        raise _syntax_error(text, error) from None


def plain_key(key: str) -> str:
    """One spelling for a key or a keyword: "Fibre" and "fiber", "Depth ratio" and "depth_ratio"."""
    key = re.sub(r"[\s_\-–−]+", "_", unicodedata.normalize("NFKC", key).strip().lower())
    for british, american in _SPELLINGS.items():
        key = key.replace(british, american)
    return key


def suggestion(word: str, known: Iterable[str]) -> str:
    options = list(known)
    close = difflib.get_close_matches(word.lower()[:60], [option.lower() for option in options], n=1)
    if close:
        return f"did you mean '{next(option for option in options if option.lower() == close[0])}'?"
    return "use one of: " + ", ".join(options)


def _mended(text: str) -> str:
    """Straightens curly quotes; outside strings, mends odd spaces, dashes, True, and numbers like 0,33."""

    def mend(match: re.Match[str]) -> str:
        if match["kept"]:
            return match[0]
        if match["number"]:
            return f'= "{match["number"]}"'
        return match[0].lower() if match["flag"] else " " if match[0].isspace() else match[0].translate(_PLAIN)

    text = re.sub(r"[“”„]", '"', re.sub(r"[‘’]", "'", text))
    number = r"=[^\S\n]*(?P<number>[-−]?(?:\d+,\d+|\.\d+))(?=[^\S\n]*(?:[,}#\n]|$))"
    flag = r"(?P<flag>\b(?:True|TRUE|False|FALSE)\b)"
    return re.sub(rf"(?P<kept>{_STRING_OR_COMMENT})|{number}|{flag}|[^\t\n -~]", mend, text)


def _without_repeats(pairs: list[tuple[str, Any]]) -> Document:
    table: Document = {}
    for key, value in pairs:
        if key in table:
            raise InputError(key, "is given twice; remove one")
        table[key] = value
    return table


def _syntax_error(text: str, error: ValueError) -> InputError:
    place = re.search(r"line (\d+)", str(error))
    lines = text.split("\n")
    line = lines[min(int(place[1]), len(lines)) - 1].strip()[:120] if place else ""
    key, _, value = (part.strip() for part in line.partition("="))
    if re.fullmatch(r"""[^"'\[{]+""", value) and "overwrite" not in str(error):
        return InputError(key, f'text and values with units go in quotes: {key} = "{value.split("#")[0].strip()}"')
    kind = "JSON" if isinstance(error, json.JSONDecodeError) else "TOML"
    return InputError(key if value else "", f"not valid {kind}: {error}" + (f": {line}" if line else ""))
