"""One diagram on several ranks."""

import json
import unittest

from harness import PROGRAM, ProcessTest, kill_session

# The tolerance is loose, since only the sameness is tested.
BRANCH = "branch --chi 0:98 --tolerance 1e-4"
BYTES_OF_A_FEW_SAMPLES = 100_000


class OneDiagram(ProcessTest):
    def assert_same_on(self, command, *rank_counts):
        whole = self.program(f"{command} -o 1.h5 --json").stdout
        for ranks in rank_counts:
            self.program(f"{command} -o {ranks}.h5", ranks=ranks)
            self.assert_same_file(f"{ranks}.h5", "1.h5")
        return json.loads(whole)

    def test_a_branch_is_the_same_on_any_ranks_and_after_a_kill(self):
        whole = self.assert_same_on(BRANCH, 2, 4)
        run = self.launch(
            [PROGRAM, *BRANCH.split(), "-o", "a.h5",
             "--checkpoint-interval", "0.02s"], ranks=2)
        self.wait_until(lambda: self.has_saved() or run.poll() is not None)
        kill_session(run)
        self.assertNotIn("complete", self.program("info a.h5").stdout)
        resumed = json.loads(self.program(
            f"{BRANCH} -o a.h5 --resume --json", ranks=3).stdout)
        for table, word in ("points", "type"), ("branches", "samples"):
            self.assertEqual([row[word] for row in resumed[table]],
                             [row[word] for row in whole[table]])
            for one, other in zip(resumed[table], whole[table]):
                self.assertAlmostEqual(one["chi"], other["chi"], delta=1e-5)

    def has_saved(self):
        try:
            return any(file.stat().st_size > BYTES_OF_A_FEW_SAMPLES
                       for file in self.folder.glob("a.h5.work/run-*/*"))
        except FileNotFoundError:
            return False

    def test_a_curve_is_the_same_on_any_ranks(self):
        self.program("threshold -o start.h5")
        self.assert_same_on(
            "follow --from start.h5 --xi 4.5e-6:5.5e-6 --chi 0:200 "
            "--tolerance 1e-4", 3)


if __name__ == "__main__":
    unittest.main()
