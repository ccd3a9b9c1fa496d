"""The routes, in this process. No search starts by itself here."""

import json
import tomllib
from importlib import resources
from urllib.parse import quote

import pytest
import tomli_w
from fastapi.testclient import TestClient
from load_tables import beam_column
from samples import front, girder, lightest

import critload
from critload.db.store import Store
from critload.service import limits
from critload.service.app import create_app
from critload.service.dispatcher import Resources
from critload.service.solvers import Solvers


@pytest.fixture(scope="module")
def solvers():
    """Shared, since a solver's process takes seconds to start."""
    with Solvers() as solvers:
        yield solvers


@pytest.fixture
def client_of(solvers):
    def client(**options):
        app = create_app(store, Resources(), **options)
        app.state.solvers = solvers
        return TestClient(app, "http://127.0.0.1:8000")

    with Store(create=True) as store:
        yield client


@pytest.fixture
def client(client_of):
    return client_of()


@pytest.mark.parametrize(
    "body", [tomli_w.dumps(girder()), json.dumps(girder()), tomli_w.dumps(girder()).encode("utf-16")]
)
def test_analyze_takes_toml_or_json(client, body):
    assert client.post("/api/analyze", content=body).json() == critload.analyze(girder()).to_dict()


def test_a_study_goes_through_its_states(client):
    assert client.post("/api/studies", json=lightest()).status_code == 201
    status = client.get("/api/studies/lightest").json()
    assert [status[key] for key in ("state", "trials", "best", "front")] == ["queued", 0, None, []]
    assert client.post("/api/studies/lightest/pause").json()["state"] == "paused"
    assert client.post("/api/studies/lightest/resume").json()["state"] == "queued"
    assert client.post("/api/studies/lightest/extend", json={"trials": 900}).json()["target"] == 900
    assert client.get("/api/studies/lightest/trials").json()["trials"] == []
    assert client.get("/api/studies/lightest/report").status_code == 200
    assert client.delete("/api/studies/lightest").status_code == 204
    assert client.get("/api/studies/lightest").status_code == 404
    assert client.get("/api/studies").json() == []


def test_a_study_run_elsewhere_shows_up(client):
    found = critload.run(front())
    assert [study["name"] for study in client.get("/api/studies").json()] == ["front"]
    assert client.get("/api/studies/front").json()["front"] == found.to_dict()["front"]
    page = client.get("/api/studies/front/trials", params={"offset": 290, "limit": 50}).json()
    assert page["total"] == 300 and [trial["number"] for trial in page["trials"]] == list(range(290, 300))
    assert client.get("/api/studies/front/trials", params={"offset": 10**30}).json()["trials"] == []
    assert len(client.get("/api/studies/front/trials.csv").text.splitlines()) == 301
    assert client.get("/api/studies/front/designs/7").json()["mass"] == critload.results("front")["mass"][7]
    assert "*BUCKLE" in client.get("/api/studies/front/designs/7/export", params={"format": "calculix"}).text
    assert client.get(f"/api/studies/front/designs/{10**30}").status_code == 404
    assert client.post("/api/studies/front/extend", json={"trials": 100}).status_code == 409


@pytest.mark.parametrize("name", ["a/b", "50% <b> é?#", "beam/trials", "x/designs/1", "%2F"])
def test_any_name_that_is_taken_can_be_reached(client, name):
    assert client.post("/api/studies", json=lightest({"name": name})).status_code == 201
    assert client.get(f"/api/studies/{quote(name, safe='')}").json()["name"] == name
    assert client.post(f"/api/studies/{quote(name, safe='')}/pause").json()["state"] == "paused"


def test_a_changed_problem_is_a_conflict(client):
    client.post("/api/studies", json=lightest())
    refused = client.post("/api/studies", json=lightest({"member.width": "90 mm"}))
    assert refused.status_code == 409 and "member.width" in refused.json()["detail"]


@pytest.mark.parametrize(
    ("changes", "key"),
    [
        ({"member.length": "3 kg"}, "member.length"),
        ({"flange.layup": "[al/?_300]s"}, "flange.layup"),
        ({"search.trials": 10**8}, "search.trials"),
        ({"solver.grid_points": 5000}, "solver.grid_points"),
        ({"include": "other.toml"}, "include"),
    ],
)
def test_a_refusal_names_the_key_and_stores_nothing(client, changes, key):
    refused = client.post("/api/studies", json=lightest(changes))
    assert (refused.status_code, refused.json()["key"]) == (422, key)
    assert client.get("/api/studies").json() == []


