"""Parses arithmetic formulas into a tree of our own, and evaluates that on arrays. None is run as Python code."""

import ast
import math
import re
import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import reduce
from itertools import islice, product
from typing import TypeAlias

import numpy as np

from ...models.batch import Array
from ...models.errors import InputError
from ..parsing.spelling import suggestion
from ..schema.document import Path

MAX_LENGTH, MAX_DEPTH = 2000, 30
_MOST_ALTERNATIVES = 8
_OF_ONE: dict[str, Callable[[Array], Array]] = {"abs": np.abs, "sqrt": np.sqrt, "exp": np.exp, "log": np.log}
_OF_SEVERAL: dict[str, Callable[[Array, Array], Array]] = {"min": np.minimum, "max": np.maximum}
FUNCTIONS = (*_OF_SEVERAL, *_OF_ONE)
_OPERATIONS = _OF_SEVERAL | {"+": np.add, "*": np.multiply, "**": np.power}
_INVERSES: dict[str, Callable[[Array], Array]] = {"-": np.negative, "/": np.reciprocal}
_CHAINS = {ast.Add: ("+", None), ast.Sub: ("+", "-"), ast.Mult: ("*", None), ast.Div: ("*", "/")}
_SPLIT = "give a part of it a name of its own under [responses]"
_TOO_DEEP = f"is nested more than {MAX_DEPTH} deep; {_SPLIT}"
_ALLOWED = "a formula has numbers, names, + - * / **, brackets and " + ", ".join(FUNCTIONS)


@dataclass(frozen=True)
class Operation:
    """An operator or a function, with what it acts on. "-" and "/" act on one operand: they negate and invert it."""

    name: str
    operands: tuple["Formula", ...]


Formula: TypeAlias = float | Path | Operation
"""A number, a name as the parts of its key, or an operation."""
Values = Mapping[Path, Array]


def parse(text: str) -> Formula:
    """Raises InputError, with no key, for anything but arithmetic."""
    if len(text) > MAX_LENGTH:
        raise InputError(
            "", f"is over {MAX_LENGTH:,} characters; give a part of it a name of its own under [responses]"
        )
    if "#" in text:
        raise InputError("", f"has a '#'; {_ALLOWED}")
    if re.fullmatch(r"[\w.]+:\w+", text):
        raise InputError("", f'is read as a formula; for a function write {{ function = "{text[:80]}" }}')
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text.translate(str.maketrans("−×·", "-**")).strip(), mode="eval")
    except (RecursionError, MemoryError):
        raise InputError("", _TOO_DEEP) from None
    except (SyntaxError, ValueError) as error:
        if "nested" in str(error):
            raise InputError("", _TOO_DEEP) from None
        place = f" near character {error.offset}" if isinstance(error, SyntaxError) and error.offset else ""
        raise InputError("", f"cannot be read{place}; {_ALLOWED}. Numbers are in SI, and have no unit") from None
    return _read(tree.body, 0)


def _read(node: ast.expr, depth: int) -> Formula:
    if depth > MAX_DEPTH:
        raise InputError("", _TOO_DEEP)
    match node:
        case ast.Constant(value=int() | float() as number) if not isinstance(number, bool):
            if not abs(number) < 1e300 or not math.isfinite(number):
                raise InputError("", "has a number that is too large; check its digits")
            return float(number)
        case ast.Name() | ast.Attribute() | ast.Subscript():
            return _name(node)
        case ast.UnaryOp(op=ast.USub()):
            return Operation("-", (_read(node.operand, depth + 1),))
        case ast.UnaryOp(op=ast.UAdd()):
            return _read(node.operand, depth + 1)
        case ast.BinOp(op=ast.Pow()):
            return Operation("**", (_read(node.left, depth + 1), _read(node.right, depth + 1)))
        case ast.BinOp(op=ast.BitXor()):
            raise InputError("", "has a '^'; write a power as **")
        case ast.BinOp() if type(node.op) in _CHAINS:
            return _chain(node, depth)
        case ast.Call(func=ast.Name(id=name), keywords=[]):
            return _call(name, tuple(_read(argument, depth + 1) for argument in node.args))
        case ast.Compare():
            raise InputError("", "has a comparison; give the quantity here, and its bound under [limits]")
    raise InputError("", f"is not plain arithmetic; {_ALLOWED}")


def _chain(last: ast.BinOp, depth: int) -> Operation:
    """A sum or a product of any number of terms, which counts as one level."""
    name, terms = _CHAINS[type(last.op)][0], []
    node: ast.expr = last
    while isinstance(node, ast.BinOp) and (link := _CHAINS.get(type(node.op))) and link[0] == name:
        term = _read(node.right, depth + 1)
        terms.append(Operation(link[1], (term,)) if link[1] else term)
        node = node.left
    return Operation(name, (_read(node, depth + 1), *reversed(terms)))


