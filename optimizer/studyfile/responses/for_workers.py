"""Packs a study for the processes that solve its designs, with the user's functions."""

import json

from ..serialization.writer import document_of
from ..study import Study, reopened
from .functions import FunctionName


def worker_document(study: Study) -> str:
    """As JSON."""
    functions = {name: function.for_worker() for name, function in study.functions.items()}
    return json.dumps(document_of(study) | ({"functions": functions} if functions else {}))


def worker_study(text: str) -> Study:
    """The inverse of `worker_document`. It runs what it is sent, so it is never for a stored or a submitted study."""
    document = json.loads(text)
    for name, sent in document.pop("functions", {}).items():
        document["responses"][name]["function"] = FunctionName.from_coordinator(sent)
    return reopened(document)
