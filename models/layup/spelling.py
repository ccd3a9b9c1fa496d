"""One spelling for a lay-up that was typed by hand, or copied from a paper, a web page or LaTeX."""

import html
import re
import unicodedata

_SUBSCRIPTS = str.maketrans("₀₁₂₃₄₅₆₇₈₉", "0123456789")
_BAR = "\u0304"
_MARKUP = (
    (r"\\(?:left|right|rm|it|bf)(?![a-z])|^\\\(|\\\)$|\\[,;:!]|\$", ""),
    (r"~", " "),
    (r"\\textsubscript ?\{([^{}]*)\}|<sub>([^<>]*)</sub>", r"_{\1\2}"),
    (r"\\(?:mathrm|mathit|mathsf|textrm|textit|text) ?\{([^{}]*)\}", r"\1"),
    (r"\{\\(pm|mp)\}", r"\\\1"),
    (r"\\(?:text)?degree(?:\{\})?|\^ ?\{ ?(?:\\circ|o|°) ?\}|\^ ?(?:\\circ|o\b)", "°"),
)
_SPELLINGS = (
    (r"[−–—‐‑]", "-"),
    (r"\+ ?/? ?-|\\(?:text)?pm", "±"),
    (r"- ?/? ?\+|\\mp", "∓"),
    (r"(?<=\d) ?(?:°|deg(?:rees?)?\b)", ""),
    (r"\\(?:bar|overline)\{([^{}]*)\}", r"\\\1"),
    (r"\{ ", "{"),
)
# The last ply before the mirror, with a count that ends in a half: 90_{5/2}, 90_2.5 or 90_2½.
_HALF_COUNT = re.compile(
    r"(?<=[\[/,;]) ?(?P<ply>[^\[\]/,;()±∓_]+?)_(?P<brace>\{)?"
    r"(?:(?P<halves>\d{0,3}[13579])(?:⁄|/_|(?(brace)/|⁄))2|(?P<whole>\d{0,3})(?:\.5|[_ ]1⁄2))(?(brace) ?\}) ?(?=\])"
)


def tidy(text: str) -> str:
    """In lower case, with `_` before each repeat and a backslash at the middle ply."""
    text = re.sub("(?<![_{])½", "_½", re.sub("[º˚]", "°", html.unescape(text)))
    text = re.sub("[₀-₉]+", lambda digits: "_" + digits[0].translate(_SUBSCRIPTS), text)
    text = " ".join(unicodedata.normalize("NFKC", text).lower().split()).replace("\u0305", _BAR)
    for spelling, meaning in (*_MARKUP, *_SPELLINGS):
        text = re.sub(spelling, meaning, text)
    text = _HALF_COUNT.sub(_with_middle_ply, text)
    # Angles with only spaces between them, as MATLAB and NumPy print them.
    if re.fullmatch(r"\[ ?[±∓+-]?[\d.]+(?: [±∓+-]?[\d.]+)+ ?\][^\[\]]*", text):
        text = re.sub(r"(?<=\d) (?=[±∓+\d-])", "/", re.sub(r"\.(?!\d)", "", text))
    # A bar over any of a ply's characters marks the middle ply.
    return re.sub(r"[^/,;\[\]( ]+", lambda ply: ply[0].replace(_BAR, "") + "\\" * (_BAR in ply[0]), text).strip()


def _with_middle_ply(match: re.Match[str]) -> str:
    ply, whole = match["ply"], int(match["halves"]) // 2 if match["halves"] else int(match["whole"] or 0)
    return f"{ply}_{whole}/{ply}\\" if whole else f"{ply}\\"
