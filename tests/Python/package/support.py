import os
import tempfile
import unittest
import warnings
from pathlib import Path

import psutil

import wavegraph

# Where PackageTests has put captures whose bin k of packet p is (k + p) - j k.
CAPTURES = Path(os.environ["WAVEGRAPH_TEST_CAPTURES"])


def scene(seed=1, seconds=3):
    return {
        "seconds": seconds,
        "seed": seed,
        "site": {"carrierHz": 60e9, "frameRateHz": 20, "area": {"x": [0, 6], "y": [0, 6]}, "transmitters": [[0, 0]], "receivers": [[0, 0]]},
        "walkers": [{"waypoints": [[1, 1], [5, 2], [3, 5]], "loop": True, "speed": 1}],
        "pointCloud": {"pointsPerPerson": 40, "spread": 0.15, "missChance": 0.05, "clutter": 5},
    }


class Case(unittest.TestCase):
    """Runs in an empty folder, where a warning that nobody expects is an error."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory(prefix="it's a =test ")
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        caught = warnings.catch_warnings()
        caught.__enter__()
        self.addCleanup(caught.__exit__, None, None, None)
        warnings.simplefilter("error", wavegraph.RunWarning)


def descendants(pid):
    return psutil.Process(pid).children(recursive=True)
