"""Lists the contact facets that exist at an angle, and the events of the first. Usage: RESULT.h5 DEGREES"""

import math
import sys
from typing import Iterable

import h5py

COLUMNS = ["events", "event_vertices", "lives", "features", "sub_edges", "borders", "faces", "loops", "loop_borders"]
NO_VERTEX = 2**32 - 1


def rows(result: h5py.File, facet: int, column: str) -> h5py.Dataset:
    c = COLUMNS.index(column)
    first = int(result["index"][facet]["first_row"][c])
    return result[column][first : first + int(result["facets"][facet]["rows"][c])]


def element(obstacle: Iterable[int], robot: Iterable[int]) -> str:
    sides = [("o", obstacle), ("r", robot)]
    names = ["".join(f"{body}{v}" for v in vertices if v != NO_VERTEX) for body, vertices in sides]
    return "-".join(name for name in names if name)


def apoly(shape: int, vertices: list[int]) -> str:
    elements = []
    while shape:
        o, r = shape & 3, shape >> 2 & 3
        elements.append(element(vertices[:o], vertices[o : o + r]))
        shape, vertices = shape >> 4, vertices[o + r :]
    return "(" + ",".join(elements) + ")"


with h5py.File(sys.argv[1], "r") as result:
    t = math.tan(math.radians(float(sys.argv[2])) / 2)
    alive = []
    for facet, row in enumerate(result["facets"][:]):
        stop = (rows(result, facet, "events")["t"] < t).sum()  # the last stop before t
        if any(life["begin"] <= stop < life["end"] for life in rows(result, facet, "lives")):
            alive.append(facet)
            print(element(row["obstacle"], row["robot"]))
    vertices = list(rows(result, alive[0], "event_vertices"))
    for event in rows(result, alive[0], "events"):
        name = apoly(int(event["shape"]), vertices[event["first_vertex"] :])
        print(f"{2 * math.degrees(math.atan(event['t'])):11.6f} degrees: zero {event['zero']} of {name}")
