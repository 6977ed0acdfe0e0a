"""What a user asks for: all of a region, or a count near a target. Points are in the variable of the search."""
from dataclasses import dataclass
from typing import Optional, Union

import numpy as np


def complex_option(z):
    return f"{z.real:.17g}{z.imag:+.17g}i"


@dataclass(frozen=True)
class Rectangle:
    low: complex
    high: complex

    def depth(self, z):
        """How far inside each point is. A region is closed: one that is exactly on a side is well inside that side."""
        gaps = np.array([(z - self.low).real, (z - self.low).imag, (self.high - z).real, (self.high - z).imag])
        return np.where(gaps == 0, np.inf, gaps).min(axis=0)

    def options(self, unit):
        ends = self.low.real, self.high.real, self.low.imag, self.high.imag
        return ["-rg_interval_endpoints", ",".join(f"{end * unit:.17g}" for end in ends)]


@dataclass(frozen=True)
class Ellipse:
    centre: complex
    width: float  # the half axes
    height: float

    def depth(self, z):
        """At most the distance from the outline, and negative outside."""
        offset = z - self.centre
        return (1 - np.hypot(offset.real / self.width, offset.imag / self.height)) * min(self.width, self.height)

    def options(self, unit):
        return ["-rg_ellipse_center", complex_option(self.centre * unit), "-rg_ellipse_radius",
                f"{self.width * unit:.17g}", "-rg_ellipse_vscale", f"{self.height / self.width:.17g}"]


@dataclass(frozen=True)
class Search:
    region: Union[Rectangle, Ellipse, None] = None
    count: Optional[int] = None  # or else all of the region
    target: complex = 0j

    def depth(self, z):
        return self.region.depth(z) if self.region else np.full(len(z), np.inf)

    def options(self, unit):
        region = self.region.options(unit) if self.region else []
        if self.count is None:
            return ["-nep_all", *region]
        return ["-nep_nev", str(self.count), "-nep_target", complex_option(self.target * unit), *region]


def landmarks(model, spectrum):
    """Where a material has a pole or a zero."""
    zeros = [model.plane(zero) for material in model.regions_by_material() for zero in material.zeros()]
    # Rounded, so that the order does not depend on the machine.
    points = {complex(np.round(z, 12)) for z in [*spectrum.poles, *zeros]}
    return sorted((z for z in points if z.imag >= 0), key=lambda z: (z.imag, z.real))


def draw_region(draw, model, spectrum):
    low, high = draw.uniform(0.1, 2), draw.uniform(3, 12)
    decay = draw.scale(0.05, 4)
    growth = draw.choice([0, 0, draw.scale(0.01, 1)])
    shape = draw.choice(["band", "band", "from zero", "about zero", "ellipse", "close-up"])
    if shape == "close-up" and (points := landmarks(model, spectrum)):
        point = draw.choice(points)
        size = draw.scale(1e-3, 0.3) * abs(point)
        centre = point + size * complex(draw.uniform(-1.2, 1.2), draw.uniform(-1.2, 1.2))
        return draw.choice([Ellipse(centre, size, size), Rectangle(centre - size * (1 + 1j), centre + size * (1 + 1j))])
    if shape == "from zero":
        low = 0
    elif shape == "about zero":
        low, growth = -draw.uniform(0.1, 3), draw.scale(0.01, 1)
    if model.linear:
        box = Rectangle(complex(low * abs(low), -decay * high), complex(high**2, growth * high))
    else:
        box = Rectangle(complex(-growth, low), complex(decay, high))
    if shape != "ellipse":
        return box
    half = (box.high - box.low) / 2
    return Ellipse(box.low + half, 1.3 * half.real, 1.3 * half.imag)


def draw_target(draw, model, spectrum):
    guess = complex(model.plane(complex(draw.uniform(0.1, 10), draw.choice([0, -draw.scale(0.01, 3)]))))
    place = draw.choice(["guess", "guess", "pasted", "pasted", "material", "zero", "far"])
    if place == "pasted":
        value = spectrum.values[np.argmin(abs(spectrum.values - guess))]
        digits = draw.choice([4, 10, 17])
        return complex(float(f"{value.real:.{digits}g}"), float(f"{value.imag:.{digits}g}"))
    if place == "material" and (points := landmarks(model, spectrum)):
        return draw.choice(points) * (1 + draw.choice([0, 1e-3j, 0.02, -0.02]))
    if place == "far":
        return complex(model.plane(complex(draw.uniform(-30, 30), draw.uniform(-15, 15))))
    return 0j if place == "zero" else guess


def draw_search(draw, model, spectrum, count_share):
    if not draw.chance(count_share):
        return Search(draw_region(draw, model, spectrum))
    count = min(round(draw.scale(1, 40)), max(1, len(spectrum.values) // 4))
    region = draw_region(draw, model, spectrum) if draw.chance(0.15) else None
    return Search(region, count, draw_target(draw, model, spectrum))
