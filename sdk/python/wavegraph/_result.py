from __future__ import annotations

import html
import json
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _plots, _tables
from ._blocks import Json
from ._errors import Mistake
from ._given import Folder
from ._tables import Table
from ._wire import Wire

if TYPE_CHECKING:
    from matplotlib.axes import Axes


class Outcome:
    """What a run and a sweep both leave."""

    def __init__(self, summary: Json, scratch: Folder) -> None:
        self.folder = Path(summary["out"])
        """Its files. Without `out=`, they last as long as this object."""
        self.warnings: list[str] = summary["warnings"]
        """The reasons why it may be wrong."""
        self.report = (self.folder / "report.html").read_text(encoding="utf-8")
        """The report's HTML, which a notebook shows."""
        self._scratch = scratch

    def _repr_html_(self) -> str:
        return (
            f'<iframe srcdoc="{html.escape(self.report)}" sandbox="allow-scripts allow-downloads" title="Wavegraph report" '
            'style="width:100%;height:720px;border:0;resize:vertical"></iframe>'
        )


class Result(Outcome):
    """What came of a run."""

    def __init__(self, summary: Json, kept: Iterable[str], scratch: Folder) -> None:
        super().__init__(summary, scratch)
        self.metrics: dict[str, Any] = summary["metrics"]
        """The scores against the truth, such as p50. Empty where there is none."""
        self.findings: dict[str, Any] = summary["findings"]
        """All that the nodes reported, the scores too."""
        self.meanings: dict[str, Json] = summary["meanings"]
        """For each figure its text, its unit, and whether lower or higher is better."""
        self.notes: list[str] = summary["notes"]
        """What was found, in sentences."""
        self.complete: bool = summary["complete"]
        """False if it was stopped before the end of its input."""
        self.receipt: Json = json.loads((self.folder / "run.json").read_text(encoding="utf-8"))
        self.wires = {name: Wire(self.folder / f"{name.strip().replace('/', '.')}.npz") for name in kept}
        """Those that `keep=` named."""
        self._floor_plan: list[Json] = summary["floorPlan"]
        nodes = self.receipt["graph"]["nodes"]
        written = [file["path"] for file in self.receipt["outputs"] if nodes.get(file.get("node"), {}).get("type") == "io.write-tracks"]
        self._tracks = _tables.read_tracks(self.folder / min(written, key="tracks.csv".__ne__)) if written else None

    @property
    def tracks(self) -> Table:
        """The rows of tracks.csv, with the columns t, id, x, y, vx, vy, z, xx, xy, yy and moving. What is unknown is NaN."""
        if self._tracks is None:
            raise AttributeError("The graph writes no tracks. End it in parts/results.json, or keep= a wire.")
        return self._tracks

    def __repr__(self) -> str:
        return "\n".join([*self.notes, *(f"warning: {warning}" for warning in self.warnings)]) or f"<Result in {self.folder}>"

    def floor_plan(self, ax: Axes | None = None) -> Axes:
        """Draws the site, the truth and the tracks with Matplotlib, in the report's colours."""
        if not self._floor_plan:
            raise Mistake("The run has nothing on the floor. Give it a site, or list a wire of tracks under the graph's show.")
        return _plots.floor_plan(self._floor_plan, ax)

    def spectrogram(self, wire: str | None = None, link: int = 0, ax: Axes | None = None) -> Axes:
        """Draws one link of a kept wire of spectra against time, with Matplotlib."""
        spectra = {name: kept for name, kept in self.wires.items() if kept.type == "spectra" and wire in (None, name)}
        if not spectra:
            raise Mistake(f"The run kept no spectra{f' called {wire}' if wire else ''}. Name their node, as in keep='doppler'.")
        return _plots.spectrogram(next(iter(spectra.values())), link, ax)
