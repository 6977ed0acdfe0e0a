"""The problems that a seed draws. A family fixes one trait, and leaves the others to chance."""
import math
import random
from dataclasses import dataclass, replace
from typing import Optional

import numpy as np

from . import meshes, oracle
from .materials import Material, Oscillator, Relaxation
from .model import CONSTANTS, Model
from .searches import Search, draw_search

DENSE_SIZE = 320  # about the most rows of the oracle's matrix, whose cube is its cost
LIGHT_SPEED = 299792458.0
AIR = Material(1.0)


class Draw(random.Random):
    def chance(self, probability):
        return self.random() < probability

    def scale(self, low, high):
        """Evenly in the logarithm, with the few digits that a user types."""
        return float(f"{low * (high / low)**self.random():.3g}")


# Materials

def lorentz_line(draw, sign=1):
    resonance = draw.scale(1, 9)
    return Oscillator(sign * draw.scale(1e-4, 5) * resonance**2, resonance, draw.scale(1e-5, 0.5) * resonance)


def glass(draw):
    return Material(draw.scale(1, 13))


def absorber(draw):
    return Material(complex(draw.scale(1, 13), draw.choice([0, 1, 1, -1]) * draw.scale(1e-4, 1)))


def conductor(draw):
    return replace(glass(draw), conductivity=draw.scale(1e-3, 1e3))


def lorentz(draw):
    return replace(glass(draw), lines=tuple(lorentz_line(draw) for _ in range(draw.choice([1, 1, 2, 3]))))


def many_lines(draw):
    return replace(glass(draw), lines=tuple(lorentz_line(draw) for _ in range(draw.randint(5, 12))))


def drude(draw):
    carriers = Oscillator(draw.scale(2, 30)**2, 0, draw.scale(1e-3, 1))
    return Material(draw.scale(1, 9), (carriers, *(lorentz_line(draw) for _ in range(draw.choice([0, 0, 1, 2])))))


def debye(draw):
    lines = [Relaxation(draw.scale(0.1, 80), draw.scale(0.01, 30)) for _ in range(draw.randint(1, 3))]
    return replace(glass(draw), lines=(*lines, *(lorentz_line(draw) for _ in range(draw.choice([0, 0, 1])))))


def gain(draw):
    host = glass(draw)
    return replace(host, lines=(lorentz_line(draw, -1), *(lorentz_line(draw) for _ in range(draw.randint(0, 1)))))


def lossless(draw):
    material = draw.choice([lorentz, lorentz, drude])(draw)
    return replace(material, lines=tuple(replace(line, damping=0) for line in material.lines))


def dispersive(draw):
    return draw.choice([lorentz, lorentz, drude, drude, debye, gain, lossless])(draw)


def anything(draw):
    return draw.choice([dispersive, dispersive, dispersive, glass, absorber])(draw)


# Geometries

def bloch_phase(draw):
    return draw.choice([0.0, math.pi, draw.scale(1e-3, 0.1), draw.uniform(-3, 3), draw.uniform(-3, 3)])


def finish(draw, mesh, materials, sides, edges=False):
    """Chooses the polarisation, the units and the wording."""
    length, speed = draw.choice([(1.0, 1.0), (1.0, 1.0), (1e-7, LIGHT_SPEED), (1e-6, LIGHT_SPEED), (1e-2, LIGHT_SPEED)])
    magnetic = draw.chance(0.25 if edges else 0.4) and not any(material.conductivity for material in materials)
    return Model(mesh, dict(enumerate(materials, 1)), sides, magnetic, edges, length, speed,
                 draw.choice(["material", "material", "region", "line"]))


def affordable(materials, counts):
    """The counts of cells, cut down in proportion until the oracle is quick."""
    size = sum(count * (2 + material.pole_count) for material, count in zip(materials, counts))
    return [max(2, int(count * min(1, DENSE_SIZE / size))) for count in counts]


def layered(draw, kind, ends=("outgoing", "outgoing", "wall", "mixed", "pml", "bloch"), grading=None):
    palette = [kind(draw), draw.choice([kind, glass])(draw), draw.choice([AIR, glass(draw)])]
    materials = [palette[0]] + [draw.choice(palette) for _ in range(draw.choice([0, 1, 2, 2, 4, 6]))]
    draw.shuffle(materials)
    end = draw.choice(ends)
    if end == "pml":
        pml = Material(1.0, stretch=complex(draw.scale(1, 3), draw.scale(0.3, 5)))
        materials = [pml, *materials, pml]
    layers = []
    for count in affordable(materials, [draw.randint(6, 90) for _ in materials]):
        ratio = draw.scale(*grading) if grading else draw.choice([1, 1, draw.scale(1, 10)])
        widths = np.geomspace(1, ratio, count)[::draw.choice([1, -1])]
        is_film = grading and layers and draw.chance(0.3)
        layers.append(widths / widths.sum() * (draw.scale(1e-3, 1e-2) if is_film else draw.scale(0.1, 2)))
    sides = {"bloch": bloch_phase(draw), "pml": ("wall", "wall"), "mixed": ("wall", "outgoing")}.get(end, (end, end))
    return finish(draw, meshes.stack(layers), materials, (sides,))


