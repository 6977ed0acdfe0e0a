"""The string functions and commands of the script layer that act on files, folders and tables of names."""
import datetime

import pytest


def printed(work, text):
    work.write("lib/a.b.pro", text)
    return work.run("lib/a.b.pro").output.splitlines()[:-1]


@pytest.mark.parametrize("call, value", [
    ('LowerCase["AbC_D"]', "abc_d"),
    ('LowerCaseIn["ABC_DEF"]', "Abc_Def"),
    ('DirName["x/y/z.txt"]', "x/y/"),
    ('FixRelativePath["z.txt"]', "lib/z.txt"),
    ('AbsolutePath["z.txt"]', "{folder}/lib/z.txt"),
    ("CurrentDirectory", "{folder}/lib/"),
    ("CurrentFileName", "a.b.pro"),
    ('GetString["Absent", "fallback"]', "fallback"),
    ('GetForcedStr[absent, "fallback"]', "fallback"),
    ('GetForcedStr[word, "fallback"]', "given"),
])
def test_string_functions(work, call, value):
    assert printed(work, f'word = "given"; Printf(Str[{call}]);') == [value.format(folder=work.folder.resolve())]


def test_date_follows_its_format(work):
    before = datetime.date.today()
    shown = printed(work, 'Printf(Date["%Y-%m-%d"]);')
    assert shown in ([str(before)], [str(datetime.date.today())])


def test_names_can_be_undefined(work):
    text = """a = 1; Function { f[] = 1; }
      Printf("%g %g", Exists[a], Exists[f[]]); UndefineConstant[a]; UndefineFunction[f];
      Printf("%g %g", Exists[a], Exists[f[]]);"""
    assert printed(work, text) == ["1 1", "0 0"]


def test_constants_can_be_shown(work):
    shown = ["a: 2", "b: Dimension 2", " (0) 3", " (1) 4.5", "c: x"]
    assert printed(work, 'a = 2; b() = {3, 4.5}; c = "x"; PrintConstants; Printf b;') == shown + shown[1:4]


def test_files_are_changed_while_the_text_is_read(work):
    for name in ("old", "spare"):
        work.write(f"lib/{name}.txt", name)
    printed(work, 'CreateDir["out"]; RenameFile["old.txt", "out/new.txt"]; DeleteFile["spare.txt"];')
    assert {path.name: path.read_text() for path in (work / "lib").rglob("*.txt")} == {"new.txt": "old"}
    assert (work / "lib/out/new.txt").exists()
