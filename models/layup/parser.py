"""Reads lay-up notation: [Al/(±45)2]s, [Al, 0_3/90]s, [0/45/90]os, [0:carbon/90]T, [al/?_{2..8}]s."""

import re
from collections.abc import Iterable
from dataclasses import replace
from typing import NoReturn

from ..errors import InputError
from .spelling import tidy
from .template import FreeCount, Ply, Slot, Template, normal_angle

MAX_PLIES = 1000
_MAX_NESTING = 8
_NUMBER = r"\d{1,4}(?:\.\d{1,20})?"
_NAME = r"[^\W\d_](?:[^\W_]|[.-])*(?:_[^\W\d_](?:[^\W_]|[.-])*)*"
_SUFFIXES = {"symmetric": "s", "symm": "s", "sym": "s", "se": "s", "so": "os", "antisym": "as", "total": "t"}
# By how the text goes on where it can no longer be read.
_MISTAKES = {
    r"_?(f|w|pw|fab|fabric)\b": "marks a fabric ply; name its material instead, as in [0/45:weave]s",
    r"\.5|_?\{? ?\d*(/_?|⁄|\.)[25]\b": (
        "has a count that is not whole. Only the middle ply of a symmetric stack can be halved: "
        "write it last, and end with ]os, as in [0/90_2/90]os"
    ),
    "%": "gives shares of the plies, which do not tell their order; write the plies, as in [0_2/±45/90]s",
    r"_?n": "has a count that is not a number; write one, as in [0/90]2s, or a range, as in [(0/90){1..4}]s",
}
_SUFFIX = "|".join([*_SUFFIXES, "os", "as", "s", "t"])


def parse_layup(text: str, materials: Iterable[str] = ()) -> Template:
    """`materials` are names to match whole, however they are spelled."""
    return _Reader(text, materials).layup()


def parse_group(text: str, materials: Iterable[str] = ()) -> tuple[Ply, ...]:
    """What a free ply may become: 45, "0_2", "±45", "al"."""
    return tuple(parse_layup(text, materials).plies())


