"""Commands on studies: example, run, list, results, copy and delete."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from .options import FAILED, INFEASIBLE, Csv, Db, Json, Name, Output, Scheduler, Workers
from .output import print_json, print_outcome, print_table, say, write

if TYPE_CHECKING:
    from ..stored import Outcome


def example(
    name: Annotated[str | None, typer.Argument(metavar="[NAME]")] = None, output: Output = None, as_json: Json = False
) -> None:
    """List the ready studies, or write one out to edit."""
    from ..models.errors import InputError
    from ..studyfile.parsing.spelling import suggestion
    from ..studyfile.study import ready_studies

    ready = ready_studies()
    if name is None:
        about = {key: text.splitlines()[0].removeprefix("# ") for key, text in ready.items()}
        for key, line in about.items() if as_json else ():
            print_json({"name": key, "about": line})
        print_table([] if as_json else about.items(), indent="")
        return
    name = name.lower().removesuffix(".toml")
    if name not in ready:
        raise InputError("", f"'{name}' is not a ready study; {suggestion(name, ready)}")
    path = output or Path(f"{name}.toml")
    if path.is_file() and path.read_bytes() not in (b"", ready[name].encode()):
        raise InputError("", f"{path} exists and differs; move it away, or give another file with -o")
    write(path, [ready[name]])
    # So that `critload example NAME > mine.toml` works too.
    if output is None and not sys.stdout.isatty():
        write(None, [ready[name]])


def run(
    file: Annotated[str, typer.Argument(metavar="FILE", help="A study file, or a ready study's name.")],
    schedule: Annotated[
        Path | None, typer.Argument(metavar="[CSV]", help="A schedule: one search for each row of changes to FILE.")
    ] = None,
    trials: Annotated[int | None, typer.Option(min=1, help="The total number of trials, not an increment.")] = None,
    time: Annotated[str | None, typer.Option(metavar="DURATION", help="Stop this run after, say, 90s or 2h.")] = None,
    db: Db = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    as_json: Json = False,
    csv: Csv = None,
) -> None:
    """Search, or resume a search."""
    try:
        from ..models.errors import InputError, under
        from ..resumption import study_to_run
        from ..search.evaluation.evaluator import Evaluator
        from ..search.termination import Budget
        from ..studyfile.quantities.units import TIME
        from ..studyfile.schema.values import POSITIVE, Number, Reading

        with under("--time"):
            seconds = None if time is None else float(Number(TIME, POSITIVE).single(time, Reading(bare_is_si=True)))
        if schedule:
            from .schedule import Member, run_schedule

            options = Member({}, "", db, trials, seconds, workers, scheduler)
            raise typer.Exit(run_schedule(file, schedule, options, csv, as_json))
        if csv:
            raise InputError("--csv", "is for a schedule; for a search's trials, use `critload results NAME --csv`")
        study = study_to_run(file, db)
        for warning in study.warnings:
            say(f"Warning: {warning}")
        budget, evaluator = Budget.of(study, trials, seconds), Evaluator(study, workers, scheduler)
        with evaluator.warm():
            # The database's libraries load while the workers do.
            from ..stored import run_watched
            from .progress import progress_of

            with progress_of(study.name, budget.trials) as watch:
                outcome = run_watched(study, db, budget, evaluator, watch)
    except KeyboardInterrupt:
        say("Stopped. Every finished generation is stored; to resume, give the same `critload run` command again.")
        raise typer.Exit(FAILED) from None
    if outcome.state != "finished":
        say(f"'{outcome.name}' is {outcome.state} now, at the service's request; `critload run` resumes it here.")
    _answer(outcome, as_json, FAILED if outcome.state != "finished" else 0)


def list_studies(db: Db = None, as_json: Json = False) -> None:
    """List the stored studies."""
    from ..db.store import Store

    with Store(db) as store:
        entries = store.entries()
        if not entries:
            say(f"{store.database} has no studies; start one with `critload run fml-layup`.")
    for entry in entries if as_json else ():
        print_json(entry.summary())
    if entries and not as_json:
        print_table([("Name", "State", "Trials"), *((e.name, e.state, str(e.trials)) for e in entries)], indent="")


def results(name: Name, db: Db = None, as_json: Json = False, csv: Csv = None) -> None:
    """Show a study's best design or front; with --csv, all its trials."""
    from ..stored import opened

    with opened(name, db) as stored:
        if csv:
            from ..exporting.tables import frames_csv
            from ..frames import trial_frames

            write(csv, frames_csv(trial_frames(stored)))
            for notice in stored.corrections:
                say(f"Warning: {notice}")
        if not csv or (as_json and str(csv) != "-"):
            _answer(stored.outcome(), as_json)


def copy(
    name: Name,
    to: Annotated[str, typer.Option(metavar="URL", help="The database to copy into.")],
    new_name: Annotated[str | None, typer.Option("--as", metavar="NAME", help="The copy's name.")] = None,
    db: Db = None,
) -> None:
    """Copy a study, with all its trials, into another database."""
    from ..db.store import Store
    from ..stored import opened
    from ..studyfile.study import reopened

    with opened(name, db) as stored, Store(to, create=True) as target:
        renamed = reopened(stored.store.document(stored.entry) | {"name": new_name or stored.entry.name})
        stored.store.copy(stored.entry, target, renamed.name)
        say(f"Copied '{renamed.name}' to {target.database}")


def delete(
    name: Name, db: Db = None, yes: Annotated[bool, typer.Option("--yes", "-y", help="Do not ask.")] = False
) -> None:
    """Delete a study and all its trials."""
    from ..stored import opened

    with opened(name, db) as stored:
        if not yes and sys.stdin.isatty():
            typer.confirm(f"Delete '{stored.entry.name}' and its {stored.entry.trials:,} trials?", abort=True, err=True)
        stored.store.delete(stored.entry)
        say(f"Deleted '{stored.entry.name}'")


def _answer(outcome: "Outcome", as_json: bool, status: int = 0) -> None:
    if as_json:
        print_json(outcome.to_dict())
    else:
        print_outcome(outcome)
    is_infeasible = outcome.state == "finished" and not (outcome.best or outcome.front)
    if is_infeasible and as_json:
        say("No design meets the limits; `nearest` is the closest, and its `limits` show what it misses.")
    raise typer.Exit(status or INFEASIBLE * is_infeasible)
