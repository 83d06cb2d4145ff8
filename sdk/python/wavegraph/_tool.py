"""The tool's processes. One does a command at a time and then waits for the next, so that a loop pays for its start once."""

import atexit
import contextlib
import importlib.util
import json
import os
import shutil
import signal
import subprocess
import sys
import warnings
import weakref
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from io import BufferedIOBase
from typing import Any, cast

from . import _blocks
from ._blocks import Json
from ._errors import Error, Mistake, RunWarning
from ._functions import Functions

FilePath = str | os.PathLike[str]

_SECONDS_TO_END = 3
_PIPE_BYTES = 1 << 20
_MISTAKE = 2


@dataclass
class Command:
    """A command line, the graphs in memory by the paths that they stand in for, and the functions that are their nodes."""

    arguments: list[str]
    unsaved: dict[str, str] = field(default_factory=dict)
    scripts: list[str] = field(default_factory=list)
    functions: Functions | None = None

    def close(self) -> None:
        if self.functions:
            self.functions.close()

    def node_for(self, function: Any, parameters: Json) -> Json:
        self.functions = self.functions or Functions()
        node = self.functions.node(function, parameters)
        self.scripts.append(node["parameters"]["script"])
        return node

    def add(self, option: str, values: FilePath | Sequence[FilePath] | None) -> None:
        for value in each(values):
            self.arguments += [option, os.fspath(value)]

    def add_settings(self, settings: Mapping[str, Any] | None) -> None:
        self.add("--set", [f"{name}={_setting(value)}" for name, value in (settings or {}).items()])


def each(values: Any) -> list[Any]:
    """One value, several or none, as a list."""
    return [] if values is None else [values] if isinstance(values, (str, os.PathLike)) else list(values)


def _setting(value: Any) -> str:
    if isinstance(value, (list, tuple)):
        return ",".join(map(_setting, value))
    if value is None or isinstance(value, (bool, int, float)):
        return json.dumps(value)
    return value if isinstance(value, str) else _setting(_blocks.plain(value))


def find() -> str:
    """The tool that WAVEGRAPH_TOOL names, or the wheel's own, or the one on the PATH."""
    if named := os.environ.get("WAVEGRAPH_TOOL"):
        return named
    if importlib.util.find_spec("wavegraph_tool"):
        return str(importlib.import_module("wavegraph_tool").PROGRAM)
    if found := shutil.which("wavegraph"):
        return found
    raise Error("There is no wavegraph on the PATH. Install the wheel that carries the tool, or set WAVEGRAPH_TOOL to its path.")


class Tool:
    """A process of `wavegraph serve`."""

    def __init__(self) -> None:
        self.environment = dict(os.environ)
        self.program = find()
        try:
            # In a session of its own, a Ctrl+C that is meant for Python's prompt does not reach it.
            self.process = subprocess.Popen(
                [self.program, "serve"],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={"PYTHON": sys.executable, **self.environment},
                start_new_session=True,
            )
        except OSError as error:
            raise Error(f"{self.program} cannot be started ({error.strerror}). Install Wavegraph again.") from None
        self.input, self.output = cast(BufferedIOBase, self.process.stdin), cast(BufferedIOBase, self.process.stdout)
        if sys.platform == "linux":
            import fcntl

            # The usual 64 kB would have the two processes take turns thousands of times over a capture.
            with contextlib.suppress(OSError):
                fcntl.fcntl(self.output, fcntl.F_SETPIPE_SZ, _PIPE_BYTES)
        _started.add(self)

    def start(self, command: Command, takes_input: bool = False) -> None:
        request = {"arguments": command.arguments, "unsaved": command.unsaved, "scripts": command.scripts}
        self.send(_blocks.encode({**request, "folder": os.getcwd(), "takesInput": takes_input}))

    def send(self, blocks: bytes) -> None:
        # If it has ended, its output says why.
        with contextlib.suppress(BrokenPipeError):
            self.input.write(blocks)
            self.input.flush()

    def close_input(self) -> None:
        with contextlib.suppress(BrokenPipeError):
            self.input.close()

    def ended(self) -> Error:
        return Error(
            f"{self.program} ended with the exit code {self.process.wait()}, and gave no answer. "
            "See what it printed, and check that it is as new as this package."
        )

    def end(self) -> None:
        """Aborts what it is doing, and leaves no process."""
        try:
            self.close_input()
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.process.wait(_SECONDS_TO_END)
        finally:
            self.kill()

    def kill(self) -> None:
        if sys.platform == "win32":
            self.process.kill()
        elif self in _started:
            with contextlib.suppress(ProcessLookupError, PermissionError):
                os.killpg(self.process.pid, signal.SIGKILL)
        self.process.wait()
        _started.discard(self)


_started: "weakref.WeakSet[Tool]" = weakref.WeakSet()
_idle: list[Tool] = []
_inherited: list[Tool] = []


def take() -> Tool:
    with contextlib.suppress(IndexError):
        while True:
            tool = _idle.pop()
            if tool.process.poll() is None and tool.environment == dict(os.environ):
                return tool
            discard(tool)
    return Tool()


def give_back(tool: Tool) -> None:
    _idle.append(tool)


def discard(tool: Tool) -> None:
    tool.end()
    tool.output.close()


@contextlib.contextmanager
def doing(command: Command) -> Iterator[Tool]:
    """A tool that has been given a command. Read up to its answer: whatever interrupts that ends the process."""
    tool = take()
    try:
        tool.start(command)
        yield tool
    except BaseException as error:
        # A tool that waits to write would not notice that it is to end.
        tool.output.close()
        tool.end()
        if isinstance(error, EOFError):
            raise tool.ended() from None
        raise
    give_back(tool)


def answer_to(command: Command) -> Json:
    with doing(command) as tool:
        while "exit" not in (head := _blocks.read_head(tool.output)):
            _blocks.read_arrays(tool.output, head)
        return head


def check(answer: Json) -> str:
    """What the command printed. Its warnings become Python's, and its errors an exception."""
    frame, level = sys._getframe(), 1
    while frame.f_back and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    for warning in answer["warnings"]:
        warnings.warn(warning, RunWarning, stacklevel=level)
    if answer["errors"]:
        raise (Mistake if answer["exit"] == _MISTAKE else Error)("\n".join(answer["errors"]))
    return str(answer["output"])


def load(name: FilePath, plugins: FilePath | Sequence[FilePath] | None = None) -> tuple[str, Json]:
    """The full path and the content of a graph or a site, which may have comments."""
    command = Command(["serve", "load", os.fspath(name)])
    command.add("--plugins", plugins)
    loaded = json.loads(check(answer_to(command)))
    if not isinstance(loaded["content"], dict):
        raise Mistake(f"{name} holds no JSON object. Check the path.")
    return loaded["path"], loaded["content"]


@atexit.register
def _end_all() -> None:
    while _idle:
        discard(_idle.pop())
    for tool in list(_started):
        tool.kill()


def _forget_all() -> None:
    # A fork that held the pipes open would keep its parent's tools from ending.
    nowhere = os.open(os.devnull, os.O_RDWR)
    for tool in _started:
        for pipe in (tool.input, tool.output):
            if not pipe.closed:
                os.dup2(nowhere, pipe.fileno(), inheritable=False)
    os.close(nowhere)
    _inherited.extend(_started)
    _started.clear()
    _idle.clear()


if sys.platform != "win32":
    os.register_at_fork(after_in_child=_forget_all)
