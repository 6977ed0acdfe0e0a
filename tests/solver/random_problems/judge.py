"""Matches a table of modes with the oracle's eigenvalues, one to one."""
from dataclasses import dataclass, field
from typing import Optional

import numpy as np
from scipy.optimize import linear_sum_assignment

# From the worst to the best. A run gets the worst that it has earned.
VERDICTS = ("failed", "too slow", "false value", "doubled", "lost in silence", "swallowed", "false cluster", "warned",
            "right")

AGREEMENT = 1e-7       # relative. The manual calls values within 6e-8 copies, and a cluster's centre has eight digits
TOLERANCE = 1e-9       # the solver's default bound on the backward error
EDGE_ROUNDING = 1e-12  # the backward error that may carry a value across the edge of what was asked for
POLE_DISC = 1e-8       # relative. The manual claims nothing nearer a pole
EXACT_COPY = 1e-11     # relative. A count must not part values that are this close
MAX_COPIES = 24        # the solver's default: it lists so many, unless they are at a pole
ISOLATION = 0.3        # in radii: a value that far from its cluster's centre and from all others is a mode of its own


@dataclass
class Answer:
    """What the solver says at one point of a sweep. Rows are in the variable of the search, and clusters in omega."""
    rows: list = field(default_factory=list)      # of (value, residual)
    clusters: list = field(default_factory=list)  # of (centre, radius)
    warnings: list = field(default_factory=list)


@dataclass(frozen=True)
class Finding:
    verdict: str
    remark: str
    value: Optional[complex] = None


def worst(findings):
    return min((finding.verdict for finding in findings), key=VERDICTS.index, default="right")


def omega_distance(model, z, omega):
    """Of a linear problem's two roots the nearer counts, since rounding chooses between them on the cut."""
    own = model.omega(z)
    return np.minimum(abs(own - omega), abs(own + omega)) if model.linear else abs(own - omega)


def match(close, distances, preference):
    """As many close pairs of a row and a value as there can be, with the values of the highest preference."""
    cost = np.where(close, distances / (1 + distances) / (len(close) + 1) - 1 - preference, 0)
    return {row: value for row, value in zip(*linear_sum_assignment(cost)) if close[row, value]}


class Comparison:
    def __init__(self, model, search, spectrum, answer):
        self.model, self.search, self.spectrum, self.answer = model, search, spectrum, answer
        self.values = spectrum.values
        self.rows = np.array([value for value, _ in answer.rows], complex)
        self.margin = AGREEMENT * abs(self.values) + spectrum.uncertainty(EDGE_ROUNDING)
        self.omega_margin = np.maximum(*(omega_distance(model, self.values + step, model.omega(self.values))
                                         for step in (self.margin, -self.margin)))
        self.members = [omega_distance(model, self.values, centre) <= radius + self.omega_margin
                        for centre, radius in answer.clusters]
        self.pole_distance = np.min(abs(self.values[:, None] - spectrum.poles), axis=1, initial=np.inf)

    def asked_for(self):
        """Marks the values that the table must hold, unless they are in a cluster."""
        search, values = self.search, self.values
        possible = (search.depth(values) > self.margin) & ~self.spectrum.surplus
        possible &= self.pole_distance > POLE_DISC * abs(values) + self.margin
        if search.count is None or len(self.rows) < search.count:
            return possible
        residual = max(EDGE_ROUNDING, *(residual for _, residual in self.answer.rows))
        farthest = self.rows[np.argmax(abs(self.rows - search.target))]
        last = np.argmin(abs(values - farthest))
        reach = abs(farthest - search.target) - abs(values[last] - farthest)
        nearer = abs(values - search.target) + self.margin + self.spectrum.uncertainty(residual) < reach
        copies = abs(values - values[last]) <= EXACT_COPY * np.minimum(abs(values), self.pole_distance)
        return possible & (nearer | copies)

    def isolated(self, k, centre, radius):
        gaps = omega_distance(self.model, self.values, self.model.omega(self.values[k]))
        copies = gaps <= self.omega_margin[k]
        room = min(omega_distance(self.model, self.values[k], centre), gaps[~copies].min(initial=np.inf))
        return copies.sum() <= MAX_COPIES and room > ISOLATION * radius + self.omega_margin[k]

    def judge_rows(self):
        values, spectrum = self.values, self.spectrum
        asked = self.asked_for()
        clustered = np.any([np.zeros(len(values), bool), *self.members], axis=0)
        swallowed = np.zeros(len(values), bool)
        for members, cluster in zip(self.members, self.answer.clusters):
            swallowed[[k for k in np.flatnonzero(members & asked) if self.isolated(k, *cluster)]] = True
        # The factor covers the difference between the solver's norms and the oracle's.
        allowed = np.reshape([AGREEMENT * abs(values) + spectrum.uncertainty(10 * max(residual, 1e-15))
                              for _, residual in self.answer.rows], (len(self.rows), len(values)))
        distances = abs(self.rows[:, None] - values) / allowed
        inside = self.search.depth(values) > -10 * self.margin - spectrum.uncertainty(TOLERANCE)
        close = (distances <= 1) & inside
        pairs = match(close, distances, 2 * (asked & ~clustered) + swallowed)

        for row, (value, residual) in enumerate(self.answer.rows):
            if row not in pairs and close[row].any():
                yield Finding("doubled", "listed more often than it occurs", value)
            elif row not in pairs:
                gap = abs(values - value).min()
                yield Finding("false value", "outside the region" if distances[row].min() <= 1 else
                              f"{gap:.1e} from the nearest eigenvalue, with a residual of {residual:.1e}", value)
            elif residual > TOLERANCE and not self.answer.warnings:
                yield Finding("false value", f"a residual of {residual:.1e} with no warning", value)
        for k in sorted(set(np.flatnonzero(asked)) - set(pairs.values())):
            remark = f"known to {spectrum.errors[k]:.0e}, and {self.pole_distance[k]:.1e} from a pole"
            if not clustered[k]:
                yield Finding("warned" if self.admits_loss() else "lost in silence", f"missing; {remark}", values[k])
            elif swallowed[k]:
                yield Finding("swallowed", f"alone in its part of a cluster; {remark}", values[k])

    def judge_clusters(self):
        for members, (centre, radius) in zip(self.members, self.answer.clusters):
            at_pole = omega_distance(self.model, self.spectrum.poles, centre) <= radius + AGREEMENT * abs(centre)
            if not at_pole.any() and members.sum() <= MAX_COPIES:
                yield Finding("false cluster", f"no pole and {members.sum()} eigenvalues within {radius:.1e}",
                              self.model.plane(centre))

    def doubts(self):
        """The warnings, less one that there are fewer eigenvalues than the count: that is a claim, and is judged."""
        return [line for line in self.answer.warnings if not ("holds" in line and "fewer than" in line)]

    def admits_loss(self):
        """A warning about the accuracy of the listed values does not."""
        return any("missing" in line or not ("tolerance" in line or "conditioned" in line) for line in self.doubts())


def judge(model, search, spectrum, answer):
    """Every fault of the answer. A warning excuses a missing value, and nothing else."""
    comparison = Comparison(model, search, spectrum, answer)
    return [*comparison.judge_rows(), *comparison.judge_clusters(),
            *(Finding("warned", line) for line in comparison.doubts())]
