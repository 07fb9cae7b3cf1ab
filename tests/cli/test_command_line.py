import json
import os
import re
import shlex

from program import ProgramTest

COMMANDS = ["stability", "onset", "map", "simulate", "cycle", "branch",
            "threshold", "follow", "run", "info", "export", "merge"]

BAD_INPUT = {
    "": "no command",
    "treshold": "did you mean 'threshold'?",
    "--chi 5 stability": "a command must come before",
    "stability --lamda 50": "did you mean --lambda?",
    "stability -chi 50": "did you mean --chi?",
    "stability -options_left": "`-- -options_left`",
    "stability --chi": "--chi",
    "stability -o --force": "--output needs a value",
    "stability --chi nan": "--chi: 'nan' is not a finite number",
    "stability --eta 0": "eta must be greater than 0",
    "stability --lambda 2": "too stubby",
    "stability --until 5": "--until is an option of simulate",
    "stability missing.toml": "cannot read the case file missing.toml",
    "stability a.toml b.toml": "unexpected argument 'b.toml'",
    "stability --length 12 mm": "quote a value",
    "stability --check -o nowhere/a.h5": "the folder nowhere",
    "stability -- case.toml": "only PETSc and SLEPc options",
    "stability -- -options_file missing": "missing",
    "stability -- -eps_tol soon": "option",
    "map --chi 0:1:100000 --xi 1e-6:2e-6:100000": "the limit",
    "cycle --from missing.h5": "missing.h5",
    "run": "names its command",
    "info": "FILE",
    "info missing.h5": "missing.h5",
    "plot missing.h5": "missing.h5",
    "export a.h5 --table map": "--csv",
}


class CommandLine(ProgramTest):
    def test_bad_input_names_its_cause(self):
        for arguments, cause in BAD_INPUT.items():
            with self.subTest(arguments):
                result = self.call(arguments, status=2)
                self.assertIn(cause, result.stderr)
                self.assertNotIn("PETSC ERROR", result.stderr)
                self.assertEqual(result.stdout, "")
        self.assertEqual(list(self.folder.iterdir()), [])

    def test_an_error_is_json_too(self):
        for option in ["--eta -1", "--eat 1"]:
            result = self.call(f"stability --json {option}", status=2)
            self.assertIn("eta", json.loads(result.stdout)["error"])

    def test_ranks_speak_once(self):
        for arguments in ["map --lamda 1", "info missing.h5"]:
            result = self.call(arguments, status=2, ranks=3)
            self.assertEqual(result.stderr.count("morphorod: error"), 1)
        self.assertRegex(self.call("--version", ranks=2).stdout,
                         r"\Amorphorod \d+\.\d+\S*\n\Z")

    def test_ranks_with_different_cases_do_not_compute(self):
        result = self.call(
            f"stability : -n 1 {shlex.quote(os.environ['MORPHOROD'])} "
            "stability --chi 5", status=2, ranks=2)
        self.assertIn("different cases", result.stderr)

    def test_every_help_has_an_example_that_uses_its_options(self):
        overview = self.call("--help").stdout
        for command in COMMANDS:
            with self.subTest(command):
                self.assertIn(f"\n  {command} ", overview)
                text = self.call(f"{command} --help").stdout
                options, examples = text.split("Example:")
                self.assertIn(f"morphorod {command}", examples)
                for option in re.findall(r" (--[a-z-]+)", examples):
                    self.assertIn(option, options)

    def test_negative_values_parse(self):
        number = self.json("stability --check --chi -33")
        self.assertEqual(number["parameters"]["chi"], -33)
        interval = self.json("onset --check --chi -50:200")
        self.assertEqual(interval["parameters"]["chi"], "-50 to 200")
        points = self.json("stability --check --chi -33,-40 --nu -.5")
        self.assertEqual(points["point_count"], 2)

    def test_check_sizes_a_run_and_writes_nothing(self):
        report = self.json(
            "map --xi 1e-7:5e-6:301 --chi -50:200:501 --check -o map.h5")
        self.assertEqual(report["point_count"], 301 * 501)
        self.assertEqual(list(self.folder.iterdir()), [])
        self.call("map --chi 0:100 --check", status=2)

    def test_a_stored_start_supplies_the_parameters_not_given(self):
        self.call("simulate --eta 0.8 --chi 20 --until 0.1 -o start.h5")
        parameters = self.json(
            "simulate --from start.h5 --chi 30 --until 1 --check"
        )["parameters"]
        self.assertEqual((parameters["eta"], parameters["chi"]), (0.8, 30))

    def test_solver_options_pass_through_and_spare_the_json(self):
        result = self.call("stability --json -- -help -log_view -malloc_view "
                           "-eps_monitor -eps_monitr")
        self.assertIn("class", json.loads(result.stdout))
        for sign in ["-eps_nev", "EPSSolve", "EPS nconv"]:
            self.assertIn(sign, result.stderr)
        unused = re.findall(r"no solver used the option (\S+)", result.stderr)
        self.assertEqual(unused, ["-eps_monitr"])

    def test_parts_merge_into_a_result_that_info_and_export_read(self):
        name = shlex.quote("a $map; of 'mine'.h5")
        for part in (1, 2):
            self.call(f"stability --chi 10,45,60 --part {part}/2 -o {part}.h5")
        self.call(f"merge 1.h5 2.h5 -o {name}")
        self.assertEqual(self.json(f"info {name}")["status"], "complete")
        table = self.call(f"export {name} --csv --table stability").stdout
        self.assertEqual(re.findall(r"stable|flutter\w+", table),
                         ["stable", "flutter_xz", "flutter_both_xz"])

    def test_plot_says_what_python_lacks(self):
        self.call("stability -o modes.h5")
        result = self.call("plot modes.h5", status=1, MORPHOROD_PYTHON="false")
        self.assertIn("h5py and matplotlib", result.stderr)
