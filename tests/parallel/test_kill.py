"""SIGKILL at seeded random moments must not change the result."""

import random
import time
import unittest

from harness import ProcessTest, kill_session


class Kill(ProcessTest):
    def test_the_toy_study(self):
        chance = random.Random(20240607)
        size = {"tasks": 150, "steps": 3, "rows": 200, "state_size": 3000}
        done = 0
        for _ in range(14):
            steps = len(self.events("step"))
            run = self.start(
                ranks=chance.choice((0, 0, 2, 3)),
                output="a.h5",
                resume=1,
                checkpoint=0,
                pause=0.001,
                log="log",
                **size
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


if __name__ == "__main__":
    unittest.main()
