"""The plots of the estimators' times and errors against the size of the graph."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

SMALLEST_ERROR = 1e-3
MARKERS = "osD^v<>PX*hd"


@dataclass(frozen=True)
class Point:
    """Errors are `abs(ln(estimate / count))`, or None where there is none to show."""

    family: str
    vertices: int
    seconds: float
    guided_error: float | None
    gaussian_error: float | None


def draw(axes: Any, points: list[Point], height: Callable[[Point], float | None]) -> None:
    """One line for each family."""
    from matplotlib.ticker import LogLocator, NullFormatter

    for number, family in enumerate(dict.fromkeys(point.family for point in points)):
        shown = sorted((p.vertices, y) for p in points if p.family == family and (y := height(p)))
        axes.loglog(
            [x for x, _ in shown],
            [max(y, SMALLEST_ERROR) for _, y in shown],
            marker=MARKERS[number % len(MARKERS)],
            linestyle="-" if number < 10 else "--",
            linewidth=1,
            label=family,
        )
    axes.set(xlabel="vertices")
    axes.xaxis.set_major_locator(LogLocator(subs=(1, 3)))
    axes.xaxis.set_major_formatter("{x:g}")
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.yaxis.set_major_formatter("{x:g}")
    axes.grid(alpha=0.3)


def save(points: list[Point], folder: Path) -> None:
    import matplotlib
    from matplotlib.figure import Figure

    # Text stays text, and the same points give the same file.
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "rainbow"})
    times, errors = (Figure(figsize=(9, 4.2), layout="constrained") for _ in range(2))
    draw(times.subplots(), points, lambda point: point.seconds)
    times.axes[0].set(ylabel="seconds to ±5%")

    guided, gaussian = errors.subplots(1, 2, sharex=True, sharey=True)
    draw(guided, points, lambda point: point.guided_error)
    draw(gaussian, points, lambda point: point.gaussian_error)
    for axes, title in (guided, "guided, to ±5%"), (gaussian, "gaussian, given the same time"):
        axes.axhline(0.05, color="gray", linestyle="--", linewidth=1)
        axes.set(title=title)
    guided.set_ylabel("|ln(estimate / count)|; the dashed line is 5%")

    folder.mkdir(parents=True, exist_ok=True)
    for figure, name in (times, "time-by-size.svg"), (errors, "error-by-size.svg"):
        lines, _ = figure.axes[0].get_legend_handles_labels()
        figure.legend(handles=lines, loc="outside right center", frameon=False)
        figure.savefig(folder / name, metadata={"Date": None})
