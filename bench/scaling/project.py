#!/usr/bin/env python3
"""Projects the time of a large sweep on 16 to 4,096 ranks. Needs SimGrid (Debian: libsimgrid-dev).

It sweeps a row of knots on one rank and records what each block and each step cost. The scene is then taken
to repeat until it has the wanted number of facets. Sharing out is simulated, with the program's own code; the
other steps are scaled from their measured times, as `other_steps` says.
"""

import argparse
import array
import os
import statistics
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

SOURCE = Path(__file__).resolve().parents[2]

# One rank on each host, behind a switch: 1 µs a link and 100 Gbit/s, as with InfiniBand.
PLATFORM = """<?xml version='1.0'?>
<!DOCTYPE platform SYSTEM "https://simgrid.org/simgrid.dtd">
<platform version="4.1">
  <cluster id="cluster" prefix="host" suffix="" radical="0-{last}" speed="1Gf" bw="12.5GBps" lat="1us"/>
</platform>
"""

# Only sleeps and messages take simulated time. Each send, receive, test and probe costs a microsecond.
SIMULATION = ["smpi/simulate-computation:no", "smpi/grow-injected-times:no", "smpi/iprobe:1e-6", "smpi/test:1e-6",
              "smpi/os:0:1e-6:0", "smpi/ois:0:1e-6:0", "smpi/or:0:1e-6:0", "smpi/wtime:0", "contexts/stack-size:256"]


@dataclass
class Recording:
    facets: int
    bytes: int
    block_seconds: list[float]
    index_seconds: float
    step_seconds: dict[str, float]


def write_knots(path: Path, count: int) -> None:
    """Writes copies of the example knot in a row, too far apart for the robot to touch two."""
    lines = [line.split() for line in (SOURCE / "examples" / "knot.obj").read_text().splitlines()]
    vertices = [[float(x) for x in line[1:]] for line in lines if line[:1] == ["v"]]
    faces = [[int(i) for i in line[1:]] for line in lines if line[:1] == ["f"]]
    spacing = 3 * (max(v[0] for v in vertices) - min(v[0] for v in vertices))
    with path.open("w") as out:
        for copy in range(count):
            out.writelines(f"v {x + copy * spacing!r} {y!r} {z!r}\n" for x, y, z in vertices)
            out.writelines("f " + " ".join(str(i + copy * len(vertices)) for i in face) + "\n" for face in faces)


def sweep(apoly: Path, options: list[str], folder: Path) -> dict[str, float]:
    """Returns the seconds of each step, and leaves the cost of each block in the file `costs`."""
    command = [str(apoly), "sweep", "knots.obj", str(SOURCE / "examples" / "drone.obj"), "-o", "out.h5", "--stats"]
    printed = subprocess.check_output(command + options, cwd=folder, text=True,
                                      env={**os.environ, "APOLY_BLOCK_COSTS": "costs"})
    (folder / "out.h5").unlink()
    prefix = "wall seconds to "
    pairs = [line.removeprefix(prefix).split(": ") for line in printed.splitlines() if line.startswith(prefix)]
    return {step: float(seconds) for step, seconds in pairs}


def measure_index(apoly: Path, options: list[str], folder: Path) -> float:
    """The seconds that a rank needs to begin at a new place: those of the estimate in a shard of one block."""
    write_knots(folder / "knots.obj", 1)
    return statistics.mean(sweep(apoly, [*options, "--shard", f"{i}/380"], folder)["estimate"]
                           for i in range(20, 380, 50))


def record(apoly: Path, knots: int, options: list[str], folder: Path) -> Recording:
    index_seconds = measure_index(apoly, options, folder)
    write_knots(folder / "knots.obj", knots)
    steps = sweep(apoly, options, folder)
    blocks = [line.split() for line in (folder / "costs").read_text().splitlines()[1:]]
    # The rest of the two steps went into saving the blocks and into their indexes, and is spread by size.
    size = sum(int(block[1]) for block in blocks)
    rest = steps["estimate"] + steps["sweep"] - sum(float(block[2]) for block in blocks)
    seconds = [float(block[2]) + rest * int(block[1]) / size for block in blocks]
    return Recording(sum(int(block[0]) for block in blocks), size, seconds, index_seconds, steps)


def build_replay(folder: Path) -> None:
    sources = ["bench/scaling/replay.c", "src/cluster/share.c", "src/cluster/cluster.c", "src/cluster/stop.c",
               "src/base/problem.c", "src/base/memory.c"]
    subprocess.run(["smpicc", "-O2", "-Isrc", "-o", str(folder / "replay"), *sources], cwd=SOURCE, check=True)


def simulate(block_seconds: list[float], index_seconds: float, ranks: int, folder: Path) -> float:
    (folder / "seconds").write_bytes(array.array("d", block_seconds).tobytes())
    (folder / "platform.xml").write_text(PLATFORM.format(last=ranks - 1))
    command = ["smpirun", "-np", str(ranks), "-platform", "platform.xml", "--log=root.thresh:error",
               *(f"--cfg={setting}" for setting in SIMULATION),
               "./replay", "seconds", str(len(block_seconds)), str(index_seconds)]
    return float(subprocess.check_output(command, cwd=folder, text=True).split()[-1])


def other_steps(steps: dict[str, float], copies: int, ranks: int) -> tuple[float, float]:
    """Seconds outside the sweep step: those that ranks share, and those that they do not.

    The census and the writing are shared evenly, which takes a file system that keeps up. Loading, and
    finishing the file with its components, take the same time on any rank count. The estimate's time goes into
    each rank's first index, which the simulation counts.
    """
    shared = copies * (steps["census"] + steps["write"]) / ranks
    return shared, copies * (steps["load"] + steps["finish"])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--apoly", type=Path, default=SOURCE / "build" / "apoly")
    parser.add_argument("--knots", type=int, default=10, help="knots that are really swept")
    parser.add_argument("--facets", type=float, default=1e7, help="facets of the projected sweep")
    parser.add_argument("--ranks", type=int, nargs="+", default=[16, 64, 256, 1024, 4096])
    arguments, sweep_options = parser.parse_known_args()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        build_replay(folder)
        recording = record(arguments.apoly.resolve(), arguments.knots, sweep_options, folder)
        copies = max(1, round(arguments.facets / recording.facets))
        blocks = recording.block_seconds * copies
        alone = sum(blocks) + sum(other_steps(recording.step_seconds, copies, 1))
        print("Measured:", ", ".join(f"{step} {seconds:.3f} s" for step, seconds in recording.step_seconds.items()))
        print(f"Measured: {recording.index_seconds:.3f} s for the index at a new place")
        print(f"Projected, not measured: {copies * recording.facets:,} facets in {len(blocks):,} blocks, "
              f"{copies * recording.bytes / 1e9:.1f} GB, {alone:.0f} s on one rank\n")
        print("| Ranks | Sweep step, s | Its efficiency | Other shared steps, s | Serial steps, s | Whole run |")
        print("|---|---|---|---|---|---|")
        for ranks in arguments.ranks:
            swept = simulate(blocks, recording.index_seconds, ranks, folder)
            shared, serial = other_steps(recording.step_seconds, copies, ranks)
            print(f"| {ranks:,} | {swept:.3f} | {sum(blocks) / ranks / swept:.0%} | {shared:.3f} | {serial:.3f} "
                  f"| {alone / ranks / (swept + shared + serial):.0%} |", flush=True)


if __name__ == "__main__":
    main()
