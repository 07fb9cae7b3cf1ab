"""Sweeps on several ranks, and in parts."""

import json
import os
import pty
import signal
import unittest

from harness import ProcessTest


class Ranks(ProcessTest):
    def test_result_does_not_depend_on_the_rank_count(self):
        size = {"tasks": 40, "steps": 2, "rows": 150}
        for ranks in (1, 2, 3, 16):
            with self.subTest(ranks=ranks):
                run = self.toy(
                    ranks=ranks, output=f"{ranks}.h5", pause=0.001, **size
                )
                self.assertEqual(json.loads(run.stdout)["rows"], 6000)
                self.assert_as_unbroken(f"{ranks}.h5", **size)

    def test_more_ranks_than_tasks_and_no_file(self):
        run = self.toy(ranks=3, tasks=2, log="log")
        self.assertEqual(
            json.loads(run.stdout)["tasks"],
            {"total": 2, "done": 2, "failed": 0},
        )
        self.assertEqual(
            sorted(task for task, _, _ in self.events("start")), [0, 1]
        )
        self.assertEqual(self.files(), [])
        self.assertEqual(list(self.scratch.glob("morphorod-*")), [])

    def test_tasks_are_handed_out_while_rank_0_is_deep_in_its_own(self):
        # Each rank holds one of the first two tasks; only rank 1 is let go.
        run = self.start(ranks=2, tasks=30, hold="0,1", deaf=1, log="log")
        self.wait_until(lambda: len(self.events("hold")) == 2)
        (self.folder / "gate-1").touch()
        self.wait_until(lambda: len(self.events("end")) == 29)
        self.assertEqual({rank for _, rank, _ in self.events("end")}, {1})
        (self.folder / "gate-0").touch()
        self.finish(run)

    def test_an_mpi_without_threads_will_do(self):
        self.toy(ranks=3, threads=0, tasks=20, pause=0.002, output="a.h5")
        self.assert_as_unbroken("a.h5", tasks=20)

    def test_a_failure_stops_nothing_else_and_is_tried_again(self):
        run = self.toy(ranks=2, fail="2", reject="5", output="a.h5", status=1)
        summary = json.loads(run.stdout)
        self.assertEqual((summary["status"], summary["rows"]), ("failed", 12))
        self.assertEqual(
            [(row["task"], row["x"]) for row in summary["failures"]],
            [(2, 1.0), (5, 2.5)],
        )
        self.assertEqual(run.stderr.count("2 of 8 tasks failed"), 1)
        self.assertEqual(
            self.toy("csv", "a.h5", table="failures").stdout.splitlines()[1],
            '2,1,"\'=the toy, ""quoted"", did not converge"',
        )
        self.toy(output="a.h5", resume=1, log="log")
        self.assertEqual([task for task, _, _ in self.events("start")], [2, 5])
        self.assert_as_unbroken("a.h5")

    def test_an_error_on_some_ranks_is_told_once(self):
        run = self.toy(ranks=3, refuse_on_rank="1,2", output="a.h5", status=2)
        self.assertEqual(run.stderr.count("this toy is refused"), 1)
        self.assertEqual(self.files(), [])

    def test_a_signal_to_one_rank_stops_them_all(self):
        run = self.start(
            ranks=3,
            steps=3,
            hold="0,1,2",
            hold_step=1,
            log="log",
            output="a.h5",
        )
        self.wait_until(lambda: len(self.events("hold")) == 3)
        os.kill(
            next(pid for _, rank, pid in self.events("hold") if rank == 2),
            signal.SIGTERM,
        )
        self.finish(run, 75)
        self.toy(ranks=2, steps=3, log="log", output="a.h5", resume=1)
        self.assertEqual(len(self.events("step")), 8 * 3)
        self.assert_as_unbroken("a.h5", steps=3)

    def test_the_launcher_passes_sigusr1_on(self):
        run = self.start(ranks=2, hold="0,1", log="log", output="a.h5")
        self.wait_until(lambda: len(self.events("hold")) == 2)
        run.send_signal(signal.SIGUSR1)
        self.finish(run, 75)
        self.assertEqual(self.info("a.h5")["status"], "stopped")

    def test_a_terminal_gets_a_bar_with_the_time_left(self):
        screen, terminal = pty.openpty()
        run = self.start(hold=4, popen={"stderr": terminal})
        os.close(terminal)
        shown = b""
        while b"4 of 8 tasks" not in shown or not shown.endswith(b"\033[K"):
            shown += os.read(screen, 1000)
        self.open_gate()
        self.finish(run)
        os.close(screen)
        self.assertRegex(
            shown.decode(), r"\r\[#{10}\.{10}\] 50%, 4 of 8 tasks, \d+ s left"
        )


