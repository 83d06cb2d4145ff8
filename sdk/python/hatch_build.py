"""Puts the self-contained tool into the wheel, where the release script has published one. Without it the wheel is plain Python."""

import os
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface
from hatchling.metadata.plugin.interface import MetadataHookInterface

TOOL = os.environ.get("WAVEGRAPH_WHEEL_TOOL")


class Command(MetadataHookInterface):
    def update(self, metadata: dict[str, Any]) -> None:
        # A plain wheel's command would only hide the real one on the PATH.
        metadata["scripts"] = {"wavegraph": "wavegraph_tool:main"} if TOOL else {}


class Tool(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        build_data["extra_metadata"][str(Path(self.root, "../../LICENSE").resolve())] = "LICENSE"
        if TOOL:
            build_data.update(pure_python=False, tag=f"py3-none-{os.environ['WAVEGRAPH_WHEEL_PLATFORM']}")
            build_data["force_include"].update({"launcher.py": "wavegraph_tool/__init__.py", TOOL: "wavegraph_tool/tool"})
