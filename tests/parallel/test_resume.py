"""Stopping, resuming and replacing a result."""

import resource
import shutil
import signal
import unittest

from harness import ProcessTest, kill_session


def file_size_limit(size):
    """Makes writes fail as on a full disk."""
    return {
        "preexec_fn": lambda: resource.setrlimit(
            resource.RLIMIT_FSIZE, (size, size)
        )
    }


class Resume(ProcessTest):
    def start_held(self, task=3, **settings):
        """A run of 8 tasks of 4 steps, waiting in the middle of one."""
        holds = len(self.events("hold"))
        run = self.start(
            steps=4,
            hold=task,
            hold_step=1,
            log="log",
            output="a.h5",
            **settings,
        )
        self.wait_until(lambda: len(self.events("hold")) > holds)
        return run

    def test_each_signal_saves_and_nothing_is_computed_twice(self):
        for task, number in enumerate(
            (signal.SIGTERM, signal.SIGUSR1, signal.SIGINT), start=1
        ):
            run = self.start_held(task, resume=1)
            run.send_signal(number)
            self.assertIn(
                f"stopped with {task} of 8 tasks done",
                self.finish(run, 75).stderr,
            )
            self.assertEqual(self.files(), ["a.h5"])
        self.toy(steps=4, output="a.h5", resume=1, log="log")
        self.assertEqual(len(self.events("step")), 8 * 4)
        self.assert_as_unbroken("a.h5", steps=4)

    def test_walltime_stops_and_the_file_alone_is_enough_to_go_on(self):
        self.toy(
            steps=4,
            hold=3,
            hold_step=1,
            walltime=0.2,
            output="a.h5",
            status=75,
        )
        shutil.move(self.folder / "a.h5", self.folder / "b.h5")
        self.toy(steps=4, output="b.h5", resume=1)
        self.assert_as_unbroken("b.h5", steps=4)

    def test_a_live_or_killed_run_shows_finished_and_saved_work(self):
        run = self.start_held(checkpoint=0)
        for status in ("running", "interrupted"):
            summary = self.info("a.h5")
            self.assertEqual(
                (summary["status"], summary["tasks"]["done"]), (status, 3)
            )
            self.assertEqual(
                len(
                    self.toy("csv", "a.h5", table="steps").stdout.splitlines()
                ),
                1 + 3 * 4 + 2,
            )
            if status == "running":
                kill_session(run)
        self.assertEqual(
            [path.name for path in self.folder.glob("a.h5.work/*/saved-*")],
            ["saved-3"],
        )

    def test_a_reader_that_leaves_early_leaves_no_snapshot(self):
        self.start_held(rows=5000)
        export = self.start("csv", "a.h5")
        self.assertTrue(export.stdout.readline().startswith("task,class,"))
        export.stdout.close()
        self.assertIn("not the whole result", self.finish(export).stderr)
        self.assertEqual(list(self.scratch.glob("morphorod-*")), [])

    def test_two_runs_cannot_write_one_result(self):
        run = self.start_held()
        (self.folder / "link.h5").symlink_to("a.h5")
        rivals = [
            self.start(steps=4, output=name, **{option: 1})
            for name, option in (
                ("a.h5", "resume"),
                ("a.h5", "force"),
                ("link.h5", "resume"),
            )
        ]
        for rival in rivals:
            self.assertIn(
                "another run is writing", self.finish(rival, 2).stderr
            )
        self.open_gate()
        self.finish(run)
        self.assert_as_unbroken("a.h5", steps=4)

    def test_other_inputs_are_refused_by_name(self):
        self.toy(output="a.h5")
        self.assertIn(
            "chi was 100, and is now 99.5",
            self.toy(output="a.h5", resume=1, chi=99.5, status=2).stderr,
        )
        self.assertIn(
            "solver_options was not given, and is now -ts_rtol 1e-3",
            self.toy(
                "run", "-ts_rtol", "1e-3", output="a.h5", resume=1, status=2
            ).stderr,
        )
        self.assertIn("--force", self.toy(output="a.h5", status=2).stderr)
        self.toy("run", "-ts_monitor", output="a.h5", resume=1, log="log")
        self.assertEqual(self.events("start"), [])
        self.assert_as_unbroken("a.h5")

    def test_force_keeps_the_old_result_until_there_is_new_work(self):
        self.toy(output="a.h5")
        self.toy(output="a.h5", force=1, tasks=1, reject=0, status=2)
        self.toy(output="a.h5", force=1, tasks=1, fail=0, status=1)
        self.assert_as_unbroken("a.h5")
        kill_session(self.start_held(0, force=1, chi=1))
        self.assertEqual(self.info("a.h5")["status"], "complete")
        self.toy(output="a.h5", force=1, chi=2)
        self.assert_as_unbroken("a.h5", chi=2)

    def test_force_keeps_a_killed_run_s_work_too(self):
        kill_session(self.start_held())
        self.toy(output="a.h5", force=1, tasks=1, reject=0, status=2)
        self.toy(
            output="a.h5", force=1, steps=4, reject="0,1,2,3,4,5,6,7", status=2
        )
        self.assertEqual(self.info("a.h5")["tasks"]["done"], 3)

    def test_bad_input_leaves_no_file(self):
        self.assertIn(
            "stable here",
            self.toy(tasks=1, reject=0, output="a.h5", status=2).stderr,
        )
        self.assertIn(
            "no folder", self.toy(output="missing/a.h5", status=2).stderr
        )
        self.assertIn(
            "not a file", self.toy(output=".", force=1, status=2).stderr
        )
        self.assertEqual(self.files(), [])

    def test_a_failed_task_keeps_what_it_saved(self):
        self.toy(
            tasks=1, steps=3, fail=0, checkpoint=0, output="a.h5", status=1
        )
        self.assertEqual(
            len(self.toy("csv", "a.h5", table="steps").stdout.splitlines()),
            1 + 3,
        )
        self.toy(tasks=1, steps=3, output="a.h5", resume=1, log="log")
        self.assertEqual(self.events("step"), [])
        self.assert_as_unbroken("a.h5", tasks=1, steps=3)

    def test_a_full_disk_loses_no_finished_work(self):
        size = {"tasks": 30, "rows": 100, "steps": 1}
        self.toy(output="unbroken.h5", **size)
        whole = (self.folder / "unbroken.h5").stat().st_size
        for limit in (whole // 10, whole // 2, whole - 5000, whole - 1):
            with self.subTest(limit=limit):
                run = self.toy(
                    output=f"{limit}.h5",
                    popen=file_size_limit(limit),
                    status=75,
                    **size,
                )
                self.assertNotIn("HDF5", run.stderr)
                self.assertGreater(
                    self.info(f"{limit}.h5")["tasks"]["done"], 0
                )
                self.toy(output=f"{limit}.h5", resume=1, **size)
                self.assert_same_file(f"{limit}.h5", "unbroken.h5")

    def test_a_disk_that_is_full_from_the_start_is_told_plainly(self):
        for limit in (0, 1000):
            run = self.toy(
                output="a.h5", popen=file_size_limit(limit), status=2
            )
            self.assertRegex(
                run.stderr, r"\Amorphorod: error: cannot write .*\n\Z"
            )
            self.assertEqual(self.files(), [])


if __name__ == "__main__":
    unittest.main()
