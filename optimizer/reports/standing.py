"""How a running search stands, in a line."""

from ..search.archive.incumbents import Archive
from ..search.evaluation.scores import objectives
from .words import goal_values


def standing(archive: Archive) -> str:
    study = archive.study
    if not archive.feasible:
        return "no feasible design yet"
    if len(study.goals) > 1:
        return f"{archive.count:,} on the front"
    best = archive.current
    return f"best is trial {best.numbers[0]}: {goal_values(study, objectives(study, best)[0].tolist())}"
