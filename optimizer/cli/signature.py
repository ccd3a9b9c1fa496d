"""The command that gives a design's signature curve."""

import math
from dataclasses import asdict
from typing import Annotated

import typer

from .options import Csv, Db, Json, Subject, Trial
from .output import print_json, print_table, write


def signature(
    subject: Subject,
    case: Annotated[str | None, typer.Option(metavar="NAME", help="A load case. Default: the governing one.")] = None,
    trial: Trial = None,
    csv: Csv = None,
    db: Db = None,
    as_json: Json = False,
) -> None:
    """Give the buckling load against the half-wavelength, with its local and distortional minima."""
    from ..analysis import origin
    from ..exporting.api import design_of
    from ..exporting.tables import csv_text

    design = design_of(subject, trial, db)
    curve, units = design.signature(case), origin(design)[0].units_in(case or design.case)
    lengths, loads = curve.half_wavelengths.tolist(), [v if math.isfinite(v) else None for v in curve.loads.tolist()]
    if csv:
        write(csv, [csv_text([("half_wavelength", "load"), *zip(lengths, loads, strict=True)])])
    if as_json:
        minima = list(map(asdict, curve.minima))
        print_json({"name": design.name, "at": curve.at, "half_wavelengths": lengths, "loads": loads, "minima": minima})
    elif not csv:
        print(
            f"{design.name}: the section at x/L = {curve.at:.2f}" + ", whose curve has no minimum" * (not curve.minima)
        )
        print_table(
            [
                (
                    one.mode.capitalize(),
                    f"{units['critical_load'].show(one.load)} at {units['depth'].show(one.half_wavelength)}",
                )
                for one in curve.minima
            ]
        )
