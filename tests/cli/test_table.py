"""The commands table, verify, factor and export. APOLY_LONG=1 adds more rank counts and the exhaustive run."""

import collections
import ctypes
import ctypes.util
import os
import re
import shutil
import signal
import struct
import subprocess
import sys
import unittest
from pathlib import Path

import h5py
import numpy as np
from harness import SANITIZED, SOURCE, Case, main

SHIPPED = SOURCE / "tables" / "factors.h5"
LONG = "APOLY_LONG" in os.environ
SQUARE = "(o0o1-r0r1,o0o1o2-r0,o0o1o2-r1,o0o2o3-r0)"
slow = unittest.skipIf(SANITIZED and not LONG, "verify/test_verify.c runs these checks under the sanitizers")


def pack(text):
    rows = np.full((4, 6), 255, np.uint8)
    for row, element in zip(rows, text.split(",")):
        for start, letter in (0, "o"), (3, "r"):
            vertices = [int(v) for v in re.findall(letter + r"(\d+)", element)]
            row[start : start + len(vertices)] = vertices
    return rows


def content_digest(parts):
    class Hash(ctypes.Structure):
        _fields_ = [("low", ctypes.c_uint64), ("high", ctypes.c_uint64)]

    xxh3 = ctypes.CDLL(ctypes.util.find_library("xxhash")).XXH3_128bits
    xxh3.restype, xxh3.argtypes = Hash, [ctypes.c_char_p, ctypes.c_size_t]
    state = bytes(16)
    for part in parts:
        state = bytes(xxh3(state + bytes(xxh3(part, len(part))), 32))
    return state[::-1].hex()


class Table:
    """The shipped table's rows, to be changed and saved with a valid digest."""

    def __init__(self):
        with h5py.File(SHIPPED) as file:
            self.apolys = int(file.attrs["apolys"])
            self.classes, self.factors, self.members = (file[n][:] for n in ("classes", "factors", "members"))

    def index(self, name):
        (index,) = np.flatnonzero((self.classes["representative"] == pack(name)).all(axis=(1, 2)))
        return index

    def link(self):
        for rows, what in (self.classes, "factor"), (self.factors, "member"):
            rows[f"first_{what}"] = np.cumsum(rows[f"{what}_count"]) - rows[f"{what}_count"]

    def set(self, name, factors, basis=False):
        """Each factor is (degree, multiplicity, members)."""
        row = self.classes[self.index(name)]
        first, end = int(row["first_factor"]), int(row["first_factor"] + row["factor_count"])
        start, stop = self.factors["first_member"][[first, end]]
        rows = np.array([(0, len(names), degree, k) for degree, k, names in factors], self.factors.dtype)
        members = np.array([pack(n) for _, _, names in factors for n in names], np.uint8).reshape(-1, 4, 6)
        self.factors = np.concatenate([self.factors[:first], rows, self.factors[end:]])
        self.members = np.concatenate([self.members[:start], members, self.members[stop:]])
        row["factor_count"], row["basis"] = len(factors), basis
        self.link()
        return self

    def remove(self, name):
        self.set(name, [])
        self.classes = np.delete(self.classes, self.index(name))
        return self

    def save(self, path="changed.h5"):
        shutil.copyfile(SHIPPED, path)
        rows = {"classes": self.classes, "factors": self.factors, "members": self.members}
        with h5py.File(path, "r+") as file:
            for name, values in rows.items():
                kind = file[name].dtype
                del file[name]
                file.create_dataset(name, (len(values),), kind)[...] = values
            digest = content_digest([struct.pack("<Q", self.apolys), *(r.tobytes() for r in rows.values())])
            counts = {"apolys": self.apolys, "classes": len(self.classes), "basis": self.classes["basis"].sum()}
            for name, value in {"digest": digest.encode(), **counts}.items():
                file.attrs.modify(name, value)
        return path


