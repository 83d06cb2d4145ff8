"""Times the Python package: `read FILE` prints the seconds of a first and of a later read, and `runs` what a run costs beyond its work."""

import sys
import time
import warnings

import wavegraph

RUNS = 100


def reading(path: str) -> float:
    began = time.perf_counter()
    capture = wavegraph.read(path)
    seconds = time.perf_counter() - began
    assert len(capture) > 0
    return seconds


def overhead() -> float:
    began, work = time.perf_counter(), 0.0
    for seed in range(RUNS):
        work += wavegraph.run("point-cloud", seed=seed).receipt["seconds"]
    return (time.perf_counter() - began - work) / RUNS


if __name__ == "__main__":
    # The benchmark's capture repeats one piece, so its clock steps back.
    warnings.simplefilter("ignore", wavegraph.RunWarning)
    print(*([overhead()] if sys.argv[1] == "runs" else [reading(sys.argv[2]), min(reading(sys.argv[2]) for _ in range(5))]))
