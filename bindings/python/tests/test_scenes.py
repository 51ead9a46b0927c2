import pickle
import re
from pathlib import Path

import deboor
import nibabel
import numpy as np
import pytest
from deboor import Curve, Scene
from numpy.testing import assert_allclose, assert_array_equal
from scipy.interpolate import BSpline

RNG = np.random.default_rng(2)
BACKENDS = pytest.mark.parametrize("backend", ["cpu", "gpu"])
ROOT = Path(__file__).parents[3]


@BACKENDS
def test_many_curves_with_their_own_knots_are_scipys(backend):
    points, knots = RNG.normal(size=(20, 9, 3)), np.cumsum(RNG.uniform(0.1, 1, (20, 13)), axis=1)
    scene = Scene()
    assert scene.add_bsplines(3, points, knots) == range(20)
    lines = scene.tessellate(segments=4, parameters=True, backend=backend)
    assert_array_equal(lines.offsets, 25 * np.arange(21))
    assert_array_equal(lines.curves, np.arange(20))
    assert (lines.adapter is None) == (backend == "cpu")
    for line, t, own, net in zip(
        lines, lines.parameters.reshape(20, -1), knots, points, strict=True
    ):
        assert_allclose(line, BSpline(own, net, 3)(t), atol=1e-12 if backend == "cpu" else 1e-4)


@BACKENDS
def test_a_circles_polyline_keeps_the_tolerance(backend):
    (line,) = Scene([Curve.circle([0, 0], 100)]).tessellate(0.01, backend=backend)
    sag = 100 - np.linalg.norm(line[1:] + line[:-1], axis=1) / 2
    assert 0.007 < sag.max() <= 0.01


@BACKENDS
def test_a_picture_has_the_nearer_colour_and_the_strokes_area(backend):
    scene = Scene()
    scene.add(Curve.bspline(1, [[10, 30, 1], [70, 30, 1]]), color="red", width=6, cap="butt")
    scene.add(Curve.bspline(1, [[40, 10, 0], [40, 50, 0]]), color=(0, 0, 1), width=4, cap="butt")
    options = {"size": (80, 60), "window": (0, 0, 80, 60), "background": None, "backend": backend}
    image = scene.render(**options)
    assert (image.shape, image.dtype) == ((60, 80, 4), np.uint8)
    assert image[30, 40].tolist() == [255, 0, 0, 255]
    assert image[..., 3].sum() / 255 == pytest.approx(60 * 6 + 34 * 4, rel=0.01)
    assert scene.render(depth=False, **options)[30, 40].tolist() == [0, 0, 255, 255]
    assert scene.render(clip=(1, 0, 0, -50), **options)[..., 3].sum() / 255 == pytest.approx(
        120, 0.01
    )
    assert scene.render(color_by="z", colormap="gray", **options)[15, 40].tolist() == [0, 0, 0, 255]


def test_streamlines_come_from_nibabel_and_from_its_files(tmp_path):
    tracks = [RNG.normal(size=(count, 3)).astype(np.float32) for count in (2, 40, 7)]
    tractogram = nibabel.streamlines.Tractogram(tracks, affine_to_rasmm=np.eye(4))
    nibabel.streamlines.save(tractogram, tmp_path / "a.tck")
    scene = Scene()
    scene.add_polylines(tractogram.streamlines[::-1], values={"rank": [3, 2, 1]})
    assert scene.values(2) == {"rank": 1}
    read = deboor.read(tmp_path / "a.tck")
    for track, given, found in zip(tracks, list(scene)[::-1], read, strict=True):
        assert_array_equal(given.points, track)
        assert_array_equal(found.points, track)


@pytest.mark.parametrize("extension", ["json", "dxf", "obj"])
def test_a_written_curve_reads_back(tmp_path, extension):
    curve, path = Curve.bspline(3, RNG.normal(size=(6, 3))), tmp_path / f"a.{extension}"
    Scene([curve]).write(path)
    for scene in deboor.read(path), deboor.read(path.read_bytes(), format=extension):
        assert_allclose(scene[0]([0, 1.3, 3]), curve([0, 1.3, 3]), atol=1e-12)


def test_edits_leave_copies_alone_and_survive_a_pickle():
    scene = Scene()
    scene.add_bsplines(2, np.arange(18).reshape(3, 3, 2), names=["a", "b", "c"], widths=[1, 2, 3])
    before = scene.copy()
    del scene[0]
    scene.set_point(0, 1, [-5, -5])
    scene.set_style([0, 1], color="#102030", dash=[4, 2])
    scene.set_visible(-1, False)
    scene.units = "mm"
    scene = pickle.loads(pickle.dumps(scene))
    assert (scene.names, scene.visible.tolist()) == (["b", "c"], [True, False])
    assert scene[0].points[1].tolist() == [-5, -5]
    assert [scene.style(1)[key] for key in ("color", "width", "dash")] == ["#102030", 3, [4, 2]]
    assert re.fullmatch(r"<Scene: 2 curves, 1 hidden, .* mm>", repr(scene))
    assert (len(before), before[1].points[1].tolist()) == (3, [8, 9])
    assert scene._repr_png_().startswith(b"\x89PNG")


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_manuals_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("MPLBACKEND", "agg")
    names = {}
    for block in re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL):
        exec(block, names)
    assert list(tmp_path.glob("*.png"))
