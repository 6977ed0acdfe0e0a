"""Reads the views that the solver writes for Gmsh, and compares the fields in them with others."""
import re
from dataclasses import dataclass

import numpy as np


@dataclass
class View:
    points: np.ndarray  # [element][node][axis]
    values: np.ndarray  # [element][node][component]

    @property
    def centres(self):
        """That of its element, for each point. It tells on which side of a jump the point is."""
        return np.broadcast_to(self.points.mean(axis=1, keepdims=True), self.points.shape)


def read_view(path, step=0, parts=2):
    """One step of a view of like elements. A complex field has two parts."""
    found = re.findall(r"^([SV])[A-Z]\((.*)\)\{(.*)\};$", path.read_text(), re.M)
    points, values = (np.array(",".join(row[k] for row in found).split(","), float) for k in (1, 2))
    points = points.reshape(len(found), -1, 3)
    values = values.reshape(len(found), -1, parts, points.shape[1], {"S": 1, "V": 3}[found[0][0]])[:, step]
    return View(points, values[:, 0] + 1j * values[:, 1] if parts == 2 else values[:, 0])


def amplitude(found, shape):
    """The multiple of `shape` that is nearest to `found`. A mode's own scale is arbitrary."""
    return np.vdot(shape, found) / np.vdot(shape, shape)


def distance(found, expected):
    """Relative, in the root mean square over the points."""
    assert found.shape == expected.shape
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


def shape_distance(found, shape):
    return distance(found, amplitude(found, shape) * shape)


def film_plasmon(view, omega, wavevector, normal, thickness):
    """E and Z0 H at the points of a view, for the plasmon of a Drude film around the origin whose H is odd across it.

    Lengths are in periods, and omega in 2 pi c / a. By Ampere's law, curl Z0 H = -i k eps E.
    """
    k, beta, depth = 2 * np.pi * omega, np.linalg.norm(wavevector), view.points @ normal
    metal = 1 - 1.1**2 / (omega * (omega + 0.05j))
    outer, inner = np.sqrt(beta**2 - k**2), np.sqrt(beta**2 - metal * k**2)
    inside = abs(view.centres @ normal) < thickness / 2
    tail = np.sinh(inner * thickness / 2) * np.exp(-outer * (abs(depth) - thickness / 2))
    profile = np.where(inside, np.sinh(inner * depth), np.sign(depth) * tail)[..., None]
    slope = np.where(inside, inner * np.cosh(inner * depth), -outer * tail)[..., None]
    across = np.exp(1j * view.points @ wavevector)[..., None] * np.cross(wavevector, normal) / beta
    curl = np.cross(1j * profile * wavevector + slope * normal, across)
    return curl / (-1j * k * np.where(inside, metal, 1)[..., None]), profile * across
