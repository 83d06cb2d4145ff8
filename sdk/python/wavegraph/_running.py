import json
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

from . import _given, _tool
from ._blocks import Json
from ._errors import RunWarning
from ._given import Folder, Input, Inputs, Site
from ._graph import Graph, name_for
from ._result import Result
from ._tool import Command, FilePath


class Run:
    """A `wavegraph run` from its arguments to its result."""

    def __init__(
        self,
        graph: Graph | FilePath,
        input: Input | Inputs | None,
        site: Site | None,
        truth: Any,
        offset: Mapping[str, float] | None,
        settings: Mapping[str, Any] | None,
        seed: int,
        keep: str | Sequence[str] | None,
        out: FilePath | None,
        plugins: FilePath | Sequence[FilePath] | None,
        allow_scripts: bool,
    ) -> None:
        self.folder, self.kept = Folder(out), _tool.each(keep)
        self.command = command = Command(["run", "--json", "--seed", str(seed)] + ["--allow-scripts"] * allow_scripts)
        for option, value in {**_given.options(input, site, truth, self.folder), "offset": offset}.items():
            command.add(f"--{option}", [f"{source}={one}" for source, one in value.items()] if isinstance(value, Mapping) else value)
        command.add("--out", self.folder.path)
        command.add("--save", self.kept)
        command.add("--plugins", plugins)
        command.add_settings(settings)
        try:
            command.arguments.insert(1, name_for(graph, command))
        except BaseException:
            command.close()
            raise

    def result(self, answer: Json) -> Result:
        if self.command.functions and self.command.functions.error:
            raise self.command.functions.error
        return Result(json.loads(_tool.check(answer)), self.kept, self.folder)

    def close(self) -> None:
        self.command.close()

        # A recording of a live input cannot be made again, so it outlasts the result, and a failure too.
        if self.folder.is_temporary and (recordings := self.folder.recordings()):
            self.folder.keep()
            warnings.warn(f"The recording is in {recordings[0]}. Move it, or give out= next time.", RunWarning, stacklevel=3)


def run(
    graph: Graph | FilePath,
    input: Input | Inputs | None = None,
    *,
    site: Site | None = None,
    truth: Any = None,
    offset: Mapping[str, float] | None = None,
    set: Mapping[str, Any] | None = None,
    seed: int = 0,
    keep: str | Sequence[str] | None = None,
    out: FilePath | None = None,
    plugins: FilePath | Sequence[FilePath] | None = None,
    allow_scripts: bool = False,
) -> Result:
    """Runs a graph, and raises `Mistake` or `Error` with the tool's own sentence if it cannot.

    Args:
        graph: A shipped name, a file or a `Graph`.
        input: A path, a `Capture`, CSI as [frame, link, subcarrier], a kept `Wire` or a table. Without it, the graph's example.
            A dict gives one to each of several sources, and `site` and `truth` may then be such dicts too.
        site: A site.json, or its keys as a dict.
        truth: A file, or a table with the columns t, id, x and y.
        offset: The seconds to add to the times of some sources, to line them up.
        set: Parameters, as in `{"doppler.window": 128}`.
        seed: The same seed gives the same result.
        keep: The wires to have in `.wires`, as NODE or NODE.PORT.
        out: A folder for the outputs. Without it they last as long as the result.
        plugins: Folders of plugins to use beside the installed ones.
        allow_scripts: Lets the graph run the scripts that it names, with your rights.
    """
    job = Run(graph, input, site, truth, offset, set, seed, keep, out, plugins, allow_scripts)
    try:
        return job.result(_tool.answer_to(job.command))
    finally:
        job.close()
