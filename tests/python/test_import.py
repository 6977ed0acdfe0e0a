"""The package loads, and leaves the process as it was."""

import os
import subprocess

import resona


def test_the_version_is_that_of_the_command():
    printed = subprocess.run([os.environ["RESONA_SOLVER"], "-version"], capture_output=True, text=True, check=True)
    assert resona.__version__ == printed.stdout.strip()
