"""Studies, results and a search's progress, as a notebook shows them."""

import sys
import time
from html import escape

from ..analysis import Analysis
from ..db.store import Entry
from ..search.archive.incumbents import Archive
from ..stored import Outcome
from ..studyfile.schema.document import MAX_TRIALS
from ..studyfile.study import Study
from .blocks import asset
from .fragments import outcome_html, study_html, summary_html
from .standing import standing

# Each update is a message to the browser, and a generation may take a millisecond.
_UPDATE_SECONDS = 0.25


def cell_html(subject: object) -> str:
    if isinstance(subject, Analysis):
        html = summary_html(subject)
    elif isinstance(subject, Outcome):
        html = outcome_html(subject)
    else:
        assert isinstance(subject, Study)
        html = study_html(subject)
    return f"<style>{asset('style.css')}</style>{html}"


class Progress:
    """A bar under the running cell. It is a `Watcher`, and `close` takes the bar away."""

    def __init__(self, name: str, target: int) -> None:
        self._name, self._target, self._shown_at = name, target, -float("inf")
        self._display = sys.modules["IPython.display"].display(self._bar(0, "starting"), raw=True, display_id=True)

    def __call__(self, entry: Entry, archive: Archive) -> None:
        if time.monotonic() - self._shown_at > _UPDATE_SECONDS:
            self._shown_at = time.monotonic()
            self._display.update(self._bar(entry.trials, standing(archive)), raw=True)

    def close(self) -> None:
        self._display.update({"text/html": "", "text/plain": ""}, raw=True)

    def _bar(self, trials: int, state: str) -> dict[str, str]:
        text = f"{self._name}: {trials:,} trials, {state}"
        # With no value, the bar only shows that something goes on.
        value = "" if self._target == MAX_TRIALS else f' value="{trials}" max="{self._target}"'
        return {"text/html": f"<progress{value}></progress> {escape(text)}", "text/plain": text}
