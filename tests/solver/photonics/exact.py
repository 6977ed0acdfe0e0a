"""Answers from outside the solver: series, transfer matrices and Fourier modes. Fields vary as exp(-i omega t)."""
import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg import expm
from scipy.optimize import newton
from scipy.special import h1vp, hankel1, jv, jvp, kv, kvp, lpmv

C = 299792458.0
Z0 = 376.730313668


def root(function, guess):
    return newton(function, complex(guess), x1=guess * (1 + 1e-5), tol=1e-14 * abs(guess), maxiter=100)


def riccati(order, z, outgoing=False):
    """z j(z) or z h(z), and its derivative."""
    value, slope = (hankel1, h1vp) if outgoing else (jv, jvp)
    scale = np.sqrt(np.pi * z / 2)
    return scale * value(order + 0.5, z), scale * (slope(order + 0.5, z) + value(order + 0.5, z) / (2 * z))


def mie(order, x, index):
    """The electric and magnetic coefficients, for the size parameter outside. The index of a conductor is None."""
    (psi, dpsi), (xi, dxi) = riccati(order, x), riccati(order, x, True)
    if index is None:
        return dpsi / dxi, psi / xi
    inner, slope = riccati(order, index * x)
    ratios = slope / inner / index, slope / inner * index
    return tuple((ratio * psi - dpsi) / (ratio * xi - dxi) for ratio in ratios)


def sphere_sections(k, radius, index):
    """Extinction and scattering."""
    orders = np.arange(1, 15)
    a, b = mie(orders, k * radius, index)
    weights = 2 * np.pi / k**2 * (2 * orders + 1)
    return weights @ (a + b).real, weights @ (abs(a) ** 2 + abs(b) ** 2)


def sphere_pattern(k, radius, index, angle):
    """The differential cross-sections for E across and in the plane of scattering."""
    orders = np.arange(1, 15)
    a, b = mie(orders, k * radius, index)
    angle = np.clip(angle, 1e-5, np.pi - 1e-5)
    pi, below = (-lpmv(1, n, np.cos(angle)) / np.sin(angle) for n in (orders, np.maximum(orders - 1, 1)))
    tau = orders * np.cos(angle) * pi - (orders + 1) * below * (orders > 1)
    weights = (2 * orders + 1) / (orders * (orders + 1))
    return abs(weights @ (a * pi + b * tau)) ** 2 / k**2, abs(weights @ (a * tau + b * pi)) ** 2 / k**2


def sphere_purcell(k, radius, index, distance):
    """Of a radial and of a tangential dipole."""
    orders = np.arange(1, 60)
    a, b = mie(orders, k * radius, index)
    y = k * distance
    xi, dxi = riccati(orders, y, True)
    radial = 1 - 1.5 * ((2 * orders + 1) * orders * (orders + 1) * a * (xi / y**2) ** 2).real.sum()
    return radial, 1 - 0.75 * ((2 * orders + 1) * (a * dxi**2 + b * xi**2) / y**2).real.sum()


def wire_matrix(order, k, kz, radius, eps, outer):
    """The tangential fields on a round wire. Its columns are Ez and Hz inside, outgoing, and regular outside."""

    def columns(medium, value, slope):
        kt = np.sqrt(medium * k**2 - kz**2 + 0j)
        kt = -kt if kt.real + kt.imag < 0 else kt
        f, df = value(order, kt * radius), kt * slope(order, kt * radius)
        mixed = -order * kz / radius * f / kt**2
        return np.array([[f, 0], [0, f], [mixed, -1j * k * df / kt**2], [1j * k * medium * df / kt**2, mixed]])

    return np.hstack([columns(eps, jv, jvp), columns(outer, hankel1, h1vp), columns(outer, jv, jvp)])


def wire_sections(k, radius, eps, tilt, magnetic):
    """Extinction and scattering widths in vacuum, for a wave tilted towards the axis, with no Hz or with no Ez."""
    extinction = scattering = 0
    for order in range(-15, 16):
        matrix = wire_matrix(order, k, k * np.sin(tilt), radius, eps, 1)
        outgoing = -np.linalg.solve(matrix[:, :4], matrix[:, 4 + magnetic])[2:]
        extinction -= 4 / k * outgoing[magnetic].real
        scattering += 4 / k * (abs(outgoing) ** 2).sum()
    return extinction, scattering


def fibre_index(order, k, radius, core, cladding, guess):
    def mismatch(index):
        u, w = k * radius * np.sqrt(core - index**2), k * radius * np.sqrt(index**2 - cladding)
        inner, outer = jvp(order, u) / (u * jv(order, u)), kvp(order, w) / (w * kv(order, w))
        return (inner + outer) * (core * inner + cladding * outer) - (order * index * (1 / u**2 + 1 / w**2)) ** 2

    return root(mismatch, guess)


def generator(eps, lateral):
    """d/dz of (Ex, Ey, Hx, Hy) over i k, in a uniform medium, for a wave vector `lateral` k along x."""
    eps = np.asarray(eps) if np.ndim(eps) else eps * np.eye(3)
    ez = -np.array([eps[2, 0], eps[2, 1], 0, lateral]) / eps[2, 2]
    field = np.vstack([np.eye(4)[:2], ez])
    hz = lateral * field[1]
    return np.array([np.eye(4)[3] + lateral * ez, -np.eye(4)[2], lateral * hz - eps[1] @ field, eps[0] @ field])


