"""Prints results. A user's text is never read as markup."""

import json
import re
import sys
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from ..analysis import Analysis
    from ..stored import Outcome

_FRONT_ROWS = 15


def say(text: str) -> None:
    print(text, file=sys.stderr)


def print_json(found: dict[str, Any]) -> None:
    print(json.dumps(found, allow_nan=False), flush=True)


def print_table(rows: Iterable[Sequence[str]], indent: str = "  ") -> None:
    rows = list(rows)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    for row in rows:
        print((indent + "  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True))).rstrip())


def write(path: Path | None, parts: Iterable[str]) -> None:
    """To standard output if there is no path, or it is "-"."""
    if path is None or str(path) == "-":
        sys.stdout.writelines(parts)
        return
    with path.open("w", encoding="utf-8", newline="") as file:
        file.writelines(parts)
    say(f"Wrote {path}")


def file_name(name: str, suffix: str) -> Path:
    return Path((re.sub(r"[^\w.-]+", "-", name).strip(".-")[:60] or "study") + suffix)


def print_design(analysis: "Analysis") -> None:
    from ..reports import words

    print_table(words.performance(analysis) + words.make_up(analysis))
    slopes = analysis.sensitivities or {}
    values = [
        (
            name,
            value,
            ", ".join(f"{words.label(key).lower()} {slope:+.2f} %" for key, slope in slopes.get(name, {}).items()),
        )
        for name, value in words.free_values(analysis)
    ]
    heading = "Free values" + (", and what 1 % more of each would change" if slopes else "")
    for title, lines in (("Limits", words.margins(analysis)), (heading, values)):
        if lines:
            print(title)
            print_table(lines)
    for warning in analysis.warnings:
        print(f"Warning: {warning}")


def print_outcome(outcome: "Outcome") -> None:
    from ..reports import words

    reason = words.STOPS.get(outcome.stopped or "", outcome.stopped)
    print(f"{outcome.name}: {outcome.trials:,} trials, {outcome.state}" + (f": {reason}" if reason else ""))
    if design := outcome.best or outcome.nearest:
        print(f"{'Best design' if outcome.best else 'No design meets the limits. The nearest'} is trial {design.trial}")
        print_design(design)
    elif outcome.front:
        _print_front(outcome)


def _print_front(outcome: "Outcome") -> None:
    from ..analysis import origin
    from ..reports import words

    study, count = origin(outcome.front[0])[0], len(outcome.front)
    shown = [outcome.front[i] for i in sorted({round(k * (count - 1) / (_FRONT_ROWS - 1)) for k in range(_FRONT_ROWS)})]
    others = [
        name for name, _ in words.free_values(shown[0]) if name.partition(".")[0] not in ("flange", "web", "walls")
    ]
    print(f"Front: {len(shown)} of {outcome.front_size:,} designs")
    header = ["Trial", *map(words.label, study.responses), "Mode", *others, *map(words.label, shown[0].walls)]
    rows = [
        [
            str(design.trial),
            *(words.amount(study, name, getattr(design, name)) for name in study.responses),
            design.mode,
        ]
        + [value.partition(" (at its")[0] for name, value in words.free_values(design) if name in others]
        + [words.wall_words(study, wall) for wall in design.walls.values()]
        for design in shown
    ]
    print_table([header, *rows])
    for warning in dict.fromkeys(text for design in outcome.front for text in design.warnings):
        print(
            f"Warning, for {sum(warning in design.warnings for design in outcome.front)} of {count} designs: {warning}"
        )
