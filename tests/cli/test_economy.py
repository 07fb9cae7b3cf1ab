"""What is left out to save time and room."""

from program import ProgramTest


class Storage(ProgramTest):
    SWEEP = "threshold --xi 4.8e-6,5e-6"

    def test_a_sweep_keeps_its_tables_without_its_orbits(self):
        self.call(f"{self.SWEEP} -o all.h5")
        self.call(f"{self.SWEEP} --keep tables -o tables.h5")
        whole = self.table("all.h5", "points")
        self.assertEqual(self.table("tables.h5", "points"),
                         [row | {"orbit": ""} for row in whole])
        self.assertLess((self.folder / "tables.h5").stat().st_size,
                        (self.folder / "all.h5").stat().st_size / 2)
        self.call("cycle --from tables.h5", status=2)
        # An orbit that was rounded and compressed is still that cycle.
        cycle = self.json("cycle --from all.h5:threshold2 --chi 95")
        self.assertAlmostEqual(
            cycle["period"], self.json("cycle --motion xz --chi 95")["period"],
            delta=1e-5)


class SettledMotion(ProgramTest):
    def test_skipped_periods_leave_the_same_motion(self):
        command = "simulate --chi 60 --disturbance xz --until 120"
        skipping = self.json(f"{command} -o skipping.h5")
        whole = self.json(f"{command} --lyapunov 1")
        self.assertGreater(skipping["skipped"], 50)
        self.assertEqual(whole["skipped"], 0)
        self.assertEqual(skipping["motion"], whole["motion"])
        for name in "period", "power":
            self.assertAlmostEqual(skipping[name] / whole[name], 1, delta=1e-5)

    def test_a_planar_cycle_of_a_free_motion_stays_planar(self):
        for eta in 0.9, 1:
            result = self.json(f"simulate --chi 60 --eta {eta} --until 200")
            self.assertEqual(result["motion"], "planar_cycle")

    def test_an_unstable_cycle_is_not_repeated(self):
        self.call("cycle --motion xz --chi 97 -o planar.h5")
        result = self.json("simulate --from planar.h5 --disturbance 3d "
                           "--amplitude 1e-30 --until 30")
        self.assertEqual(result["skipped"], 0)
