#!/usr/bin/python3
"""Reproduces the table and the figures of the paper that grating.pro follows. Needs Matplotlib.

The defaults take minutes. The paper's own resolution is --density 15 --points 60 --finest 100.
"""
import argparse
import cmath
import csv
import os
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
from PIL import Image  # comes with Matplotlib

HERE = Path(__file__).resolve().parent
OMEGA_D, GAMMA_D = 1.1, 0.05
SQUARE, ROUNDED, SLAB = 0, 1, 2
FORMULATIONS = {"aux": "Aux-E", "pep": "PEP-E", "nep": "NEP-E", "lag": "Lag-E", "h": "PEP-h"}
FIELDS = {"nep": ("electric", "_"), "h": ("magnetic", "|")}  # where they agree, their marks make a cross


@dataclass
class Mode:
    omega: complex
    kind: str
    row: dict[str, str]


@dataclass
class Run:
    modes: list[Mode]
    log: str
    seconds: float
    megabytes: float


def solve(args: argparse.Namespace, name: str, formulation: str, *options: object, **constants: object) -> Run:
    """Runs the solver in a folder of its own. A sweep that was done before with the same inputs is not done again."""
    folder = args.work / name
    folder.mkdir(parents=True, exist_ok=True)
    words = [args.solver, HERE / "grating.pro", "-msh", HERE / "grating.geo", "-solve", f"res_{formulation}",
             "-setnumber", "save", 0, "-outdir", folder, "-modes", folder / "modes.csv", *options]
    for constant, value in constants.items():
        words += ["-setnumber", constant, value]
    if "-sweep" in options and args.resume:
        words.append("-resume")
    print(name, flush=True)
    with (folder / "log.txt").open("w") as log:
        process = subprocess.Popen([str(word) for word in words], stdout=log, stderr=subprocess.STDOUT)
        _, status, usage = os.wait4(process.pid, 0)
    text = (folder / "log.txt").read_text()
    if status != 0:
        sys.exit(text)
    with (folder / "modes.csv").open(newline="") as table:
        modes = [Mode(complex(float(row["omega_re"]), float(row["omega_im"])), row["kind"], row)
                 for row in csv.DictReader(table)]
    return Run(modes, text, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def all_in(decay: float, low: float, high: float) -> list[str]:
    return ["-nep_all", "-rg_interval_endpoints", f"0,{decay},{low},{high}"]


def omega_where(eps: float) -> complex:
    """The frequency at which the Drude permittivity has this real value."""
    return -0.5j * GAMMA_D + cmath.sqrt(OMEGA_D**2 / (1 - eps) - GAMMA_D**2 / 4)


def mark_critical_interval(axes: Any, contrast: float) -> None:
    ends = [omega_where(-contrast), omega_where(-1 / contrast)]
    axes.plot([z.real for z in ends], [z.imag for z in ends], color="violet", lw=5, alpha=0.5, zorder=0,
              solid_capstyle="butt", label="critical interval")


def scatter_plane(axes: Any, modes: list[Mode], **style: Any) -> Any:
    axes.set(xlabel="Re ω", ylabel="Im ω")
    return axes.scatter([m.omega.real for m in modes], [m.omega.imag for m in modes], **style)


def save(args: argparse.Namespace, figure: Any, name: str) -> None:
    """With a palette, which makes the file a third of the size."""
    path = args.figures / f"paper_{name}.png"
    figure.savefig(path, dpi=100)
    Image.open(path).convert("RGB").quantize(128, Image.Quantize.FASTOCTREE).save(path, optimize=True)


def table(args: argparse.Namespace) -> None:
    """The five formulations on one mesh."""
    def run(formulation: str, name: str, count: int) -> Run:
        return solve(args, name, formulation, "-threads", 1, "-nep_tol", "1e-12", "-nep_target", "0.05+0.4i",
                     "-rg_interval_endpoints", "0,0.4,0.05,0.74", N=args.table_density, neig=count)

    run("h", "table_mesh", 1)  # so that meshing counts for none
    runs = {name: run(name, f"table_{name}", args.table_modes) for name in FORMULATIONS}
    lines = ["| Formulation | Unknowns | Processor seconds | MB | Largest relative distance from NEP-E |",
             "|---|---|---|---|---|"]
    for name, done in runs.items():
        distance = max(min(abs(m.omega - other.omega) for other in runs["nep"].modes) / abs(m.omega)
                       for m in done.modes)
        unknowns = re.findall(r"(\d+) complex unknowns", done.log)[0]
        lines.append(f"| {FORMULATIONS[name]} | {unknowns} | {done.seconds:.1f} | {done.megabytes:.0f} "
                     f"| {distance:.0e} |")
    (args.work / "table.md").write_text("\n".join(lines) + "\n")
    print("\n".join(lines))


def dispersion(args: argparse.Namespace) -> None:
    """Every mode over the Brillouin zone, in the complex plane and as bands."""
    plane_figure, plane = plt.subplots(figsize=(9, 4.8), layout="constrained")
    band_figure, bands = plt.subplots(figsize=(6.5, 6.5), layout="constrained")
    for formulation, (field, marker) in FIELDS.items():
        modes = solve(args, f"dispersion_{formulation}", formulation, *all_in(0.4, 0.05, 1.5), "-sweep", "kx", 0, 1,
                      args.points, "-pml", "Pml", "-stability", "sy_im", 2, N=args.density).modes
        true = [mode for mode in modes if mode.kind == "mode"]
        other = [mode for mode in modes if mode.kind in ("pml", "unstable")]
        style = {"marker": marker, "s": 36, "lw": 1, "label": field}
        scatter_plane(plane, other, s=2, lw=0, color="0.7", label="PML or unstable" if formulation == "h" else None)
        by_kx = scatter_plane(plane, true, c=[float(m.row["kx"]) for m in true], cmap="turbo", vmin=0, vmax=1, **style)
        bands.scatter([float(m.row["kx"]) for m in other], [m.omega.real for m in other], s=2, lw=0, color="0.7")
        by_loss = bands.scatter([float(m.row["kx"]) for m in true], [m.omega.real for m in true],
                                c=[-m.omega.imag for m in true], cmap="turbo", vmin=0, vmax=0.05, **style)
    mark_critical_interval(plane, 3)
    plane.plot(omega_where(0).real, omega_where(0).imag, "b+", ms=16, label="ε = 0")
    plane.set(xlim=(0, 1.5), ylim=(-0.15, 0.003))
    plane.legend(loc="lower left", fontsize=8)
    plane_figure.colorbar(by_kx, label="kx (π / a)")
    save(args, plane_figure, "plane")

    bands.plot([0, 1, 0, 1], [0, 0.5, 1, 1.5], "k--", lw=0.8, label="light line")
    bands.axhspan(omega_where(-3).real, omega_where(-1 / 3).real, color="violet", alpha=0.12, lw=0,
                  label="critical interval")
    bands.axhline(omega_where(0).real, color="b", lw=0.8, label="ε = 0")
    bands.set(xlabel="kx (π / a)", ylabel="Re ω", ylim=(0, 1.5))
    bands.legend(loc="lower right", fontsize=8)
    band_figure.colorbar(by_loss, label="-Im ω", extend="max")
    save(args, band_figure, "bands")


def convergence(args: argparse.Namespace) -> None:
    """The fundamental mode at kx = 3/4, from one mesh to the next."""
    figure, (steps, values) = plt.subplots(1, 2, figsize=(9, 4), layout="constrained")
    count = (args.finest - 6) // 2 + 1
    for symmetric, line in ((1, "-"), (0, ":")):
        for k, (formulation, order) in enumerate([("nep", 1), ("nep", 2), ("h", 1), ("h", 2)]):
            modes = solve(args, f"convergence_{formulation}_{order}_{symmetric}", formulation,
                          "-sweep", "N", 6, 4 + 2 * count, count, fe_order=order, symmetric=symmetric).modes
            densities, moduli = [float(m.row["N"]) for m in modes], [abs(m.omega) for m in modes]
            label = f"{FIELDS[formulation][0]}, order {order}" if symmetric else None
            steps.loglog(densities[1:], [abs(b - a) for a, b in zip(moduli, moduli[1:])], line, color=f"C{k}")
            values.plot(densities, moduli, line, color=f"C{k}", label=label)
            print(f"  N = {densities[-1]:g}: omega = {modes[-1].omega:.7f}")
    values.plot([], [], "k:", label="on unstructured meshes")
    steps.set(xlabel="N", ylabel="change of |ω| from N - 2 to N")
    ticks = [n for n in (8, 10, 14, 20, 30, 50, 100) if n <= args.finest]
    steps.set_xticks(ticks, labels=[str(n) for n in ticks])
    steps.set_xticks([], minor=True)
    values.set(xlabel="N", ylabel="|ω|")
    values.legend(fontsize=8)
    save(args, figure, "convergence")


def compare(args: argparse.Namespace, name: str, region: list[str],
            cases: dict[str, dict[str, int]]) -> tuple[Any, Any]:
    """The electric and the magnetic spectrum at kx = 3/4, in one panel for each case."""
    figure, panels = plt.subplots(len(cases), figsize=(9, 5.5), layout="constrained", sharex=True, sharey=True)
    for number, (axes, (title, constants)) in enumerate(zip(panels, cases.items())):
        for formulation, (field, marker) in FIELDS.items():
            modes = solve(args, f"{name}_{number}_{formulation}", formulation, *region, "-pml", "Pml",
                          N=args.detail_density, **constants).modes
            scatter_plane(axes, [m for m in modes if m.kind == "mode"], marker=marker, s=70, lw=1, label=field)
        axes.set_title(title, fontsize=10)
    return figure, panels


def slab(args: argparse.Namespace) -> None:
    """The surface plasmons of a flat slab accumulate at eps = -1, if the mesh lets them."""
    figure, panels = compare(args, "slab", all_in(0.04, 0.6, 0.95), {
        "Slab, unstructured mesh": {"shape": SLAB, "symmetric": 0}, "Slab, symmetric mesh": {"shape": SLAB}})
    for axes in panels:
        axes.axvline(omega_where(-1).real, color="violet", zorder=0, label="ε = -1")
    panels[0].legend(fontsize=8)
    save(args, figure, "slab")


def rounding(args: argparse.Namespace) -> None:
    """Rounded corners shrink the interval in which the two fields disagree."""
    figure, panels = compare(args, "rounding", all_in(0.04, 0.45, 1.05), {
        "Sharp corners": {"shape": SQUARE}, "Corners rounded by a / 25": {"shape": ROUNDED}})
    mark_critical_interval(panels[0], 3)
    mark_critical_interval(panels[1], 5 / 3)  # two edges to an arc meet at 3 pi / 4
    panels[0].legend(fontsize=8)
    save(args, figure, "rounding")


def main() -> None:
    parts = {part.__name__: part for part in (table, dispersion, convergence, slab, rounding)}
    built = HERE.parents[1] / "build/solver"
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.ArgumentDefaultsHelpFormatter)
    parser.add_argument("--only", nargs="+", choices=list(parts), default=list(parts), help="the parts to make")
    parser.add_argument("--solver", default=str(built) if built.exists() else shutil.which("solver"),
                        help="the executable")
    parser.add_argument("--work", type=Path, default=Path("paper"), help="the folder of the runs and of table.md")
    parser.add_argument("--figures", type=Path, help="the folder of the figures, if not that one")
    parser.add_argument("--resume", action="store_true", help="keep the points of the sweeps of an earlier call")
    parser.add_argument("--density", type=int, default=3, help="N of the dispersion relation")
    parser.add_argument("--points", type=int, default=16, help="values of kx in the dispersion relation")
    parser.add_argument("--detail-density", type=int, default=6, help="N of the slab and of the rounded rod")
    parser.add_argument("--finest", type=int, default=28, help="the last N of the convergence study")
    parser.add_argument("--table-density", type=int, default=15, help="N of the table; 15 has the paper's size")
    parser.add_argument("--table-modes", type=int, default=10, help="modes that each formulation finds for the table")
    args = parser.parse_args()
    if not args.solver:
        parser.error("found no solver: name it with --solver")
    args.figures = args.figures or args.work
    args.figures.mkdir(parents=True, exist_ok=True)
    plt.switch_backend("agg")
    for name in args.only:
        parts[name](args)


if __name__ == "__main__":
    main()
