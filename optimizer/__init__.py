"""critload finds the thin-walled beam that carries the most load, or weighs the least, before it buckles."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from . import display as _display
from .version import __version__ as __version__

if TYPE_CHECKING:
    from .analysis import Analysis, analyze
    from .comparison import compare
    from .db.errors import StoreError
    from .exporting.api import export, verify
    from .exporting.verification import Verification
    from .frames import results
    from .grid import sweep
    from .models.errors import InputError
    from .reports.api import plots, report
    from .search.optuna_adapters.sampler import Sampler, objective
    from .stored import Outcome, outcome, run
    from .studyfile.study import Study, load

__all__ = [
    "Analysis",
    "InputError",
    "Outcome",
    "Sampler",
    "StoreError",
    "Study",
    "Verification",
    "analyze",
    "compare",
    "export",
    "load",
    "objective",
    "outcome",
    "plots",
    "report",
    "results",
    "run",
    "sweep",
    "verify",
]  # fmt: skip

# Each is imported when first used, so that `critload --help` starts at once.
_HOMES = {
    "analysis": ("Analysis", "analyze"),
    "comparison": ("compare",),
    "db.errors": ("StoreError",),
    "exporting.api": ("export", "verify"),
    "exporting.verification": ("Verification",),
    "frames": ("results",),
    "grid": ("sweep",),
    "models.errors": ("InputError",),
    "reports.api": ("plots", "report"),
    "search.optuna_adapters.sampler": ("Sampler", "objective"),
    "stored": ("Outcome", "outcome", "run"),
    "studyfile.study": ("Study", "load"),
}

# The lower layers show themselves in a notebook through the reports, which they may not import.
_display.load_views = lambda: import_module(".reports.notebook", __name__)


def __getattr__(name: str) -> Any:
    if name == "models":
        return import_module(".models", __name__)
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f".{module}", __name__), name)
    raise AttributeError(f"module 'critload' has no attribute '{name}'")


def __dir__() -> list[str]:
    return [*__all__, "models"]
