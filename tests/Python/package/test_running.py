import gc
import json
import multiprocessing
import os
import pickle
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy
import psutil
from numpy.testing import assert_allclose, assert_array_equal
from support import Case, descendants, scene

import wavegraph

SETTINGS = {"particles": 6000}


def median_error(radius):
    return wavegraph.run("point-cloud", set={"clusters.radius": radius}).metrics["p50"]


class RunningTests(Case):
    @classmethod
    def setUpClass(cls):
        cls.walk = wavegraph.read("scenes/wifi-walk.json")
        cls.result = wavegraph.run("wifi-doppler", set=SETTINGS, seed=3, keep="doppler")

    def test_a_run_gives_what_the_command_line_writes(self):
        command = [wavegraph._tool.find(), "run", "wifi-doppler", "--set", "particles=6000", "--seed", "3", "--json"]
        printed = json.loads(subprocess.run(command, check=True, capture_output=True).stdout)

        written = numpy.genfromtxt("out/tracks.csv", delimiter=",", names=True)
        self.assertEqual(written.dtype.names, self.result.tracks.dtype.names)
        for name in written.dtype.names:
            assert_array_equal(self.result.tracks[name], written[name])
        self.assertEqual(json.loads(Path("out/metrics.json").read_text()), self.result.metrics)
        self.assertEqual((printed["metrics"], "higher"), (self.result.metrics, printed["meanings"]["coverage"]["better"]))

    def test_a_capture_in_memory_runs_as_its_file_does_and_stays_simulated(self):
        again = wavegraph.run("wifi-doppler", self.walk, set=SETTINGS, seed=3)

        assert_array_equal(again.tracks.x, self.result.tracks.x)
        self.assertEqual(self.result.metrics, again.metrics)
        self.assertIn("It is simulated", again.report)

    def test_bare_arrays_a_site_and_a_truth_in_memory_can_be_replayed_from_out(self):
        site = {**self.walk.site, "receivers": numpy.array(self.walk.site["receivers"])}
        truth = {name: self.walk.truth[name] for name in "txy"}

        for _ in range(2):
            result = wavegraph.run("wifi-doppler", self.walk.csi, site=site, truth=truth, set=SETTINGS, out="kept")

        self.assertLess(result.metrics["p50"], 0.4)
        self.assertEqual(2, len(os.listdir("kept/given")))
        subprocess.run([wavegraph._tool.find(), "replay", "kept"], check=True, capture_output=True)

    def test_a_kept_wire_feeds_the_back_half_of_a_graph(self):
        spectra = self.result.wires["doppler"]
        tracker = wavegraph.Graph("wifi-doppler").nodes["tracker"]
        half = wavegraph.Graph().add("source", "io.source")
        half.add("tracker", tracker["type"], "source.spectra", **{**tracker["parameters"], "count": 6000})
        half.add("results", "parts/results.json", {"tracks": "tracker"})

        self.assertEqual((len(spectra), 3, len(spectra.axes["Doppler"])), spectra["power"].shape)
        assert_array_equal(wavegraph.run(half, spectra, seed=3).tracks.x, self.result.tracks.x)

    def test_a_table_goes_in_and_its_scans_come_back_ragged(self):
        points = numpy.rec.fromarrays([[0, 0, 0.1, 0.2, 0.2, 0.2], numpy.arange(6.0), numpy.ones(6)], names=["time", "x", "y"])

        with self.assertWarnsRegex(wavegraph.RunWarning, "no cluster"):
            result = wavegraph.run("point-cloud", points, keep=["source.detections"])

        scans = result.wires["source.detections"]
        self.assertEqual([[0, 1], [2], [3, 4, 5]], [list(scan[:, 0]) for scan in scans["points"]])
        assert_allclose(scans.time, [0, 0.1, 0.2])
        self.assertEqual((0, {}), (len(result.tracks), result.metrics))

    def test_a_graph_changed_in_code_is_the_same_as_its_saved_file_and_keeps_its_own_paths(self):
        os.mkdir("far")
        Path("far/walk.json").write_text(json.dumps(scene()))
        text = json.dumps(wavegraph.Graph("point-cloud").set("source", example="walk.json").json)
        Path("far/mine.json").write_text("// Comments and any case.\n" + text.replace('"nodes"', '"Nodes"').replace('"inputs"', '"INPUTS"'))

        graph = wavegraph.Graph("far/mine.json").replace("Tracker", "tracking.gm-phd").set("clusters", radius=numpy.float32(0.25))
        graph.insert("smooth", "tracking.kalman-smoother", after="tracker")
        graph.save("far/saved.json")

        result = wavegraph.run(graph)
        self.assertEqual("smooth.out", result.receipt["graph"]["nodes"]["join"]["inputs"]["in"])
        self.assertEqual(wavegraph.run("far/saved.json").metrics, result.metrics)

    def test_each_of_several_sources_takes_its_own_input_and_offset(self):
        graph = wavegraph.Graph().add("near", "io.source").add("far", "io.source")
        inputs = {"near": self.walk[:10], "far": Path("scenes/wifi-walk.json")}

        wires = wavegraph.run(graph, inputs, offset={"near": 5}, keep=["near.frames", "far.truth"]).wires

        assert_allclose(wires["near.frames"].time, self.walk.time[:10] + 5)
        assert_array_equal(wires["far.truth"].time, self.walk.truth.t)

    def test_mistakes_raise_the_tools_own_sentences(self):
        for arguments, sentence in [
            ({"graph": "wifi-dopler"}, "Did you mean 'wifi-doppler'"),
            ({"graph": "wifi-doppler", "set": {"doppler.windw": 3}}, "Did you mean 'window'"),
            ({"graph": "wifi-doppler", "keep": "dopler"}, "Did you mean 'doppler'"),
            ({"graph": "wifi-doppler", "input": self.walk[:900], "site": {**self.walk.site, "carrierHz": 5}}, "carrierHz"),
            ({"graph": "wifi-doppler", "input": self.walk.csi[0]}, r"\[frame, link, subcarrier\]"),
            ({"graph": wavegraph.Graph().add("a", "signal.magnitud")}, "signal.magnitude"),
        ]:
            with self.subTest(sentence), self.assertRaisesRegex(wavegraph.Mistake, sentence):
                wavegraph.run(**arguments)

    def test_warnings_are_kept_and_shown(self):
        with self.assertWarnsRegex(wavegraph.RunWarning, "nothing to score"):
            result = wavegraph.run("point-cloud", set={"results.skip": 100})
        self.assertIn("Lower 'skip'", result.warnings[0])

    def test_files_last_as_long_as_the_result_and_a_recording_outlasts_it(self):
        folder = (result := wavegraph.run("point-cloud")).folder
        self.assertTrue((folder / "tracks.csv").exists())
        self.assertEqual(result.metrics, pickle.loads(pickle.dumps(result)).metrics)
        del result
        with self.assertWarnsRegex(wavegraph.RunWarning, "The recording is in"):
            recorded = wavegraph.run("explore", self.walk[:400], set={"source.record": "it.blocks"}).folder
        gc.collect()

        self.assertEqual([False, True], [folder.exists(), (recorded / "it.blocks").exists()])
        wavegraph._given.shutil.rmtree(recorded)

    def test_threads_and_forks_each_get_a_tool_of_their_own(self):
        radii = [0.2, 0.4]
        with multiprocessing.get_context("fork").Pool(1) as pool:
            forked = pool.map(median_error, radii)
        with ThreadPoolExecutor(2) as threads:
            self.assertEqual([forked, forked], [list(threads.map(median_error, radii)), list(map(median_error, radii))])

    def test_plots_and_the_notebooks_view(self):
        lines = {line.get_label(): line for line in self.result.floor_plan().lines}
        mesh = self.result.spectrogram(link=1).collections[0]

        assert_allclose(lines["tracks"].get_xdata(), self.result.tracks.x, atol=1e-5)
        assert_allclose(mesh.get_array().T, 10 * numpy.log10(self.result.wires["doppler"]["power"][:, 1]))
        self.assertRegex(self.result._repr_html_(), r'^<iframe srcdoc="[^"<]*How far to trust it[^"<]*" sandbox=')

    def test_ctrl_c_and_a_kill_leave_no_process(self):
        code = "import wavegraph; wavegraph.run('wifi-doppler', set={'source.speed': 0.01}, out='out')"
        interruptible = "import signal; signal.signal(signal.SIGINT, signal.default_int_handler); "
        for sent in [signal.SIGINT, signal.SIGKILL]:
            with subprocess.Popen([sys.executable, "-c", interruptible + code], stderr=subprocess.PIPE) as python:
                while not list(Path("out").glob(".*/tracks.csv")) and python.poll() is None:
                    time.sleep(0.05)
                tools = descendants(python.pid)
                python.send_signal(sent)
                said = python.communicate(timeout=60)[1]

            self.assertEqual((1, sent == signal.SIGINT), (len(tools), b"KeyboardInterrupt" in said))
            self.assertEqual([], [tool for tool in psutil.wait_procs(tools, 1)[1] if tool.status() != psutil.STATUS_ZOMBIE])
            self.assertEqual([], list(Path("out").glob("*.*")))


