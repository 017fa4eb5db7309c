#!/usr/bin/env python3
"""Prints warehouse.obj: a hall without its roof, two racks, and two rooms for drone.obj.

The drone is 3 across its arms and 2.38 at its narrowest. It gets into the store room only by turning while it
is in the doorway, one arm after another. It cannot get into the office at all.
"""

from typing import NamedTuple

Outline = list[tuple[float, float]]

WALL = 0.1
STORE_DOOR = 2.15
OFFICE_DOOR = 1.2


class Prism(NamedTuple):
    """A counter-clockwise outline in the two axes that follow `axis`, drawn out from `low` to `high`."""

    outline: Outline
    axis: int
    low: float
    high: float


def slab(x: float, front: float, back: float, low: float, high: float) -> Prism:
    return Prism([(-x, front), (x, front), (x, back), (-x, back)], 2, low, high)


def room(left: float, right: float, door: float) -> Outline:
    """In through a doorway in the wall at y = 3, around the room, and out again."""
    west, east = (left + right - door) / 2, (left + right + door) / 2
    front, back = 3 + WALL, 9 - WALL
    corners = [(left, front), (left, back), (right, back), (right, front)]
    return [(west, 3), (west, front), *corners, (east, front), (east, 3)]


def rack(spine: float, reach: float) -> Prism:
    """A back with three shelves that reach out along x."""
    outline = [(-0.1, spine), (3.7, spine)]
    for top in (3.7, 2.4, 1.1):
        outline += [(top, spine + reach), (top - 0.1, spine + reach), (top - 0.1, spine + reach / 10)]
        outline.append((top - 1.3 if top > 1.1 else -0.1, spine + reach / 10))
    return Prism(outline if reach > 0 else outline[::-1], 1, -7, -1.5)


def print_prism(name: str, prism: Prism, first: int) -> int:
    """Returns the number of the next vertex."""
    count = len(prism.outline)
    print("o", name)
    for level in (prism.low, prism.high):
        for u, v in prism.outline:
            print("v", *(f"{(level, u, v)[(k - prism.axis) % 3]:g}" for k in range(3)))
    print("f", *reversed(range(first, first + count)))
    print("f", *range(first + count, first + 2 * count))
    for i in range(count):
        a, b = first + i, first + (i + 1) % count
        print("f", a, b, b + count, a + count)
    return first + 2 * count


def main() -> None:
    rooms = room(-7 + WALL, -WALL, STORE_DOOR) + room(WALL, 7 - WALL, OFFICE_DOOR)
    parts = {
        "floor": slab(7.5, -8, 9.5, -0.4, 0),
        "rooms": Prism([(-7, 3), *rooms, (7, 3), (7, 9), (-7, 9)], 2, -0.1, 3.1),
        "ceiling": slab(7.2, 2.8, 9.2, 3, 3.2),
        "west_rack": rack(-3.4, 1.2),
        "east_rack": rack(3.4, -1.2),
    }
    print("# Written by warehouse.py")
    first = 1
    for name, prism in parts.items():
        first = print_prism(name, prism, first)


if __name__ == "__main__":
    main()
