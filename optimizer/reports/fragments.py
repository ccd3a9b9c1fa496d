"""Short pieces of HTML that need no script and no further solve, for a notebook or the web page."""

from ..analysis import Analysis
from ..stored import Outcome
from ..studyfile.study import Study
from . import words
from .blocks import Block, Chapter, Facts, Table, Text, figures, html_of
from .calculation import checks_table
from .design_charts import member_charts, section_charts
from .make_up import front_rows, walls
from .verdict import verdict


def summary_html(analysis: Analysis) -> str:
    return html_of([Chapter("", _summary(analysis))])


def outcome_html(outcome: Outcome) -> str:
    facts = [("Study", outcome.name), ("Search", words.search_words(outcome))]
    blocks: list[Block] = [Facts(facts)]
    if design := outcome.best or outcome.nearest:
        facts.append(("Best" if outcome.best else "Nearest", f"trial {design.trial}"))
        blocks += [Text("No design meets the limits.", "warning")] * (not outcome.best) + _summary(design)
    elif outcome.highlights:
        header, *rows = front_rows(outcome.highlights)
        blocks.append(Table(header, rows, f"{len(rows)} of the {outcome.front_size:,} designs on the front"))
        blocks += [Text(f"Warning, {text}", "warning") for text in words.shared_warnings(outcome.front)]
    return html_of([Chapter("", blocks)])


def study_html(study: Study) -> str:
    facts = [("Study", study.name), ("Section", study.table.member.section), ("Theory", study.theory)]
    free = words.ranges(study)
    blocks: list[Block] = [Facts(facts + [("Goal", words.aim(study))] * bool(free))]
    blocks.append(
        Table(("Key", "May be"), free, "Free values") if free else Text("Nothing is free: `analyze` takes it.")
    )
    return html_of([Chapter("", [*blocks, *(Text(text, "warning") for text in study.warnings)])])


def _summary(analysis: Analysis) -> list[Block]:
    results = words.totals(analysis) + words.vibration(analysis) + words.margins(analysis)
    return [
        verdict(analysis),
        *figures(member_charts(analysis) | section_charts(analysis)),
        *(Text(text, "warning") for text in analysis.warnings),
        checks_table(analysis),
        Facts(results + words.free_values(analysis) + walls(analysis)),
    ]
