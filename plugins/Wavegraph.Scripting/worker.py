"""The child process of script.python and evidence.python. It answers each block on standard input with blocks and then {"done": true}."""

from __future__ import annotations

import sys

# With -c the current folder comes first, and a file there could stand in for a module of the standard library.
sys.path[:] = filter(None, sys.path)

import copy
import inspect
import json
import linecache
import math
import os
import random
import signal
import struct
import traceback
import types
from collections.abc import Callable, Iterator
from importlib.util import decode_source
from typing import TYPE_CHECKING, Any

# serve() imports it, where its absence can be reported.
if TYPE_CHECKING:
    import numpy

Head = dict[str, Any]
Arrays = dict[str, Any]

# What the shipped port types store, so that a script need not cast. Other arrays keep the type with which they came.
TYPES = {
    "frames": {"csi": "c8", "clock": "f8", "cfo": "f4"},
    "spectra": {"power": "f4"},
    "detections": {"points": "f8", "velocity": "f8", "covariance": "f8", "sensor": "f8"},
    "tracks": {"id": "i4", "state": "f8", "moving": "f8"},
    "echoes": {"echoes": "f8"},
    "metrics": {"values": "f8", "names": "u1"},
}
OPTIONAL = ("clock", "cfo", "velocity", "covariance", "sensor", "moving")
# The tables of which a script may give x and y alone, with the values of the columns that it leaves out.
COLUMNS: dict[tuple[str, str], list[float]] = {
    ("detections", "points"): [0, 0, math.nan, 1, math.nan],
    ("tracks", "state"): [0, 0, 0, 0, math.nan, math.nan, math.nan, math.nan],
    ("echoes", "echoes"): [0, 0, 1],
}
STORED = ("u1", "i4", "i8", "f4", "f8", "c8")
NEAREST = {"b": "u1", "u": "i8", "i": "i8", "f": "f8", "c": "c8"}

# The pipes are taken aside, so that nothing that a script prints or reads can disturb them.
requests, answers = os.fdopen(os.dup(0), "rb"), os.fdopen(os.dup(1), "wb")
os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
os.dup2(2, 1)
sys.stdout = sys.stderr


class Mistake(Exception):
    """The script breaks the contract, which a traceback would not explain."""


def read() -> tuple[Head, bytearray] | None:
    if len(lengths := requests.read(8)) < 8:
        return None
    head_bytes, data_bytes = struct.unpack("<II", lengths)
    head, data = json.loads(requests.read(head_bytes)), bytearray(data_bytes)
    requests.readinto(data)
    return head, data


def unpack(head: Head, data: bytearray) -> Arrays:
    arrays, at = {}, 0
    for name, (kind, shape) in head["arrays"].items():
        arrays[name] = numpy.frombuffer(data, "<" + kind, math.prod(shape), at).reshape(shape)
        at += arrays[name].nbytes
    return arrays


def write(head: Head, arrays: Arrays | None = None) -> None:
    shapes = {name: [array.dtype.str[1:], array.shape] for name, array in (arrays or {}).items()}
    text = json.dumps({**head, "arrays": shapes}, default=lambda value: numpy.asarray(value).tolist()).encode()
    data = b"".join(array.tobytes() for array in (arrays or {}).values())
    answers.write(struct.pack("<II", len(text), len(data)) + text + data)


def parse(argument: str) -> tuple[str, Any]:
    name, equals, value = (part.strip() for part in argument.partition("="))
    if not equals:
        raise Mistake(f"The argument '{argument}' has no value. Write it as NAME=VALUE.")
    try:
        return name, json.loads(value)
    except ValueError:
        return name, value


def load(path: str, source: bytes) -> types.ModuleType:
    module = types.ModuleType("wavegraph_script")
    module.__file__ = path
    sys.modules[module.__name__] = module
    sys.path.insert(0, os.path.dirname(path))
    linecache.cache[path] = (len(source), None, decode_source(source).splitlines(keepends=True), path)
    exec(compile(source, path, "exec", dont_inherit=True), module.__dict__)
    return module


