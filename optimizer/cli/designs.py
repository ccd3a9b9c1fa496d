"""Commands on designs: analyze, sweep, report, export and verify."""

from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from .options import BAD_INPUT, FAILED, Csv, Db, Json, Output, Subject, Trial
from .output import file_name, print_design, print_json, print_table, say, write

if TYPE_CHECKING:
    from ..analysis import Analysis
    from ..exporting.verification import Verification

_TABLE_SUFFIXES = (".csv", ".tsv")
Mesh = Annotated[
    int | None,
    typer.Option(min=2, max=64, help="Shell elements across the widest wall. Default: 12, or 6 with --nonlinear."),
]
Nonlinear = Annotated[
    bool, typer.Option("--nonlinear", help="The crooked member, loaded until it fails; this runs CalculiX.")
]


class ExportFormat(StrEnum):
    study = "study"
    plies = "plies"
    calculix = "calculix"
    abaqus = "abaqus"


class PlotFormat(StrEnum):
    png = "png"
    svg = "svg"


def analyze(
    files: Annotated[
        list[str], typer.Argument(metavar="FILE...", help="Study files; or one, and a CSV of changes to it.")
    ],
    base: Annotated[str | None, typer.Option(metavar="FILE", help="The study that a CSV's rows change.")] = None,
    csv: Csv = None,
    as_json: Json = False,
) -> None:
    """Evaluate fixed designs."""
    from ..analysis import result_row
    from ..batches import analyzed, attempt
    from ..exporting.tables import csv_text
    from ..models.errors import InputError
    from ..studyfile.parsing.text import read_text
    from ..studyfile.study import read_document
    from ..studyfile.tables.design_table import DesignTable

    csv_files = [file for file in files if base or Path(file).suffix.lower() in _TABLE_SUFFIXES]
    designs, sources = None, files
    if csv_files:
        bases = [base] if base else [file for file in files if file not in csv_files]
        if len(csv_files) != 1 or len(bases) != 1:
            raise InputError("", "a CSV of designs goes with one study file: critload analyze girder.toml designs.csv")
        designs = DesignTable.read(read_text(Path(csv_files[0])), read_document(bases[0]))
        for note in designs.notes:
            say(note)
        sources = [f"{csv_files[0]}, line {n}" for n in designs.cells.rows]
    as_table = bool(csv or (designs and not as_json))
    found = []
    for where, result in zip(sources, analyzed(designs) if designs else map(attempt, files), strict=True):
        _print_result(where, result, as_json, not as_table, len(sources) > 1)
        found.append(result)
    if as_table:
        titles, cells = (
            ([c.title for c in designs.cells.columns], designs.cells.rows.values())
            if designs
            else (["file"], [[f] for f in files])
        )
        shown = [name for name in result_row(found[0]) if name not in titles]
        rows = [[*given, *map(result_row(result).get, shown)] for given, result in zip(cells, found, strict=True)]
        dialect = (designs.cells.delimiter, designs.cells.decimal or ".") if designs else ()
        write(csv, [csv_text([titles + shown, *rows], *dialect)])
    if errors := [result for result in found if isinstance(result, Exception)]:
        raise typer.Exit(BAD_INPUT if any(isinstance(error, InputError) for error in errors) else FAILED)


def _print_result(
    where: str, found: "Analysis | Exception", as_json: bool, as_text: bool, is_one_of_many: bool
) -> None:
    """A bad design is reported, and costs the others nothing."""
    if isinstance(found, Exception):
        say(f"critload: {where}: {found}")
        if as_json and is_one_of_many:
            print_json({"source": where, "error": str(found)})
    elif as_json:
        print_json(found.to_dict())
    elif as_text:
        print_design(found)


def sweep(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A study file with ranges or choices, or a ready study.")],
    points: Annotated[int | None, typer.Option(min=2, help="Values for each continuous range. Default: 11.")] = None,
    csv: Csv = None,
    plot: Annotated[Path | None, typer.Option(metavar="FILE", help="A .png or .svg. Default: NAME.png.")] = None,
    as_json: Json = False,
) -> None:
    """Evaluate a grid over all that a file leaves free: a table and a plot."""
    from .. import grid
    from ..exporting.tables import frames_csv
    from ..frames import json_rows
    from ..models.errors import InputError
    from ..reports import static, words
    from ..reports.study_charts import sweep_chart
    from ..studyfile.study import load

    study = load(file)
    plot = plot or file_name(study.name, ".png")
    if plot.suffix.lower() not in (".png", ".svg", ".pdf"):
        raise InputError("--plot", "must end in .png, .svg or .pdf")
    table = grid.sweep(study, points=points)
    static.figure(sweep_chart(study, table)).savefig(plot)
    say(f"Wrote {plot}")
    if csv:
        write(csv, frames_csv([table]))
    if as_json:
        print_json({"name": study.name, "theory": study.theory, "rows": json_rows(table)})
    elif not csv:
        print_table(words.sweep_lines(study, json_rows(table)), indent="")
    for text, count in (table["warnings"].fillna("") + table["error"]).value_counts().items():
        if text:
            say(f"Warning, for {count} of {len(table)} designs: {text}")


