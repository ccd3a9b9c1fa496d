"""The public surface of the installed critload, as JSON-ready facts.

To pin a release, run this file with that release's Python: `python surface.py > data/surface-COMMIT.json`.
"""

import contextlib
import csv
import inspect
import io
import json
import re
import tempfile
from pathlib import Path

import tomli_w
import typer
from fastapi.testclient import TestClient

import critload
from critload import models
from critload.cli.app import app, invoke
from critload.db.store import Store
from critload.service.app import create_app
from critload.service.dispatcher import Resources

# What the manual makes public of a class, besides the arguments of its constructor.
DOCUMENTED = {
    "Analysis": ["to_dict", "to_study", "shape", "signature"],
    "Outcome": ["to_dict"],
    "InputError": ["key"],
    "Study": ["name", "theory", "to_dict", "replace"],
    "Verification": ["to_dict"],
    "Laminate": ["from_layup"],
    "Responses": [
        "load_factor", "critical_load", "factors", "mass", "cost", "deflection", "failure_factor", "warnings",
    ],
    "SectionModes": ["points", "rigid", "distortion", "poisson", "warping"],
}  # fmt: skip

GIRDER = {
    "name": "girder",
    "theory": "beam",
    "materials": {
        "alloy": {"E": "70 GPa", "nu": 0.3, "density": "2700 kg/m^3", "yield_strength": "300 MPa", "cost": 4}
    },
    "member": {"section": "I", "length": "2 m", "depth": "120 mm", "width": "60 mm"},
    "walls": {"material": "alloy", "thickness": "4 mm"},
    "load": [{"type": "distributed", "height": "top", "value": "1 kN/m", "case": "down"}],
    "brace": [{"at": 0.5, "height": "top"}],
    "limits": {"critical_load": {"min": "1 kN/m"}},
}
BOX = {
    "name": "box",
    "member": {"section": "box", "length": "0.4 m", "depth": "80 mm", "width": "60 mm", "supports": "cantilever"},
    "flange": {"layup": "GLARE 3-3/2-0.4"},
    "web": {"core": "alumina", "skin": "aluminium", "core_ratio": 0.5, "grading_index": 1, "thickness": "2 mm"},
    "load": [{"type": "tip", "force": ["0 kN", "0 kN", "-1 kN"]}],
}
PLATE = {
    "name": "plate",
    "member": {"section": "plate", "length": "600 mm", "width": "300 mm"},
    "walls": {"layup": "[0/?_2]s", "fiber": "t300-5208", "ply_thickness": "0.125 mm"},
    "load": [{"type": "in-plane", "nx": "1 kN/m"}],
}
BEST = GIRDER | {
    "name": "best",
    "member": GIRDER["member"] | {"depth": {"min": "100 mm", "max": "200 mm"}},
    "goal": {"minimize": "mass"},
    "search": {"trials": 8},
}
PURLIN = GIRDER | {
    "name": "purlin",
    "member": {"section": "C", "length": "2 m", "depth": "120 mm", "width": "50 mm", "lip": "15 mm"},
    "walls": {"material": "alloy", "thickness": "4 mm", "zones": [{"to": 0.5}, {"thickness": "3 mm"}]},
    "stiffener": [{"at": 0.5, "thickness": "4 mm"}],
    "load": [{"type": "point", "at": "moving", "value": "1 kN"}],
    "limits": {},
}
SKIN = {
    "name": "skin",
    "theory": "published",
    "member": {"section": "bays"},
    "bay": [{"name": "root", "length": "500 mm", "width": "300 mm", "nx": "20 kN/m"}],
    "walls": {"layup": "[0/90]s", "fiber": "carbon", "ply_thickness": "0.5 mm"},
}
STUDIES = {
    "purlin": PURLIN,
    "skin": SKIN,
    "girder": GIRDER,
    "box": BOX,
    "plate": PLATE,
    "best": BEST,
    "front": BEST | {"name": "front", "goal": {"minimize": "mass", "maximize": "critical_load"}},
    "nearest": BEST | {"name": "nearest", "limits": {"mass": {"max": "1 g"}}},
}
JSON_COMMANDS = [
    "analyze girder.toml", "analyze box.toml", "run best.toml", "run front.toml", "run nearest.toml", "run plate.toml",
    "analyze purlin.toml", "analyze skin.toml", "compare best girder.toml", "signature box.toml",
    "results best", "list", "example", "sweep best.toml --points 2 --plot sweep.svg",
]  # fmt: skip
CSV_COMMANDS = [
    "analyze girder.toml --csv", "analyze girder.toml designs.csv --csv", "results best --csv", "results plate --csv",
    "sweep best.toml --points 2 --plot sweep.svg --csv", "export best --format plies",
    "export skin.toml --format plies",
]  # fmt: skip
ANSWERS = ["studies", "studies/best", "studies/best/trials", "studies/best/designs/0"]
# Which kinds of mode a solver meets on its way is a result, not a field.
_KEYED_BY_RESULT = "by_mode"