class Build(Case):
    def test_other_ranks_and_seeds_give_the_shipped_table(self):
        for ranks, seed in [(3, 20180611), *([(None, 1), (2, 2)] if LONG else [])]:
            self.apoly("table", "-o", "new.h5", "--seed", seed, ranks=ranks)
            self.assertEqual(self.digest("new.h5"), self.digest(SHIPPED))
            self.assertEqual(self.files(), ["new.h5"])

    def test_counts(self):
        info = self.info(SHIPPED)
        self.assertEqual([info[key] for key in ("kind", "apolys", "classes", "basis")],
                         ["table", 972806, 30564, 16458])
        table = Table()
        powers = [f"{degree}^{k}".removesuffix("^1") for _, _, degree, k in table.factors.tolist()]
        forms, basis = collections.Counter(), collections.Counter()
        for _, first, count, zero, in_basis in table.classes.tolist():
            form = "0" if zero else " ".join(sorted(powers[first : first + count])) or "1"
            forms[form] += 1
            basis[form] += in_basis
        self.assertEqual(forms, {"0": 857, "1": 134, "2": 2280, "4": 6342, "6": 10450, "2 2": 3565, "2^2": 68,
                                 "2 4": 4506, "2 2 2": 2164, "2 2^2": 192, "2^3": 6})
        self.assertEqual(+basis, {"2": 936, "4": 5072, "6": 10450})
        self.assertEqual(np.sum((table.factors["degree"] == 6) & (table.factors["member_count"] == 2)), 8)

    def test_bad_arguments(self):
        self.refused("table", saying="-o")
        self.refused("table", "-o", "absent/new.h5", saying="absent")
        self.refused("verify", "--error-digits", "0", saying="--error-digits")
        self.assertEqual(self.files(), [])

    def test_the_documented_example_reads_the_file(self):
        code, shown = re.search(r"```python\n(.*?)```\s+prints\s+```\n(.*?)```",
                                (SOURCE / "docs" / "table.md").read_text(), re.S).groups()
        self.assertEqual(subprocess.check_output([sys.executable, "-c", code], cwd=SOURCE, text=True), shown)


class Damage(Case):
    def wrong(self, table, *saying, **options):
        self.refused("verify", table.save(), "--error-digits", 10, status=1,
                     saying=["changed.h5 is wrong", *saying], **options)

    def test_no_damage(self):
        self.assertEqual(self.digest(Table().save()), self.digest(SHIPPED))

    @slow
    def test_wrong_factor(self):
        name = "(o0-r0r1,o1-r0r2r3,o0o2-r0r2)"
        table = Table().set(name, [(2, 1, ["o0o1-r0r2r3"]), (2, 1, ["o0o2-r0r1r3"])])
        self.wrong(table, f"class {name}", "not the product", ranks=2)

    @slow
    def test_wrong_multiplicity(self):
        name = "(o0o1-r0r1,o0o1o2-r0,o0o1o2-r1,o0o2o3-r0)"
        self.wrong(Table().set(name, [(2, 3, ["o0o1o2-r0r1"])]), f"class {name}", "multiplicities")

    def test_reducible_basis_entry(self):
        name = "(o0-r0r1,o1-r0r2r3,o0o2-r0r2)"
        self.wrong(Table().set(name, [(4, 1, [name])], basis=True), f"class {name}", "not irreducible")

    @slow
    def test_duplicated_basis_polynomial(self):
        name = "(o0-r0r1,o1-r0r2r3,o1o2o3-r0)"
        self.wrong(Table().set(name, [(4, 1, [name])], basis=True), f"class {name}", "shares its polynomial")

    def test_missing_set_member(self):
        name = "(o0-r0r1,o0o1-r2r3,o0o1o2-r4)"
        members = [name, "o0-r2r3,o0o1-r0r1,o0o1o2-r4", "o1-r2r3,o0o1-r0r1,o0o1o2-r4"]
        self.wrong(Table().set(name, [(4, 1, members)], basis=True), f"class {name}",
                   "lacks (o1-r0r1,o0o1-r2r3,o0o1o2-r4)")

    def test_missing_class(self):
        self.wrong(Table().remove(SQUARE), f"class {SQUARE}", "missing")
        self.refused("factor", "--table", "changed.h5", SQUARE, saying=["changed.h5 is damaged", "30563"])

    def test_wrong_count(self):
        table = Table()
        table.apolys += 1
        self.wrong(table, "972807")

    def test_unsafe_contents_are_not_loaded(self):
        for members, saying in [(["o0o1o9-r0r1"], "not an a-poly in its vertices"), ([], "empty"),
                                (["o0-r0"], "not an a-poly in its vertices")]:
            path = Table().set(SQUARE, [(2, 2, members)]).save()
            self.refused("factor", "--table", path, SQUARE, saying=["changed.h5 is damaged", SQUARE, saying])
        table = Table()
        table.classes["first_factor"][5] = 2**31
        self.refused("verify", table.save(), saying=["changed.h5 is damaged", "row 5"])

    def test_damaged_files(self):
        whole = SHIPPED.read_bytes()
        middle = len(whole) // 2
        Path("cut.h5").write_bytes(whole[:middle])
        Path("flipped.h5").write_bytes(whole[:middle] + bytes([whole[middle] ^ 1]) + whole[middle + 1 :])
        Path("text.h5").write_text("not a table")
        for name in "cut.h5", "flipped.h5", "text.h5", "absent.h5":
            self.refused("factor", "--table", name, SQUARE, saying=name)
            self.refused("export", name, "-o", "text", saying=name)
            self.refused("verify", name, saying=name)
        self.refused("verify", "flipped.h5", ranks=2, saying="flipped.h5")
        self.assertNotIn("text", self.files())


