import json
from pathlib import Path

import numpy
from numpy.testing import assert_allclose
from scipy import stats
from support import Case, scene

import wavegraph


class SweepingTests(Case):
    def test_intervals_and_comparisons_are_those_of_scipy(self):
        for seed in range(5):
            Path(f"walk {seed}.json").write_text(json.dumps(scene(seed)))
        noises = [0.04, 0.05, 0.5, 2]

        study = wavegraph.sweep("point-cloud", "walk *.json", parameters={"tracker.measurementNoise": noises}, seeds=2, rank_by="rmse")

        table = study.table[study.table.seed == 0]
        scores = sorted((table.rmse[table["tracker.measurementNoise"] == noise] for noise in noises), key=numpy.mean)
        intervals = [stats.ttest_1samp(score, 0).confidence_interval() for score in scores]
        tests = [stats.ttest_rel(score, scores[0]) for score in scores[1:]]
        chances = numpy.array([test.pvalue for test in tests])
        order = numpy.argsort(chances)
        chances[order] = numpy.minimum(1, numpy.maximum.accumulate(chances[order] * [3, 2, 1]))
        ranking = study.ranking
        assert_allclose(ranking.score, numpy.mean(scores, axis=1))
        assert_allclose(numpy.c_[ranking.low, ranking.high], intervals, rtol=1e-7)
        assert_allclose(numpy.c_[ranking.differenceLow, ranking.differenceHigh][1:], [t.confidence_interval() for t in tests], rtol=1e-6)
        assert_allclose(ranking.p[1:], chances, rtol=1e-7)
        self.assertEqual(["†" in line for line in study.markdown.splitlines()[3:6]], list(chances >= 0.05))
        self.assertEqual(scores[0][2], wavegraph.run("point-cloud", "walk 2.json", set=study.best).metrics["rmse"])

    def test_graphs_and_inputs_in_memory_are_swept_and_kept(self):
        walk = wavegraph.read("scenes/wifi-walk.json")
        graphs = {"name": "mine", "graph": wavegraph.Graph("wifi-doppler").set("highpass", cutoff=3)}
        arguments = {"inputs": {"first": walk[:1500], "second": walk[1500:3000]}, "parameters": {"checks.minFit": 0}, "out": "study"}

        study = wavegraph.sweep(graphs, **arguments)
        written = [path.stat().st_mtime_ns for path in sorted(Path("study").glob("runs/*/result.json"))]
        wavegraph.sweep(graphs, **arguments)

        self.assertEqual([("mine", "first"), ("mine", "second")], list(zip(study.table.graph, study.table.input)))
        self.assertEqual(written, [path.stat().st_mtime_ns for path in sorted(Path("study").glob("runs/*/result.json"))])
        self.assertEqual(2, len(written))
