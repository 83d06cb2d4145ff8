import json
import threading
from pathlib import Path

import numpy
from numpy.testing import assert_allclose, assert_array_equal
from support import Case, scene

import wavegraph


def with_tracker(*arguments, **parameters):
    Path("walk.json").write_text(json.dumps(scene(seconds=6)))
    return wavegraph.Graph("point-cloud").set("source", example=Path("walk.json")).replace("tracker", *arguments, **parameters)


class FunctionTests(Case):
    def test_a_function_is_a_node_in_this_process_with_its_closure_and_any_keyword(self):
        seen = []

        def first_point(scan, time, shift):
            seen.extend(scan["points"][:1, :2])
            return {"id": [4], "state": [scan["points"][0, :2] + shift]} if len(scan["points"]) else None

        result = wavegraph.run(with_tracker(first_point, gives="tracks", shift=numpy.array([0.1, 0])))

        assert_allclose(numpy.c_[result.tracks.x - 0.1, result.tracks.y], seen, atol=1e-5)
        self.assertAlmostEqual(0.1, result.metrics["p50"], delta=0.02)

    def test_a_class_starts_afresh_in_each_run_and_may_change_the_header_and_finish(self):
        class Power:
            def __init__(self, gain):
                self.gain, self.held = gain, []

            def start(self, header):
                header["axes"] = header["axes"][:1]

            def process(self, frame, time):
                self.held.append((time, {"power": self.gain * abs(frame["csi"][:, 0]) ** 2}))

            def finish(self):
                yield from self.held

        walk = wavegraph.read("scenes/wifi-walk.json")[:50]
        graph = wavegraph.Graph().add("source", "io.source").add("power", Power, "source.frames", gives="spectra", gain=2)

        for _ in range(2):
            wire = wavegraph.run(graph, walk, keep="power").wires["power"]

        assert_allclose(wire["power"], 2 * abs(walk.csi[:, :, 0]) ** 2, rtol=1e-6)
        assert_array_equal(wire.time, walk.time)

    def test_a_likelihood_tracks_as_the_shipped_one_that_it_copies(self):
        def near_a_point(scan, x, y, noise):
            points, weights = scan["points"][:, :2], scan["points"][:, 3]
            squares = (x[:, None] - points[:, 0]) ** 2 + (y[:, None] - points[:, 1]) ** 2
            return numpy.log(0.001 + numpy.exp(-squares / (2 * noise**2)) @ weights / weights.sum()) if len(points) else None

        graph = with_tracker("tracking.particle-filter").connect("tracker", "evidence")
        shipped = graph.copy().add("evidence", "evidence.points", "source.detections", measurementNoise=0.2)
        graph.add("evidence", wavegraph.Likelihood(near_a_point), "source.detections", noise=0.2).show("evidence")

        mine, theirs = wavegraph.run(graph), wavegraph.run(shipped)

        self.assertAlmostEqual(theirs.metrics["p50"], mine.metrics["p50"], delta=0.02)
        self.assertGreater(mine.metrics["coverage"], 0.85)

    def test_a_functions_own_exception_is_raised_and_a_wrong_answer_is_named(self):
        threads = threading.active_count()
        with self.assertRaises(ZeroDivisionError):
            wavegraph.run(with_tracker(lambda scan, time: 1 / 0, gives="tracks"))
        wrong = with_tracker("tracking.particle-filter").insert("mine", wavegraph.Likelihood(lambda scan, x, y: x[:1]), after="clusters")
        with self.assertRaisesRegex(wavegraph.Mistake, "Give each a real log-likelihood"):
            wavegraph.run(wrong)
        with self.assertRaisesRegex(wavegraph.Mistake, "'mine' is a function"):
            wrong.save("graph.json")

        for thread in threading.enumerate()[threads:]:
            thread.join(10)
        self.assertEqual(threads, threading.active_count())

    def test_a_function_gives_no_consent_to_a_script_of_the_graphs(self):
        Path("theirs.py").write_text("open('ran', 'w').close()\ndef process(message, time): return message")
        graph = with_tracker(lambda scan, time: None, gives="tracks")
        graph.insert("theirs", "script.python", after="clusters", script=Path("theirs.py"))

        with self.assertRaisesRegex(wavegraph.Mistake, "theirs.py.*with your rights"):
            wavegraph.run(graph)
        self.assertFalse(Path("ran").exists())
        wavegraph.run(graph, allow_scripts=True)
        self.assertTrue(Path("ran").exists())

    def test_a_functions_keyword_is_swept_and_no_result_outlives_a_change_in_it(self):
        bias = 0

        def first_point(scan, time, shift=0):
            return {"id": [1], "state": [scan["points"][0, :2] + [shift + bias, 0]]} if len(scan["points"]) else None

        graph = with_tracker(first_point, gives="tracks")
        arguments = {"parameters": {"tracker.arguments": ["shift=0", "shift=-0.5"]}, "rank_by": "p50", "out": "study"}
        before = wavegraph.sweep(graph, **arguments).best
        bias = 0.5
        after = wavegraph.sweep(graph, **arguments).best

        self.assertEqual(["shift=0", "shift=-0.5"], [before["tracker.arguments"], after["tracker.arguments"]])

    def test_the_receipt_covers_the_files_that_a_node_names(self):
        Path("model").mkdir()
        Path("model/weights.txt").write_text("1")
        Path("mine.py").write_text("def process(scan, time, files):\n    assert open(files[0] + '/weights.txt').read()")
        graph = with_tracker("script.python", script=Path("mine.py"), gives="tracks", files=[Path("model")])

        receipt = wavegraph.run(graph, allow_scripts=True).receipt

        self.assertEqual(["mine.py", "weights.txt", "walk.json"], [Path(file["path"]).name for file in receipt["inputs"]])
