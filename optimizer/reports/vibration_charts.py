"""How a design vibrates at its lowest natural frequency."""

import numpy as np

from ..analysis import Analysis, model_of, origin
from ..models.batch import scalar
from ..models.vibration.shapes import vibration_shape
from .charts import Charts, Surfaces

# The largest movement drawn: of the walls by themselves, in sizes of the section; else in lengths of the member.
_SECTION_REACH, _MEMBER_REACH = 0.15, 0.03
# The member sways if the mean of a section moves by this share of the largest movement.
_SWAY = 0.4


def vibration_charts(analysis: Analysis) -> Charts:
    """In the load case that governs the frequency. Bays have no one member to draw."""
    if not analysis.frequency or analysis.bays:
        return {}
    design, case = model_of(analysis), (analysis.governing_cases or {}).get("frequency", "")
    points, moves = vibration_shape(design.of_case(case))
    length, size = scalar(design.member.length), scalar(design.member.section.size)
    # Where the section as a whole stays put, a movement in proportion to the length would tear it apart.
    sways = np.linalg.norm(moves.mean(axis=(0, 2)), axis=1).max() > _SWAY and not design.member.is_panel
    least = (_MEMBER_REACH if design.member.is_panel else _SECTION_REACH) * min(length, size)
    reach = max(_MEMBER_REACH * length * sways, least)
    shown = origin(analysis)[0].units["frequency"].show(analysis.frequency)
    title = f"Lowest vibration mode, exaggerated: {shown}" + (f", in case {case}" if case else "")
    return {"vibration": Surfaces(title, points + reach * moves, np.linalg.norm(moves, axis=3))}
