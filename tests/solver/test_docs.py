"""The manual: its listings and commands run, its outputs are current, and its links lead somewhere."""
import re
import shlex
import shutil

import pytest
from pytest import approx

import rod
from conftest import ROOT

PAGES = [ROOT / "README.md", *sorted((ROOT / "doc").glob("*.md"))]
COMMAND = re.compile(r"^ *(?:mpirun -n (\d+) )?(?:solver|build/solver|tools/run) ((?:.*\\\n)*.*)", re.M)
NUMBER = re.compile(r"-?\d+\.?\d*(?:e[-+]\d+)?")


def commands(page):
    """The ranks and the arguments of each command that names a model, but for the synopsis."""
    found = [(ranks, shlex.split(text.replace("\\\n", " ").replace("/usr/share/resona/", ""), comments=True))
             for ranks, text in COMMAND.findall(page.read_text())]
    return [(ranks, words) for ranks, words in found if words[0].endswith(".pro") and words[0] != "MODEL.pro"]


def made_quick(words):
    """The same command on a coarse grating, with three points in its sweep."""
    words = list(words)
    if "-sweep" in words:
        words[words.index("-sweep") + 4] = "3"
    if "grating" in words[0]:
        words += ["-setnumber", "N", "2", "-setnumber", "fe_order", "1"]
    return words


def lay_out(work, page):
    """Our models, a stand-in for the reader's own model.pro, and the listings of the page."""
    shutil.copytree(ROOT / "Models", work / "Models", ignore=shutil.ignore_patterns("*.msh", "*.res"))
    shutil.copytree(work / "Models/Grating", work.folder, dirs_exist_ok=True)
    rod.write(work, rod.STIFFNESS + rod.HEAT + rod.LOAD,
              f"InitSolution[A]; TimeLoopTheta[0, 0.2, 0.1, 1] {{ {rod.SOLVE} }}")
    (work / "rod.msh").rename(work / "model.msh")
    work.write("model.pro", (work / "rod.pro").read_text().replace("Name R;", "Name transient;")
               .replace("Name middle;", "Name fields;"))
    for name, text in re.findall(r"```\S+ file=(\S+)\n(.*?)```", page.read_text(), re.S):
        with (work / name).open("a") as file:
            file.write(text)


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=lambda page: page.stem)
def test_commands_run(work, page):
    lay_out(work, page)
    output = ""
    for ranks, words in commands(page):
        if {"-gui", "-onelab"} & set(words):  # these need Gmsh, and have tests of their own
            assert (work / words[0]).exists()
            continue
        exact = "```text output" in page.read_text() and "-sweep" not in words
        output += work.run(*(words if exact else made_quick(words)), ranks=ranks and min(int(ranks), 2)).output
    assert "nothing used" not in output and "changed nothing" not in output

    modes = [list(map(float, NUMBER.findall(line)[:4])) for line in output.splitlines() if re.match(r" +\d+  ", line)]
    for shown in re.findall(r"```text output\n(.*?)```", page.read_text(), re.S):
        assert approx(list(map(float, NUMBER.findall(shown.splitlines()[-1])[:4])), rel=1e-4) in modes


@pytest.mark.parametrize("page", [*PAGES, ROOT / "CONTRIBUTING.md"], ids=lambda page: page.stem)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`]*`|^    [^\n]*", "", page.read_text(), flags=re.S | re.M)
    targets = re.findall(r"\]\((?!http)([^)#]+)", prose)
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_readme_lists_every_page():
    assert [page.name for page in PAGES[1:] if f"doc/{page.name}" not in PAGES[0].read_text()] == []


def test_the_reference_has_every_option_of_the_help(work):
    reference = (ROOT / "doc/command-line.md").read_text()
    options = re.findall(r"^  (-\w+)", work.run("-help").output, re.M)
    assert len(options) > 20
    assert [option for option in options if not re.search(rf"`{option}\b", reference)] == []


def test_the_sources_that_the_pages_name_exist():
    text = "".join(page.read_text() for page in [*PAGES, ROOT / "CONTRIBUTING.md"])
    paths = re.findall(r"`((?:Kernel|Parser|Interface|Models|tests|tools)/[\w/.]+)`", text)
    assert paths
    assert [path for path in paths if not (ROOT / path).exists()] == []
