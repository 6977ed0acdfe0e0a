"""Seeded random eigenproblems, solved by the executable and judged against a dense eigensolver.

materials, meshes, model   a problem as physics, and the files that state it
families, searches         what a seed draws: the problem, and what is asked of it
assembly, oracle           its matrices and all its eigenvalues, with no code of the solver's
trial, judge               the run, and the verdict on its table

All numbers are in units where c = 1 and a layer is about 1 thick. Only the files and the command line have others.
"""
import os

# The dense problems are small, and long runs take one process for each core. NumPy reads this when it is imported.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
