"""Evaluate, tessellate and draw splines, with a guaranteed error bound.

>>> import deboor
>>> curve = deboor.Curve.bspline(3, [[0, 0], [1, 2], [3, 2], [4, 0]])
>>> curve(0.5).tolist()
[2.0, 1.5]
>>> scene = deboor.Scene()
>>> scene.add(curve, color="crimson", width=2)
0
>>> scene.render(size=(80, 60)).shape
(60, 80, 4)
"""

from ._curve import Curve, Nearest, Net
from ._native import DeviceError, __version__
from ._options import DeboorWarning, Operations, RenderOptions, Style
from ._results import Adapter, Picture, Polylines, adapters
from ._scene import Scene, read

__all__ = [
    "Adapter",
    "Curve",
    "DeboorWarning",
    "DeviceError",
    "Nearest",
    "Net",
    "Operations",
    "Picture",
    "Polylines",
    "RenderOptions",
    "Scene",
    "Style",
    "__version__",
    "adapters",
    "read",
]