def surface():
    """Works in the current folder."""
    for name, study in STUDIES.items():
        Path(f"{name}.toml").write_text(tomli_w.dumps(study), "utf-8")
    Path("designs.csv").write_text("length (m),note\n2.5,short\n")
    printed = {command: _printed(f"{command} --json").splitlines()[0] for command in JSON_COMMANDS}
    with Store() as store:
        client = TestClient(create_app(store, Resources(searches=0)), "http://127.0.0.1")
        answers = {f"GET {path}": client.get(f"/api/{path}").json() for path in ANSWERS}
        answers["POST check"] = client.post("/api/check", json=BEST).json()
        answers["POST check, refused"] = client.post("/api/check", json={}).json()
        answers["POST analyze"] = client.post("/api/analyze", json=GIRDER).json()
        answers["POST analyze, refused"] = client.post("/api/analyze", json={}).json()
        routes = _routes(client.get("/openapi.json").json())
    schema = json.loads(_printed("schema"))
    answers |= {command: json.loads(text) for command, text in printed.items()}
    facts = {
        "names": [*_exported(), *(f"SUPPORTS[{name}]" for name in models.SUPPORTS)],
        "attributes": _attributes(),
        "commands": _commands(),
        "study keys": _keys(schema, schema["$defs"]),
        "JSON fields": [f"{source}: {path}" for source, answer in answers.items() for path in _fields(answer)],
        "CSV columns": [f"{command}: {title}" for command in CSV_COMMANDS for title in _header(command)],
        "routes": routes,
    }
    return {kind: sorted(set(found)) for kind, found in facts.items()} | {"signatures": _signatures()}


def _printed(command):
    with contextlib.redirect_stdout(io.StringIO()) as out, contextlib.redirect_stderr(io.StringIO()) as err:
        invoke(command.split())
    assert out.getvalue(), f"critload {command}: {err.getvalue()}"
    return out.getvalue()


def _header(command):
    return next(csv.reader(_printed(command).splitlines()))


def _exported():
    return {
        f"{module.__name__}.{name}": getattr(module, name) for module in (critload, models) for name in module.__all__
    }


def _instances():
    """One of each class, by its name."""
    metal, fiber = models.built_in("aluminium"), models.built_in("glass")
    wall, load = models.Solid(metal, 0.004), models.Distributed(1.0, "top")
    beam, box = (shape(2.0, 0.12, 0.06, wall, wall) for shape in (models.IBeam, models.Box))
    corners = [tuple((x, y, z) for y, z in ((-0.1, -0.1), (0.1, -0.1), (0.1, 0.1), (-0.1, 0.1))) for x in (0.0, 1.0)]
    design, supports = models.Design(beam, (load,), "beam"), models.SUPPORTS["cantilever"]
    loads = dict.fromkeys(("critical_load", "shell_load", "ratio"), 1.0)
    verified = {"name": "girder", "trial": None, "theory": "beam", "holds": True, "warnings": []} | loads
    return {
        "Analysis": critload.analyze(GIRDER),
        "Outcome": critload.outcome("best"),
        "Study": critload.load(GIRDER),
        "InputError": critload.InputError("key", "problem"),
        "Verification": critload.Verification(**verified),
        "Isotropic": metal,
        "Orthotropic": fiber,
        "Solid": wall,
        "Laminate": models.Laminate.from_layup("[0/90]s", fiber=fiber, thickness=0.002),
        "Sandwich": models.Sandwich(metal, metal, 0.5, 1.0, 0.002),
        "Graded": models.Graded(metal, metal, 1.0, 0.002),
        "IBeam": beam,
        "Box": box,
        "Tube": models.Tube((0.0, 1.0), tuple(corners), wall, wall),
        "Panel": models.Panel(0.6, 0.3, wall),
        "Profile": models.Profile((0.2, 0.1)),
        "Supports": supports,
        "End": supports.start,
        "Brace": models.Brace(0.5),
        "Distributed": load,
        "Point": models.Point(1.0, 0.5),
        "EndMoments": models.EndMoments(1.0, 1.0),
        "Axial": models.Axial(1.0),
        "SelfWeight": models.SelfWeight(),
        "Tip": models.Tip((0.0, 0.0, -1.0)),
        "InPlane": models.InPlane(1.0),
        "Design": design,
        "Settings": models.Settings(),
        "Responses": models.Responses(design),
        "SectionModes": models.section_modes(box),
    }


