import contextlib
import json
import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy

from . import _blocks, _given, _tables, _tool
from ._blocks import Json
from ._errors import Error
from ._given import Folder, Input, Site
from ._graph import Graph, name_for
from ._result import Outcome
from ._tool import Command, FilePath

Contender = Graph | FilePath | Mapping[str, Any]
Inputs = Input | Sequence[Input | Mapping[str, Any]] | Mapping[str, Input]


class Study(Outcome):
    """What came of a sweep. A run that failed has its cause in the table, and is among the warnings."""

    def __init__(self, summary: Json, scratch: Folder) -> None:
        super().__init__(summary, scratch)
        self.table = _table(summary["runs"])
        """A row for each run, with the columns of results.csv."""
        self.ranking = _table(summary["ranking"])
        """A row for each variant, the best first, with its score, its interval and its comparison with the best."""
        self.markdown = (self.folder / "results.md").read_text(encoding="utf-8")
        self.latex = (self.folder / "results.tex").read_text(encoding="utf-8")
        self._best: Json | None = summary["best"]

    @property
    def best(self) -> Json:
        """The best variant's parameters, as `run` takes them in `set=`."""
        if self._best is None:
            raise Error(" ".join(self.warnings))
        return dict(self._best)

    def __repr__(self) -> str:
        return self.markdown


def _table(columns: dict[str, list[Any]]) -> _tables.Table:
    def column(values: list[Any]) -> Any:
        kinds = {type(value) for value in values if value is not None}
        if kinds <= {int, float} or (kinds == {bool} and None not in values):
            return numpy.array(values, float if None in values else None)
        return numpy.array(["" if value is None else value if isinstance(value, str) else json.dumps(value) for value in values])

    return _tables.of({name: column(values) for name, values in columns.items()})


def sweep(
    graphs: Contender | Sequence[Contender] | None = None,
    inputs: Inputs | None = None,
    *,
    file: FilePath | None = None,
    parameters: Mapping[str, Any] | None = None,
    held_out: Inputs | None = None,
    site: Site | None = None,
    seeds: int | Sequence[int] | None = None,
    samples: int | None = None,
    rank_by: str | Sequence[str] | None = None,
    best: str | None = None,
    out: FilePath | None = None,
    jobs: int | None = None,
    plugins: FilePath | Sequence[FilePath] | None = None,
    allow_scripts: bool = False,
) -> Study:
    """Runs graphs over inputs, parameters and seeds, and ranks them. The arguments are a sweep file's keys, or `file` names one.

    An input is whatever `run` takes, or a pattern of paths, and a dict of inputs gives them names. `site` serves them all.
    With `out`, the same call again keeps the runs that still hold.
    """
    folder = Folder(out)
    with contextlib.closing(Command(["sweep", "--json"] + ["--allow-scripts"] * allow_scripts)) as command:
        keys = {
            "graphs": None if graphs is None else [_contender(graph, command) for graph in _several(graphs)],
            "inputs": _inputs(inputs, site, "input", folder),
            "heldOut": _inputs(held_out, site, "held out", folder),
            "parameters": parameters,
            "seeds": seeds,
            "samples": samples,
            "rankBy": rank_by,
            "best": best,
        }
        keys = {key: value for key, value in keys.items() if value is not None}
        if (file is None) != ("graphs" in keys) or (file is not None and keys):
            raise TypeError("Give either the graphs to sweep and their settings, or only file=.")
        if file is None:
            file = os.path.abspath("sweep (in Python).json")
            command.unsaved[file] = json.dumps(keys, default=_blocks.plain, indent=2)
        command.arguments.insert(1, os.fspath(file))
        command.add("--out", folder.path)
        command.add("--jobs", None if jobs is None else str(jobs))
        command.add("--plugins", plugins)
        if not (printed := _tool.check(_tool.answer_to(command))):
            raise Error("The sweep was stopped before its end. With out=, the same call goes on from there.")
    return Study(json.loads(printed), folder)


def _several(values: Any) -> list[Any]:
    return list(values) if isinstance(values, Sequence) and not isinstance(values, str) else [values]


def _contender(entry: Contender, command: Command) -> Any:
    keys: Json = dict(entry) if isinstance(entry, Mapping) else {"graph": entry}
    if isinstance(graph := keys.get("graph"), Graph):
        keys["graph"] = name_for(graph, command)
        keys.setdefault("name", Path(keys["graph"]).stem)
    return keys


def _inputs(inputs: Inputs | None, site: Site | None, kind: str, folder: Folder) -> list[Json] | None:
    if inputs is None:
        return None
    listed = [{"name": name, "input": one} for name, one in inputs.items()] if isinstance(inputs, Mapping) else _several(inputs)
    entries = []
    for number, one in enumerate(listed, 1):
        entry = dict(one) if isinstance(one, Mapping) else {"input": one}
        first = next(iter(entry["input"].values())) if isinstance(entry.get("input"), Mapping) else entry.get("input")
        if not _given.is_path(first):
            entry.setdefault("name", f"{kind} {number}")
        entry |= _given.options(entry.get("input"), entry.get("site", site), entry.get("truth"), folder)
        entries.append({key: value for key, value in entry.items() if value is not None})
    return entries
