"""A table of designs is solved in batches, and each row gets what its own study gives."""

import pytest
from pytest import approx

from critload import batches
from critload.analysis import result_row
from critload.studyfile.tables.design_table import DesignTable

BASE = {
    "theory": "beam",
    "member": {"length": "6 m", "depth": "300 mm", "width": "150 mm"},
    "walls": {"material": "al", "thickness": "5 mm"},
    "load": [{"type": "point", "value": "5 kN", "at": "3 m", "height": "top"}],
}
PLAIN = [f"{4 + row / 2},{200 + 10 * row},{4 + row % 3},{3 + row}," for row in range(8)]
# A load on the support, a number that reads two ways, a load past the end, a bad cell, and other signs and materials.
ODD = ["3,200,5,4,", "5,200,5,1.250,", "2,200,5,4,", "5,deep,5,4,", "5,200,5,-4,", "5,200,5,4,steel", "5,,5,4,"]


@pytest.mark.parametrize("limits", [{}, {"deflection": {"max": "L/300"}}])
def test_each_row_is_as_if_it_were_alone(limits, monkeypatch):
    header = "length (m),depth (mm),thickness (mm),value (kN),material"
    rows = PLAIN[:4] if limits else [*PLAIN, *ODD]
    table = DesignTable.read("\n".join([header, *rows]), BASE | {"limits": limits})
    expected, alone, attempt = [batches.attempt(table.document(line)) for line in table.cells.rows], [], batches.attempt
    monkeypatch.setattr(batches, "attempt", lambda document: alone.append(document) or attempt(document))
    found = list(batches.analyzed(table))
    assert limits or len(alone) < len(ODD) + len(PLAIN) / 2
    for own, twin in zip(found, expected, strict=True):
        cells = result_row(twin).items()
        assert result_row(own) == {key: approx(v, rel=1e-4) if isinstance(v, float) else v for key, v in cells}
    own, twin = found[1].to_dict(), expected[1].to_dict()
    assert own.keys() == twin.keys() and all(own[key] == twin[key] for key in ("name", "member", "walls"))
    assert [limit["limit"] for limit in own["limits"].values()] == [4.5 / 300] * len(limits)
