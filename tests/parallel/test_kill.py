"""SIGKILL at seeded random moments must not change the result."""

import random
import time
import unittest

from harness import PROGRAM, ProcessTest, kill_session


class Kill(ProcessTest):
    def test_the_toy_study(self):
        chance = random.Random(20240607)
        size = {"tasks": 150, "steps": 3, "rows": 200, "state_size": 3000}
        done = 0
        for _ in range(10):
            steps = len(self.events("step"))
            run = self.start(
                ranks=chance.choice((0, 0, 2, 3)),
                output="a.h5",
                resume=1,
                checkpoint=0,
                pause=0.001,
                log="log",
                **size,
            )
            goal = steps + chance.randint(1, 80)
            self.wait_until(
                lambda: len(self.events("step")) >= goal
                or len(self.events("end")) >= size["tasks"]
                or run.poll() is not None
            )
            time.sleep(chance.uniform(0, 0.02))
            kill_session(run)
            before, done = done, self.info("a.h5")["tasks"]["done"]
            self.assertGreaterEqual(done, before)
        self.assertGreater(done, 0)
        self.toy(ranks=2, output="a.h5", resume=1, **size)
        self.assert_as_unbroken("a.h5", **size)

    def test_a_map(self):
        chance = random.Random(5)
        study = "map --xi 1e-7:5e-6:40 --chi -50:200:501"
        self.program(f"{study} -o unbroken.h5")
        words = [PROGRAM, *study.split(), "-o", "a.h5", "--resume"]
        for ranks in (2, 0, 3, 0):
            goal = self.journal_size() + chance.randint(1, 300_000)
            run = self.launch(words, ranks)
            self.wait_until(
                lambda: self.journal_size() >= goal or run.poll() is not None
            )
            kill_session(run)
            self.assertRegex(
                self.program("info a.h5").stdout, r"\d+ of \d+ tasks done"
            )
        self.program(f"{study} -o a.h5 --resume", ranks=2)
        self.assert_same_file("a.h5", "unbroken.h5")

    def journal_size(self):
        try:
            journals = self.folder.glob("a.h5.work/*/journal")
            return sum(path.stat().st_size for path in journals)
        except FileNotFoundError:
            return 0


if __name__ == "__main__":
    unittest.main()
