"""What pip calls to build Resona (PEP 517). It runs CMake and packs what that installs, and needs no Python package.

`--config-settings build-dir=FOLDER` keeps the build there, and takes one that is there already as it is configured.
`CMAKE_ARGS` in the environment goes to a new one.
"""
import base64
import csv
import hashlib
import io
import os
import re
import shlex
import shutil
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import tomllib
import zipfile
from pathlib import Path

Settings = dict[str, str] | None

ROOT = Path(__file__).resolve().parents[1]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
VERSION = re.findall(r"project\(Resona VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text(encoding="utf-8"))[0]
STEM = f"{PROJECT['name']}-{VERSION}"
INTERPRETER = f"cp{sys.version_info.major}{sys.version_info.minor}"
TAG = f"{INTERPRETER}-{INTERPRETER}{sys.abiflags}-{re.sub('[-.]', '_', sysconfig.get_platform())}"


def metadata() -> str:
    fields = [("Metadata-Version", "2.1"), ("Name", PROJECT["name"]), ("Version", VERSION),
              ("Summary", PROJECT["description"]), ("License", PROJECT["license"]["text"]),
              ("Requires-Python", PROJECT["requires-python"]), ("Description-Content-Type", "text/markdown")]
    fields += [("Requires-Dist", package) for package in PROJECT["dependencies"]]
    for extra, packages in PROJECT["optional-dependencies"].items():
        fields += [("Provides-Extra", extra), *(("Requires-Dist", f'{one}; extra == "{extra}"') for one in packages)]
    readme = (ROOT / str(PROJECT["readme"])).read_text(encoding="utf-8")
    return "".join(f"{name}: {value}\n" for name, value in fields) + "\n" + readme


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: Settings = None) -> str:
    """Lets pip miss NumPy or SciPy before the build."""
    folder = Path(metadata_directory) / f"{STEM}.dist-info"
    folder.mkdir()
    scripts = "".join(f"{name} = {function}\n" for name, function in PROJECT["scripts"].items())
    (folder / "METADATA").write_text(metadata(), encoding="utf-8")
    (folder / "WHEEL").write_text(f"Wheel-Version: 1.0\nGenerator: resona\nRoot-Is-Purelib: false\nTag: {TAG}\n")
    (folder / "entry_points.txt").write_text("[console_scripts]\n" + scripts)
    shutil.copy(ROOT / "LICENSE", folder)
    return folder.name


def cmake(*arguments: object) -> None:
    """A failure ends with the Debian packages that are missing, since the end is what pip's user reads."""
    try:
        subprocess.run(["cmake", *map(str, arguments)], check=True)
    except (FileNotFoundError, subprocess.CalledProcessError) as failure:
        missing = subprocess.run(["bash", str(ROOT / "tools/setup"), "--missing", "build"],
                                 stdout=subprocess.PIPE, text=True).stdout.split()
        advice = f"\nThese Debian packages are missing:\n\n    sudo apt install {' '.join(missing)}" if missing else ""
        sys.exit(f"Resona could not be built: {failure}{advice}")


def build(folder: Path) -> None:
    if not (folder / "cmake_install.cmake").exists():
        cmake("-S", ROOT, "-B", folder, *(["-G", "Ninja"] if shutil.which("ninja") else []), "-DRESONA_TESTS=OFF",
              f"-DPython_EXECUTABLE={sys.executable}", *shlex.split(os.environ.get("CMAKE_ARGS", "")))
    jobs = os.environ.get("CMAKE_BUILD_PARALLEL_LEVEL") or len(os.sched_getaffinity(0))
    cmake("--build", folder, "--parallel", jobs, "--target", "product")


def lay_out(prefix: Path, wheel: Path) -> None:
    """Turns an installation inside out: the programs and the models go into the package."""
    extension = "_core" + str(sysconfig.get_config_var("EXT_SUFFIX"))
    found = next(prefix.glob(f"lib/python*/*-packages/resona/{extension}"), None)
    if found is None:
        sys.exit(f"The build folder is for another Python: it made no {extension}")
    package = found.parent.rename(wheel / "resona")
    for part in ("bin", "libexec", "share/resona"):
        shutil.move(prefix / part, package / "_data" / part)
    shutil.copy(ROOT / "Interface/Python/_resona_solver.py", wheel)


def pack(folder: Path, archive: Path) -> None:
    record = io.StringIO()
    rows = csv.writer(record, lineterminator="\n")
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as wheel:
        files = [path for path in folder.rglob("*") if path.is_file()]
        for path in sorted(files, key=lambda path: (path.parent.suffix == ".dist-info", path)):
            content = path.read_bytes()
            digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=").decode()
            rows.writerow([path.relative_to(folder), f"sha256={digest}", len(content)])
            wheel.write(path, path.relative_to(folder))
        rows.writerow([f"{STEM}.dist-info/RECORD", "", ""])
        wheel.writestr(f"{STEM}.dist-info/RECORD", record.getvalue())


def build_wheel(wheel_directory: str, config_settings: Settings = None, metadata_directory: str | None = None) -> str:
    name = f"{STEM}-{TAG}.whl"
    with tempfile.TemporaryDirectory(prefix="resona-") as scratch:
        folder = Path((config_settings or {}).get("build-dir", Path(scratch, "build"))).resolve()
        prefix, wheel = Path(scratch, "prefix"), Path(scratch, "wheel")
        build(folder)
        cmake("--install", folder, "--prefix", prefix, "--strip")
        wheel.mkdir()
        lay_out(prefix, wheel)
        prepare_metadata_for_build_wheel(str(wheel))
        pack(wheel, Path(wheel_directory, name))
    return name


def build_sdist(sdist_directory: str, config_settings: Settings = None) -> str:
    """The files that Git tracks."""
    listed = subprocess.run(["git", "ls-files", "-z"], cwd=ROOT, check=True, stdout=subprocess.PIPE, text=True).stdout
    with tarfile.open(Path(sdist_directory, f"{STEM}.tar.gz"), "w:gz") as archive:
        for name in filter(None, listed.split("\0")):
            archive.add(ROOT / name, f"{STEM}/{name}")
        content = metadata().encode()
        entry = tarfile.TarInfo(f"{STEM}/PKG-INFO")
        entry.size = len(content)
        archive.addfile(entry, io.BytesIO(content))
    return f"{STEM}.tar.gz"
