#!/usr/bin/env python3
"""Times `apoly path`, and OMPL's RRT-Connect beside it if that is installed."""

import argparse
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

from common import BUILD, EXAMPLES, TOP, row, run, spread, table

APOLY = BUILD / "apoly"
SLOTS = [1.5, 1.2, 1.1, 1.03, 1.01, 1.001, 1.0001, 0.9999]
VAULT_BOX = "-5,-5,-4,9,5,4"  # where RRT-Connect samples
RIVAL_PACKAGES = "g++ libompl-dev libfcl-dev libode-dev libboost-filesystem-dev libboost-serialization-dev libboost-system-dev"


class Task(NamedTuple):
    name: str
    obstacle: Path
    robot: Path
    start: str = "0,0,0,40"
    end: str = "8,0,0,0"


def plan(task: Task, result: Path) -> tuple[float, str]:
    """The seconds, and the answer in words."""
    start = time.perf_counter()
    command = [str(APOLY), "path", str(result), "--from", task.start, "--to", task.end]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode > 1:
        raise SystemExit(f"{task.name}: {done.stderr}")
    return time.perf_counter() - start, "no path, proved" if done.returncode else done.stderr.strip()


def time_apoly(task: Task, scratch: Path, runs: int) -> list[str]:
    result = scratch / "result.h5"
    totals, queries, answer = [], [], ""
    for _ in range(runs):
        result.unlink(missing_ok=True)
        sweep = run(APOLY, "sweep", task.obstacle, task.robot, "-o", result)["seconds"]
        seconds, answer = plan(task, result)
        totals.append(sweep + seconds)
        queries.append(1e3 * seconds)
    return [answer, spread(totals, "s"), spread(queries, "ms")]


def build_rrt_connect() -> Path | None:
    source, program = TOP / "bench" / "rrt_connect.cpp", BUILD / "rrt_connect"
    if program.exists() and program.stat().st_mtime > source.stat().st_mtime:
        return program
    try:
        flags = subprocess.check_output(["pkg-config", "--cflags", "--libs", "ompl", "fcl", "eigen3"], text=True).split()
        subprocess.check_call(["g++", "-O3", "-DNDEBUG", str(source), "-o", str(program), *flags, "-std=c++17"])
    except (OSError, subprocess.CalledProcessError):
        print(f"RRT-Connect is left out. It needs: apt-get install {RIVAL_PACKAGES}", file=sys.stderr)
        return None
    return program


def time_rrt_connect(program: Path, task: Task, runs: int, limit: float) -> list[str]:
    tries = [run(program, task.obstacle, task.robot, task.start, task.end, VAULT_BOX, str(limit), str(seed + 1)) for seed in range(runs)]
    found = [t for t in tries if t["found"]]
    if not found:
        return [f"0 of {runs}", "", ""]
    return [f"{len(found)} of {runs}", spread((t["planning"] for t in found), "s"), f"{sum(t['colliding'] > 0 for t in found)} of {len(found)}"]


def vault_with_slot(width: float, scratch: Path) -> Task:
    path = scratch / "vault.obj"
    path.write_text((EXAMPLES / "vault-wide.obj").read_text().replace("0.505", repr(width / 2)))
    return Task(f"{width:g}", path, EXAMPLES / "crate.obj")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=5, help="how often each command runs (default 5)")
    parser.add_argument("--limit", type=float, default=5, help="seconds for each run of RRT-Connect (default 5; 0 leaves it out)")
    parser.add_argument("--task", nargs=4, action="append", default=[], metavar=("OBSTACLE", "ROBOT", "FROM", "TO"),
                        help="a further task; put a space before a configuration that starts with a minus sign")
    options = parser.parse_args()
    tasks = [Task(f"{name} × crate", EXAMPLES / f"{name}.obj", EXAMPLES / "crate.obj") for name in ("vault-wide", "vault-narrow")]
    tasks += [Task(f"{Path(o).stem} × {Path(r).stem}", Path(o), Path(r), a, b) for o, r, a, b in options.task]
    tasks.append(Task("warehouse × drone", EXAMPLES / "warehouse.obj", EXAMPLES / "drone.obj", "0,-5,1.5,0", "-3.5,6,1.5,0"))
    ours = ["Answer", "From meshes, one core", "On the stored result"]
    with tempfile.TemporaryDirectory() as folder:
        scratch = Path(folder)
        table("Paths", ["Scene", *ours])
        for task in tasks:
            row(task.name, *time_apoly(task, scratch, options.runs))
        rival = build_rrt_connect() if options.limit > 0 else None
        theirs = [f"RRT-Connect: found in {options.limit:g} s", "Its time, if found", "Its paths that collide"]
        table("Out of the vault, for a crate 1 wide", ["Slot", *ours, *(theirs if rival else [])])
        for width in SLOTS:
            task = vault_with_slot(width, scratch)
            row(task.name, *time_apoly(task, scratch, options.runs), *(time_rrt_connect(rival, task, options.runs, options.limit) if rival else []))


if __name__ == "__main__":
    main()
