import multiprocessing
import os
import signal
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import deboor
import numpy as np
import pytest
from deboor import Curve, Scene
from numpy.testing import assert_array_equal

ARCH = [[0, 0], [1, 2], [3, 2], [4, 0]]


def walks(count):
    scene = Scene()
    scene.add_bsplines(3, np.random.default_rng(3).normal(size=(count, 35, 2)).cumsum(axis=1))
    return scene


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: Curve.bspline(3, ARCH[:2]), "points"),
        (lambda: Curve.bspline(16, ARCH), "degree"),
        (lambda: Curve.bspline(-1, ARCH), "degree"),
        (lambda: Curve.bspline(3, [*ARCH, [np.nan, 0]]), "points"),
        (lambda: Curve.bspline(3, ARCH, knots=range(8, 0, -1)), "knots"),
        (lambda: Curve.bspline(3, ARCH, weights=[1, 0, 1, 1]), "weights"),
        (lambda: Curve.bspline(3, ARCH).equally_spaced(2**31), "the number of points"),
        (lambda: Scene().add_bsplines(3, [ARCH, ARCH[:2]]), "curve 1"),
        (lambda: Scene().add_bsplines(3, ARCH, offsets=[0, 9]), "offsets"),
        (lambda: Scene().add(Curve.bspline(3, ARCH), color="no such"), "no such"),
        (lambda: walks(1).tessellate(0), "tolerance"),
        (lambda: walks(1).tessellate(1e-300), "tolerance"),
        (lambda: walks(99).tessellate(segments=2**31), "max_points"),
        (lambda: walks(1).tessellate(segments=99, max_points=50), "max_points"),
        (lambda: walks(1).render(size=(10**6, 10**6)), "longer side"),
        (lambda: walks(1).render(color_by="speed"), "speed"),
        (lambda: walks(1).render(backend="abacus"), "abacus"),
        (lambda: deboor.read(b"{", format="json"), "line 1"),
        (lambda: deboor.read(b"AC1018" + bytes(range(256)) * 9, format="dwg"), "."),
        (lambda: deboor.read(b"PXR-USDC" + b"\xff" * 200, format="usdc"), "."),
    ],
)
def test_bad_input_is_a_value_error_that_names_it(call, message):
    with pytest.raises(ValueError, match=message):
        call()


def test_files_raise_and_warn_as_pythons_do(tmp_path):
    with pytest.raises(FileNotFoundError):
        deboor.read(tmp_path / "none.svg")
    svg = b"<svg xmlns='http://www.w3.org/2000/svg'><text>a</text><path d='M0 0L1 1 2 0'/></svg>"
    with pytest.warns(deboor.DeboorWarning, match="skipped: 1 text"):
        assert len(deboor.read(svg, format="svg")) == 1


def picture(backend):
    return walks(50).render(size=(64, 48), backend=backend)


@pytest.mark.parametrize("backend", ["cpu", "gpu"])
def test_threads_draw_the_same_picture(backend):
    with ThreadPoolExecutor(4) as pool:
        for image in pool.map(picture, [backend] * 8):
            assert_array_equal(image, picture(backend))


@pytest.mark.parametrize("method", multiprocessing.get_all_start_methods())
def test_workers_draw_after_the_parent_has(method):
    backends = ["auto", "cpu", "gpu"]
    expected = [picture(backend) for backend in backends]
    with multiprocessing.get_context(method).Pool(2) as pool:
        for image, own in zip(pool.map_async(picture, backends).get(120), expected, strict=True):
            assert np.abs(image.astype(int) - own).mean() < 1


def test_a_long_call_lets_other_threads_run_and_answers_ctrl_c(tmp_path):
    scene = walks(20_000)
    # A job in the background starts with this signal ignored.
    signal.signal(signal.SIGINT, signal.default_int_handler)
    # The timer's thread needs the GIL to send the signal.
    threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT)).start()
    started = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        scene.write_polylines(tmp_path / "a.csv", segments=200, backend="cpu")
    assert time.monotonic() - started < 5
    assert not (tmp_path / "a.csv").exists()
    assert len(scene.tessellate(segments=1)) == 20_000
