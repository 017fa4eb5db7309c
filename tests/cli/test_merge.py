"""Shards merge into the whole result, and wrong sets of shards are refused by name."""

import resource
import shutil
from pathlib import Path

import h5py
from harness import Case, example, main

SWEEP = ["sweep", example("tetra"), example("tetra")]


class Merge(Case):
    def shards(self, count, *options, prefix=""):
        for index in range(count):
            self.apoly(*SWEEP, *options, "--shard", f"{index}/{count}", "-o", f"{prefix}{index}.h5")
        return [f"{prefix}{index}.h5" for index in range(count)]

    def test_any_split_gives_the_bytes_of_a_whole_sweep(self):
        for count, options in [(1, []), (3, ["--subdivision-only"]), (6, [])]:
            self.apoly(*SWEEP, *options, "-o", "whole.h5")
            self.apoly("merge", *reversed(self.shards(count, *options)), "-o", "merged.h5")
            self.assertEqual(Path("merged.h5").read_bytes(), Path("whole.h5").read_bytes())
        self.assertEqual(self.info("0.h5")["facets"], 0, "one of the six shards should be empty")

    def test_a_write_that_fails_at_any_point_leaves_nothing(self):
        shards = self.shards(1)
        self.apoly("merge", *shards, "-o", "out.h5")
        whole = Path("out.h5").read_bytes()
        for size in (0, 1000, len(whole) // 2, len(whole) - 1):
            self.refused("merge", *shards, "-o", "out.h5", saying="cannot write out.h5: File too large",
                         preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size)))
            self.assertEqual((self.files(), Path("out.h5").read_bytes()), (["0.h5", "out.h5"], whole))

    def test_wrong_sets(self):
        shards = self.shards(5)
        self.apoly(*SWEEP, "-o", "whole.h5")
        self.apoly(*SWEEP, "--shard", "0/5", "--seed", 9, "-o", "seed.h5")
        self.apoly(*SWEEP, "--shard", "0/5", "--identity", "gcd", "-o", "gcd.h5")
        self.apoly(*SWEEP, "--shard", "0/4", "-o", "of4.h5")
        shutil.copy("2.h5", "copy.h5")
        shutil.copy("4.h5", "damaged.h5")
        with h5py.File("damaged.h5", "r+") as shard:
            shard["event_vertices"][0] ^= 1
        before = self.files()
        for given, saying in [
            (shards[:4], "shard 4 of 5 is missing"),
            (["1.h5"], "shards 0,2-4 of 5 are missing"),
            ([*shards, "copy.h5"], ["shard 2/5 is repeated", "copy.h5"]),
            (["seed.h5", *shards[1:]], "seed.h5 is a foreign shard: it was swept with other meshes or options"),
            (["gcd.h5", *shards[1:]], ["gcd.h5 is a foreign shard", "--identity"]),
            ([*shards[1:], "of4.h5"], ["of4.h5 is a foreign shard", "number of shards"]),
            (["whole.h5"], "whole.h5 is a whole result"),
            ([*shards[:4], "damaged.h5"], "damaged.h5 is damaged"),
        ]:
            self.refused("merge", *given, "-o", "out.h5", saying=saying)
            self.assertEqual(self.files(), before)
        self.refused("merge", *shards, "-o", "0.h5", saying="would replace the input 0.h5")
        info = self.info("2.h5")
        self.assertEqual((info["kind"], info["shard"], info["shards"]), ("shard", 2, 5))


main()
