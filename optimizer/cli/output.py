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


def print_design(analysis: "Analysis", origin: str = "") -> None:
    """`origin` is a line on where it comes from."""
    from ..analysis import origin as origin_of
    from ..reports import words
    from ..reports.case_words import left_out, shown_cases
    from ..reports.checks import check_rows, checks
    from ..reports.make_up import make_up
    from ..reports.verdict import verdict

    found = verdict(analysis)
    print(f"{analysis.name} - {found.headline}", *found.remarks, *filter(None, [origin]), sep="\n")
    print_table(words.performance(analysis) + make_up(analysis))
    if analysis.cases:
        print("Load cases, each by the size of its own first load that scales")
        print_table(check_rows(checks(analysis, shown_cases(analysis))))
        print_table([(f"{note}.",)] if (note := left_out(analysis)) else [])
    study, slopes = origin_of(analysis)[0], analysis.sensitivities or {}
    labels = {name: response.in_words for name, response in study.response_table.items()}
    values = [
        (name, value, ", ".join(f"{labels[key]} {slope:+.2f} %" for key, slope in slopes.get(name, {}).items()))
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

    search = words.search_words(outcome)
    if design := outcome.best or outcome.nearest:
        which = "Best design" if outcome.best else "No design meets the limits. The nearest"
        print_design(design, f"{which} is trial {design.trial}, of {search}")
        return
    print(f"{outcome.name}: {search}")
    if outcome.front:
        _print_front(outcome)
    for warning in () if outcome.front else outcome.warnings:
        print(f"Warning: {warning}")


def _print_front(outcome: "Outcome") -> None:
    from ..reports import words
    from ..reports.make_up import front_rows

    print(f"Front: {len(outcome.highlights)} of {outcome.front_size:,} designs")
    print_table(front_rows(outcome.highlights))
    for warning in words.shared_warnings(outcome.front):
        print(f"Warning, {warning}")
