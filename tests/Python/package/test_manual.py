import contextlib
import io
import re
import warnings
from pathlib import Path

from support import Case

PAGE = Path(__file__).parents[3] / "docs/python-package.md"


class ManualTests(Case):
    def test_the_examples_run_in_order_but_for_those_that_need_a_radio(self):
        blocks = [code for code in re.findall(r"(?ms)^```python\n(.*?)^```", PAGE.read_text()) if "udp://" not in code]
        names = {}
        warnings.simplefilter("ignore")

        with contextlib.redirect_stdout(io.StringIO()):
            exec("\n".join(blocks), names)

        self.assertLess(names["result"].metrics["p50"], 0.3)
        self.assertEqual(4, len(names["study"].table))
