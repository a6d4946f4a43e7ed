"""Imports and calls a user's Python scheduler. This runs in a child process that may be killed."""

import importlib
import inspect
import os
import site
import sys
import sysconfig
import traceback
from collections.abc import Callable, Iterator, Sequence
from importlib.abc import MetaPathFinder, SourceLoader
from importlib.machinery import ModuleSpec
from importlib.util import spec_from_loader
from pathlib import Path
from types import ModuleType
from typing import Any

from p2asp.messages.errors import InputError
from p2asp.messages.wording import printable, quoted, suggestion
from p2asp.model.instance import Instance
from p2asp.testing.answers import Answer, answer_of
from p2asp.testing.failures import Failure

Sources = tuple[tuple[str, str, bytes], ...]  # Each module's name, path and code.
_scheduler: Callable[[Instance], object]


def load(name: str, folder: str | None, sources: Sources) -> None:
    """Finds ``module:function`` or ``file.py:function``, in ``sources`` before ``folder``."""
    global _scheduler
    if folder:
        os.chdir(folder)
    module, _, attributes = name.rpartition(":")
    sys.path.insert(0, str(Path.cwd()))
    if module.endswith(".py"):
        if not sources and not Path(module).is_file():
            raise InputError(f"{printable(name)}: there is no file {quoted(module)}")
        sys.path.insert(0, str(Path(module).absolute().parent))
        module = Path(module).stem
    sys.meta_path.insert(0, _Shipped(sources))
    try:
        found: Any = importlib.import_module(module)
    except BaseException as error:
        cause = "\n".join(_traceback(error))
        raise InputError(f"{printable(name)}: cannot import {quoted(module)}: {cause}") from None
    for attribute in attributes.split("."):
        if not hasattr(found, attribute):
            owner, hint = getattr(found, "__file__", module), suggestion(attribute, dir(found))
            raise InputError(f"{printable(name)}: {owner} has no {quoted(attribute)}{hint}")
        found = getattr(found, attribute)
    try:
        inspect.signature(found).bind(None)
    except TypeError:
        raise InputError(f"{printable(name)}: it must be a function of one Instance") from None
    except ValueError:  # Compiled functions may have no signature.
        pass
    _scheduler = found


def call(instance: Instance) -> Answer | Failure:
    try:
        value = _scheduler(instance)
        if isinstance(value, Iterator):
            value = list(value)
    except BaseException as error:
        return Failure("crash", f"it raised {type(error).__name__}", _traceback(error))
    try:
        return answer_of(value, instance)
    except Exception as error:
        return Failure("garbage", "what it returned is not a schedule", [str(error)])


def loaded_files() -> list[str]:
    files = (
        getattr(module, "__dict__", {}).get("__file__") for module in list(sys.modules.values())
    )
    return [file for file in files if isinstance(file, str)]


def own_sources() -> Sources:
    """The loaded modules that no installation provides, which a cluster's workers would lack."""
    installed = [sysconfig.get_path("stdlib"), *site.getsitepackages(), site.getusersitepackages()]
    folders = [Path(folder).resolve() for folder in installed]
    sources = []
    for name, module in list(sys.modules.items()):
        spec = getattr(module, "__spec__", None)
        if not spec or spec.name != name or name.partition(".")[0] == "p2asp":
            continue
        namespace = [] if spec.origin else list(spec.submodule_search_locations or ())
        path = Path(namespace[0], "__init__.py") if namespace else Path(spec.origin or "")
        if path.suffix == ".py" and not any(map(path.resolve().is_relative_to, folders)):
            sources.append((name, str(path), path.read_bytes() if path.is_file() else b""))
    return tuple(sources)


class _Shipped(MetaPathFinder, SourceLoader):  # type: ignore[misc]
    """Imports modules from memory."""

    def __init__(self, sources: Sources) -> None:
        self._paths = {name: path for name, path, _ in sources}
        self._code = {path: code for _, path, code in sources}

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        return spec_from_loader(name, self) if name in self._paths else None

    def get_filename(self, name: str) -> str:
        return self._paths[name]

    def get_data(self, path: str) -> bytes:
        return self._code[path] if path in self._code else Path(path).read_bytes()


def _traceback(error: BaseException) -> list[str]:
    """The last frames of the user's own code, then the exception."""
    machinery = (__file__, importlib.__file__, "<frozen")
    frames = traceback.extract_tb(error.__traceback__)
    theirs = [frame for frame in frames if not frame.filename.startswith(machinery)]
    text = "".join([*traceback.format_list(theirs[-5:]), *traceback.format_exception_only(error)])
    return [line[:300] for line in text.splitlines()]
