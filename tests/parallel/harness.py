"""Starts the toy study and the program, in a folder of the test's own."""

import contextlib
import json
import os
import signal
import subprocess
import tempfile
import time
import unittest
from pathlib import Path

TOY = os.environ["TOY_SWEEP"]
PROGRAM = os.environ["MORPHOROD"]
PATIENCE = 60  # seconds after which a test calls it a hang

# Open MPI's settings for many ranks on one node, with a quick start and end.
LOCAL_MPI = {
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_rmaps_base_oversubscribe": "1",
    "OMPI_MCA_hwloc_base_binding_policy": "none",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "OMPI_MCA_odls_base_sigkill_timeout": "0",
}


def kill_session(process):
    """Sends SIGKILL to a session's leader and to the ranks it has started."""
    for entry in Path("/proc").iterdir():
        with contextlib.suppress(ProcessLookupError):
            if (
                entry.name.isdigit()
                and os.getsid(int(entry.name)) == process.pid
            ):
                os.kill(int(entry.name), signal.SIGKILL)
    process.communicate()


class ProcessTest(unittest.TestCase):
    def setUp(self):
        self.folder = self.temporary_folder()
        self.scratch = self.temporary_folder()

    def temporary_folder(self):
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        self.addCleanup(folder.cleanup)
        return Path(folder.name)

    def launch(self, words, ranks=0, **popen):
        """With no `ranks` there is no launcher."""
        environment = dict(os.environ, TMPDIR=str(self.scratch))
        if ranks:
            words = [os.environ["MPIEXEC"], "-n", str(ranks), *words]
            environment.update(
                LOCAL_MPI,
                OMPI_MCA_btl_vader_backing_directory=str(self.scratch),
            )
        streams = {
            "stdin": subprocess.DEVNULL,
            "stdout": subprocess.PIPE,
            "stderr": subprocess.PIPE,
            **popen,
        }
        process = subprocess.Popen(
            words,
            cwd=self.folder,
            env=environment,
            text=True,
            start_new_session=True,
            **streams,
        )
        self.addCleanup(
            lambda: process.poll() is None and kill_session(process)
        )
        return process

    def start(self, command="run", *files, ranks=0, popen=None, **settings):
        words = [
            TOY,
            command,
            *(f"{name}={value}" for name, value in settings.items()),
            *files,
        ]
        return self.launch(words, ranks, **(popen or {}))

    def finish(self, process, status=0):
        out, errors = process.communicate(timeout=PATIENCE)
        self.assertEqual(
            process.returncode, status, f"{process.args}\n{out}\n{errors}"
        )
        return subprocess.CompletedProcess(process.args, status, out, errors)

    def toy(self, *words, status=0, **settings):
        return self.finish(self.start(*words, **settings), status)

    def program(self, line, ranks=0, status=0):
        process = self.launch([PROGRAM, *line.split()], ranks)
        return self.finish(process, status)

    def info(self, name):
        return json.loads(self.toy("info", name).stdout)

    def events(self, kind):
        """The (task, rank, pid) of each logged event of one kind."""
        log = self.folder / "log"
        lines = (
            [line.split() for line in log.read_text().splitlines()]
            if log.exists()
            else []
        )
        return [
            tuple(map(int, words[1:])) for words in lines if words[0] == kind
        ]

    def wait_until(self, condition):
        deadline = time.monotonic() + PATIENCE
        while not condition():
            self.assertLess(
                time.monotonic(), deadline, "the run never got there"
            )
            time.sleep(0.01)

    def open_gate(self):
        (self.folder / "gate").touch()

    def files(self):
        return sorted(
            path.name
            for path in self.folder.iterdir()
            if path.name not in ("log", "gate")
        )

    def assert_same_file(self, first, second):
        same = (self.folder / first).read_bytes() == (
            self.folder / second
        ).read_bytes()
        self.assertTrue(same, f"{first} and {second} differ")

    def assert_as_unbroken(self, name, **settings):
        """The result is a plain run's, byte for byte, and stands alone."""
        self.toy(output="unbroken.h5", force=1, **settings)
        self.assert_same_file(name, "unbroken.h5")
        self.assertFalse((self.folder / f"{name}.work").exists())
