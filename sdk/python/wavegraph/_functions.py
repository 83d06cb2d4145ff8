"""A caller's functions as nodes. They run in the caller's own process, so closures, models and a notebook's variables are at hand."""

import contextlib
import inspect
import secrets
import tempfile
import threading
import traceback
import types
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from multiprocessing import AuthenticationError
from multiprocessing.connection import Client, Listener
from pathlib import Path
from typing import Any

from . import _relay
from ._blocks import Json
from ._errors import Mistake

_NODE_PARAMETERS = ("gives", "outputs", "files", "arguments")


@dataclass(frozen=True)
class Likelihood:
    """Makes a node's function a likelihood: `function(message, x, y)` gives each place's log-likelihood, and the node gives evidence.

    It may also take vx, vy and time, and returns None where the sensor saw nothing.
    """

    function: Any


@dataclass(frozen=True)
class _Code:
    target: Any
    main: str
    keywords: Json

    def functions(self) -> dict[str, Callable[..., Any]]:
        """Those of one run. A class makes a new object for each."""
        is_class = inspect.isclass(self.target)
        target, keywords = (self.target(**self.keywords), {}) if is_class else (self.target, self.keywords)
        found = {name: getattr(target, name) for name in ("start", self.main, "finish") if hasattr(target, name)}
        if self.main not in found and not callable(target):
            raise Mistake(f"{target!r} is no function, and has no method {self.main}. Give a node's type, a function or a class.")
        found = found if self.main in found else {self.main: target}
        return {**found, self.main: partial(found[self.main], **keywords)}


class Functions:
    """Answers the relays of one command, each on a thread of its own."""

    def __init__(self) -> None:
        self.error: BaseException | None = None
        """The first that a function raised."""
        self._codes: list[_Code] = []
        self._key = secrets.token_bytes(32)
        self._folder = tempfile.TemporaryDirectory(prefix="wavegraph-")
        self._listener = Listener(authkey=self._key, backlog=64)
        self._is_closed = False
        threading.Thread(target=self._accept, daemon=True).start()

    def node(self, target: Any, parameters: Json) -> Json:
        """The type and the parameters of the node that stands for a function."""
        kind, main = ("evidence.python", "likelihood") if isinstance(target, Likelihood) else ("script.python", "process")
        own = {name: value for name, value in parameters.items() if name in _NODE_PARAMETERS}
        keywords = {name: value for name, value in parameters.items() if name not in own}
        self._codes.append(_Code(target.function if isinstance(target, Likelihood) else target, main, keywords))

        # The key is new each time, so no sweep takes an earlier result for that of a function which may have changed since.
        script = Path(self._folder.name, f"function-{len(self._codes)}.py")
        call = f"connect({self._listener.address!r}, {self._key!r}, {len(self._codes) - 1})"
        script.write_text(f"{inspect.getsource(_relay)}\n\nglobals().update({call})\n", encoding="utf-8")
        return {"type": kind, "parameters": {**own, "script": str(script)}}

    def close(self) -> None:
        # Only a connection wakes the thread that waits for one.
        self._is_closed = True
        with contextlib.suppress(OSError):
            Client(self._listener.address).close()
        self._folder.cleanup()

    def _accept(self) -> None:
        with self._listener:
            while not self._is_closed:
                with contextlib.suppress(OSError, EOFError, AuthenticationError):
                    threading.Thread(target=self._serve, args=[self._listener.accept()], daemon=True).start()

    def _serve(self, relay: Any) -> None:
        functions: dict[str, Callable[..., Any]] = {}

        def answer(request: Any) -> Any:
            if not functions:
                functions.update(self._codes[request].functions())
                return {name: [(it.name, it.kind) for it in inspect.signature(one).parameters.values()] for name, one in functions.items()}
            name, values, keywords = request
            result = functions[name](*values, **keywords)
            if name == "start":
                return {"header": result or values[0], "outputs": keywords.get("outputs")}
            return list(result) if isinstance(result, types.GeneratorType) else result

        with relay, contextlib.suppress(OSError, EOFError):
            while True:
                request = relay.recv()
                try:
                    relay.send((None, answer(request)))
                except BaseException as error:
                    self.error = self.error or error
                    relay.send(("".join(traceback.format_exception(error)), None))