def repeated(draw):
    """Equal cavities, parted by walls or by opaque metal, or in a ring. A slight taper splits their common modes."""
    copies, parting = draw.choice([2, 2, 3, 4, 6]), draw.choice(["wall", "metal", "ring"])
    cavity = anything(draw)
    period = {"wall": [cavity], "ring": [cavity, draw.choice([cavity, AIR])],
              "metal": [cavity, Material(1.0, (Oscillator(draw.scale(10, 60)**2, 0, draw.choice([0, 0.1])),))]}[parting]
    materials = period * copies
    counts = affordable(materials, [draw.randint(6, 40) for _ in period] * copies)
    thicknesses = [draw.scale(0.3, 1.5) for _ in period] * copies
    taper = draw.choice([0, 0, draw.scale(1e-9, 1e-3)])
    layers = [np.full(count, thickness * (1 + taper * k) / count)
              for k, (count, thickness) in enumerate(zip(counts, thicknesses))]
    mesh = meshes.stack(layers, walls=range(copies - 1) if parting == "wall" else ())
    sides = ("wall", "wall") if parting == "wall" else draw.choice([0.0, math.pi])
    return finish(draw, mesh, materials, (sides,))


def rod_in_cell(draw, edges):
    materials = [draw.choice([AIR, glass(draw)]), anything(draw)]
    per_square = (3 if edges else 1) * (2 + 0.4 * materials[1].pole_count if materials[1].lines else 1.2)
    most = max(4, int(math.sqrt(DENSE_SIZE / per_square)))
    square = draw.chance(0.4)
    nx = draw.randint(max(4, most - 3), most)
    ny = nx if square else draw.randint(max(4, most - 3), most)
    width = draw.scale(0.7, 3)
    height = width if square else width * draw.scale(0.5, 2)
    margin = draw.randint(max(1, min(nx, ny) // 4), (min(nx, ny) - 1) // 2)
    shake = 0 if square else 0.2
    mesh = meshes.rectangle(np.linspace(0, width, nx + 1), np.linspace(0, height, ny + 1),
                            lambda i, j: 2 if margin <= i < nx - margin and margin <= j < ny - margin else 1,
                            lambda: draw.uniform(-shake, shake))
    walls, free, open_ends = ("wall", "wall"), ("free", "free"), ("outgoing", "outgoing")
    crystal = bloch_phase(draw), bloch_phase(draw)
    sides = draw.choice([crystal, crystal, (walls, walls), (walls, free), (crystal[0], walls if edges else open_ends)])
    return finish(draw, mesh, materials, sides, edges)


def any_model(draw):
    return draw.choice([lambda: layered(draw, dispersive), lambda: layered(draw, anything), lambda: repeated(draw),
                        lambda: rod_in_cell(draw, draw.chance(0.5))])()


FAMILIES = {
    "lorentz": lambda draw: layered(draw, lorentz),
    "many_lines": lambda draw: layered(draw, many_lines),
    "drude": lambda draw: layered(draw, drude),
    "debye": lambda draw: layered(draw, debye),
    "gain": lambda draw: layered(draw, gain),
    "lossless": lambda draw: layered(draw, lossless, ends=("wall", "free", "bloch")),
    "bloch": lambda draw: layered(draw, dispersive, ends=("bloch",)),
    "pml": lambda draw: layered(draw, anything, ends=("pml",)),
    "polynomial": lambda draw: layered(draw, conductor),
    "linear": lambda draw: layered(draw, draw.choice([glass, absorber]), ends=("wall", "free", "pml", "bloch")),
    "graded": lambda draw: layered(draw, anything, grading=(10, 1e4)),
    "repeated": repeated,
    "nodal": lambda draw: rod_in_cell(draw, edges=False),
    "edge": lambda draw: rod_in_cell(draw, edges=True),
    "count": any_model,
    "sweep": any_model,
    "ranks": any_model,
}


@dataclass(frozen=True)
class Sweep:
    constant: str
    first: float
    last: float
    count: int
    workers: int


@dataclass(frozen=True)
class Case:
    model: Model
    search: Search
    sweep: Optional[Sweep]
    ranks: int
    points: list   # the constants at each point of the sweep, or at the only one
    spectra: list  # the oracle's, likewise


def draw_sweep(draw, model):
    ranges = [("density", 1, draw.uniform(1.01, 1.5))]
    if any(line.tuned(2) != line for material in model.materials.values() for line in material.lines):
        ranges += [("tuning", draw.uniform(0.7, 1), draw.uniform(1.01, 1.3))]
    if any(model.bloch_phases().values()):
        ranges += [("wavenumber", 0, 1), ("wavenumber", 1, 0)]
    return Sweep(*draw.choice(ranges), count=draw.randint(3, 4), workers=draw.choice([1, 1, 2]))


def draw_case(family, seed):
    draw = Draw(f"{family} {seed}")
    model = FAMILIES[family](draw)
    ranks = 2 if family == "ranks" else 1
    sweep = draw_sweep(draw, model) if family == "sweep" or (ranks > 1 and draw.chance(0.15)) else None
    points = [CONSTANTS]
    if sweep:
        points = [CONSTANTS | {sweep.constant: value} for value in np.linspace(sweep.first, sweep.last, sweep.count)]
    spectra = [oracle.solve(model, constants) for constants in points]
    search = draw_search(draw, model, spectra[0], count_share=1 if family == "count" else 0.25)
    return Case(model, search, sweep, ranks, points, spectra)
