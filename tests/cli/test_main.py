"""What all commands share: help, argument errors, and where the shipped table is found."""

import os
import re
import shutil

from harness import APOLY, SOURCE, Case, example, main


class Frame(Case):
    def test_every_command_has_help_with_an_example(self):
        commands = re.findall(r"^  (\w+) +[* ] \w", self.apoly("--help").stdout.split("Example")[0], re.MULTILINE)
        self.assertLessEqual({"sweep", "merge", "info"}, set(commands))
        for command in commands:
            text = self.apoly(command, "--help").stdout
            self.assertRegex(text, rf"(?s)^Usage: apoly {command} .*Example:\n.*apoly {command}")
            self.assertEqual(self.apoly("help", command).stdout, text)
            self.refused(command, "--no-such-thing", saying=["--no-such-thing", f"apoly {command} --help"])

    def test_help_is_printed_once_under_mpirun(self):
        self.assertEqual(self.apoly("sweep", "-h", ranks=2).stdout.count("Usage:"), 1)

    def test_bad_arguments(self):
        sweep = ["sweep", example("frame"), example("tetra"), "-o", "out.h5"]
        for arguments, saying in [
            ([], "no command"),
            (["swep"], "unknown command 'swep'"),
            (sweep[:2], "too few arguments"),
            (sweep[:3], "-o"),
            (sweep[:4], "-o needs a value"),
            ([*sweep, "-1.5"], "unexpected argument '-1.5'"),
            ([*sweep, "--seed", "-1"], "--seed: '-1'"),
            ([*sweep, "--seed", 2**64], "--seed"),
            ([*sweep, "--perturb", "nan"], "--perturb: 'nan'"),
            ([*sweep, "--time-limit=1h"], "--time-limit: '1h'"),
            ([*sweep, "--identity", "guess"], "--identity"),
            ([*sweep, "--subdivision-only", "--skip-buried"], "exclude each other"),
            (["info", "--", "--json"], "cannot read --json"),
        ]:
            self.refused(*arguments, saying=saying)
        self.assertEqual(self.files(), [])

    def test_output_that_cannot_be_written_is_a_failure(self):
        with open("/dev/full", "w") as full:
            self.refused("--version", stdout=full, saying="standard output")

    def test_the_table_is_found_relative_to_the_program(self):
        os.makedirs("tree/bin")
        shutil.copy(APOLY, "tree/bin")
        os.symlink("tree/bin/apoly", "link")
        sweep = ["sweep", example("frame"), example("tetra"), "-o", "out.h5"]
        self.refused(*sweep, program="./link", saying="shipped table")
        shutil.copytree(SOURCE / "tables", "tree/share/apoly")
        self.apoly(*sweep, program="./link", env={"PATH": ""})


main()
