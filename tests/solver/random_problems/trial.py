"""Runs the executable on a case as a user does, and reads what it says."""
import contextlib
import csv
import os
import re
import shlex
import signal
import subprocess

import numpy as np

from .judge import Answer, Finding, judge, worst
from .oracle import backward_error

# Ranks that spin while they wait crawl when other cases run beside them.
MPI_SETTINGS = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                "OMPI_MCA_mpi_yield_when_idle": "1"}
HANG_SECONDS = 60
NUMBER = r"[-+]?[\d.]+(?:e[-+]?\d+)?"
CLUSTER = re.compile(rf"Cluster at omega = ({NUMBER}) ?({NUMBER})i.*?within ({NUMBER})")
END_OF_POINT = re.compile(rf"\[\d+/\d+\] \w+ = ({NUMBER})")


def command(case, solver, options):
    model, sweep = case.model, case.sweep
    words = ["mpirun", "--oversubscribe", "-n", str(case.ranks)] if case.ranks > 1 else []
    words += [str(solver), "model.pro", "-solve", "-threads", "1", "-modes", "modes.csv", *options]
    words += case.search.options(model.frequency**(2 if model.linear else 1))
    if sweep:
        # A sweep names its clusters only among the details.
        words += ["-sweep", sweep.constant, repr(sweep.first), repr(sweep.last), str(sweep.count),
                  "-sweep_workers", str(sweep.workers), "-v", "4"]
    return words


def execute(words, folder, seconds):
    """The exit status, or None if the time ran out."""
    # Runs that share Open MPI's folder fail now and then, when one removes it as another starts.
    environment = os.environ | MPI_SETTINGS | {"OMPI_MCA_orte_tmpdir_base": str(folder)}
    with (folder / "output.txt").open("w") as output:
        process = subprocess.Popen(words, cwd=folder, env=environment, stdin=subprocess.DEVNULL, stdout=output,
                                   stderr=subprocess.STDOUT, start_new_session=True)
    try:
        return process.wait(seconds)
    except subprocess.TimeoutExpired:
        return None
    finally:
        if process.poll() is None:
            os.killpg(process.pid, signal.SIGTERM)  # with the workers of a sweep; mpirun passes it on to its ranks
            process.wait()


def read_answers(case, folder):
    """One for each point."""
    model, unit = case.model, case.model.frequency
    answers = [Answer() for _ in case.points]
    pending = Answer() if case.sweep else answers[0]
    for line in (folder / "output.txt").read_text(errors="replace").splitlines():
        if "warning" in line:
            pending.warnings.append(line)
        elif found := CLUSTER.search(line):
            real, imaginary, radius = (float(word) / unit for word in found.groups())
            pending.clusters.append((complex(real, imaginary), radius))
        elif found := END_OF_POINT.match(line):
            point = np.argmin([abs(constants[case.sweep.constant] - float(found[1])) for constants in case.points])
            answers[point], pending = pending, Answer()
    if case.sweep:
        answers[-1].warnings += pending.warnings
    with (folder / "modes.csv").open(newline="") as table:
        for row in csv.DictReader(table):
            omega = complex(float(row["omega_re"]), float(row["omega_im"])) / unit
            answers[int(row.get("point", 0))].rows.append((model.plane(omega), float(row["residual"])))
    return answers


class Trial:
    """Leaves the model, the command and the outputs in the folder."""

    def __init__(self, case, solver, folder, options=(), seconds=HANG_SECONDS):
        self.case = case
        words = command(case, solver, options)
        (folder / "model.pro").write_text(case.model.text())
        (folder / "model.msh").write_text(case.model.mesh.text(case.model.length))
        (folder / "command.txt").write_text(shlex.join(words) + "\n")
        (folder / "modes.csv").unlink(missing_ok=True)
        status = execute(words, folder, seconds)
        if status is None:
            self.findings = [[Finding("too slow", f"no end after {seconds} s")]]
        elif status or not (folder / "modes.csv").exists():
            last_words = (folder / "output.txt").read_text(errors="replace")[-600:]
            self.findings = [[Finding("failed", f"exit status {status}:\n{last_words}")]]
        else:
            self.findings = [judge(case.model, case.search, spectrum, answer)
                             for spectrum, answer in zip(case.spectra, read_answers(case, folder))]
        self.verdict = worst(finding for findings in self.findings for finding in findings)

    def report(self, most=8):
        """The findings. Each value comes with a second opinion: T is singular there if that is about 1e-16."""
        model, lines = self.case.model, []
        for point, (constants, findings) in enumerate(zip(self.case.points, self.findings)):
            where = f"point {point}: " if self.case.sweep else ""
            for finding in findings[:most]:
                value = ""
                if finding.value is not None:
                    omega = complex(model.omega(finding.value))
                    singular = ""
                    with contextlib.suppress(ZeroDivisionError):  # at a pole, T has no value
                        singular = f" (T is {backward_error(model, constants, omega):.0e} from singular)"
                    value = f"omega = {omega * model.frequency:.10g}{singular}: "
                lines.append(f"{where}{finding.verdict}: {value}{finding.remark}")
            if len(findings) > most:
                lines.append(f"{where}and {len(findings) - most} more")
        if lines and model.frequency != 1:
            lines.append(f"Distances are in units where omega = {model.frequency:.6g} is 1.")
        return "\n".join(lines)
