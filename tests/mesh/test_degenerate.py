"""Degenerate models sweep correctly with the default perturbation, and are refused without it.

Each scene is a union of convex parts, so separating axes give an independent answer to every query.
"""

import itertools
import math
import random
from pathlib import Path

import numpy as np
from harness import Case, example, main


def prism(outline, low, high):
    """A convex part, as its points and its polygons."""
    n = len(outline)
    points = [(x, y, z) for z in (low, high) for x, y in outline]
    walls = [(i, (i + 1) % n, n + (i + 1) % n, n + i) for i in range(n)]
    return points, [*walls, range(n - 1, -1, -1), range(n, 2 * n)]


def box(x0, y0, z0, x1, y1, z1):
    return prism([(x0, y0), (x1, y0), (x1, y1), (x0, y1)], z0, z1)


def regular(sides, radius=1):
    return [(radius * math.cos(2 * math.pi * i / sides), radius * math.sin(2 * math.pi * i / sides))
            for i in range(sides)]


def cone(sides):
    points = [(x, y, 0) for x, y in regular(sides)] + [(0, 0, 1)]
    return points, [*((i, (i + 1) % sides, sides) for i in range(sides)), range(sides - 1, -1, -1)]


def gridded(cuts):
    """The unit cube with its top cut along these lines in x and y, which leaves T-junctions on the walls."""
    points, polygons = box(0, 0, 0, 1, 1, 1)
    polygons.pop()
    for (x0, x1), (y0, y1) in itertools.product(zip(cuts, cuts[1:]), repeat=2):
        polygons.append(range(len(points), len(points) + 4))
        points += [(x0, y0, 1), (x1, y0, 1), (x1, y1, 1), (x0, y1, 1)]
    return points, polygons


def mapped(part, scale=1, shift=(0, 0, 0)):
    return [tuple(scale * x + s for x, s in zip(p, shift)) for p in part[0]], part[1]


def write(name, parts):
    lines = []
    for points, polygons in parts:
        lines += ["v %r %r %r" % p for p in points]
        lines += ["f " + " ".join(str(i - len(points)) for i in polygon) for polygon in polygons]
    Path(name).write_text("\n".join(lines))
    return name


def directions(points, polygons):
    """The normals and the edges of a part."""
    edges = [(points[p[1]] - points[p[0]], points[p[2]] - points[p[1]]) for p in polygons]
    return ([np.cross(*pair) for pair in edges],
            [points[p[i]] - points[p[i - 1]] for p in polygons for i in range(len(p))])


def gap(a, a_polygons, b, b_polygons):
    """Positive if two convex parts are apart, and negative if they overlap."""
    (a_normals, a_edges), (b_normals, b_edges) = directions(a, a_polygons), directions(b, b_polygons)
    axes = np.vstack([a_normals, b_normals, np.cross(np.array(a_edges)[:, None], np.array(b_edges)).reshape(-1, 3)])
    lengths = np.linalg.norm(axes, axis=1)
    axes = axes[lengths > 0] / lengths[lengths > 0, None]
    a, b = (a - a[0]) @ axes.T, (b - a[0]) @ axes.T
    return np.maximum(a.min(0) - b.max(0), b.min(0) - a.max(0)).max()


def turned(points, degrees):
    c, s = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return np.array(points) @ np.array([[c, s, 0], [-s, c, 0], [0, 0, 1]])


CUBE = box(0, 0, 0, 1, 1, 1)
BRICK = box(-0.5, -0.25, -0.25, 0.5, 0.25, 0.25)
WEDGE = prism([(0, 0), (0.5, 0), (0, 0.5)], 0, 0.5)