def _call(name: str, arguments: tuple[Formula, ...]) -> Operation:
    if name not in FUNCTIONS:
        raise InputError("", f"'{name[:40]}' is not a known function; {suggestion(name, FUNCTIONS)}")
    if (len(arguments) != 1) if name in _OF_ONE else (len(arguments) < 2):
        raise InputError("", f"{name} takes {'one value' if name in _OF_ONE else 'two values or more'}")
    return Operation(name, arguments)


def _name(node: ast.expr) -> Path:
    """Lists count from 1, as in keys; a name that is no identifier stands in quotes and square brackets."""
    parts: list[str | int] = []
    while not isinstance(node, ast.Name):
        match node:
            case ast.Attribute():
                parts.append(node.attr)
            case ast.Subscript(slice=ast.Constant(value=str() as part)):
                parts.append(part)
            case ast.Subscript(slice=ast.Constant(value=int() as place)):
                parts.append(place - 1)
            case _:
                raise InputError("", f"is not plain arithmetic; {_ALLOWED}")
        node = node.value
    return (node.id, *reversed(parts))


def names_in(formula: Formula) -> Iterator[Path]:
    if isinstance(formula, tuple):
        yield formula
    for operand in formula.operands if isinstance(formula, Operation) else ():
        yield from names_in(operand)


def evaluate(formula: Formula, values: Values) -> Array:
    """(n,) or (1,); NaN where it has no value. The caller silences NumPy's warnings."""
    if not isinstance(formula, Operation):
        return values[formula] if isinstance(formula, tuple) else np.full(1, formula)
    name, operands = formula.name, formula.operands
    if name in _OF_ONE or name in _INVERSES:
        return (_OF_ONE | _INVERSES)[name](evaluate(operands[0], values))
    found = evaluate(operands[0], values)
    for operand in operands[1:]:
        # A quotient is rounded once, so that 0.3 / 0.1 is what it is elsewhere.
        if name == "*" and isinstance(operand, Operation) and operand.name == "/":
            found = found / evaluate(operand.operands[0], values)
        else:
            found = _OPERATIONS[name](found, evaluate(operand, values))
    return found


Sides = tuple[Array, Array]
"""A value as the difference of two that are not negative."""


def sides_of(value: Array) -> Sides:
    return np.maximum(value, 0), np.maximum(-value, 0)


def sides(formula: Formula, values: Values, known: Mapping[Path, Sides]) -> Sides:
    """What the formula adds and what it subtracts; `known` has those of the formulas that it names.

    A limit on `load_factor - 1` thus becomes the ratio of the load factor to 1, whose logarithm is as nearly linear as
    that of the load factor itself. This is how geometric programming treats a signomial constraint.
    """
    if not isinstance(formula, Operation):
        return (
            known[formula] if isinstance(formula, tuple) and formula in known else sides_of(evaluate(formula, values))
        )
    parts = (sides(operand, values, known) for operand in formula.operands)
    match formula.name:
        case "-":
            return next(parts)[::-1]
        case "+":
            return reduce(lambda a, b: (a[0] + b[0], a[1] + b[1]), parts)
        case "*":
            return reduce(lambda a, b: (a[0] * b[0] + a[1] * b[1], a[0] * b[1] + a[1] * b[0]), parts)
        case "log":
            argument = evaluate(formula.operands[0], values)
            return np.log1p(argument), np.log1p(1 / argument)
        case "min" | "max":
            sign = 1 if formula.name == "min" else -1

            def chosen(a: Sides, b: Sides) -> Sides:
                is_first = sign * (a[0] - a[1]) <= sign * (b[0] - b[1])
                return np.where(is_first, a[0], b[0]), np.where(is_first, a[1], b[1])

            return reduce(chosen, parts)
    return sides_of(evaluate(formula, values))


def alternatives(formula: Formula) -> list[Formula]:
    """Its smooth branches: a formula for each way in which its `min` and `max` can choose. Too many stay as one."""
    if not isinstance(formula, Operation):
        return [formula]
    each = [alternatives(operand) for operand in formula.operands]
    if formula.name in _OF_SEVERAL:
        found = [branch for branches in each for branch in branches]
    else:
        found = [Operation(formula.name, chosen) for chosen in islice(product(*each), _MOST_ALTERNATIVES + 1)]
    return found if len(found) <= _MOST_ALTERNATIVES else [formula]
