"""Lay-up notation as engineers write it."""

from .glare import Glare, parse_glare
from .notation_warnings import layup_warnings
from .parser import parse_group, parse_layup
from .printer import format_layup
from .template import FreeCount, Ply, Slot, Template

__all__ = [
    "FreeCount",
    "Glare",
    "Ply",
    "Slot",
    "Template",
    "format_layup",
    "layup_warnings",
    "parse_glare",
    "parse_group",
    "parse_layup",
]
