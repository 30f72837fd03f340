"""The checks beneath the widgets."""

import ast
import shutil
import time

import pytest
from streamlit.testing.v1 import AppTest

from dashboard import access
from tests.dashboard.provider import write_settings
from tests.dashboard.servers import ROOT
from tests.plants import TANK_FARM
from tracker import AlarpError, Tracker
from tracker.admission.policy import policy_for


@pytest.fixture
def visit(monkeypatch, tmp_path, demo_database):
    monkeypatch.setenv("ALARP_DB", str(shutil.copy(demo_database, tmp_path / "copy.db")))
    monkeypatch.setenv("ALARP_USER", "the service")

    def visit(account=None, *, sign_in=True, read_only=False):
        file = write_settings(tmp_path / "access.toml") if sign_in else None
        claims = {"is_logged_in": True, "iat": time.time(), "email": f"{account}@example.org", "email_verified": True}
        monkeypatch.setattr("tracker.admission.policy.in_force", policy_for(access=file, read_only=read_only))
        monkeypatch.setattr("streamlit.user_info._get_user_info", lambda: claims if account else {})

    return visit


def drawn():
    app = AppTest.from_file(ROOT / "dashboard" / "app.py", default_timeout=60).run()
    assert not app.exception
    return " ".join(element.proto.body for element in app.get("html"))


@pytest.mark.parametrize(
    ("who", "words"),
    [
        ({}, "Sign in"),
        ({"account": "stranger"}, "You are not among"),
        ({"account": "viewer"}, "You are a viewer"),
        ({"account": "editor", "read_only": True}, "This dashboard is read-only"),
        ({"sign_in": False, "read_only": True}, "This dashboard is read-only"),
    ],
)
def test_only_an_editor_gets_a_tracker_that_writes(visit, who, words):
    visit(**who)
    assert not access.may_write()
    with pytest.raises(AlarpError, match=f"Nothing was recorded. {words}"):
        access.writer()


def test_nothing_writes_where_no_server_was_started_by_alarp():
    with pytest.raises(AlarpError, match="alarp dashboard"):
        access.writer()


@pytest.mark.parametrize(("sign_in", "actor"), [(True, "editor@example.org"), (False, "the service")])
def test_the_actor_is_whoever_signed_in_or_else_the_computers_user(visit, sign_in, actor):
    visit("editor", sign_in=sign_in)
    assert access.writer().reject("tank-farm", "level-trip", reason="A test").actor == actor


def test_the_tracker_that_pages_read_with_cannot_write_even_for_an_editor(visit, tmp_path):
    visit("editor")
    reader = access.reader()
    head = reader.head()
    reader.export(tmp_path / "log.jsonl")
    for write in (
        lambda: reader.reject("tank-farm", "level-trip", reason="A test"),
        lambda: reader.unchanged_since(head[0]).correct([head[0]], reason="A test"),
        lambda: reader.import_register(TANK_FARM),
        lambda: reader.plan("tank-farm", save="A test"),
        lambda: reader.allocate(1e6, systems=["tank-farm"], save="A test"),
        lambda: reader.verify(rebuild=True),
        lambda: reader.restore(tmp_path / "log.jsonl"),
    ):
        with pytest.raises(AlarpError, match="read-only view"):
            write()
    assert reader.head() == head


@pytest.mark.parametrize("account", [None, "stranger"])
def test_the_database_is_not_opened_or_polled_for_a_stranger(visit, monkeypatch, account):
    visit(account)
    monkeypatch.setattr(Tracker, "__init__", None)
    monkeypatch.setattr("dashboard.reading.redraw_when_changed", None)
    assert ("with no access" if account else "Sign in to see") in drawn()


def test_a_part_of_a_page_that_runs_without_the_gate_cannot_read_for_a_stranger(visit):
    visit("stranger")
    app = AppTest.from_string("from dashboard import reading; reading.system_names()", default_timeout=60).run()
    assert "You are not among" in app.exception[0].message


def test_a_read_only_dashboard_says_so(visit):
    visit(sign_in=False, read_only=True)
    page = drawn()
    assert "Read-only: nothing can be recorded here." in page
    assert "Fuel tank farm" in page


def test_no_other_module_of_the_dashboard_makes_a_tracker():
    def makes_one(node):
        if isinstance(node, ast.alias):
            return node.name == "Tracker" and node.asname is not None
        called = ast.unparse(node.func).rpartition(".")[2] if isinstance(node, ast.Call) else None
        return called in ("Tracker", "tracker_for", "load_demo")

    files = (ROOT / "dashboard").rglob("*.py")
    assert [f.name for f in files if any(map(makes_one, ast.walk(ast.parse(f.read_bytes()))))] == ["access.py"]
