"""Rewrites the tables in docs/validation.md. It needs CalculiX, and takes about half an hour."""

import re
from pathlib import Path

import common
import references as ref

from critload.analysis import model_of, origin

PAGE = Path(__file__).parents[1] / "docs" / "validation.md"


def span(label, errors):
    return label, len(errors), f"{100 * min(errors):+.2f} % to {100 * max(errors):+.2f} %"


def papers():
    girders = ref.table("fml-beam-tables.csv")
    for theory, key, against in (
        ("published", "published_N_per_m", "printed values"),
        ("beam", "ansys_N_per_m", "ANSYS values"),
    ):
        rows = [row for row in girders if row["tolerance"] and row[key]]
        yield span(
            f"FML girder: `{theory}` against the {against}",
            [ref.critical_load(ref.fml_girder(r, theory)) / float(r[key]) - 1 for r in rows],
        )
    columns = [row for row in ref.table("graded-column-tables.csv") if row["tolerance"]]
    groups = {
        "`published`, every row": ("published", columns),
        "`beam`, local with a prismatic web": (
            "beam",
            [r for r in columns if not float(r["mu_nm2"]) and not float(r["alpha"])],
        ),
        "`beam`, nonlocal with a prismatic web": (
            "beam",
            [r for r in columns if float(r["mu_nm2"]) and not float(r["alpha"])],
        ),
        "`beam`, tapered web, lowest mode": (
            "beam",
            [r for r in columns if float(r["alpha"]) and r["mode"] == "lowest"],
        ),
        "`beam`, tapered web, torsional mode": (
            "beam",
            [r for r in columns if float(r["alpha"]) and r["mode"] != "lowest"],
        ),
    }
    for label, (theory, rows) in groups.items():
        yield span(
            f"Graded column: {label}", [ref.graded_column_load(r, theory) / float(r["published"]) - 1 for r in rows]
        )
    yield span("`beam` against Anderson and Trahair (1972)", ref.anderson_trahair_errors())
    yield span("`beam` against Beyer et al. (2015)", ref.beyer_errors())
    yield span("`beam` against Akgöz and Civalek (2022)", ref.akgoz_civalek_errors())


def shells():
    beams, drawn = ref.table("i-beam-shell.json"), ref.table("i-beam-random.json")
    settled = [case for case in drawn if ref.has_settled(case)]
    for label, cases, theory in (
        ("I-beams", beams, "plates"),
        ("Random I-beams", settled, "plates"),
        ("I-beams", beams, "beam"),
    ):
        errors = [
            ref.critical_load(ref.shell_i_beam(case, theory=theory)) / case["critical_load"] - 1 for case in cases
        ]
        yield span(f"{label}: `{theory}` against pyfe3d", errors)
    unsettled = [ref.shell_i_beam(case) for case in drawn if not ref.has_settled(case)]
    yield span(
        "Random I-beams where pyfe3d has not converged: `plates` against CalculiX",
        [1 / ref.shell_ratio(d) - 1 for d in unsettled],
    )
    yield span(
        "Random I-beams with a local mode: `plates` against CalculiX",
        [1 / ref.shell_ratio(ref.shell_i_beam(case)) - 1 for case in drawn if case["mode"] == "local"],
    )
    yield span(
        "Random stocky boxes and I-beams: `plates` against CalculiX",
        [1 / ref.shell_ratio(design) - 1 for design in ref.stocky_members()],
    )
    boxes = ref.table("box-shell.json")
    buckling = [case for case in boxes if "critical_load" in case]
    for theory in ("plates", "published"):
        errors = [
            ref.critical_load(ref.shell_box(case, theory=theory)) / case["critical_load"] - 1 for case in buckling
        ]
        yield span(f"Box buckling: `{theory}` against CalculiX", errors)
        yield span(
            f"Box displacements: `{theory}` against CalculiX",
            [ref.box_displacement_error(c, theory) for c in boxes if c not in buckling],
        )
    builders = [(ref.shell_i_beam, case) for case in beams + drawn] + [(ref.shell_box, case) for case in buckling]
    yield span(
        "`plates` against itself at `refinement = 2`",
        [ref.critical_load(b(c)) / ref.critical_load(b(c, 2)) - 1 for b, c in builders],
    )


def optima():
    for name in ref.HELD_TO_A_SHELL:
        for design in ref.optima_of(name):
            ratio, unit = ref.shell_ratio(model_of(design)), origin(design)[0].units["critical_load"]
            loads = (unit.show(share * design.critical_load) for share in (1, ratio))
            yield f"`{name}`", f"{design.mass:.4g} kg", design.mode, *loads, f"{100 * ratio:.1f} %"


if __name__ == "__main__":
    difference = ["Comparison", "Cases", "Difference"]
    tables = {
        papers: difference,
        shells: difference,
        optima: ["Study", "Mass", "Mode", "`plates`", "CalculiX", "Carried"],
    }
    for rows, header in tables.items():
        text = "\n".join(common.table_lines(header, rows()))
        marked = rf"(?<=<!-- {rows.__name__} -->\n).*?(?=<!-- end -->)"
        page = re.sub(marked, text + "\n", PAGE.read_text("utf-8"), count=1, flags=re.DOTALL)
        PAGE.write_text(page, "utf-8")
        print(text, flush=True)
