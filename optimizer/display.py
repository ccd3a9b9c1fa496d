"""Lets the lower layers show themselves in a notebook, by views that the package supplies from above."""

import sys
from collections.abc import Callable, Iterator
from contextlib import closing, contextmanager
from typing import Any

load_views: Callable[[], Any] = NotImplemented
"""Set when `critload` is imported. It returns what has `cell_html` and `Progress`, and only a notebook calls it."""


class Displayed:
    def _repr_html_(self) -> str:
        return str(load_views().cell_html(self))


@contextmanager
def notebook_progress(name: str, target: int) -> Iterator[Callable[..., None] | None]:
    """A search's watcher; None anywhere but in a notebook's kernel."""
    shell = sys.modules["IPython"].get_ipython() if "IPython.display" in sys.modules else None
    if not hasattr(shell, "kernel"):
        yield None
        return
    with closing(load_views().Progress(name, target)) as progress:
        yield progress
