#!/usr/bin/python3
"""Runs the solver on random eigenproblems, and judges its tables of modes against a dense eigensolver.

    tests/solver/solve_random_problems.py --solver build/solver --count 2000 --jobs 2
    tests/solver/solve_random_problems.py --solver build/solver --family drude --first 19 --count 1 --keep cases

A family and a seed fix a case. Without --family the seeds take the families in turn. The exit status is 0 if every
case is right, but for under 1% that warned.
"""
import argparse
import shutil
import sys
import tempfile
from collections import defaultdict
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from random_problems.families import FAMILIES, draw_case
from random_problems.judge import VERDICTS
from random_problems.trial import HANG_SECONDS, Trial


def parse_arguments():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--solver", required=True, type=lambda path: Path(path).resolve(), help="the executable")
    parser.add_argument("--family", choices=FAMILIES)
    parser.add_argument("--first", type=int, default=0, help="the first seed")
    parser.add_argument("--count", type=int, default=100, help="how many seeds")
    parser.add_argument("--jobs", type=int, default=1, help="cases at a time")
    parser.add_argument("--seconds", type=float, default=HANG_SECONDS, help="a longer run is too slow")
    parser.add_argument("--verify", action="store_true", help="pass -verify to the solver")
    parser.add_argument("--keep", type=Path, metavar="DIR",
                        help="print what is wrong with each case, and keep its files and command in DIR/FAMILY_SEED. "
                             "A case that is right is kept only with --count 1")
    return parser.parse_args()


def try_seed(arguments, seed):
    family = arguments.family or list(FAMILIES)[seed % len(FAMILIES)]
    with tempfile.TemporaryDirectory() as scratch:
        trial = Trial(draw_case(family, seed), arguments.solver, Path(scratch), ["-verify"] if arguments.verify else [],
                      arguments.seconds)
        if arguments.keep and (trial.verdict != "right" or arguments.count == 1):
            folder = shutil.copytree(scratch, arguments.keep / f"{family}_{seed}", dirs_exist_ok=True)
            print(f"{folder}: {trial.verdict}\n{(folder / 'command.txt').read_text()}{trial.report()}\n", flush=True)
    return family, seed, trial.verdict


def print_tally(tally):
    for family in (*FAMILIES, "all"):
        parts = [f"{len(seeds)} {verdict}" + (f" {seeds}" if verdict != "right" and family != "all" else "")
                 for verdict in reversed(VERDICTS) if (seeds := tally[family, verdict])]
        if parts:
            print(f"{family:<11} {', '.join(parts)}")


def main():
    arguments = parse_arguments()
    tally = defaultdict(list)
    with ProcessPoolExecutor(arguments.jobs) as pool:
        seeds = range(arguments.first, arguments.first + arguments.count)
        for family, seed, verdict in pool.map(partial(try_seed, arguments), seeds):
            tally[family, verdict].append(seed)
            tally["all", verdict].append(seed)
    print_tally(tally)
    right, warned = len(tally["all", "right"]), len(tally["all", "warned"])
    return 0 if right + warned == arguments.count and 100 * warned < arguments.count else 1


if __name__ == "__main__":
    sys.exit(main())
