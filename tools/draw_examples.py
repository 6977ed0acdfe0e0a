#!/usr/bin/python3
"""Draws the pictures of doc/examples.md: the modulus of E in the first mode of each model.

    tools/draw_examples.py [FOLDER...]
"""
import subprocess
import sys
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from numpy.typing import NDArray

ROOT = Path(__file__).resolve().parents[1]
PIXELS = 200


@dataclass
class Cut:
    """A rectangle from `low` to `high` along two axes of the mesh. It is mirrored in the axes of `mirrors`."""
    model: str
    low: tuple[float, float]
    high: tuple[float, float]
    unit: str = "nm"
    mirrors: tuple[int, ...] = ()
    axes: str = "xy"

    def corner(self, across: float, up: float) -> str:
        return "{" + ", ".join(str({self.axes[0]: across, self.axes[1]: up}.get(axis, 0)) for axis in "xyz") + "}"


CUTS = {
    "GoldSphere": Cut("sphere", (0, -110), (110, 110), mirrors=(0,)),
    "Microsphere": Cut("microsphere", (0.3, -0.55), (1.35, 0.55), "um"),
    "Fibre": Cut("fibre", (-1.1, -1.1), (1.1, 1.1), "um"),
    "BoundState": Cut("bars", (-0.5, -0.7), (0.5, 0.7), "um"),
    "Strip": Cut("strip", (-600, -450), (600, 450)),
    "Bend": Cut("bend", (-600, 0), (900, 500), mirrors=(1,)),
    "WireDimer": Cut("dimer", (0, -45), (65, 45), mirrors=(0,)),
    "CrystalSlab": Cut("slab", (-315, -181), (315, 181)),
    "Nanocube": Cut("cube", (0, -30), (70, 95), mirrors=(0,), axes="xz"),
}


def sample(name: str, cut: Cut, folder: Path) -> list[NDArray[np.float64]]:
    """|E| and the trace of eps, as [row][column]. Outside the mesh the second is 0."""
    (x0, y0), (x1, y1) = cut.low, cut.high
    plane = f"OnPlane {{{cut.corner(x0, y0)}{cut.corner(x0, y1)}{cut.corner(x1, y0)}}}{{{PIXELS}, {PIXELS}}}"
    model = ROOT / "Models" / name / cut.model
    prints = "".join(f'Print[ {quantity}, {plane}, TimeStep 0, Format SimpleTable, File "{quantity}.txt" ];'
                     for quantity in ("e", "medium"))
    (folder / "cut.pro").write_text(f'Include "{model}.pro";  PostOperation cut UsingPost ph_Modes {{ {prints} }}')
    subprocess.run([str(ROOT / "build/solver"), "cut.pro", "-msh", f"{model}.geo", "-solve", "modes", "-no_error",
                    "-pos", "cut", "-v", "1"], cwd=folder, check=True)
    grids = [np.reshape([np.linalg.norm(np.array(row.split()[3:], float)) for row in rows if row], (PIXELS + 1, -1))
             for rows in ((folder / f"{quantity}.txt").read_text().splitlines() for quantity in ("e", "medium"))]
    for axis in cut.mirrors:
        grids = [np.concatenate([np.flip(grid, 1 - axis), grid], 1 - axis) for grid in grids]
    return grids


def draw(name: str, cut: Cut) -> None:
    with tempfile.TemporaryDirectory() as folder:
        field, medium = sample(name, cut, Path(folder))
    left, bottom = (-cut.high[axis] if axis in cut.mirrors else cut.low[axis] for axis in (0, 1))
    extent = (left, cut.high[0], bottom, cut.high[1])
    figure = Figure(figsize=(3.2, 2.6), dpi=100, layout="tight")
    axes = figure.subplots()
    axes.imshow(np.where(medium > 0, field, np.nan), origin="lower", extent=extent, cmap="inferno",
                vmax=np.quantile(field, 0.999))
    media = np.unique(medium[medium > 0].round(6))
    axes.contour(np.where(medium > 0, medium, np.nan), (media[1:] + media[:-1]) / 2, extent=extent, colors="w",
                 linewidths=0.4)
    axes.set(xlabel=f"{cut.axes[0]} ({cut.unit})", ylabel=f"{cut.axes[1]} ({cut.unit})")
    figure.savefig(ROOT / "doc/examples" / f"{name}.png")


if __name__ == "__main__":
    for chosen in sys.argv[1:] or CUTS:
        draw(chosen, CUTS[chosen])