class Commands(ProcessTest):
    """No solver carries anything from one task to the next."""

    STUDIES = (
        "map --xi 1e-6:5e-6:4 --chi -50:200:501",
        "onset --chi -50:200 --xi 1e-6:5e-6:4",
        "simulate --chi 45,60,100 --until 1 --frames 3",
        "cycle --motion xz --chi 42,45,50 --tolerance 1e-3",
        "threshold --xi 4e-6,5e-6 --eta 0.9,0.88 --tolerance 1e-3",
    )

    def test_each_gives_one_result_however_it_is_run(self):
        for study in self.STUDIES:
            with self.subTest(study=study):
                self.program(f"{study} -o 1.h5 --force")
                self.program(f"{study} -o 3.h5 --force", ranks=3)
                self.assert_same_file("1.h5", "3.h5")

    def test_parts_are_merged_in_two_steps(self):
        study = self.STUDIES[0]
        self.program(f"{study} -o whole.h5")
        for part, status in ((2, 75), (1, 0)):
            self.program(f"{study} --part {part}/2 -o {part}.h5")
            self.program(f"merge {part}.h5 -o a.h5 --resume", status=status)
        self.assert_same_file("a.h5", "whole.h5")


class Parts(ProcessTest):
    def make_parts(self, **settings):
        for part in (1, 2, 3):
            self.toy(output=f"{part}.h5", part=part, parts=3, **settings)

    def test_merged_parts_are_the_whole(self):
        self.make_parts(steps=2, rows=700)
        self.assertEqual(self.info("2.h5")["status"], "partial")
        self.toy("merge", "3.h5", "1.h5", "2.h5", "1.h5", output="a.h5")
        self.assert_as_unbroken("a.h5", steps=2, rows=700)

    def test_more_parts_than_tasks(self):
        self.make_parts(tasks=2)
        self.toy("merge", "1.h5", "2.h5", "3.h5", output="a.h5")
        self.assert_as_unbroken("a.h5", tasks=2)

    def test_a_missing_part_is_told_and_can_be_computed_later(self):
        self.make_parts()
        self.assertIn(
            "only 5 of 8",
            self.toy("merge", "1.h5", "3.h5", output="a.h5", status=75).stderr,
        )
        self.toy(output="a.h5", resume=1, log="log")
        self.assertEqual(
            [task for task, _, _ in self.events("start")], [1, 4, 7]
        )
        self.assert_as_unbroken("a.h5")

    def test_a_part_s_failure_is_the_whole_s(self):
        self.toy(output="1.h5", part=1, parts=2)
        self.toy(output="2.h5", part=2, parts=2, fail=3, status=1)
        run = self.toy("merge", "1.h5", "2.h5", output="a.h5", status=1)
        self.assertEqual(
            [row["task"] for row in json.loads(run.stdout)["failures"]], [3]
        )

    def test_parts_of_different_runs_are_refused(self):
        self.toy(output="1.h5", part=1, parts=2)
        self.toy(output="2.h5", part=2, parts=2, chi=7)
        self.assertIn(
            "chi was 100, and is now 7",
            self.toy("merge", "1.h5", "2.h5", output="a.h5", status=2).stderr,
        )
        self.assertEqual(self.files(), ["1.h5", "2.h5"])


if __name__ == "__main__":
    unittest.main()
