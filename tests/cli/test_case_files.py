import math
import re

from program import PROJECT, ProgramTest

PAPER_ONSET = 38.4306
LABORATORY = """
[laboratory]
length = "12 mm"
semi_axis_a = "{a} mm"
semi_axis_b = "{b} mm"
youngs_modulus = "40 kPa"
viscosity = "1 mPa s"
response_time = "{time} ms"
sensitivity = "{sensitivity} 1/V"
field = "0:1.2 kV/m"
"""


class CaseFiles(ProgramTest):
    def write(self, text, encoding="utf-8"):
        (self.folder / "case.toml").write_text(text, encoding=encoding)

    def write_laboratory(self, a=0.216, b=0.24, time=5, sensitivity=4):
        self.write(
            LABORATORY.format(a=a, b=b, time=time, sensitivity=sensitivity))

    def test_a_case_equals_its_options_and_options_override_it(self):
        self.write('command = stability\r\n[Model]\r\nchi = −33\r\nxi = 2d-6',
                   "utf-16")
        self.assertEqual(self.json("case.toml")["planes"],
                         self.json("stability --chi -33 --xi 2e-6")["planes"])
        report = self.json("map case.toml --chi 0,1 --check")
        self.assertEqual(report["command"], "map")
        self.assertEqual(report["point_count"], 2)

    def test_the_manuals_cases_are_valid(self):
        manual = (PROJECT / "docs/case-files.md").read_text("utf-8")
        cases = re.findall(r"```toml\n(.*?)```", manual, re.DOTALL)
        self.assertEqual(len(cases), 2)
        for case in cases:
            self.write(case)
            report = self.json("onset case.toml --check")
            self.assertEqual(report["status"], "valid")

    def test_a_laboratory_case_answers_in_si_units_now_and_later(self):
        self.write_laboratory()
        report = self.json("onset case.toml -o onset.h5")
        first = report["points"][0]
        self.assertAlmostEqual(report["laboratory"]["xi"] / 5e-6, 1)
        self.assertAlmostEqual(first["field_V_per_m"] * 0.012 * 4,
                               PAPER_ONSET, delta=1e-3)
        self.assertAlmostEqual(first["frequency_Hz"] * 2 * math.pi * 0.005,
                               first["frequency"])
        self.assertEqual(self.json("info onset.h5")["points"][0], first)
        self.assertIn("field_V_per_m", self.call("info onset.h5").stdout)

    def test_turning_the_rod_a_quarter_only_swaps_the_planes(self):
        self.write_laboratory()
        points = self.json("onset case.toml")["points"]
        self.write_laboratory(a=0.24, b=0.216, time=5 * 0.9**2,
                              sensitivity=4 / 0.9)
        turned = self.json("onset case.toml")["points"]
        self.assertEqual([point["plane"] for point in points], ["xz", "yz"])
        self.assertEqual([point["plane"] for point in turned], ["yz", "xz"])
        for point, twin in zip(points, turned):
            for name in ("field_V_per_m", "frequency_Hz"):
                self.assertAlmostEqual(twin[name] / point[name], 1, delta=1e-4)
