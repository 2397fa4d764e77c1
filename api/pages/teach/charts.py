"""Figures laid out for drawing; teach/_charts.html draws them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from math import ceil
from typing import Any

from grader.store.insights import Insights, Place

_SHADES = 5


@dataclass(frozen=True)
class Curves:
    """Points of two lines, in a square of side 100 whose top is `most` students."""

    start: datetime
    end: datetime
    most: int
    started: str
    solved: str


@dataclass(frozen=True)
class Spot:
    students: int
    shade: int


@dataclass(frozen=True)
class HeatGrid:
    title: str | None
    columns: Sequence[str]
    rows: Sequence[tuple[str, Sequence[Spot]]]


def curves(insights: Insights) -> Curves | None:
    if not insights.progress:
        return None
    step = timedelta(hours=1) if insights.progress_step == "hour" else timedelta(days=1)
    start, end = insights.progress[0].at, insights.progress[-1].at + step
    most = max(insights.enrolled, insights.progress[-1].started)

    def line(counts: Sequence[int]) -> str:
        # A count rises during its step, and is level through the steps that are left out.
        corners = [
            corner
            for point, before, after in zip(insights.progress, [0, *counts], counts, strict=False)
            for corner in ((point.at, before), (point.at + step, after))
        ]
        return " ".join(
            f"{100 * (at - start) / (end - start):.2f},{100 - 100 * n / most:.2f}" for at, n in corners
        )

    started, solved = zip(*((point.started, point.solved) for point in insights.progress), strict=True)
    return Curves(start, end, most, line(started), line(solved))


def heat_grids(places: Sequence[Place], sheet_grids: Sequence[Mapping[str, Any]]) -> list[HeatGrid]:
    """In the grids that students fill, where there are some. Other places get a grid of their own."""
    counts = {tuple(place.at): place.students for place in places if place.sort != "step"}
    most = max(counts.values(), default=1)

    def spot(at: Sequence[str]) -> Spot:
        students = counts.get(tuple(at), 0)
        return Spot(students, ceil(_SHADES * students / most))

    grids, shown = [], set()
    for grid in sheet_grids:
        cells = {tuple(cell["at"]) for row in grid["cells"] for cell in row}
        if grid["headings"] and cells & counts.keys():
            rows = [
                (heading, [spot(cell["at"]) for cell in row])
                for heading, row in zip(grid["headings"], grid["cells"], strict=True)
            ]
            grids.append(HeatGrid(grid["title"], [column["heading"] for column in grid["columns"]], rows))
            shown |= cells
    for sort in ("set", "cell"):
        rest = [each.at for each in places if each.sort == sort and tuple(each.at) not in shown]
        # A set is named by its sort and then its symbol; a cell by its row and then its column.
        order = -1 if sort == "set" else 1
        pairs = [at[::order] for at in rest if len(at) == 2]
        names, columns = (sorted({pair[side] for pair in pairs}) for side in (0, 1))
        if pairs:
            rows = [(name, [spot([name, column][::order]) for column in columns]) for name in names]
            grids.append(HeatGrid(None, columns, rows))
        if others := [(" ".join(at), [spot(at)]) for at in rest if len(at) != 2]:
            grids.append(HeatGrid(None, [], others))
    return grids


def wrong_steps(places: Sequence[Place], most: int = 12) -> list[tuple[str, int]]:
    """The commonest first wrong steps, in their order."""
    steps = [(" ".join(place.at), place.students) for place in places if place.sort == "step"][:most]
    return sorted(steps, key=lambda step: (len(step[0]), step[0]))
