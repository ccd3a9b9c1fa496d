"""One design as a calculation that a second engineer can check: its chapters, in their order."""

from collections.abc import Iterator, Sequence

import tomli_w

from ..analysis import Analysis, origin
from ..studyfile.serialization.writer import document_of, fixed_document
from ..version import __version__
from . import input_tables, words
from .assumptions import assumptions, imperfections
from .blocks import Block, Chapter, Facts, Table, Text, figures
from .case_words import left_out, shown_cases
from .checks import check_rows, checks, governing
from .collapse_charts import collapse_charts
from .design_charts import choice_charts, member_charts, section_charts, wall_charts
from .diagrams import BeamDiagrams
from .make_up import as_given, reference_of, sizes, walls
from .mode_charts import buckling_charts, path_charts
from .verdict import verdict
from .vibration_charts import vibration_charts


def calculation(analysis: Analysis) -> list[Chapter]:
    diagrams = BeamDiagrams(analysis)
    chapters: dict[str, Sequence[Block]] = {
        "Verdict": _verdict(analysis),
        "The member and its loads": [
            *figures(member_charts(analysis)),
            Facts(sizes(analysis)),
            *input_tables.held_and_loaded(analysis),
        ],
        "The section": [*figures(section_charts(analysis)), *input_tables.section_constants(analysis)],
        "Materials": input_tables.materials(analysis),
        "Walls and plies": _walls(analysis),
        "Forces and deflections": [*diagrams.force_blocks(), *input_tables.wall_stresses(analysis)],
        "Utilization": [*diagrams.utilization_blocks(), *figures(path_charts(analysis))],
        "Collapse": figures(collapse_charts(analysis)),
        "Buckling modes": _buckling(analysis),
        "Vibration": _vibration(analysis),
        "Assumptions, imperfections and warnings": [
            Facts(assumptions(analysis) + imperfections(analysis)),
            *([Text(text, "warning") for text in analysis.warnings] or [Text("There are no warnings.")]),
        ],
        "Version and input": _input(analysis),
        "What the search chose": _choices(analysis),
    }
    return [Chapter(title, blocks) for title, blocks in chapters.items() if blocks]


def checks_table(analysis: Analysis) -> Table:
    found = checks(analysis, shown_cases(analysis))
    worst = governing(found)
    header, *rows = check_rows(found)
    return Table(header, rows, left_out(analysis), stressed=[row for row, check in enumerate(found) if check is worst])


def _verdict(analysis: Analysis) -> list[Block]:
    blocks: list[Block] = [verdict(analysis)]
    if count := len(analysis.warnings):
        bears = "One warning bears" if count == 1 else f"{count} warnings bear"
        blocks.append(Text(f"{bears} on this; see the assumptions.", "warning"))
    totals = Facts(words.totals(analysis) + words.margins(analysis))
    return [*blocks, checks_table(analysis), Text(" ".join(_meaning_of_checks(analysis)), "aside"), totals]


def _meaning_of_checks(analysis: Analysis) -> Iterator[str]:
    yield "A reserve factor is what the loads as given may be multiplied by; for a figure such as a deflection, it is"
    yield "the ratio to its limit."
    if analysis.collapse_factor is not None:
        yield "Collapse is the greatest load of the imperfect member, and decides. Strength is its load at first"
        yield "failure, and decides too where it has a limit. The next two are the perfect member's."
    elif analysis.reserve_factor is not None:
        yield "Strength is that of the imperfect member, and decides; the next two are the perfect one's."
    if not analysis.bays:
        numbers = {case: reference_of(analysis, case).number for case in shown_cases(analysis)}
        loads = ", and ".join(f"load {number}{case and f' in case {case}'}" for case, number in numbers.items())
        if len(numbers) > 1 and len(set(numbers.values())) == 1:
            loads = f"load {min(numbers.values())} in its case"
        yield f"A result is the size of {loads}."
    if (safety := as_given(analysis).settings.safety_factor) != 1:
        yield f"The safety factor of {safety:g} is in every reserve factor of a load but that of buckling."
        yield "It is on the held loads too."


def _walls(analysis: Analysis) -> list[Block]:
    drawn = wall_charts(analysis, plain_too=False)
    return [
        Facts(walls(analysis)),
        input_tables.wall_stiffnesses(analysis),
        *figures(drawn),
        *input_tables.ply_book(analysis),
    ]


def _buckling(analysis: Analysis) -> list[Block]:
    charts, notes = buckling_charts(analysis), []
    if analysis.cases:
        notes.append(f"These are the modes of case {analysis.case}, as sizes of its first load that scales.")
    if "signature" in charts:
        notes.append("The signature curve is that of an endless prism under the stresses of one section.")
    return [Facts(words.buckling(analysis)), *figures(charts), *(Text(note, "aside") for note in notes)]


def _vibration(analysis: Analysis) -> list[Block]:
    if analysis.frequency is None:
        return []
    note = (
        "The perfect, undamped member vibrates under its held loads, with the mass of its walls and of the loads "
        "that have mass = true. Loads that scale are left out."
    )
    return [Facts(words.vibration(analysis)), *figures(vibration_charts(analysis)), Text(note, "aside")]


def _input(analysis: Analysis) -> list[Block]:
    study, x = origin(analysis)
    document = fixed_document(study, x, study.name) if len(study.space) else document_of(study)
    text = tomli_w.dumps({key: value for key, value in document.items() if value})
    version = f"Worked out by critload {__version__}. This study file gives the same figures by `critload analyze`."
    return [Text(version), Text(text, "code")]


def _choices(analysis: Analysis) -> list[Block]:
    if analysis.trial is None:
        return []
    slopes = analysis.sensitivities or {}
    table_of_responses = origin(analysis)[0].response_table
    responses = [name for name in table_of_responses if any(name in own for own in slopes.values())]
    rows = [
        (key, value, *(f"{slopes[key][name]:+.2f} %" if name in slopes.get(key, {}) else "" for name in responses))
        for key, value in words.free_values(analysis)
    ]
    caption = "Free values" + (", and what 1 % more of each would change" if responses else "")
    table = Table(("Key", "Value", *(table_of_responses[name].label for name in responses)), rows, caption)
    return [*([table] if rows else []), *figures(choice_charts(analysis))]
