"""Rewrites the tables in docs/validation.md.

papers, shells     a few minutes, from stored reference values
frequencies        a few seconds, likewise
optima [NAME ...]  searches each ready study and runs its answer in CalculiX: about an hour for all
"""

import argparse
import re
from pathlib import Path

import common
import references as ref

import critload
from critload.analysis import origin
from critload.models import Responses

PAGE = Path(__file__).parents[1] / "docs" / "validation.md"
STUDIES = ref.HELD_TO_A_SHELL + ref.JOBS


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


def members():
    groups = {
        "section": "Sections",
        "loads": "Loads, supports and braces",
        "stiffeners": "Stiffeners",
        "zones": "Zones",
        "panel": "Stiffened panels",
        "finite-strip": "Cold-formed sections, against finite strips",
    }
    for group, label in groups.items():
        for name, kind in (("members.json", ""), ("members-random.json", ", drawn at random")):
            if cases := [case for case in ref.table(name) if case["group"] == group]:
                yield span(label + kind, [ref.member_ratio(case) - 1 for case in cases])
    yield span("Round tubes", [ref.member_ratio(case) - 1 for case in ref.table("tubes.json")])
    for group, measure in (("torque", "twist"), ("pressure", "deflection")):
        cases = [case for case in ref.table("torques-pressures.json") if case["group"] == group]
        yield span(f"Under {group}: buckling", [ref.member_ratio(case) - 1 for case in cases])
        yield span(f"Under {group}: `{measure}`", [ref.deformation_ratio(c) - 1 for c in cases if measure in c])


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
    stored, designs = ref.table("calculix.json"), ref.hard_beams()
    for label, is_stocky in (("Random I-beams, local or unsettled", False), ("Random stocky boxes and I-beams", True)):
        names = [name for name in designs if name.startswith("stocky") == is_stocky]
        yield span(
            f"{label}: `plates` against CalculiX", [ref.critical_load(designs[n]) / stored[n] - 1 for n in names]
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


def strengths():
    cases = ref.table("imperfect.json") + ref.table("imperfect-more.json")
    groups = {}
    for case in cases:
        kind = "I-sections" if case["study"]["member"]["section"] == "I" else "Other sections and plates"
        past = "past buckling" if case["strength"] > case["load_factor"] else "short of buckling"
        groups.setdefault(f"{kind}, {past}", []).append(case)
    for label, own in sorted(groups.items()):
        yield span(label, [Responses(ref.design_of(c["study"])).strength_factor[0] / c["strength"] - 1 for c in own])


def frequencies():
    cases = ref.table("frequencies.json")
    for label, is_held in (("no held load", False), ("under held loads", True)):
        own = [case for case in cases if any(load.get("held") for load in case["study"]["load"]) == is_held]
        yield span(f"`plates`, {label}", [ref.frequency_ratio(case) - 1 for case in own])
    beams = [case | {"study": case["study"] | {"theory": "beam"}} for case in cases]
    beams = [case for case in beams if "panel" not in case["study"]["member"]["section"]]
    for label, is_warned in (("with no warning", False), ("where it warns", True)):
        found = [(critload.analyze(case["study"]), case["frequency"]) for case in beams]
        errors = [
            own.frequency / shell - 1 for own, shell in found if ("overstate" in own.frequency_detail) == is_warned
        ]
        yield span(f"`beam`, {label}", errors)


def optima(names, db, mesh):
    for name in names:
        for design in ref.optima_of(name, db):
            study = origin(design)[0]
            show, strength = study.units["critical_load"].show, ("–", "–")
            buckling = show(design.critical_load), f"{100 * critload.verify(design).ratio:.1f} %"
            if {"strength", "reserve_factor"} & {*study.responses}:
                crooked = critload.verify(design, mesh=mesh, nonlinear=True)
                strength = show(crooked.strength), f"{100 * crooked.strength_ratio:.1f} %"
            yield f"`{name}`", f"{design.mass:.4g} kg", design.mode, *buckling, *strength


def with_the_other_optima(new):
    """Rows that were not asked for stay as they are."""
    old = [line.strip("| ").split(" | ") for line in re.search(marked("optima"), page())[0].splitlines()[2:]]
    for name in STUDIES:
        yield from [row for row in new if row[0] == f"`{name}`"] or [row for row in old if row[0] == f"`{name}`"]


def page():
    return PAGE.read_text("utf-8")


def marked(table):
    return re.compile(rf"(?<=<!-- {table} -->\n).*?(?=<!-- end -->)", re.DOTALL)


def rewrite(table, header, rows):
    text = "\n".join(common.table_lines(header, rows)) + "\n"
    PAGE.write_text(marked(table).sub(lambda _: text, page(), count=1), "utf-8")
    print(text, flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("part", choices=("papers", "shells", "frequencies", "optima"))
    parser.add_argument("names", nargs="*", metavar="NAME")
    parser.add_argument("--db", default="sqlite://", help="where the studies are stored, if they have been run")
    parser.add_argument("--mesh", type=int, default=4, help="of the nonlinear runs")
    given = parser.parse_args()
    if given.part == "optima":
        columns = ["Study", "Mass", "Mode", "Buckling load", "In CalculiX", "Strength", "In CalculiX"]
        rewrite("optima", columns, with_the_other_optima(list(optima(given.names or STUDIES, given.db, given.mesh))))
    tables = {"papers": [papers], "shells": [members, strengths, shells], "frequencies": [frequencies], "optima": []}
    for rows in tables[given.part]:
        rewrite(rows.__name__, ["Comparison", "Cases", "Difference"], rows())
