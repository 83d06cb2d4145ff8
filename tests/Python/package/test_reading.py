import subprocess

import numpy
from numpy.testing import assert_allclose, assert_array_equal
from support import CAPTURES, Case

import wavegraph


class ReadingTests(Case):
    def test_a_capture_has_its_values_times_subcarriers_power_and_sender(self):
        capture = wavegraph.read(CAPTURES / "nexmon")

        # 80 MHz in 256 bins, stored from the carrier up and then from the lowest.
        bins = numpy.round(capture.subcarriers / 312.5e3).astype(int) % 256
        packets = numpy.arange(3000)[:, None]
        assert_array_equal(capture.csi[:, 0], (bins + packets) % 100 - 1j * (bins % 100))
        assert_allclose(capture.time, numpy.arange(3000) / 400, atol=2e-6)
        assert_array_equal(capture.rssi, numpy.full((3000, 1), -52))
        self.assertEqual({"02:00:00:00:00:07"}, set(capture.senders))
        self.assertEqual((5210e6, 400, numpy.complex64), (capture.carrier, capture.rate, capture.csi.dtype))

    def test_every_format_gives_what_convert_writes(self):
        for name in ["intel5300", "atheros", "esp32", "feitcsi"]:
            subprocess.run([wavegraph._tool.find(), "convert", CAPTURES / name, f"{name}.npy"], check=True, capture_output=True)
            assert_array_equal(wavegraph.read(CAPTURES / name).csi, numpy.load(f"{name}.npy"))

    def test_pieces_add_up_to_the_whole_and_can_be_left_early(self):
        whole = wavegraph.read(CAPTURES / "nexmon")
        next(wavegraph.read_pieces(CAPTURES / "nexmon", 10))

        pieces = list(wavegraph.read_pieces(CAPTURES / "nexmon", 700))

        self.assertEqual([700, 700, 700, 700, 200], [len(piece) for piece in pieces])
        for name in ["csi", "time", "rssi", "senders"]:
            assert_array_equal(numpy.concatenate([getattr(piece, name) for piece in pieces]), getattr(whole, name))
        assert_array_equal(whole[700:1400].time, pieces[1].time)

    def test_one_sender_is_kept_with_a_warning_unless_all_are_asked_for(self):
        with self.assertWarnsRegex(wavegraph.RunWarning, "02:00:00:00:00:07") as caught:
            one = wavegraph.read(CAPTURES / "two senders")
        both = wavegraph.read(CAPTURES / "two senders", set={"source.sender": "all"})

        self.assertEqual((__file__, 300, 1), (caught.filename, len(one), len(one.warnings)))
        self.assertEqual(["02:00:00:00:00:09", *["02:00:00:00:00:07"] * 3], list(both.senders[:4]))

    def test_a_file_that_is_no_capture_raises_the_tools_sentence(self):
        with self.assertRaisesRegex(wavegraph.Mistake, "nothing.dat does not exist"):
            wavegraph.read("nothing.dat")
