"""Loads, in SI. Positive is down, sagging or compression.

A kind of load is one subclass of `Load`. It says what it applies to a member, as the primitives of actions.py, how
a report words it, and which keys a study file gives it. Solvers, decks and drawings read those, and never its class.
"""

from .actions import GRAVITY, Actions, Direction, Height, principal_compression
from .base import Load, Loads, actions_of, split
from .end_loads import Axial, EndMoments, Tip
from .panel_loads import InPlane, Pressure
from .span_loads import Distributed, Moving, Point, SelfWeight, Torque

__all__ = [
    "GRAVITY",
    "Actions",
    "Axial",
    "Direction",
    "Distributed",
    "EndMoments",
    "Height",
    "InPlane",
    "Load",
    "Loads",
    "Moving",
    "Point",
    "Pressure",
    "SelfWeight",
    "Tip",
    "Torque",
    "actions_of",
    "principal_compression",
    "split",
]