class Script:
    """A user's file, with the node's arguments bound to its functions."""

    def __init__(self, request: Head, source: bytes, takes: str) -> None:
        random.seed(request["seed"])
        numpy.random.seed(request["seed"])
        self.module, self.headers = load(request["path"], source), request["headers"]
        self.arguments, self.files = dict(map(parse, request["arguments"])), request["files"]
        self.unused = set(self.arguments)
        if not callable(getattr(self.module, request["function"], None)):
            raise Mistake(f"{request['path']} has no function {request['function']}({takes}). Define it, or set 'function'.")
        self.start, self.process, self.finish = map(self.bind, ("start", request["function"], "finish"))
        if self.unused:
            raise Mistake(f"No function of {request['path']} takes '{min(self.unused)}'. Add it as a keyword argument, or leave it out.")

    def bind(self, name: str) -> Callable[..., Any]:
        function = getattr(self.module, name, None)
        if not callable(function):
            return lambda *_, **__: None
        declared = inspect.signature(function).parameters
        takes_any = any(parameter.kind is parameter.VAR_KEYWORD for parameter in declared.values())
        keywords = {key: value for key, value in self.arguments.items() if takes_any or key in declared}
        self.unused -= set(keywords)

        def call(*values: Any, **offered: Any) -> Any:
            asked = {key: value for key, value in {**offered, "files": self.files}.items() if key in list(declared)[len(values) :]}
            return function(*values, **{**asked, **keywords})

        return call


class Processor(Script):
    """Turns messages into messages."""

    def __init__(self, request: Head, source: bytes) -> None:
        super().__init__(request, source, "message, time")

        # start may change a header in place, or return the main one.
        first = self.headers[0]
        headers = {name: copy.deepcopy(first) for name in request["gives"]}
        inherited = {name: header["axes"] for name, header in headers.items()}
        headers["out"] = self.start(headers["out"], inputs=self.headers, outputs=headers) or headers["out"]
        if not all(isinstance(header, dict) for header in headers.values()):
            raise Mistake("start must return the header, or nothing.")
        for name, gives in request["gives"].items():
            if gives != first["portType"] and headers[name].get("axes") is inherited[name]:
                headers[name]["axes"] = []
        self.outputs = {name: Output(gives, headers[name]) for name, gives in request["gives"].items()}
        self.greeting = [{**output.header, "version": 2, "output": name} for name, output in self.outputs.items()]

    def answer(self, head: Head, arrays: Arrays) -> Iterator[tuple[Head, Arrays]]:
        for output in self.outputs.values():
            if "input" in head and output.gives == self.headers[head["input"]]["portType"]:
                output.types.update((name, kind) for name, (kind, _) in head["arrays"].items())
        result = self.finish() if head.get("finish") else self.process(arrays, head["time"], input=head["input"])
        for item in result if isinstance(result, (list, types.GeneratorType)) else [] if result is None else [result]:
            parts = list(item) if isinstance(item, tuple) and 2 <= len(item) <= 3 else [item]
            name = parts.pop(0) if len(parts) > 1 and isinstance(parts[0], str) else "out"
            time, message = parts if len(parts) == 2 else (head["time"], parts[0])
            if name not in self.outputs:
                raise Mistake(f"The script sent on '{name}', which is no output. Add {name}=PORT-TYPE to 'outputs'.")
            if not isinstance(message, dict):
                raise Mistake(f"The script gave a {type(message).__name__}. Return a dict of arrays, as {{'csi': ...}}, or None.")
            if not math.isfinite(time):
                raise Mistake(f"The script gave the time {time}. Give seconds.")
            output = self.outputs[name]
            yield {"time": float(time), "output": name}, output.checked({key: output.stored(key, one) for key, one in message.items()})


class Likelihood(Script):
    """Says how well states explain a message. With no states, it is asked only whether the message holds anything."""

    def __init__(self, request: Head, source: bytes) -> None:
        super().__init__(request, source, "message, x, y")
        self.start(self.headers[0])
        declared = inspect.signature(getattr(self.module, request["function"])).parameters
        self.greeting = [{"usesVelocity": "vx" in declared or "vy" in declared}]

    def answer(self, head: Head, arrays: Arrays) -> Iterator[tuple[Head, Arrays]]:
        x, y, vx, vy = arrays.pop(".states").astype(float)
        if len(x) == 0:
            with numpy.errstate(all="ignore"):
                one = numpy.ones(1)
                if self.process(arrays, one, one, vx=one, vy=one, time=head["time"]) is not None:
                    yield {}, {"logs": x.astype("<f4")}
        elif (result := self.process(arrays, x, y, vx=vx, vy=vy, time=head["time"])) is not None:
            logs = numpy.asarray(result)
            if logs.shape not in ((), x.shape) or logs.dtype.kind not in "fiu" or numpy.isposinf(logs).any():
                raise Mistake(f"The script gave {logs.dtype} {logs.shape} for {len(x)} states. Give each a real log-likelihood below inf.")
            yield {}, {"logs": numpy.broadcast_to(logs.clip(-3e38, 3e38), x.shape).astype("<f4")}


