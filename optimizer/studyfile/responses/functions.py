"""Finds the Python function that a study names. Nothing is imported until it is called, and only if that is allowed."""

import base64
import inspect
import pickle
import sys
from collections.abc import Callable
from functools import cached_property, lru_cache
from hashlib import sha256
from importlib import import_module
from importlib.util import decode_source
from pathlib import Path
from types import ModuleType
from typing import Any, Self

from ...models.errors import InputError
from ..parsing.spelling import squeezed
from ..parsing.text import Document

Function = Callable[[Any], Any]


class FunctionName(str):
    """The text `module:name`, and how to reach that function. As it is text, it stays with every copy of a document.

    The module is looked for in `folder` first. One that is not `is_allowed`, such as a name read from a database, is
    never imported.
    """

    folder: str | None = None
    is_allowed = True
    _given: Function | None = None
    _source: str | None = None

    @classmethod
    def of(cls, given: Any, folder: Path | None = None, is_allowed: bool = True) -> Self:
        """From a name, or from the callable itself."""
        if callable(given):
            named = given if hasattr(given, "__qualname__") else type(given)
            found = cls(f"{named.__module__}:{named.__qualname__}")
            found._given = given
            return found
        found = cls(given)
        found.folder, found.is_allowed = str(folder.resolve()) if folder else None, is_allowed
        return found

    @property
    def module(self) -> str:
        return self.partition(":")[0]

    @cached_property
    def function(self) -> Function:
        """Raises InputError, with no key, if it cannot be had."""
        if self._given is not None:
            return self._given
        name = self.partition(":")[2]
        if not (self.is_allowed and name.isidentifier() and all(map(str.isidentifier, self.module.split(".")))):
            raise InputError("", f"'{self}' cannot be imported; give module:name, or in Python the function itself")
        found = getattr(self._imported(), name, None)
        if not callable(found):
            raise InputError("", f"the module '{self.module}' has no function '{name}'; check its name")
        return found  # type: ignore[no-any-return]

    @cached_property
    def digest(self) -> str:
        """Of the whole module's source, which holds the function's constants and helpers; of a callable, its own."""
        function = self.function
        try:
            text = self._source or inspect.getsource(self._given or import_module(self.module))
        except (OSError, TypeError):
            code = getattr(function, "__code__", None)
            text = repr(code and (code.co_code, [c for c in code.co_consts if not inspect.iscode(c)], code.co_names))
        return sha256(text.encode(errors="replace")).hexdigest()

    def for_worker(self) -> Document:
        """All that another process needs to call it, on another machine too."""
        import cloudpickle

        found = {"name": str(self), "folder": self.folder, "is_allowed": self.is_allowed}
        if self._given is None:
            return found | {"source": self._read_source() if self.is_allowed else None}
        try:
            return found | {"pickled": base64.b64encode(cloudpickle.dumps(self._given)).decode()}
        except (pickle.PicklingError, TypeError, ValueError):
            return found | {"name": f"{self} (which cannot be sent to a worker process)"}

    @classmethod
    def from_coordinator(cls, sent: Document) -> Self:
        """The inverse of `for_worker`. It trusts what it is sent, as a worker does any task."""
        found = cls(sent["name"])
        found.folder, found.is_allowed, found._source = sent["folder"], sent["is_allowed"], sent.get("source")
        if "pickled" in sent:
            found._given = lambda design: _unpickled(sent["pickled"])(design)
        return found

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (str(self),), {key: value for key, value in vars(self).items() if key != "function"}

    def _read_source(self) -> str | None:
        """That of a module beside the study file. It is read once, so every process runs the same text."""
        file = Path(self.folder or "", f"{self.module}.py")
        if self._source is None and self.folder and self.module.isidentifier() and file.is_file():
            self._source = decode_source(file.read_bytes())
        return self._source

    def _imported(self) -> ModuleType:
        if self.folder and self.folder not in sys.path:
            # For the modules that it imports in turn; last, so that it hides no installed one.
            sys.path.append(self.folder)
        try:
            source = self._read_source()
            return import_module(self.module) if source is None else _module_of(self.module, self.folder, source)
        except (Exception, SystemExit) as error:
            if isinstance(error, ModuleNotFoundError) and f"{self.module}.".startswith(f"{error.name}."):
                where = "beside the study file or " * bool(self.folder)
                problem = f"there is no module '{self.module}'; put it {where}on Python's path"
            else:
                problem = f"importing '{self.module}' raised {type(error).__name__}: {error}"
            raise InputError("", problem) from error


@lru_cache(maxsize=32)
def _module_of(name: str, folder: str, source: str) -> ModuleType:
    """Under a name of its own, so that two studies' like-named modules, or two versions of one, stay apart."""
    module = ModuleType(f"{name}_{sha256((folder + source).encode()).hexdigest()[:12]}")
    module.__file__ = str(Path(folder, f"{name}.py"))
    sys.modules[module.__name__] = module
    exec(compile(source, module.__file__, "exec", dont_inherit=True), vars(module))
    return module


@lru_cache(maxsize=32)
def _unpickled(text: str) -> Any:
    return pickle.loads(base64.b64decode(text))


def with_functions(document: Document, found: Callable[[Any], FunctionName]) -> Document:
    """The document with `found` applied to each function under [responses] that is not a `FunctionName` yet."""

    def entry(given: Any) -> Any:
        if callable(given):
            return {"function": found(given)}
        if not isinstance(given, dict):
            return given
        return {key: found(value) if _is_new(key, value) else value for key, value in given.items()}

    return {
        key: {name: entry(given) for name, given in table.items()}
        if squeezed(key) in ("responses", "response") and isinstance(table, dict)
        else table
        for key, table in document.items()
    }


def _is_new(key: str, value: Any) -> bool:
    is_function = callable(value) or (isinstance(value, str) and not isinstance(value, FunctionName))
    return is_function and squeezed(key) == "function"
