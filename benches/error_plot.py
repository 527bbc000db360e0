"""The plot of the estimators' errors against the size of the graph."""

from dataclasses import dataclass
from pathlib import Path

SMALLEST_ERROR = 1e-3
MARKERS = "osD^v<>PX*"


@dataclass(frozen=True)
class Point:
    """Errors are `abs(ln(estimate / count))`, or None where there is none to show."""

    family: str
    vertices: int
    guided_error: float | None
    gaussian_error: float | None


def save(points: list[Point], path: Path) -> None:
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.ticker import LogLocator, NullFormatter

    # Text stays text, and the same points give the same file.
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "rainbow"})
    figure = Figure(figsize=(9, 4.2), layout="constrained")
    guided, gaussian = figure.subplots(1, 2, sharex=True, sharey=True)
    for number, family in enumerate(dict.fromkeys(point.family for point in points)):
        members = sorted((p for p in points if p.family == family), key=lambda p: p.vertices)
        for axes, errors in (
            (guided, [point.guided_error for point in members]),
            (gaussian, [point.gaussian_error for point in members]),
        ):
            shown = [(p, e) for p, e in zip(members, errors, strict=True) if e is not None]
            axes.loglog(
                [point.vertices for point, _ in shown],
                [max(error, SMALLEST_ERROR) for _, error in shown],
                marker=MARKERS[number % len(MARKERS)],
                linewidth=1,
                label=family if axes is guided else None,
            )
    for axes, title in (guided, "guided, to ±5%"), (gaussian, "gaussian, given the same time"):
        axes.axhline(0.05, color="gray", linestyle="--", linewidth=1)
        axes.set(title=title, xlabel="vertices")
        axes.xaxis.set_major_locator(LogLocator(subs=(1, 2, 5)))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.xaxis.set_minor_formatter(NullFormatter())
        axes.yaxis.set_major_formatter("{x:g}")
        axes.grid(alpha=0.3)
    guided.set_ylabel("|ln(estimate / count)|; the dashed line is 5%")
    figure.legend(loc="outside right center", frameon=False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path, metadata={"Date": None})