def test_a_body_is_never_taken_for_a_path(client, tmp_path):
    (tmp_path / "private.toml").write_text(tomli_w.dumps(girder()), "utf-8")
    for body in ("private.toml", '"private.toml"', "fml-layup"):
        assert client.post("/api/analyze", content=body).status_code == 422


@pytest.mark.slow
def test_the_page_can_start_from_every_section(client):
    schema, shapes = client.get("/api/schema").json(), client.get("/api/page/starts").json()["shapes"]
    assert set(shapes) == set(schema["$defs"]["MemberTable"]["properties"]["section"]["enum"])
    for section, text in shapes.items():
        found = client.post("/api/analyze", content=text).json()
        assert found["member"]["section"] == section and found["critical_load"] > 0


def test_the_page_shows_a_design_from_the_middle_of_the_ranges_that_keeps_the_rules(client):
    text = client.post("/api/page/download?format=study", json={"text": tomli_w.dumps(lightest())}).text
    design = critload.analyze(tomllib.loads(text))
    assert 0.15 < design.member["depth"] < 0.18 and not any("rules" in warning for warning in design.warnings)


def test_a_stored_study_comes_back_as_text_that_resumes_it(client):
    client.post("/api/studies", json=lightest())
    text = client.get("/api/page/studies/lightest/source").json()["text"]
    assert client.post("/api/studies", content=text).status_code == 201


def test_the_libraries_are_served_and_ship_with_their_licences(client):
    vendor = resources.files("critload.service") / "assets" / "vendor"
    for name in ("preact", "htm"):
        assert client.get(f"/assets/vendor/{name}.js").status_code == 200
        assert "Copyright" in (vendor / f"{name}.LICENSE").read_text("utf-8")


def test_a_large_body_is_refused(client):
    assert client.post("/api/studies", content="#" * (limits.BODY_BYTES + 1)).status_code == 413


def test_a_full_queue_is_refused(client, monkeypatch):
    monkeypatch.setattr(limits, "QUEUE", 2)
    statuses = [client.post("/api/studies", json=lightest({"name": name})).status_code for name in "abca"]
    assert statuses == [201, 201, 429, 201]


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "rebound.example"},
        {"Host": "127.0.0.1.example"},
        {"Origin": "http://other.example"},
        {"Origin": "http://127.0.0.1:9999"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
)
def test_a_foreign_page_cannot_drive_it(client, headers):
    assert client.post("/api/studies", json=lightest(), headers=headers).status_code == 403
    assert client.get("/api/studies", headers={"Origin": "http://127.0.0.1:8000"}).json() == []


def test_a_token_guards_every_route(client_of):
    client = client_of(token="open-sesame", hosts=None)
    for path, methods in client.get("/openapi.json").json()["paths"].items():
        for method in methods:
            assert client.request(method, path, headers={"Authorization": "Bearer wrong"}).status_code == 401
    assert client.get("/api/studies", headers={"Authorization": "Bearer open-sesame"}).status_code == 200


@pytest.mark.parametrize("options", [["--host", "192.0.2.1"], ["--allow-host", "beams.example"]])
def test_it_will_not_serve_others_without_a_token(cli, options, monkeypatch):
    monkeypatch.setattr("uvicorn.run", lambda *_, **__: pytest.fail("it started"))
    done = cli("serve", *options)
    assert done.status == 2 and "--token" in done.err


@pytest.mark.slow
def test_tables_come_in_the_request_and_no_file_is_read(client, tmp_path):
    study = beam_column(5) | {"catalogue": [{"name": "A", "h": "200 mm", "b": "120 mm"}]}
    assert len(client.post("/api/analyze", json=study).json()["cases"]) == 5
    (path := tmp_path / "rows.csv").write_text("name,h (mm),load[1].value (kN)\nA,200,5", "utf-8")
    for key in ("catalogue", "case_table"):
        for route in ("check", "analyze", "studies"):
            assert "not read here" in client.post(f"/api/{route}", json=study | {key: str(path)}).text