class _Reader:
    def __init__(self, text: str, materials: Iterable[str]) -> None:
        if len(text) > 20 * MAX_PLIES:
            raise InputError("layup", f"is too long; a lay-up may have {MAX_PLIES} plies")
        self.original, self.text, self.at = text, tidy(text), 0
        names = (name for name in materials if name[:1].isalnum() and any(map(str.isalpha, name)))
        known = sorted((re.escape(name.lower()) for name in names), key=len, reverse=True)
        self.name = "|".join([*(rf"{name}(?![^\W_]|[.-]|_[^\W\d])" for name in known), _NAME])
        self.counts: list[FreeCount] = []
        self.shared_middle = False

    def layup(self) -> Template:
        bracketed = self.accept(r"\[")
        slots = self.sequence(depth=0)
        if bracketed and not self.accept(r"\]"):
            self.fail("'/' or the closing ']'")
        # The pattern matches nothing at worst, so there is always a match.
        suffix = self.accept(rf"_? ?\{{?(\d{{1,4}})? ?_?({_SUFFIX})?\}}?")
        times, kind = suffix.groups() if suffix else (None, None)
        if self.text[self.at :].strip():
            self.fail("'s' (symmetric), 'os' (odd middle ply), 'as' (antisymmetric), 'T' (total) or the end")
        kind = _SUFFIXES.get(kind or "", kind)
        symmetric = kind in ("s", "os")
        if self.shared_middle and not symmetric:
            self.refuse("marks a middle ply but is not symmetric; end it with ]s")
        slots = self.repeated(slots, int(times or 1))
        if kind == "as":
            slots += self.opposite_half(slots)
        if all(slot.count is not None for slot in slots):
            self.refuse("could have no plies at all; start the count at 1")
        return Template(tuple(slots), symmetric, self.shared_middle or kind == "os", tuple(self.counts))

    def opposite_half(self, slots: list[Slot]) -> list[Slot]:
        """The mirror image, with each angle's sign turned."""
        plies = [slot.ply for slot in slots if slot.ply is not None]
        if self.counts or len(plies) < len(slots):
            self.refuse("is antisymmetric and has free plies or counts; write the whole stack, ending in ]T")
        if all(ply.angle in (0, 90) for ply in plies):
            self.refuse(
                "has two readings: in an antisymmetric cross-ply 0 and 90 may swap past the middle, as in "
                "[0/90/0/90]T, or stay, as in [0/90]s; write the one that you mean"
            )
        self.check_size(2 * len(plies))
        return [Slot(replace(ply, angle=normal_angle(-ply.angle))) for ply in reversed(plies)]

    def sequence(self, depth: int) -> list[Slot]:
        if depth > _MAX_NESTING:
            self.refuse("has too many nested brackets")
        slots: list[Slot] = []
        while True:
            marked = bool(self.accept(r"\\"))
            slots += self.item(depth)
            self.check_size(len(slots))
            if marked or self.accept(r"\\(?= ?\])"):
                if depth or not self.text[self.at :].lstrip().startswith("]"):
                    self.refuse("marks a middle ply that is not the last one written")
                self.shared_middle = True
            if not self.accept(r"[/,;]|(?=\\)"):
                return slots

    def item(self, depth: int) -> list[Slot]:
        closing = r"\)" if self.accept(r"\(") else r"\]" if self.accept(r"\[") else None
        if closing is None:
            slots = self.plies()
        else:
            slots = self.sequence(depth + 1)
            if not self.accept(closing):
                self.fail(f"'/' or the closing '{closing[1]}'")
        if free := self.accept(r"_? ?\{ ?(\d{1,4}) ?\.\.\.? ?(\d{1,4}) ?\}"):
            return self.freely_repeated(slots, int(free[1]), int(free[2]))
        times = self.accept(r"_ ?\{ ?(\d{1,4}) ?\}|_ ?(\d{1,4})" + (r"|(\d{1,4})" if closing else ""))
        return self.repeated(slots, int(next(g for g in times.groups() if g))) if times else slots

    def plies(self) -> list[Slot]:
        leading = self.accept(self.name)
        material = leading[0].strip() if leading else None
        if leading and not self.accept(r"[:@]"):
            return [Slot(Ply(0.0, material, bare=True))]
        angle = self.accept(rf"([±∓+-]?) ?({_NUMBER})|\?")
        if not angle:
            self.fail("an angle, a material's name or '?'")
        if not leading and (trailing := self.accept(rf"[:@^] ?({self.name})|\( ?({self.name}) ?\)")):
            material = trailing[1] or trailing[2]
        if angle[2] is None:
            return [Slot(None, material)]
        if float(angle[2]) > 360:
            self.refuse(f"has the angle {angle[2]}; write a repeat with an underscore, as in 45_2")
        if re.fullmatch(r"0\d+", angle[2]):
            self.refuse(f"has the angle {angle[2]}; write a repeat with an underscore, as in 0_{angle[2][1:]}")
        signs = {"±": (1, -1), "∓": (-1, 1), "-": (-1,)}.get(angle[1], (1,))
        return [Slot(Ply(normal_angle(sign * float(angle[2])), material)) for sign in signs]

    def repeated(self, slots: list[Slot], times: int) -> list[Slot]:
        if times < 1:
            self.refuse("repeats a ply zero times; leave it out")
        self.check_size(len(slots) * times)
        return slots * times

    def freely_repeated(self, slots: list[Slot], least: int, most: int) -> list[Slot]:
        if least >= most:
            self.refuse(f"has the count {{{least}..{most}}}; put the smaller number first")
        if any(slot.count is not None for slot in slots):
            self.refuse("has one free count inside another; free only one of them")
        self.check_size(len(slots) * most)
        self.counts.append(FreeCount(least, most))
        optional = [replace(s, count=len(self.counts) - 1, needs=k) for k in range(least + 1, most + 1) for s in slots]
        return slots * least + optional

    def check_size(self, plies: int) -> None:
        if plies > MAX_PLIES:
            self.refuse(f"has more than {MAX_PLIES} plies")

    def accept(self, pattern: str) -> re.Match[str] | None:
        match = re.compile(rf" ?(?:{pattern})").match(self.text, self.at)
        if match:
            self.at = match.end()
        return match

    def fail(self, expected: str) -> NoReturn:
        rest = self.text[self.at :].strip()
        for start, problem in _MISTAKES.items():
            if re.match(start, rest):
                self.refuse(problem)
        place = f"at '{rest[:12]}'" if rest else "at its end"
        self.refuse(f"cannot be read {place}: expected {expected}. Write it like [al/0_2/±45/90]s")

    def refuse(self, problem: str) -> NoReturn:
        raise InputError("layup", f"'{self.original[:80]}' {problem}")
