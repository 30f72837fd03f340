"""Sign-in in real Chromium, against a provider on loopback."""

import os
import re
import shutil
import subprocess
import sys
import time
from contextlib import suppress
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from tests.dashboard.provider import SECRET, providing, write_settings
from tests.dashboard.servers import ROOT, Server, free_port, serving
from tracker import Tracker

RECORD = "/system?system=tank-farm&show=record"


@pytest.fixture(scope="module")
def running(browser, demo_database, tmp_path_factory):
    folder, port = tmp_path_factory.mktemp("team"), free_port()
    database = shutil.copy(demo_database, folder / "confidential.db")
    with providing() as issuer, (folder / "errors.txt").open("w") as errors:

        def settle(**changes):
            own = {"url": f"http://127.0.0.1:{port}", "issuer": issuer, "client_secret": None}
            return write_settings(folder / "access.toml", **own | changes)

        variables = os.environ | {"ALARP_CLIENT_SECRET": SECRET, "ALARP_USER": "the service"}
        with serving(database, flags=["--access", settle()], port=port, env=variables, stderr=errors) as server:
            yield SimpleNamespace(server=server, url=server.url, settle=settle, tracker=Tracker(database))
    assert SECRET not in server.greeting + (folder / "errors.txt").read_text()


@pytest.fixture
def team(running):
    running.settle()
    return running


def sign_in(page, address, account):
    page.goto(address)
    page.get_by_role("button", name="Sign in").click()
    page.get_by_role("link", name=account, exact=True).click()


def listen(page):
    """Everything that the server sends over the page's connection."""
    sent = bytearray()
    page.on("websocket", lambda connection: connection.on("framereceived", sent.extend))
    return sent


def leaks(sent):
    assert sent
    # The last is the name of a download. A link's own words come back in the address, so no id is looked for.
    return [word for word in ("Fuel tank", "Chlorine", "GBP", "confidential", SECRET, ".xlsx") if word.encode() in sent]


def fill_in_a_programme(page, team, name):
    sign_in(page, f"{team.url}{RECORD}&act=save", "editor")
    page.get_by_label("Name of the programme").fill(name)
    return page.get_by_role("button", name="Record", exact=True)


@pytest.mark.parametrize(
    ("account", "words"),
    [
        ("stranger", "You are not among this dashboard's viewers or editors"),
        ("unverified", "This address has not been verified"),
        ("forged", "Sign in to see this dashboard"),
    ],
)
def test_a_stranger_is_sent_nothing_before_or_after_signing_in(page, team, account, words):
    sent = listen(page)
    sign_in(page, f"{team.url}/system?system=tank-farm", account)
    expect(page.get_by_text(words)).to_be_visible()
    page.goto(f"{team.url}/budget")
    expect(page.get_by_text(words)).to_be_visible()
    expect(page.get_by_role("link", name="Portfolio")).to_have_count(0)
    assert leaks(sent) == []


def test_a_viewer_lands_on_the_link_they_opened_cannot_write_and_signs_out(page, team):
    sent = listen(page)
    sign_in(page, f"{team.url}{RECORD}&on=2024-01-01", "viewer")
    expect(page.get_by_text("Signed in as viewer@example.org. Role: viewer.")).to_be_visible()
    expect(page.get_by_text("This is the position on 2024-01-01")).to_be_visible()
    expect(page.locator('[data-test-script-state="notRunning"]')).to_be_attached()
    expect(page.get_by_role("heading", name="Fuel tank farm")).to_be_visible()
    expect(page.get_by_role("button", name="Record", exact=True)).to_have_count(0)
    assert page.request.put(f"{team.url}/_stcore/upload_file/session/file").text() == "Only an editor may upload."
    assert "Fuel tank" in leaks(sent)  # which shows that a leak to a stranger would be seen
    assert SECRET not in leaks(sent)
    page.get_by_role("button", name="Sign out").click()
    expect(page.get_by_role("button", name="Sign in")).to_be_visible()
    page.goto(team.url + RECORD)
    expect(page.get_by_role("button", name="Sign in")).to_be_visible()


def test_an_editors_event_has_them_as_its_actor(page, team):
    fill_in_a_programme(page, team, "Signed").click()
    expect(page.get_by_text("Saved “Signed”")).to_be_visible()
    expect(page.get_by_text("Signed in as editor@example.org. Role: editor.")).to_be_visible()
    event = team.tracker.log().events[-1]
    assert (event.type, event.actor) == ("programme_saved", "editor@example.org")


def test_an_editor_made_a_viewer_cannot_send_the_form_that_is_still_open(page, team):
    button, head = fill_in_a_programme(page, team, "Too late"), team.tracker.head()
    team.settle(viewers=["editor@example.org"], editors=[])
    button.click()
    expect(page.get_by_text("Role: viewer.")).to_be_visible()
    assert team.tracker.head() == head


@pytest.mark.parametrize(
    ("change", "words"),
    [({"viewers": []}, "You are not among"), ({"session_hours": 1e-6}, "Your session has ended")],
    ids=["removed", "expired"],
)
def test_an_open_page_empties_itself_when_access_ends(page, team, change, words):
    sign_in(page, team.url, "viewer")
    expect(page.get_by_role("link", name="Fuel tank farm").first).to_be_visible()
    team.settle(**change)
    expect(page.get_by_text(words)).to_be_visible()
    expect(page.get_by_text("Fuel tank farm")).to_have_count(0)


def test_a_download_goes_to_a_member_of_a_listed_group_and_its_link_to_nobody_else(page, team):
    sign_in(page, f"{team.url}/budget?system=tank-farm", "member")
    with page.expect_download() as download:
        page.get_by_role("button", name="Download as a workbook").click()
    assert download.value.path().read_bytes().startswith(b"PK")
    refused = team.server.ask(download.value.url.removeprefix(team.url))
    assert (refused.status, refused.body) == (403, b"Sign in to the dashboard as a viewer or an editor first.")


def test_a_bare_streamlit_run_shows_nothing(page, demo_database):
    port = free_port()
    # Even when told that it is a test.
    flags = f"--server.address=127.0.0.1 --server.port={port} --server.headless=true --global.appTest=true"
    quiet = "--browser.gatherUsageStats=false --logger.hideWelcomeMessage=true --server.fileWatcherType=none"
    command = [sys.executable, "-m", "streamlit", "run", "dashboard/app.py", *flags.split(), *quiet.split()]
    with subprocess.Popen(command, cwd=ROOT, env=os.environ | {"ALARP_DB": demo_database}) as process:
        try:
            server, sent = Server(process, port, ""), listen(page)
            for _ in range(900):
                with suppress(ConnectionError):
                    server.ask("/")
                    break
                time.sleep(0.1)
            page.goto(server.url)
            expect(page.get_by_text(re.compile("Start it with .alarp dashboard"))).to_be_visible()
            assert leaks(sent) == []
        finally:
            process.kill()