class Exhaustive(Case):
    def stop_after(self, text, ranks):
        process = self.start("verify", "--exhaustive", "--error-digits", 10, ranks=ranks)
        line = next((line for line in process.stderr if text in line), "")
        process.send_signal(signal.SIGUSR1)
        self.finish(process, status=75)
        return int(re.search(r"([\d,]+) of 829,078,968", line)[1].replace(",", ""))

    @slow
    def test_stops_and_resumes_on_other_ranks(self):
        done = self.stop_after("relabelling:", ranks=2)
        self.assertEqual(self.files(), ["apoly-verify.saved"])
        self.assertGreaterEqual(self.stop_after("relabelling: resuming", ranks=None), max(done, 1))

    @unittest.skipUnless(LONG, "takes a minute")
    def test_whole(self):
        self.assertIn("degree 6: 532,272,455", self.apoly("verify", "--exhaustive", ranks=2).stdout)
        self.assertEqual(self.files(), [])


class Factor(Case):
    def test_arguments(self):
        cases = {
            SQUARE: "(o0o1o2-r0r1)^2",
            "o27-r22r66r86, o43-r22r66r86, o27o51-r15r86, o27o43-r75r86":
                "(o27o43-r22r66r86) (-r22r66r86,o27o43-r75r86,o27o51-r15r86)",
            "-r0r1,-r0r2,o5o4-": "(o4o5-r0r1r2)",
            "(o0-r0,o0o1o2-r0)": "0",
            "(o0-r0,o1o2o3-r0)": "1",
            "(o0o1-r0,o0o1-r0)": "0",
            "(o0o1-,o1o2-,o0o2-)": "0",
            "(o0o1-,o1o2-,o2o3-)": "1",
            "(-r0r1r2,-r0r1r3,-r0r1r4)": "0",
            "(-r0r1r2,-r0r1r3,-r0r2r3)": "1",
        }
        self.assertEqual(self.apoly("factor", *cases).stdout.splitlines(), list(cases.values()))

    def test_standard_input(self):
        self.assertEqual(self.apoly("factor", "-", input=f"{SQUARE}\r\n\no0-r0,o0o1o2-r0").stdout,
                         "(o0o1o2-r0r1)^2\n0\n")
        result = self.apoly("factor", "-", input=f"{SQUARE}\no0o0-r1\n", status=2)
        self.assertIn("line 2 of standard input: 'o0o0-r1' is not an a-poly", result.stderr)

    def test_answers_come_before_the_input_ends(self):
        process = self.start("factor", "-")
        print(SQUARE, file=process.stdin, flush=True)
        self.assertEqual(process.stdout.readline(), "(o0o1o2-r0r1)^2\n")
        self.finish(process)

    def test_malformed(self):
        self.refused("factor", "(o0o1-r0r1)", saying="'(o0o1-r0r1)' is not an a-poly")

    def test_explain_is_as_documented(self):
        name, shown = re.search(r"\$ apoly factor --explain '(.*)'\n((?:.+\n)+?)```",
                                (SOURCE / "docs" / "table.md").read_text()).groups()
        self.assertEqual(self.apoly("factor", "--explain", name).stdout, shown)
        self.assertIn("repeats an element", self.apoly("factor", "--explain", "o0o1-r0,o0o1-r0").stdout)


def take_apoly(numbers):
    def vertices(letter):
        return "".join(f"{letter}{next(numbers)}" for _ in range(next(numbers)))

    count = next(numbers)
    if count == -99:
        return min((take_apoly(numbers) for _ in range(next(numbers))), key=lambda name: pack(name).tolist())
    return "(" + ",".join(vertices("o") + "-" + vertices("r") for _ in range(count)) + ")"


class Export(Case):
    def test_the_text_says_what_look_up_does(self):
        self.apoly("export", "-o", "text")
        self.assertEqual(sorted(os.listdir("text")), ["eqsub-classes3.txt", "min-class3.txt"])
        classes, factors = (Path("text", f"{n}3.txt").read_text().splitlines() for n in ("min-class", "eqsub-classes"))
        self.assertEqual((len(classes), len(factors)), (30564, 30564))
        self.assertEqual((classes[0], factors[0]), ("1 2 0 1 3 0 1 2", "1 1 2 0 1 3 0 1 2"))
        names = [take_apoly(map(int, line.split())) for line in classes]
        answers = self.apoly("factor", "-", input="\n".join(names)).stdout.splitlines()
        for line, answer in zip(factors, answers):
            numbers = map(int, line.split())
            self.assertEqual([take_apoly(numbers) for _ in range(next(numbers))], re.findall(r"\(.*?\)", answer))
            self.assertEqual(list(numbers), [])

    def test_unwritable_folder(self):
        Path("file").touch()
        self.refused("export", "-o", "file", saying="file")
        self.refused("export", saying="-o")


main()
