from __future__ import annotations

import copy
import json
import os
from collections.abc import Callable, Mapping, Sequence
from pathlib import Path
from typing import Any

from . import _blocks, _tool
from ._blocks import Json
from ._errors import Mistake
from ._functions import Likelihood
from ._tool import Command, FilePath

Wiring = str | Sequence[str] | Mapping[str, str | Sequence[str]]
NodeType = FilePath | Callable[..., Any] | Likelihood | object


def _key(keys: Json, name: str) -> str:
    """A name as a graph has written it, which may be in any letter case."""
    return next((key for key in keys if key.lower() == name.lower()), name)


def _section(owner: Json, name: str) -> Json:
    section: Json = owner.setdefault(_key(owner, name), {})
    return section


def _copied(value: Any) -> Any:
    if type(value) is dict:
        return {key: _copied(item) for key, item in value.items()}
    return list(map(_copied, value)) if type(value) is list else value


class Graph:
    """A graph to build or change in code. The tool checks it when it runs, and names every mistake."""

    def __init__(self, base: FilePath | None = None, *, plugins: FilePath | Sequence[FilePath] | None = None) -> None:
        """An empty graph, or a copy of a shipped one or of a file."""
        path, content = ("graph.json", {"version": 1}) if base is None else _tool.load(base, plugins)
        self._path = Path(path).absolute()
        self.json: Json = content
        """Its keys, as a graph file has them."""

    @property
    def name(self) -> str:
        return self._path.stem

    @property
    def nodes(self) -> dict[str, Json]:
        return _section(self.json, "nodes")

    def add(self, name: str, type: NodeType, /, inputs: Wiring | None = None, **parameters: Any) -> Graph:
        """Adds a node, a subgraph, or a function, a class or a `Likelihood` of your own.

        `inputs` is what feeds its main input, or a dict by port. Your function gets the parameters as keywords, but for those of
        script.python: gives, outputs, files and arguments.
        """
        if _key(self.nodes, name) in self.nodes:
            raise Mistake(f"The graph has a node '{name}' already. Choose another name, or replace it.")
        self.nodes[name] = {}
        if inputs is not None:
            for port, wire in (inputs if isinstance(inputs, Mapping) else {"in": inputs}).items():
                self.connect(f"{name}.{port}", wire)
        return self.replace(name, type, **parameters)

    def replace(self, name: str, type: NodeType, /, **parameters: Any) -> Graph:
        """Puts another type in a node's place, with the same wires and none of its parameters."""
        node = self._node(name)
        node[_key(node, "type")], node[_key(node, "parameters")] = type, parameters
        return self

    def insert(self, name: str, type: NodeType, /, *, after: str, **parameters: Any) -> Graph:
        """Adds a node on a wire, so that all that read `after` now read it."""
        self._node(after.split(".")[0])

        def moved(wire: Any) -> Any:
            if isinstance(wire, list):
                return [moved(one) for one in wire]
            return name if wire.lower().removesuffix(".out") == after.lower().removesuffix(".out") else wire

        readers = [node.get(_key(node, "inputs"), {}) for node in self.nodes.values()] + [self.json.get(_key(self.json, "outputs"), {})]
        if all(moved(wire) == wire for wires in readers for wire in wires.values()):
            raise Mistake(f"Nothing reads '{after}'. Name the wire as the nodes' inputs do, or use add.")
        self.add(name, type, after, **parameters)
        for wires in readers:
            wires.update({port: moved(wire) for port, wire in wires.items()})
        return self

    def remove(self, name: str) -> Graph:
        """Takes a node out. To pass its input on instead, set NODE.bypass."""
        self._node(name)
        del self.nodes[_key(self.nodes, name)]
        shown = self.json.get(_key(self.json, "show"), [])
        shown[:] = [wire for wire in shown if wire.split(".")[0].lower() != name.lower()]
        return self

    def connect(self, input: str, wire: str | Sequence[str]) -> Graph:
        """Feeds NODE.PORT, or a node's main input, from a wire or from several."""
        name, _, port = input.partition(".")
        inputs = _section(self._node(name), "inputs")
        inputs[_key(inputs, port or "in")] = wire if isinstance(wire, str) else list(wire)
        return self

    def set(self, name: str, /, **parameters: Any) -> Graph:
        """Changes a node's parameters, or its bypass."""
        node = self._node(name)
        for parameter, value in parameters.items():
            keys = node if parameter == "bypass" else _section(node, "parameters")
            keys[_key(keys, parameter)] = value
        return self

    def show(self, *wires: str) -> Graph:
        """Has the report draw these wires too."""
        self.json.setdefault(_key(self.json, "show"), []).extend(wires)
        return self

    def copy(self) -> Graph:
        """A graph to change apart from this one. Your own objects in it, such as a model, are shared."""
        twin = copy.copy(self)
        twin.json = _copied(self.json)
        return twin

    def save(self, path: FilePath) -> None:
        """Writes it for the command line and the editor. A relative path in it then counts from there."""
        if functions := self._functions():
            raise Mistake(f"'{functions[0]}' is a function, which a file cannot hold. Move it to a script, and use script.python.")
        Path(path).write_text(_text(self.json) + "\n", encoding="utf-8")

    def __repr__(self) -> str:
        return f"<Graph {self.name}: {', '.join(self.nodes)}>"

    def _node(self, name: str) -> Json:
        if (key := _key(self.nodes, name)) not in self.nodes:
            raise Mistake(f"The graph has no node '{name}'. It has {', '.join(self.nodes) or 'none'}.")
        return self.nodes[key]

    def _functions(self) -> list[str]:
        return [name for name, node in self.nodes.items() if not isinstance(node.get(_key(node, "type"), ""), (str, os.PathLike))]


def _text(graph: Json) -> str:
    return json.dumps(graph, default=_blocks.plain, indent=2)


def name_for(graph: Graph | FilePath, command: Command) -> str:
    """What the command is to call a graph. One in memory stands beside the file that it came from, whose paths so still hold."""
    if not isinstance(graph, Graph):
        return os.fspath(graph)
    number = f" {len(command.unsaved) + 1}" if command.unsaved else ""
    path = str(graph._path.with_name(f"{graph.name} (in Python{number}).json"))
    nodes = dict(graph.nodes)
    for name in graph._functions():
        node = {key.lower(): value for key, value in nodes[name].items()}
        nodes[name] = node | command.node_for(node["type"], node.get("parameters", {}))
    command.unsaved[path] = _text({**graph.json, _key(graph.json, "nodes"): nodes})
    return path
