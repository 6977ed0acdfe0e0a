"""Permittivities for fields that vary as exp(-i omega t): as text, in closed form, and in partial fractions."""
from dataclasses import dataclass, replace

import numpy as np
from scipy.linalg import block_diag


def literal(value):
    value = complex(value)
    return f"Complex[{value.real!r}, {value.imag!r}]" if value.imag else f"({value.real!r})"


@dataclass(frozen=True)
class Fractions:
    """c0 + c1 omega + c2 omega^2 + the sum of residue / (omega - pole)."""
    powers: tuple
    poles: tuple = ()  # of (pole, residue)


@dataclass(frozen=True)
class Oscillator:
    """A Lorentz line, with gain if its weight is negative. With no resonance it is Drude's term."""
    weight: float
    resonance: float
    damping: float

    def __call__(self, omega):
        return self.weight / (self.resonance**2 - omega**2 - 1j * self.damping * omega)

    def text(self, omega, unit):
        weight, loss = literal(self.weight * unit**2), literal(1j * self.damping * unit)
        if not self.resonance:
            return f"(-{weight} / ({omega} * ({omega} + {loss})))"
        return f"{weight} / ((tuning * {self.resonance * unit!r})^2 - {omega}^2 - {loss} * {omega})"

    def tuned(self, factor):
        return replace(self, resonance=self.resonance * factor)

    def times_omega_squared(self):
        if not self.resonance:
            pole = -1j * self.damping
            return Fractions((-self.weight, 0, 0), ((pole, -self.weight * pole),) if self.damping else ())
        shift = np.sqrt(complex(self.resonance**2 - self.damping**2 / 4))
        poles = {side: side * shift - 0.5j * self.damping for side in (1, -1)}
        return Fractions((-self.weight, 0, 0),
                         tuple((pole, -side * self.weight * pole**2 / (2 * shift)) for side, pole in poles.items()))

    def realisation(self):
        """A, b and c such that the function is c (omega - A)^-1 b."""
        return [[0, 1], [self.resonance**2, -1j * self.damping]], [0, -self.weight], [1, 0]

    def derivative(self, omega):
        return self(omega)**2 * (2 * omega + 1j * self.damping) / self.weight


@dataclass(frozen=True)
class Relaxation:
    """Debye's term."""
    weight: float
    damping: float

    def __call__(self, omega):
        return self.weight / (1 - 1j * omega / self.damping)

    def text(self, omega, unit):
        return f"{self.weight!r} / (1 - Complex[0, 1] * {omega} * {1 / (self.damping * unit)!r})"

    def tuned(self, factor):
        return self

    def times_omega_squared(self):
        pole, residue = -1j * self.damping, 1j * self.weight * self.damping
        return Fractions((residue * pole, residue, 0), ((pole, residue * pole**2),))

    def realisation(self):
        return [[-1j * self.damping]], [1j * self.weight * self.damping], [1]

    def derivative(self, omega):
        return self(omega)**2 * 1j / (self.weight * self.damping)


@dataclass(frozen=True)
class Material:
    background: complex
    lines: tuple = ()
    conductivity: float = 0  # only where eps multiplies the mass
    stretch: complex = 1     # of the coordinate, in a PML

    def __call__(self, omega):
        """The permittivity, less the conductivity."""
        return self.background + sum(line(omega) for line in self.lines)

    def at(self, constants):
        return replace(self, background=self.background * constants["density"],
                       lines=tuple(line.tuned(constants["tuning"]) for line in self.lines))

    @property
    def lossless(self):
        return (not complex(self.background).imag and not self.conductivity and self.stretch == 1
                and all(line.weight > 0 and not line.damping for line in self.lines))

    @property
    def pole_count(self):
        """At most so many poles, in either polarisation."""
        return sum(len(line.realisation()[1]) for line in self.lines)

    def times_omega_squared(self):
        parts = [Fractions((0, 0, self.background))] + [line.times_omega_squared() for line in self.lines]
        return Fractions(tuple(np.sum([part.powers for part in parts], axis=0)),
                         tuple(pole for part in parts for pole in part.poles))

    def zeros(self):
        if not self.lines:
            return np.zeros(0, complex)
        blocks, inputs, outputs = zip(*(line.realisation() for line in self.lines))
        feedback = np.outer(np.concatenate(inputs), np.concatenate(outputs)) / self.background
        return np.linalg.eigvals(block_diag(*blocks) - feedback).astype(complex)

    def inverse(self):
        return Fractions((1 / self.background, 0, 0),
                         tuple((zero, 1 / sum(line.derivative(zero) for line in self.lines)) for zero in self.zeros()))