class Degenerate(Case):
    def sweeps(self, obstacle, robot, solid=None, components=1, options=()):
        """`solid` has the obstacle's convex parts, if its shells are not those."""
        files = write("obstacle.obj", obstacle), write("robot.obj", robot)
        self.refused("sweep", *files, "-o", "out.h5", "--perturb", "0", *options, saying="not generic")
        summary = self.apoly("sweep", *files, "-o", "out.h5", *options)
        self.assertIn(f" {components} free component", summary.stdout + summary.stderr)
        self.apoly("check", "out.h5", "--angles", "6")
        self.compare_queries([(np.array(points, float), polygons) for points, polygons in solid or obstacle], robot)

    def compare_queries(self, solid, robot):
        generator = random.Random(1)
        corners = np.vstack([points for points, _ in solid])
        low, size = corners.min(0), np.ptp(corners, axis=0)
        span = size.max() + np.ptp(robot[0][0], axis=0).max()
        lines, expected = [], []
        for _ in range(60):
            degrees = generator.choice([0, 90, 180, generator.uniform(-180, 180)])
            target = low + size / 2 + span * np.array([generator.uniform(-0.7, 0.7) for _ in range(3)])
            at = target - turned(robot[0][0], degrees).mean(0)
            least = min(gap(*part, turned(points, degrees) + at, polygons)
                        for part in solid for points, polygons in robot)
            if abs(least) > 1e-3 * span:
                lines.append(",".join(repr(float(x)) for x in [*at, degrees]))
                expected.append("free" if least > 0 else "blocked")
        answers = self.apoly("query", "out.h5", "-", input="\n".join(lines)).stdout.splitlines()
        self.assertEqual([answer.split()[0] for answer in answers], expected)
        self.assertEqual(set(expected), {"free", "blocked"})

    def test_boxes_among_boxes(self):
        self.sweeps([CUBE, box(1.5, 0, 0, 2, 1, 1)], [BRICK])

    def test_one_mesh_as_both(self):
        self.sweeps([CUBE], [CUBE])

    def test_a_tessellated_face(self):
        self.sweeps([gridded([0, 0.25, 0.5, 0.75, 1])], [WEDGE])

    def test_prisms_with_rotational_symmetry(self):
        self.sweeps([prism(regular(8), 0, 1)], [prism(regular(4, 0.5), 0, 1)])

    def test_parts_that_touch_or_overlap(self):
        self.sweeps([CUBE, box(1, 0, 0, 2, 1, 1), box(0.5, 0.5, 0, 1.5, 2, 1)], [WEDGE])

    def test_a_cavity(self):
        points, polygons = box(-1, -1, -1, 1, 1, 1)
        walls = [box(*(1 if k == axis and side else -2 for k in range(3)),
                     *(-1 if k == axis and not side else 2 for k in range(3))) for axis in range(3) for side in (0, 1)]
        self.sweeps([box(-2, -2, -2, 2, 2, 2), (points, [p[::-1] for p in polygons])], [BRICK], walls, components=2)

    def test_slivers(self):
        self.sweeps([gridded([0, 1e-11, 1])], [WEDGE])

    def test_a_vertex_of_degree_100(self):
        self.sweeps([cone(100)], [mapped(cone(3), 0.3)])

    def test_millimetres(self):
        self.sweeps([mapped(CUBE, 3000)], [mapped(BRICK, 1000)])

    def test_far_from_the_origin(self):
        self.sweeps([mapped(CUBE, 1, (4e11, -5e6, 1e9))], [BRICK])
        self.sweeps([CUBE], [mapped(BRICK, 1, (1e7, 0, -1e9))])

    def test_a_thickened_sheet(self):
        square = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0)], [(0, 1, 2, 3)]
        self.sweeps([square], [BRICK], [box(0, 0, -0.05, 1, 1, 0.05)], options=("--thicken", "0.1"))


class Flags(Case):
    def test_placing_gives_the_result_of_the_clean_files(self):
        def as_exported(part, scale, shift):
            return mapped(([(x, z, -y) for x, y, z in part[0]], part[1]), scale, shift)

        self.apoly("sweep", write("a.obj", [CUBE]), write("b.obj", [WEDGE]), "-o", "clean.h5")
        write("c.obj", [mapped(CUBE, 1024)])
        write("d.obj", [as_exported(WEDGE, 4, (100, 0, 8))])
        run = self.apoly("sweep", "c.obj", "d.obj", "-o", "placed.h5", "--scale", 2**-10, "--robot-scale", 0.25,
                         "--robot-up", "y", "--pivot", "100,0,8")
        self.assertEqual(self.digest("placed.h5"), self.digest("clean.h5"))
        self.assertIn("obstacle c.obj: 8 vertices, 12 triangles, bounding box (0, 0, 0) to (1, 1, 1)", run.stderr)
        self.assertIn("robot d.obj: 6 vertices, 8 triangles, bounding box (0, 0, 0) to (0.5, 0.5, 0.5)", run.stderr)
        self.assertIn("d.obj: cut polygons into triangles: 3", run.stderr)
        self.assertNotIn("hint", run.stderr)

    def test_hints(self):
        robot = write("b.obj", [mapped(WEDGE, 1000, (9000, 0, 0))])
        run = self.apoly("sweep", example("tetra"), robot, "-o", "out.h5")
        self.assertIn("--pivot", run.stderr)
        self.assertIn("--robot-scale", run.stderr)


main()
