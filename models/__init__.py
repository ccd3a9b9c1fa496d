"""Mechanics in SI. Any number may be an array with one entry a design; docs/api.md has examples."""

from .design import Design, Settings
from .errors import InputError
from .geometry.profile import Profile
from .library import built_in
from .loads import Axial, Distributed, EndMoments, InPlane, Point, Pressure, SelfWeight, Tip, Torque
from .materials import Isotropic, Orthotropic
from .members import Box, IBeam, Panel, Tube
from .plates.section_modes import section_modes
from .responses import Responses
from .supports import SUPPORTS, Brace, End, Supports
from .walls import Graded, Laminate, Sandwich, Solid

__all__ = [
    "SUPPORTS",
    "Axial",
    "Box",
    "Brace",
    "Design",
    "Distributed",
    "End",
    "EndMoments",
    "Graded",
    "IBeam",
    "InPlane",
    "InputError",
    "Isotropic",
    "Laminate",
    "Orthotropic",
    "Panel",
    "Point",
    "Pressure",
    "Profile",
    "Responses",
    "Sandwich",
    "SelfWeight",
    "Settings",
    "Solid",
    "Supports",
    "Tip",
    "Torque",
    "Tube",
    "built_in",
    "section_modes",
]
