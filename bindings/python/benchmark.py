"""Races the package against its peers, from NumPy arrays to the result, on the CPU."""

import statistics
import time
from collections.abc import Callable

import datashader
import deboor
import numpy as np
import pandas
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from numpy.typing import NDArray
from scipy.interpolate import BSpline

CURVES, SPANS, STEPS = 10_000, 32, 8
WIDTH, HEIGHT = 1920, 1080
ROUNDS = 5

Floats = NDArray[np.float64]

rng = np.random.default_rng(1)
corner = np.array([WIDTH, HEIGHT])
walks = rng.uniform(0, corner, (CURVES, 1, 2)) + rng.normal(0, 12, (CURVES, SPANS + 3, 2)).cumsum(1)
points = corner - np.abs(walks % (2 * corner) - corner)
knots = rng.uniform(0.5, 1.5, (CURVES, SPANS + 7)).cumsum(1)
places = np.linspace(3, 3 + SPANS, SPANS * STEPS + 1)
parameters = np.array([np.interp(places, np.arange(SPANS + 7), own) for own in knots])
million = np.linspace(knots[0, 3], knots[0, -4], 1_000_000)


def scene(knots: Floats) -> deboor.Scene:
    curves = deboor.Scene()
    curves.add_bsplines(3, points, knots)
    return curves


def sample(knots: Floats) -> Floats:
    lines = scene(knots).tessellate(segments=STEPS, backend="cpu")
    return lines.points.reshape(CURVES, -1, 3)[..., :2]


def scipy_each() -> list[Floats]:
    return [BSpline(t, c, 3)(u) for t, c, u in zip(knots, points, parameters, strict=True)]


def scipy_batched() -> Floats:
    return BSpline(knots[0], points, 3, axis=1)(parameters[0])


def draw() -> object:
    return scene(knots).render(size=(WIDTH, HEIGHT), window=(0, 0, WIDTH, HEIGHT), backend="cpu")


def matplotlib_picture(samples: Floats) -> object:
    figure = Figure((WIDTH / 72, HEIGHT / 72), dpi=72)
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, WIDTH), ylim=(0, HEIGHT))
    axes.set_axis_off()
    axes.add_collection(LineCollection(list(samples), colors="black", linewidths=1), autolim=False)
    return FigureCanvasAgg(figure).print_to_buffer()  # type: ignore[no-untyped-call]


def datashader_picture(samples: Floats) -> object:
    count = samples.shape[1]
    table = pandas.DataFrame(np.hstack([samples[..., 0], samples[..., 1]])).add_prefix("c")
    x, y = list(table.columns[:count]), list(table.columns[count:])
    canvas = datashader.Canvas(WIDTH, HEIGHT, (0, WIDTH), (0, HEIGHT))
    return canvas.line(table, x, y, agg=datashader.any(), axis=1, line_width=1)


def race(job: str, peer_name: str, ours: Callable[[], object], peer: Callable[[], object]) -> None:
    """They take turns. The first round, in which datashader compiles, does not count."""
    seconds: list[list[float]] = [[], []]
    for _ in range(ROUNDS + 1):
        for laps, run in zip(seconds, (ours, peer), strict=True):
            started = time.perf_counter()
            run()
            laps.append(time.perf_counter() - started)
    own, other = (1e3 * statistics.median(laps[1:]) for laps in seconds)
    print(f"| {job} | {peer_name} | {own:.1f} | {other:.1f} | {other / own:.1f} |")


def main() -> None:
    samples = np.array(scipy_each())
    np.testing.assert_allclose(sample(knots), samples, atol=1e-8)
    np.testing.assert_allclose(sample(knots[0]), scipy_batched(), atol=1e-8)
    print("| job | peer | our ms | peer ms | times faster |\n| --- | --- | ---: | ---: | ---: |")
    race("10,000 cubics, own knots", "scipy, a BSpline each", lambda: sample(knots), scipy_each)
    race("the same on one knot vector", "scipy, batched", lambda: sample(knots[0]), scipy_batched)
    race(
        "one curve at a million parameters",
        "scipy",
        lambda: deboor.Curve.bspline(3, points[0], knots[0])(million),
        lambda: BSpline(knots[0], points[0], 3)(million),
    )
    race("their picture", "matplotlib", draw, lambda: matplotlib_picture(samples))
    race("their picture", "datashader, antialiased", draw, lambda: datashader_picture(samples))


if __name__ == "__main__":
    main()
