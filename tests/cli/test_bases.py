"""Pinned and free rods, natural curvature, tilt and spin drag."""

import csv
import math

from program import PROJECT, ProgramTest

FIXED = ("lambda", "eta", "xi", "base", "weight", "natural_x", "tilt", "chi")
LABORATORY = ("--length 12mm --semi-axis-a 216um --semi-axis-b 240um "
              "--youngs-modulus 40kPa --viscosity '1 mPa s' "
              "--response-time 5ms --sensitivity '4 1/V'")


def references(name):
    with open(PROJECT / "tests/data" / name, encoding="utf-8") as file:
        return list(csv.DictReader(file))


def options(row, without=""):
    return " ".join(f"--{name.replace('_', '-')} {row[name]}"
                    for name in FIXED if name in row and name != without)


class Rods(ProgramTest):
    def assert_close(self, actual, expected, share, least=0):
        self.assertAlmostEqual(actual, expected,
                               delta=max(share * abs(expected), least))


class References(Rods):
    def test_onsets(self):
        for row in references("load_onsets.csv"):
            varied, value = row["varied"], float(row["value"])
            with self.subTest(**row):
                result = self.json(
                    f"onset {options(row, varied)} --plane xz "
                    f"--{varied} 0:{1.2 * value}"
                    + " --chi 0" * (varied != "chi"))
                first = min(result["points"] + result["steady_points"],
                            key=lambda point: abs(point[varied]))
                self.assertAlmostEqual(first[varied], value, delta=1e-3)
                self.assert_close(first.get("frequency", 0),
                                  float(row["frequency"]), 2e-5)

    def test_cycles(self):
        for row in references("load_cycles.csv"):
            with self.subTest(**row):
                cycle = self.json(f"cycle --motion xz {options(row)}")
                for name in ("period", "power", "velocity_z", "force_x",
                             "force_z"):
                    self.assert_close(cycle[name], float(row[name]), 1e-4,
                                      1e-5 * (float(row[name]) == 0))
                self.assertEqual(cycle["velocity"][2], cycle["velocity_z"])

    def test_a_simulation_swims_like_a_stable_cycle(self):
        cycle = self.json("cycle --base free --chi 50 --motion 3d -o cycle.h5")
        self.assertTrue(cycle["stable"])
        run = self.json("simulate --from cycle.h5 --until 20")
        for name in ("period", "velocity_z", "efficiency", "turn_rate"):
            self.assert_close(run[name], cycle[name], 5e-4)


class Symmetries(Rods):
    def test_a_tilt_turns_a_swimmer_s_velocity(self):
        speed = float(references("load_cycles.csv")[1]["velocity_z"])
        cycle = self.json("cycle --base free --chi 50 --tilt 30 --azimuth 60")
        for actual, share in zip(cycle["velocity"],
                                 (0.25, 3**0.5 / 4, 3**0.5 / 2)):
            self.assert_close(actual, share * speed, 1e-4)

    def test_a_round_rod_turns_with_the_field_s_azimuth(self):
        along_x, turned = (
            self.json(f"cycle --eta 1 --chi 60 --tilt 20 --motion 3d "
                      f"--azimuth {azimuth}") for azimuth in (0, 40))
        self.assert_close(turned["period"], along_x["period"], 3e-5)
        x, y, z = turned["force"]
        angle = math.radians(40)
        self.assert_close(x * math.cos(angle) + y * math.sin(angle),
                          along_x["force_x"], 1e-4)
        self.assert_close(z, along_x["force_z"], 1e-4)

    def test_exchanged_axes_give_the_same_rod(self):
        eta = 0.9
        first = self.json("cycle --motion 3d --base pinned --chi 45 "
                          "--weight -2 --natural-x 0.5 --natural-y 0.2 "
                          "--natural-twist 0.3")
        second = self.json(
            f"cycle --motion 3d --base pinned --lambda {50 / eta} "
            f"--eta {1 / eta} --xi {5e-6 / eta**2} --chi {45 / eta} "
            f"--weight {-2 / eta**2} --natural-y 0.5 --natural-x 0.2 "
            "--natural-twist -0.3")
        self.assert_close(second["period"] * eta**2, first["period"], 3e-5)
        self.assert_close(second["force_z"] * eta**2, first["force_z"], 1e-4)

    def test_less_spin_drag_approaches_the_paper_s_threshold(self):
        points = self.json("threshold --spin-drag 0,0.001,0.002")["points"]
        plain, slight, twice = (point["chi"] for point in points)
        self.assertGreater(abs(slight - plain), 10 * points[0]["error"])
        self.assert_close(twice - plain, 2 * (slight - plain), 0.1)

    def test_a_tilt_towards_y_unfolds_the_pitchfork(self):
        result = self.json("branch --chi 0:99 --tilt 1 --azimuth 90 --depth 0")
        self.assertEqual([point["type"] for point in result["points"]],
                         ["hopf"])
        (branch,) = result["branches"]
        self.assertEqual((branch["branch"], branch["stable"]), ("3d", True))

    def test_a_cycle_is_carried_out_of_its_symmetry_and_back(self):
        plain = self.json("cycle --chi 50 -o plain.h5")
        bent = self.json("cycle --from plain.h5 --natural-y 0.5 -o bent.h5")
        direct = self.json("cycle --chi 50 --natural-y 0.5 --motion 3d")
        back = self.json("cycle --from bent.h5 --natural-y 0")
        self.assertEqual((bent["motion"], back["motion"]), ("3d", "xz"))
        self.assert_close(bent["power"], direct["power"], 3e-5)
        self.assert_close(back["power"], plain["power"], 3e-5)


class Input(Rods):
    def test_what_makes_no_sense_is_refused_with_its_reason(self):
        for arguments, reason in (
                ("cycle --base free --spin-drag 0", "spin"),
                ("cycle --base hinged", "clamped, pinned or free"),
                ("branch --base 0:2", "clamped, pinned or free"),
                ("stability --base clamped,free", "give --spin-drag"),
                ("stability --spin-drag -1", "at least 0"),
                ("cycle --motion xz --natural-y 1", "break the mirror"),
                ("threshold --to 3d --natural-twist 1", "no plane to leave"),
                ("onset --base free --natural-x 1", "each lean"),
                ("simulate --until 1 --tilt 5 --field-direction 1,0,1",
                 "--tilt and --azimuth")):
            with self.subTest(arguments):
                self.assertIn(reason, self.call(arguments, status=2).stderr)

    def test_a_laboratory_case_has_si_units(self):
        cycle = self.json(f"cycle {LABORATORY} --chi 50 --base free")
        self.assert_close(cycle["velocity_z_m_per_s"],
                          cycle["velocity_z"] * 12e-3 / 5e-3, 1e-12)
        rest = self.json(f"stability {LABORATORY} --chi 0 --curvature-x "
                         "'0.05 1/mm' --excess-density '20 kg/m^3'")
        self.assert_close(rest["natural_x"], 0.6, 1e-12)
        self.assert_close(rest["weight"], 4 * 20 * 9.80665 * 12e-3**3
                          / (40e3 * 240e-6**2), 1e-12)
