"""Files of every released format must open, whole, for ever. Never regenerate those in released/."""

from harness import SOURCE, Case, main

# A tetrahedron in a tetrahedral cavity.
SWEEP_1 = SOURCE / "tests" / "store" / "released" / "sweep-1.h5"


class Released(Case):
    def test_a_sweep_of_format_1(self):
        info = self.info(SWEEP_1)
        self.assertEqual((info["format"], info["digest"]), (1, "3855d7263e5cc3f4e38394e26edc7cba"))
        self.assertEqual((info["facets"], info["events"], len(info["components"])), (66, 234, 2))
        self.apoly("check", SWEEP_1, "--exhaustive")
        answers = self.apoly("query", SWEEP_1, "0,0,0,0", "20,0,0,0", "7,7,7,0").stdout
        self.assertEqual(answers, "free 1\nfree 0\nblocked\n")
        volume = self.apoly("slice", SWEEP_1, "--t", 0.375, "-o", "slice.obj").stdout.split()[1]
        self.assertAlmostEqual(float(volume), 3397.97937416, places=6)

    def test_a_table_of_format_1(self):
        # The shipped table is of this format. When that changes, move it to released/.
        info = self.info(SOURCE / "tables" / "factors.h5")
        self.assertEqual((info["format"], info["digest"]), (1, "b2366ffb670ac5e75eb54ebdda91f70a"))


if __name__ == "__main__":
    main()
