"""Decodes text as people save and type it: encodings, line ends, and what word processors do to it."""

import codecs
import json
import logging
import re
import tomllib
import unicodedata
from pathlib import Path
from typing import Any

from ...models.errors import InputError
from .file_limits import MAX_CSV_BYTES, STRING_OR_COMMENT, check_bulk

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
_STRAY_BYTE = "[\udc80-\udcff]"
_LAST_LATIN = 0x250
_PLAIN = str.maketrans({"−": "-", "–": "-", "\u200b": "", "\ufeff": "", "\x1a": ""})


def read_text(path: Path, most_bytes: int = MAX_CSV_BYTES) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as error:
        raise InputError("", f"cannot read {path}: {error.strerror}") from None
    if len(data) > most_bytes:
        raise InputError("", f"{path} is over {most_bytes // 2**20} MB; make it smaller")
    return decode(data)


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
    found = _partly_utf_8(data) or readings.get("mbcs") or readings.get("cp1252")
    if found:
        logging.getLogger("critload").warning(
            "The file is not UTF-8. If letters in it come out wrong, save it as that."
        )
    return found


def _partly_utf_8(data: bytes) -> str | None:
    """UTF-8 with an engineer's symbols, into which an editor has put letters of a Western page."""
    text = data.decode("utf-8", "surrogateescape")
    signs = set(re.sub(_STRAY_BYTE, "", text))
    if signs.isdisjoint(_SYMBOLS) or not all(sign in _SYMBOLS or ord(sign) < _LAST_LATIN for sign in signs):
        return None
    return re.sub(_STRAY_BYTE, lambda byte: chr(ord(byte[0]) & 0xFF), text)


def parse_document(text: str) -> Document:
    """TOML, or JSON of the same shape."""
    is_json = text.lstrip().startswith("{")

    def parse(text: str) -> Document:
        check_bulk(text)
        return json.loads(text, object_pairs_hook=_without_repeats) if is_json else tomllib.loads(text)

    try:
        try:
            return parse(text)
        except (tomllib.TOMLDecodeError, json.JSONDecodeError):
            return parse(re.sub(STRING_OR_COMMENT, _with_literal_backslashes, text) if is_json else _mended(text))
    except InputError:
        raise
    except RecursionError:
        raise InputError("", "the file is nested too deeply") from None
    except ValueError as error:
        raise _syntax_error(text, error) from None


def _mended(text: str) -> str:
    """Straightens curly quotes; mends LaTeX and inch marks in strings, and odd spaces, dashes, True and 0,33."""

    def mend(match: re.Match[str]) -> str:
        if match["kept"]:
            return _with_literal_backslashes(match)
        if match["number"]:
            return f'= "{match["number"]}"'
        return match[0].lower() if match["flag"] else " " if match[0].isspace() else match[0].translate(_PLAIN)

    text = re.sub(r"[“”„]", '"', re.sub(r"[‘’]", "'", text))
    text = re.sub(r"""(= *"[\d '/.,-]{1,30})"(?="[^\S\n]*(?:[,}#\n]|$))""", r'\1\\"', text)
    number = r"=[^\S\n]*(?P<number>[-−]?(?:\d+,\d+|\.\d+))(?=[^\S\n]*(?:[,}#\n]|$))"
    flag = r"(?P<flag>\b(?:True|TRUE|False|FALSE)\b)"
    return re.sub(rf"(?P<kept>{STRING_OR_COMMENT})|{number}|{flag}|[^\t\n -~]", mend, text)


def _with_literal_backslashes(string: re.Match[str]) -> str:
    """Doubles each backslash that starts no escape, as those of LaTeX and of a middle ply."""
    if not string[0].startswith('"') or string[0].startswith('"""'):
        return string[0]
    return re.sub(r'(\\(?:["\\/bfnrt]|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}))|\\', lambda m: m[1] or "\\\\", string[0])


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