def plane_waves(eps, lateral, sense):
    """The columns s and p of (Ex, Ey, Hx, Hy), with |E| = 1, for a wave along `sense` z."""
    index, vertical = np.sqrt(eps + 0j), sense * np.sqrt(eps - lateral**2 + 0j)
    return np.array([[0, vertical / index], [1, 0], [-vertical, 0], [0, index]])


def stack_matrix(k, lateral, above, films, below):
    """Films are (eps, thickness), or (None, Z0 sigma) for a sheet. The wave travels along z. The columns are reflected,
    transmitted and incident waves."""
    transfer = np.eye(4, dtype=complex)
    for eps, thickness in films:
        sheet = np.array([[0, 0, 0, 0], [0, 0, 0, 0], [0, 1, 0, 0], [-1, 0, 0, 0]]) * thickness
        transfer = (np.eye(4) + sheet if eps is None else expm(1j * k * thickness * generator(eps, lateral))) @ transfer
    return np.hstack(
        [
            transfer @ plane_waves(above, lateral, -1),
            -plane_waves(below, lateral, 1),
            transfer @ plane_waves(above, lateral, 1),
        ]
    )


def stack_powers(k, angle, wave, above, films, below):
    """R and T for the amplitudes s and p of `wave`."""
    lateral = np.sqrt(above) * np.sin(angle)
    matrix = stack_matrix(k, lateral, above, films, below)
    powers = abs(np.linalg.solve(matrix[:, :4], matrix[:, 4:] @ wave)) ** 2
    return powers[:2].sum(), powers[2:].sum() * np.sqrt(below - lateral**2 + 0j).real / np.sqrt(above - lateral**2)


def bars_matrix(k, kx, width, height, eps, below, count):
    """Bars in air with the period 1, and E along them, by Fourier modes. The columns are the reflected orders, the
    transmitted ones, and the modes that go down and up; then the incident wave."""
    orders = np.arange(-count, count + 1)
    lateral = kx + 2 * np.pi * orders
    profile = np.eye(len(orders)) + (eps - 1) * width * np.sinc(width * (orders[:, None] - orders))
    squares, shapes = np.linalg.eig(k**2 * profile - np.diag(lateral**2))

    def onward(square):
        value = np.sqrt(square + 0j)
        return np.where(value.real + value.imag < 0, -value, value)

    inner, top, bottom = onward(squares), onward(k**2 - lateral**2), onward(below * k**2 - lateral**2)
    crossed, one, zero = shapes * np.exp(1j * inner * height), np.eye(len(orders)), np.zeros_like(profile)
    matrix = np.block(
        [
            [-one, zero, shapes, crossed],
            [np.diag(top), zero, shapes * inner, -crossed * inner],
            [zero, -one, crossed, shapes],
            [zero, -np.diag(bottom), crossed * inner, -shapes * inner],
        ]
    )
    return matrix, np.concatenate([one[count], top * one[count], zero[0], zero[0]]), top, bottom


def bars_efficiencies(k, angle, width, height, eps, below, count=60):
    """R and T, each by order."""
    matrix, incident, top, bottom = bars_matrix(k, k * np.sin(angle), width, height, eps, below, count)
    amplitudes = np.linalg.solve(matrix, incident).reshape(4, -1)
    return [
        dict(zip(range(-count, count + 1), abs(a) ** 2 * side.real / top[count].real))
        for a, side in zip(amplitudes, (top, bottom))
    ]


def bent_slab_index(k, radius, faces, indices, guess):
    """A slab that is bent about an axis along E. The radial equation is integrated from far inside to the outer face,
    and from there outwards along a complex ray, on which the outgoing wave decays."""

    def slope_ratio(order, legs):
        ratio = None
        for start, end, index in legs:

            def riccati_equation(t, y):
                r = start + t * (end - start)
                return (end - start) * (order**2 / r**2 - (k * index) ** 2 - y / r - y**2)

            first = (
                np.sign((end - start).real) * np.sqrt(order**2 / start**2 - (k * index) ** 2 + 0j)
                if ratio is None
                else ratio
            )
            ratio = solve_ivp(riccati_equation, (0, 1), [first], rtol=1e-12, atol=1e-14, method="DOP853").y[0, -1]
        return ratio

    inner, outer = radius + faces[0], radius + faces[1]
    return root(
        lambda n: slope_ratio(n * k * radius, [(inner / 3, inner, indices[0]), (inner, outer, indices[1])])
        - slope_ratio(n * k * radius, [(outer + (1 + 1j) * 40 / k, outer, indices[2])]),
        guess,
    )


def dimer_mismatch(k, radius, gap, eps, count=40):
    """Zero at the modes of two wires along x whose Hz is even in x, by Graf's addition theorem. The unknowns are the
    amplitudes of exp(i n phi) on the surface of one wire."""
    orders, x, index = np.arange(-count, count + 1), k * radius, np.sqrt(eps + 0j)
    inner = jvp(orders, index * x) / (index * jv(orders, index * x))
    answer = -(jvp(orders, x) - inner * jv(orders, x)) / (h1vp(orders, x) / hankel1(orders, x) - inner)
    coupling = hankel1(-orders[:, None] - orders, k * (2 * radius + gap)) / hankel1(orders, x)
    return np.linalg.det(np.eye(len(orders)) - answer[:, None] * coupling)