class LiveTests(Case):
    @classmethod
    def setUpClass(cls):
        cls.walk = wavegraph.read("scenes/wifi-walk.json")
        cls.expected = wavegraph.run("wifi-doppler", cls.walk, set=SETTINGS).tracks

    def test_pushed_frames_give_the_tracks_of_the_file_while_they_come(self):
        with wavegraph.live("wifi-doppler", site=self.walk.site, set=SETTINGS) as run:
            for frame, at in zip(self.walk.csi[:1000], self.walk.time):
                run.push(frame, at)
            updates = [next(iter(run))]
            run.push(self.walk[1000:])
            run.stop()
            updates += run

        tracks = numpy.concatenate([update.tracks for update in updates])
        self.assertEqual(self.expected.dtype.names, tracks.dtype.names)
        assert_allclose(tracks["x"], self.expected.x, atol=1e-5)
        assert_array_equal(run.result.tracks.x, self.expected.x)

    def test_leaving_a_live_run_stops_it_and_keeps_what_it_found(self):
        paced = {"source.speed": 1, "checks.minFit": 0}
        with wavegraph.live("wifi-doppler", "scenes/wifi-walk.json", watch=["tracks", "doppler"], set=paced) as run:
            seen = {update.wire for update, _ in zip(run, range(24))}
            with self.assertRaisesRegex(wavegraph.Mistake, "takes no frames"):
                run.push(self.walk)

        self.assertEqual(({"tracks", "doppler"}, False), (seen, run.result.complete))
        self.assertGreater(len(run.result.tracks), 0)

    def test_frames_of_the_wrong_shape_or_order_are_named(self):
        for csi, times, sentence in [(self.walk.csi[:2, :4], [0, 1], "4 x 30"), (self.walk.csi[:2], [1, 0], "order of time")]:
            with self.assertRaisesRegex(wavegraph.Mistake, sentence), wavegraph.live("wifi-doppler", site=self.walk.site) as run:
                run.push(csi, times)