def _attributes():
    return [
        f"{name}.{attribute}"
        for name, instance in _instances().items()
        for attribute in [*DOCUMENTED.get(name, ()), *_arguments(getattr(models, name, getattr(critload, name, None)))]
        if not attribute.startswith("_") and hasattr(instance, attribute)
    ]


def _arguments(function):
    try:
        return inspect.signature(function).parameters
    except (TypeError, ValueError):
        return {}


def _signatures():
    """By callable and argument: its place, or None where it must be named; and whether it may be left out."""
    callables = _exported()
    for name, methods in DOCUMENTED.items():
        owner = getattr(models, name, getattr(critload, name, None))
        callables |= {f"{name}.{method}": getattr(owner, method, None) for method in methods}
    return {
        name: {
            argument.name: {
                "place": None if argument.kind is argument.KEYWORD_ONLY else place,
                "optional": argument.default is not argument.empty or "*" in str(argument).partition(":")[0],
            }
            for place, argument in enumerate(_arguments(function).values())
            if not argument.name.startswith("_")
        }
        for name, function in callables.items()
        if _arguments(function)
    }


def _commands():
    root = typer.main.get_command(app)
    for name, command in {"critload": root, **root.commands}.items():
        yield name
        for place, _ in enumerate(p for p in command.params if p.param_type_name == "argument"):
            yield f"{name} argument {place + 1}"
        yield from (f"{name} {flag}" for p in command.params if p.param_type_name == "option" for flag in p.opts)
        manual = _printed(f"{name.removeprefix('critload')} --help")
        for flag, choices in re.findall(r"(--[\w-]+) [\[<]([a-z]+(?:\|[a-z]+)+)", manual):
            yield from (f"{name} {flag}={choice}" for choice in choices.split("|"))


def _keys(node, definitions, path=""):
    """Every key of a JSON Schema, and every word that it lists. A table with a `type` goes by that type."""
    if "$ref" in node:
        yield from _keys(definitions[node["$ref"].rpartition("/")[2]], definitions, path)
    for option in (*node.get("anyOf", ()), *node.get("oneOf", ()), *node.get("allOf", ())):
        yield from _keys(option, definitions, path)
    yield from (f"{path} = {word}" for word in node.get("enum", ()))
    properties = node.get("properties", {})
    if kind := properties.get("type", {}).get("const"):
        path += f"({kind})"
    for key, child in properties.items():
        yield f"{path}.{key}"
        yield from _keys(child, definitions, f"{path}.{key}")
    for keyword, suffix in (("items", "[]"), ("additionalProperties", ".*"), ("propertyNames", ".*")):
        if isinstance(node.get(keyword), dict):
            yield from _keys(node[keyword], definitions, path + suffix)


def _fields(node, path=""):
    if isinstance(node, list) and node:
        yield from _fields(node[0], f"{path}[]")
    elif isinstance(node, dict) and not path.endswith(_KEYED_BY_RESULT):
        for key, child in node.items():
            yield f"{path}.{key}"
            yield from _fields(child, f"{path}.{key}")


def _routes(description):
    for path, operations in description["paths"].items():
        for method, operation in operations.items():
            route = f"{method.upper()} {path}"
            yield from (f"{route} -> {status}" for status in operation["responses"] if status.startswith("2"))
            yield from (f"{route} ?{p['name']}" for p in operation.get("parameters", ()) if p["in"] == "query")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        print(json.dumps(surface(), indent=1, ensure_ascii=False))
