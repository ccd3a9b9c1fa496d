"""CalculiX is found under each name that it is installed by, or the one that the user gives."""

import os
from pathlib import Path

import pytest

from critload.exporting.decks.calculix import ShellError, find_program, solved

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the stand-in programs are shell scripts")


@pytest.fixture(autouse=True)
def _empty_path(tmp_path, monkeypatch):
    (tmp_path / "bin").mkdir()
    monkeypatch.setenv("PATH", os.pathsep.join([str(tmp_path / "missing"), str(tmp_path / "bin")]))
    monkeypatch.delenv("CRITLOAD_CCX", raising=False)


def install(path, text='#!/bin/sh\nprintf "title\\n 1 2.5\\n" > "$1.dat"\n'):
    Path(path).write_text(text)
    Path(path).chmod(0o755)


def test_each_name_is_found_and_the_plain_or_newest_one_is_preferred():
    for name in ("ccx_dynamic", "ccx_static", "ccx_2.9", "ccx_2.21_MT", "ccx_2.21", "ccx_2.22.exe", "ccx"):
        install(f"bin/{name}")
        assert Path(find_program()).name == name


def test_other_files_are_passed_over():
    install("bin/ccx2paraview")
    install("bin/ccx_2.22.tar")
    Path("bin/ccx_2.22").write_text("not executable")
    with pytest.raises(ShellError, match=r"calculix-ccx.*CRITLOAD_CCX"):
        find_program()


def test_a_named_program_is_run_even_by_a_relative_path(monkeypatch):
    install("bin/ccx", "#!/bin/sh\nexit 1\n")
    install("my solver")
    monkeypatch.setenv("CRITLOAD_CCX", "./my solver")
    assert solved("")[0].numbers(2).tolist() == [[1, 2.5]]


@pytest.mark.parametrize("named", ["missing", "./bin", "./for another system"])
def test_a_named_program_that_cannot_run_is_an_error_and_no_other_is_used(named, monkeypatch):
    install("bin/ccx")
    install("for another system", "MZ")
    monkeypatch.setenv("CRITLOAD_CCX", named)
    with pytest.raises(ShellError, match="CRITLOAD_CCX"):
        solved("")