class Output:
    """Casts and checks what a script sends on one port."""

    def __init__(self, gives: str, header: Head) -> None:
        self.gives, self.header, self.types = gives, header, dict(TYPES.get(gives, {}))
        self.shape = tuple(len(axis["values"]) for axis in header.get("axes", []))

    def stored(self, name: str, values: Any) -> Any:
        array = numpy.asarray(values)
        if (self.gives, name) == ("metrics", "names") and array.dtype.kind in "US":
            array = numpy.frombuffer("\n".join(array.astype(str).ravel()).encode(), "u1")
        own = array.dtype.str[1:]
        kind = self.types.get(name) or (own if own in STORED else NEAREST.get(array.dtype.kind))
        if kind is None or array.dtype.kind not in NEAREST or (array.dtype.kind == "c" and kind != "c8"):
            raise Mistake(f"The script gave '{name}' as {array.dtype}. Give {'' if kind == 'c8' else 'real '}numbers.")
        if defaults := COLUMNS.get((self.gives, name)):
            array = array if array.size else numpy.empty((0, 2))
            if array.ndim != 2 or not 2 <= array.shape[1] <= len(defaults):
                raise Mistake(f"The script gave '{name}' the shape {array.shape}. Give rows of 2 to {len(defaults)} columns, from x and y.")
            array = numpy.hstack([array, numpy.tile(defaults[array.shape[1] :], (len(array), 1))])
        return array.astype("<" + kind, copy=False)

    def checked(self, message: Arrays) -> Arrays:
        needed = [name for name in TYPES.get(self.gives, {}) if name not in OPTIONAL]
        if missing := [name for name in needed if name not in message]:
            raise Mistake(f"The script gave no '{missing[0]}', which {self.gives} have. Return it, or set 'gives' to another port type.")
        if self.gives in ("frames", "spectra") and message[needed[0]].shape != self.shape:
            raise Mistake(
                f"The script gave '{needed[0]}' the shape {message[needed[0]].shape}, and the header's axes say {self.shape}. "
                "Set header['axes'] in start(header)."
            )
        if self.gives == "tracks" and message["id"].shape != message["state"].shape[:1]:
            raise Mistake("The script gave 'id' and 'state' different lengths. Give one id for each row.")
        if self.gives == "metrics" and message["names"].tobytes().count(b"\n") != message["values"].size:
            raise Mistake("The script gave metrics whose 'names' do not fit their 'values'. Give the quantity, and then a name for each.")
        return message


def serve() -> None:
    global numpy
    if not (first := read()):
        return
    try:
        import numpy
    except ImportError:
        raise Mistake(f"{sys.executable} has no NumPy. Install it there, or set PYTHON to an interpreter that has it.") from None
    request, source = first[0], bytes(first[1])
    script = Processor(request, source) if "gives" in request else Likelihood(request, source)
    for head in script.greeting:
        write(head)
    while True:
        write({"done": True})
        answers.flush()
        if not (block := read()):
            return
        for head, arrays in script.answer(block[0], unpack(*block)):
            write(head, arrays)


def describe(error: BaseException) -> str:
    report = traceback.TracebackException.from_exception(error)
    report.stack[:] = [frame for frame in report.stack if frame.filename != "<string>"]
    return "".join(report.format()).rstrip()


# Ctrl+C reaches the whole group of processes, and the run still needs this one to finish what has been read.
parent = os.getppid()
for name in ("SIGINT", "SIGTERM", "SIGHUP"):
    if hasattr(signal, name):
        signal.signal(getattr(signal, name), lambda *_: None if os.getppid() == parent else os._exit(1))
try:
    serve()
except BrokenPipeError:
    os._exit(1)
except Mistake as mistake:
    write({"mistake": str(mistake)})
except BaseException as error:
    write({"traceback": describe(error)})
answers.flush()