def report(
    subject: Subject,
    output: Output = None,
    trial: Annotated[int | None, typer.Option(min=0, help="Report this trial alone.")] = None,
    points: Annotated[int, typer.Option(min=2, max=1000, help="Designs of a front to draw in full.")] = 20,
    plots: Annotated[Path | None, typer.Option(metavar="FOLDER", help="Also save each plot here.")] = None,
    plot_format: PlotFormat = PlotFormat.png,
    db: Db = None,
) -> None:
    """Write an HTML report that works offline."""
    from ..exporting.api import design_of, fixed_design
    from ..reports import api
    from ..sensitivity import with_sensitivities
    from ..stored import opened

    found = fixed_design(subject) or (subject if trial is None else with_sensitivities(design_of(subject, trial, db)))
    name = found if isinstance(found, str) else found.name
    output = output or file_name(name.removesuffix(".toml"), ".html")
    api.report(found, output, db, points=points)
    if isinstance(found, str):
        with opened(found, db) as stored:
            for note in stored.notices:
                say(f"Warning: {note}")
    say(f"Wrote {output}")
    if plots:
        plots.mkdir(parents=True, exist_ok=True)
        for name, figure in api.plots(found, db).items():
            figure.savefig(plots / f"{name}.{plot_format}")
        say(f"Wrote the plots to {plots}")


def export(
    subject: Subject,
    form: Annotated[
        ExportFormat | None, typer.Option("--format", help="Default: by the file's ending, else study.")
    ] = None,
    output: Output = None,
    trial: Trial = None,
    mesh: Mesh = None,
    db: Db = None,
    nonlinear: Nonlinear = False,
) -> None:
    """Write a design as a study file, a ply table or a shell deck."""
    from ..exporting.api import design_of
    from ..exporting.formats import SUFFIXES, exported, shortfalls

    by_ending = [name for name, suffix in SUFFIXES.items() if output and output.suffix.lower() == suffix]
    chosen: Any = form.value if form else next(iter(by_ending), "calculix" if nonlinear else "study")
    design = design_of(subject, trial, db)
    write(output, [exported(design, chosen, mesh, nonlinear)])
    for note in design.warnings + shortfalls(design):
        say(f"Warning: {note}")


def verify(
    subject: Subject,
    trial: Trial = None,
    mesh: Mesh = None,
    db: Db = None,
    as_json: Json = False,
    nonlinear: Nonlinear = False,
) -> None:
    """Check a design's buckling load and frequency, or its strength too, with a CalculiX shell model."""
    from ..exporting.api import design_of
    from ..exporting.verification import HOLDS, verified

    design = design_of(subject, trial, db)
    found = verified(design, mesh, nonlinear)
    for note in found.warnings:
        say(f"Warning: {note}")
    if as_json:
        print_json(found.to_dict())
        return
    print_table(_side_by_side(design, found), indent="")
    if not found.holds:
        short = "carries under {} of the load" if found.shell_frequency is None else "reaches under {} of a figure"
        print(f"Warning: the shell model {short.format(f'{100 * HOLDS:.0f} %')}; rely on its figure.")


def _side_by_side(design: "Analysis", found: "Verification") -> list[tuple[str, str]]:
    from ..analysis import origin
    from ..reports.words import amount

    def shown(value: float | None, kind: str = "critical_load", ratio: float | None = None) -> str:
        return amount(origin(design)[0], kind, value) + (f", {100 * ratio:.1f} % of that" if ratio else "")

    ours = f"critload ({design.theory})"
    rows = [(ours, shown(found.critical_load)), ("CalculiX", shown(found.shell_load, ratio=found.ratio))]
    more = []
    if found.shell_frequency is not None:
        more += [
            (f"Frequency, {ours}", shown(found.frequency, "frequency")),
            ("Frequency, CalculiX", shown(found.shell_frequency, "frequency", found.frequency_ratio)),
        ]
    if found.shell_strength is not None:
        more += [
            (f"Strength, {ours}", shown(found.strength)),
            ("Strength, CalculiX", shown(found.shell_strength, ratio=found.strength_ratio)),
            ("Ended by", str(found.shell_strength_detail)),
            ("Imperfections", f"bow {shown(found.bow, 'thickness')}, local {shown(found.local, 'thickness')}"),
        ]
    return [(f"Critical load, {program}", text) for program, text in rows] + more if more else rows
