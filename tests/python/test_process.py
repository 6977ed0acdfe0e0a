"""The module shares its process with others: signals, threads, memory, Gmsh and MPI."""

from concurrent.futures import ThreadPoolExecutor

import pytest

import resona
from slab import copy_to, resonance, run_script


def test_signals_and_the_threads_of_the_blas_stay(tmp_path):
    run_script("""
        import ctypes, os, subprocess, numpy
        blas = ctypes.CDLL("libopenblas.so.0")
        blas.openblas_set_num_threads(3)

        def state():
            caught = [line for line in open("/proc/self/status") if line.startswith("SigIgn")]
            actions = [ctypes.create_string_buffer(256) for _ in range(31)]
            for number, action in enumerate(actions, 1):
                ctypes.CDLL(None).sigaction(number, None, action)
            return subprocess.check_output("env"), caught, [a.raw[:8] for a in actions], blas.openblas_get_num_threads()

        before = state()
        import resona
        resona.Model("slab.pro").solve("modes")
        assert state() == before
        subprocess.run([os.environ["RESONA_SOLVER"], "slab.pro", "-solve", "modes"], check=True)
        """, tmp_path)


def test_ctrl_c_stops_a_search_and_leaves_the_model_usable(tmp_path):
    """The search would outlast the test. The signal comes from a thread, which needs the interpreter's lock."""
    done = run_script("""
        import os, signal, threading, resona
        signal.signal(signal.SIGINT, signal.default_int_handler)
        resona.show_progress(True)
        model = resona.Model("slab.pro")
        for endless in (lambda **options: model.solve("modes", **options),
                        lambda **options: model.sweep("modes", "n", [2, 3], **options)):
            model["cells"] = 20000
            threading.Timer(1.5, os.kill, (os.getpid(), signal.SIGINT)).start()
            try:
                endless(region=(1, 20000, -1, 0), all=True)
            except KeyboardInterrupt:
                model["cells"] = 20
                print(model.solve("modes", target=3).omega[0])
        """, tmp_path)
    assert [complex(line) for line in done.stdout.split()] == pytest.approx(resonance([2, 2]), rel=1e-8)
    assert "sweep [" in done.stderr


def test_threads_take_turns(tmp_path):
    path = copy_to(tmp_path)
    indices = [2 + k / 50 for k in range(8)]
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda n: resona.Model(path, n=n).solve("modes", target=3)[0].omega, indices))
    assert found == pytest.approx([resonance(2, n) for n in indices], rel=1e-8)


def test_many_solves_take_no_more_memory(tmp_path):
    done = run_script("""
        import ctypes, gc, resona

        class Heap(ctypes.Structure):
            _fields_ = [(name, ctypes.c_size_t) for name in "a b c d mapped e f used g h".split()]

        measure = ctypes.CDLL(None).mallinfo2
        measure.restype = Heap
        model = resona.Model("slab.pro")
        for count in (50, 200):
            for k in range(count):
                model["n"] = 2 + k / 1000
                model.solve("modes", target=3)[0].evaluate("u", [[0.5, 0, 0]])
            gc.collect()
            print(measure().used + measure().mapped)
        """, tmp_path)
    before, after = map(int, done.stdout.split())
    assert after - before < 200 * 250


@pytest.mark.parametrize("imports", ["gmsh, resona", "resona, gmsh"])
def test_the_mesh_may_be_the_current_model_of_gmsh(tmp_path, imports):
    """The slab's formulation on a disc of curved cells, whose lowest mode is the first zero of the slope of J1."""
    done = run_script(f"""
        import {imports}
        gmsh.initialize()
        gmsh.option.setNumber("General.Terminal", 0)
        gmsh.model.occ.addDisk(0, 0, 0, 1, 1)
        gmsh.model.occ.synchronize()
        gmsh.model.addPhysicalGroup(2, [1], 1)
        try:
            resona.Model("slab.pro", mesh=gmsh.model)
        except ValueError as refusal:
            assert "generate" in str(refusal)
            gmsh.model.mesh.generate(2)
        gmsh.model.mesh.setOrder(4)
        gmsh.option.setNumber("Mesh.SaveAll", 1)
        gmsh.option.setNumber("Mesh.MshFileVersion", 2.2)

        def state():
            options = [gmsh.option.getNumber("Mesh." + name) for name in ("SaveAll", "MshFileVersion", "Binary")]
            return options, gmsh.model.list(), [part.tolist() for part in gmsh.model.mesh.getNodes()]

        before = state()
        model = resona.Model("slab.pro", n=1, mesh=gmsh.model)
        assert state() == before
        gmsh.finalize()
        print(model.solve("modes", target=1.8).omega[0].real)
        """, tmp_path)
    assert float(done.stdout) == pytest.approx(1.8411837813406593, rel=1e-7)


@pytest.mark.parametrize("first", ["from mpi4py import MPI", "pass"])
def test_mpi4py_may_come_before_or_after(tmp_path, first):
    run_script(f"""
        {first}
        import resona
        model = resona.Model("slab.pro")
        modes = model.solve("modes", target=3)
        from mpi4py import MPI
        assert MPI.COMM_WORLD.allreduce(1) == 1
        assert abs(model.sweep("modes", "n", [2, 3], target=3).omega[0] - modes.omega[0]) < 1e-8
        MPI.Finalize()
        try:
            model.solve("modes")
        except resona.Error as error:
            assert "MPI was finalised" in str(error)
        else:
            raise AssertionError
        """, tmp_path)


def test_each_rank_solves_by_itself(tmp_path):
    launcher = ["mpirun", "--allow-run-as-root", "--oversubscribe", "-n", "2"]
    done = run_script("""
        from mpi4py import MPI
        import resona
        rank = MPI.COMM_WORLD.rank
        model = resona.Model("slab.pro", n=2 + rank / 10)
        found = MPI.COMM_WORLD.gather([model.solve("modes", target=3).omega[0] for _ in range(1 + rank)][-1])
        if rank == 0:
            print(*found)
        """, tmp_path, launcher)
    assert [complex(word) for word in done.stdout.split()] == pytest.approx([resonance(2), resonance(2, 2.1)], rel=1e-8)
