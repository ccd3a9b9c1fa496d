"""Peak memory of `critload analyze` on long members, strength included, each in its own process. Linux only."""

import json
import os
import subprocess
import sys
import tempfile
from pathlib import Path

import common

WALLS = {"material": "al-2024-t3", "thickness": "2 mm"}
CHANNEL = {"section": "C", "length": "60 m", "depth": "200 mm", "width": "65 mm", "lip": "20 mm"}
SHEETED = {"member": CHANNEL, "walls": WALLS, "brace": [{"at": "continuous", "height": "top"}]}
STUDIES = {
    "One 3 m channel, for scale": {"member": CHANNEL | {"length": "3 m"}, "walls": WALLS, "load": [{"type": "moment"}]},
    "48 loads and 48 braces on a 24 m I-beam": {
        "member": {"length": "24 m", "depth": "400 mm", "width": "150 mm"},
        "walls": WALLS | {"thickness": "4 mm"},
        "brace": [{"at": (k + 1) / 49, "height": "top"} for k in range(48)],
        "load": [{"type": "point", "at": (k + 0.5) / 48, "height": "top"} for k in range(48)],
    },
    "A sheeted 60 m channel in even bending": SHEETED | {"load": [{"type": "moment"}]},
    "The same under a line load": SHEETED | {"load": [{"type": "distributed", "height": "top"}]},
    "The same in ten spans, with rounded corners": SHEETED
    | {
        "member": CHANNEL | {"corner_radius": "4 mm"},
        "support": [{"at": k / 10, "bearing": "100 mm"} for k in range(1, 10)],
        "load": [{"type": "distributed", "height": "top"}],
    },
}


def measured(study):
    """Megabytes and CPU seconds."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "long.json"
        path.write_text(json.dumps(study))
        process = subprocess.Popen([sys.executable, "-m", "critload", "analyze", path], stdout=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(f"critload analyze failed on {study}")
    return usage.ru_maxrss * 1024 / 1e6, usage.ru_utime + usage.ru_stime


def rows():
    for label, study in STUDIES.items():
        megabytes, seconds = measured(study)
        yield label, f"{megabytes:.0f} MB", f"{seconds:.0f} s"


if __name__ == "__main__":
    common.print_rows(["Member", "Peak memory", "CPU time"], rows())
