"""Runs Stone Soup's Kalman tracker, GM-PHD filter, OSPA and GOSPA on a seeded case, and prints the case and the answers as JSON.

    python stone_soup.py 80 > ../Wavegraph.Tests/Peers/stone-soup.json

It needs the package stonesoup. The settings are the defaults of tracking.kalman and tracking.gm-phd, but for the clutter.
"""

import json
import sys
import time
from collections.abc import Callable, Iterator
from datetime import datetime, timedelta
from typing import Any

import numpy as np
import stonesoup
from stonesoup.dataassociator.neighbour import GNNWith2DAssignment
from stonesoup.deleter.time import UpdateTimeStepsDeleter
from stonesoup.hypothesiser.distance import DistanceHypothesiser
from stonesoup.hypothesiser.gaussianmixture import GaussianMixtureHypothesiser
from stonesoup.initiator.simple import MultiMeasurementInitiator
from stonesoup.measures import Euclidean
from stonesoup.metricgenerator.ospametric import GOSPAMetric, OSPAMetric
from stonesoup.mixturereducer.gaussianmixture import GaussianMixtureReducer
from stonesoup.models.measurement.linear import LinearGaussian
from stonesoup.models.transition.linear import (
    CombinedLinearGaussianTransitionModel,
    ConstantVelocity,
    LinearGaussianTimeInvariantTransitionModel,
)
from stonesoup.predictor.kalman import KalmanPredictor
from stonesoup.tracker.simple import MultiTargetTracker
from stonesoup.types.detection import Detection
from stonesoup.types.state import GaussianState, State, TaggedWeightedGaussianState
from stonesoup.updater.kalman import KalmanUpdater
from stonesoup.updater.pointprocess import PHDUpdater

Scans = list[list[list[float]]]

STEP, SIDE, FALSE_POINTS, DETECTED = 0.1, 20.0, 3, 0.95
START = datetime(2000, 1, 1)


def make_case(count: int) -> tuple[Scans, Scans]:
    """The truth and the detections of three people who walk circles, among false points."""
    random = np.random.default_rng(1)
    truth, detections = [], []
    for scan in range(count):
        turn = 0.4 * STEP * scan
        people = np.array([[x + 2.5 * np.cos(turn + x), y + 2.5 * np.sin(turn + x)] for x, y in ((5, 5), (14, 6), (9, 14))])
        seen = (people + random.normal(0, 0.12, people.shape))[random.random(len(people)) < DETECTED]
        truth.append(people.round(4).tolist())
        detections.append(np.vstack([seen, random.uniform(0, SIDE, (FALSE_POINTS, 2))]).round(4).tolist())
    return truth, detections


def as_detections(scans: Scans, sensor: LinearGaussian) -> Iterator[tuple[datetime, set[Detection]]]:
    for index, points in enumerate(scans):
        now = START + timedelta(seconds=STEP * index)
        yield now, {Detection(point, timestamp=now, measurement_model=sensor) for point in points}


def positions(states: Any) -> list[list[float]]:
    return sorted([round(float(state.state_vector[axis, 0]), 6) for axis in (0, 2)] for state in states)


def kalman(scans: Scans) -> Scans:
    sensor = LinearGaussian(4, (0, 2), 0.12**2 * np.eye(2))
    updater = KalmanUpdater(sensor)
    predictor = KalmanPredictor(CombinedLinearGaussianTransitionModel([ConstantVelocity(1), ConstantVelocity(1)]))
    associator = GNNWith2DAssignment(DistanceHypothesiser(predictor, updater, Euclidean(), missed_distance=1))
    initiator = MultiMeasurementInitiator(
        prior_state=GaussianState(np.zeros(4), np.diag([0.0, 1, 0, 1])),
        measurement_model=sensor,
        deleter=UpdateTimeStepsDeleter(1),
        data_associator=associator,
        updater=updater,
        min_points=5,
    )
    tracker = MultiTargetTracker(initiator, UpdateTimeStepsDeleter(11), as_detections(scans, sensor), associator, updater)
    return [positions(tracks) for _, tracks in tracker]


def gm_phd(scans: Scans) -> Scans:
    sensor = LinearGaussian(4, (0, 2), 0.15**2 * np.eye(2))
    motion = LinearGaussianTimeInvariantTransitionModel(
        transition_matrix=np.kron(np.eye(2), [[1, STEP], [0, 1]]),
        covariance_matrix=np.kron(np.eye(2), 0.3**2 * np.outer([STEP, 1], [STEP, 1])),
    )
    single = KalmanUpdater(sensor)
    near = DistanceHypothesiser(KalmanPredictor(motion), single, Euclidean(), missed_distance=2)
    hypothesiser = GaussianMixtureHypothesiser(near, order_by_detection=True)
    updater = PHDUpdater(single, clutter_spatial_density=FALSE_POINTS / SIDE**2, prob_detection=DETECTED, prob_survival=0.99)

    # Stone Soup merges by Mahalanobis distance. The paper, and so Wavegraph, merges within 0.2 m.
    reducer = GaussianMixtureReducer(prune_threshold=1e-5, merge_threshold=4, max_number_components=50)
    spread = np.diag([0.15**2, 1, 0.15**2, 1])
    components: list[Any] = []
    found = []
    for (now, detections), points in zip(as_detections(scans, sensor), scans, strict=True):
        if components:
            components = reducer.reduce(list(updater.update(hypothesiser.hypothesise(components, detections, now))))
        found.append(positions(component for component in components if component.weight > 0.5))
        components += [TaggedWeightedGaussianState([x, 0, y, 0], spread, timestamp=now, weight=0.01) for x, y in points]
    return found


def scores(tracks: Scans, truth: Scans) -> dict[str, float]:
    """Means of order 1 with a cut-off of 1 m. Wavegraph scores up to the truth's last time but not at it, and so does this."""
    ospa, gospa = OSPAMetric(c=1, p=1), GOSPAMetric(c=1, p=1)
    pairs = [[[State(point, timestamp=START) for point in points] for points in scan] for scan in zip(tracks[:-1], truth[:-1], strict=True)]
    return {
        "ospa": float(np.mean([ospa.compute_OSPA_distance(*pair).value for pair in pairs])),
        "gospa": float(np.mean([gospa.compute_gospa_metric(*pair)[0].value["distance"] for pair in pairs])),
    }


def answer(tracker: Callable[[Scans], Scans], detections: Scans, truth: Scans) -> dict[str, Any]:
    began = time.perf_counter()
    tracks = tracker(detections)
    tracked = time.perf_counter()
    figures = scores(tracks, truth)
    return {"trackingSeconds": tracked - began, "scoringSeconds": time.perf_counter() - tracked, **figures, "tracks": tracks}


def main() -> None:
    truth, detections = make_case(int(sys.argv[1]))
    case = {"stoneSoup": stonesoup.__version__, "step": STEP, "clutter": FALSE_POINTS / SIDE**2, "truth": truth, "detections": detections}
    answers = {"kalman": answer(kalman, detections, truth), "gmPhd": answer(gm_phd, detections, truth)}
    print("{\n" + ",\n".join(f'"{key}": {json.dumps(value)}' for key, value in (case | answers).items()) + "\n}")


if __name__ == "__main__":
    main()
