"""Runs each page's examples in order, in one folder.

A `toml` block that opens with "# NAME.toml" is saved under that name; `sh` and `python` blocks are run.
"""

import os
import re
import signal
import sys
from contextlib import suppress
from pathlib import Path

import pytest
from processes import free_port, started

import critload
from critload.studyfile.schema import document as schema

ROOT = Path(__file__).parents[1]
PAGES = {path.name: path.read_text("utf-8") for path in [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]}
QUICK = ("study-file.md",)
EXAMPLE_DATABASE = "postgresql://critload:secret@db.example/critload"


def script_of(text):
    for language, code in re.findall(r"^```(\w+)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        if language == "toml":
            yield f"cat > {re.match(r'# (.+[.]toml)', code)[1]} <<'END'\n{code}END"
        elif language == "python":
            yield f"python - <<'END'\n{code}END"
        elif language == "sh" and not code.startswith("python3 -m venv"):
            yield code


@pytest.mark.skipif(os.name != "posix", reason="the examples are for a POSIX shell")
@pytest.mark.parametrize(
    "name", [pytest.param(n, marks=[pytest.mark.slow] * (n not in QUICK)) for n in PAGES if any(script_of(PAGES[n]))]
)
def test_examples_work_as_written(name, request):
    script = "\n".join(script_of(PAGES[name]))
    if EXAMPLE_DATABASE in script:
        script = script.replace(EXAMPLE_DATABASE, request.getfixturevalue("postgres").new_database())
    if "critload verify" in script:
        request.getfixturevalue("calculix")
    for port in ("8000", "8786", "8787"):
        script = re.sub(rf"(?:(?<=:)|(?<=port )){port}\b", str(free_port()), script)
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    with started(script, command=["bash", "-euxo", "pipefail", "-c"], env=environment, start_new_session=True) as shell:
        try:
            assert shell.wait() == 0, shell.log.read_text()[-3000:]
        finally:
            with suppress(ProcessLookupError):
                os.killpg(shell.pid, signal.SIGKILL)


@pytest.mark.parametrize("name", PAGES)
def test_links_lead_somewhere(name):
    folder = ROOT if name == "README.md" else ROOT / "docs"
    assert [link for link in re.findall(r"\]\(([\w./-]+)[)#]", PAGES[name]) if not (folder / link).exists()] == []


def test_every_key_and_public_name_is_documented():
    keys = {key for kind in schema.Table.kinds() for key in kind.documented()}
    assert keys - set(re.findall(r"\w+", "".join(PAGES.values()))) == set()
    assert {*critload.__all__, *critload.models.__all__} - set(re.findall(r"\w+", PAGES["api.md"])) == set()
