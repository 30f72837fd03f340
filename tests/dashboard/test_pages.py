"""The pages' words and choices, without a browser."""

import html
import io
import re
import shutil
from datetime import date
from importlib import import_module

import openpyxl
import pytest
from streamlit.testing.v1 import AppTest

from dashboard import safe
from dashboard.views.system import _VIEWS
from tests.dashboard.marked_up import MARKED_UP, add_marked_up
from tests.dashboard.servers import ROOT
from tests.plants import EXCHANGE, write_plant
from tests.tracker.presentation.awkward import MARKUP, ODD_ID, ON
from tests.tracker.presentation.report.test_site_reports import WORKS
from tracker import Tracker
from tracker.standing import plan as planning


@pytest.fixture
def draw(monkeypatch, demo_database):
    def draw(page=None, database=demo_database, **address):
        monkeypatch.setenv("ALARP_DB", str(database))
        app = AppTest.from_file(ROOT / "dashboard" / "app.py", default_timeout=60)
        app.query_params.update({"on": ON} | address)
        if page:
            # AppTest can switch only to pages that are files.
            monkeypatch.setattr("dashboard.views.portfolio.draw", import_module(f"dashboard.views.{page}").draw)
        return app.run()

    return draw


def words(app):
    assert not app.exception
    markup = " ".join(element.proto.body for element in app.get("html"))
    markup = re.sub('<span class="unbroken">(.*?)</span>', r"\1", markup)
    return " ".join(html.unescape(re.sub("(?s)<style>.*?</style>|<[^>]*>", " ", markup)).split())


def sections(app):
    labels = {"Overview", *(label for label, *_ in _VIEWS.values())}
    return [tab.label for tab in app.tabs if tab.label in labels]


def opened(app, view):
    app.query_params["show"] = view
    return app.run()


def test_a_systems_sections_are_tabs_and_only_the_open_one_is_worked_out(draw, monkeypatch):
    for view in _VIEWS.keys() - {"societal"}:
        monkeypatch.setitem(_VIEWS, view, (*_VIEWS[view][:2], lambda _: 1 / 0))
    app = draw("system", system="tank-farm", show="societal")
    assert "Societal indices" in words(app) and "Still to spend" not in words(app)
    assert sections(app)[0] == "Overview" and not app.radio


def test_the_portfolio_lists_the_worst_system_first(draw):
    text = words(draw())
    places = [
        text.index(name, text.index("worst first")) for name in ("Fuel tank farm", "Ammonia", "Chlorine", "Water works")
    ]
    assert places == sorted(places)
    assert "Intolerable 4 systems" in text and "Measures owed 7 systems" in text


def test_the_portfolio_answers_a_managers_questions(draw, tmp_path):
    tracker = Tracker(tmp_path / "own.db")
    measures = "id,capital_cost,life_years,implemented_on\nalarm,400,,\ntrip,700,5,2021-06-01"
    effects = "measure,target,quantity,factor\nalarm,fire,frequency,0.25\ntrip,fire,frequency,0.5"
    tracker.import_register(write_plant(tmp_path, measures=measures, effects=effects))
    tracker.assign("plant", "alarm", owner="<b>Works</b>", due="2025-12-22", on="2025-01-01")
    text = words(app := draw(database=tmp_path / "own.db", on="2026-01-01"))
    assert "Is our risk falling? Down 50%" in text and "since 2016-01-01: measures took off 50%." in text
    assert "1 action late <b>Works</b> owns 1. The oldest is 10 days late." in text
    assert "twelve months? 1,100 400 for owed measures; 700 for renewals" in text
    assert "75% fewer deaths 400 is owed; it cuts expected deaths by 75%." in text
    assert "Forecast of deaths a year" in words(app.toggle[0].set_value(True).run())


def test_a_system_page_gives_the_verdict_figures_plan_and_rejections(draw):
    text = words(draw("system", system="tank-farm"))
    assert "The risk is intolerable: individual risk is 1.42e-4 a year" in text
    assert "Spent so far GBP 117,500" in text  # 20,000 as estimated, and 97,500 as paid
    assert re.search(r"P2 Independent high-level trip Reasonably practicable .*? 6\.33 8\.44", text)
    # The method's 1,176, with the capital spread over 22 years after a lead time of 3: × A(25) / A(22) = 1.0867.
    assert "Grossly disproportionate: k_dp 1,278 is above the limit of 4.71" in text
    assert "Implemented “Control room moved off the tank farm” at a cost of 97,500" in text


def test_a_system_page_gives_the_work_before_the_argument(draw, tmp_path):
    database = tmp_path / "plant.db"
    Tracker(database).import_register(write_plant(tmp_path, **EXCHANGE))
    text = words(draw("system", database, system="plant"))
    assert re.search(r"P1 inerting .* How the plan was reached .* S1 coating .* S2 inerting, in place of coating", text)
    assert "P2" not in text


def test_an_earlier_date_hides_later_events_and_goes_into_the_address(draw):
    app = draw("system", system="tank-farm")
    text = words(app.date_input("on").set_value(date(2016, 1, 1)).run())
    assert "Individual risk R 2.5e-4" in text
    assert "Implemented “Control room moved" not in text
    assert "2016-01-01" in app.query_params["on"]


def test_another_system_drops_a_programme_that_it_does_not_have(draw):
    app = draw("system", system="tank-farm", programme="2021 review")
    assert "Progress of “2021 review”" in words(app)
    assert "The risk is negligible" in words(app.selectbox("system").set_value("water-works").run())
    assert "water-works" in app.query_params["system"]
    assert "programme" not in app.query_params


@pytest.mark.parametrize(
    ("page", "address", "message"),
    [
        ("system", {"system": "tank-fram"}, "There is no system 'tank-fram'. Did you mean tank-farm?"),
        ("system", {"system": "tank-farm", "on": "2001-01-01"}, "The record of tank-farm begins on 2015-01-01"),
        ("system", {"system": "tank-farm", "on": "2060-01-01"}, "Its service life ended on 2051-01-01"),
        (None, {"on": "2001-01-01"}, "No system's record had begun by 2001-01-01"),
        (None, {"on": "soon"}, "'soon' in the address is not a date"),
    ],
)
def test_an_address_that_leads_nowhere_gets_a_message_and_keeps_the_date_picker(draw, page, address, message):
    app = draw(page, **address)
    assert message in words(app)
    assert len(app.date_input) == 1


def test_a_missing_or_empty_database_says_how_to_start_and_is_left_alone(draw, tmp_path):
    database = tmp_path / "new.db"
    assert "Upload it" in words(draw(database=database))
    assert not database.exists()
    database.touch()
    assert "Upload it" in words(draw(database=database))


def test_a_file_that_is_no_database_is_named(draw, tmp_path):
    (tmp_path / "notes.db").write_text("Some notes, long enough to be taken for a header. " * 5)
    assert "notes.db is not an ALARP tracker's database" in words(draw(database=tmp_path / "notes.db"))


def test_the_solver_searches_once_until_a_new_event_is_recorded(draw, demo_database, tmp_path, monkeypatch):
    database, searches, search = shutil.copy(demo_database, tmp_path), [], planning.plan_system
    planning._solve.cache_clear()
    monkeypatch.setattr(planning, "plan_system", lambda *given: searches.append(given) or search(*given))
    app = draw("system", database, system="tank-farm").run()
    assert len(searches) == 1
    Tracker(database).implement("tank-farm", "drainage", on="2025-01-01")
    assert "Individual risk R 7.8e-5" in words(app.run())


def test_flags_and_names_keep_users_text(draw, awkward_database):
    assert f"Caveat: Next {MARKUP} was rejected" in words(draw("system", awkward_database, system=ODD_ID))


def test_only_markup_made_by_tag_is_markup():
    made = safe.tag("a", "<i>", safe.tag("b", "&"), href='"x')
    assert made == '<a href="&quot;x">&lt;i&gt;<b>&amp;</b></a>'


def test_the_budget_control_changes_what_is_funded(draw):
    # The tank farm still needs its drainage, at 60,000, to be tolerable, and the site two measures at 115,000.
    app = draw("budget", budget="175000")
    assert "Shortfall GBP 0 " in words(app)
    assert "GBP 165,000 short of the GBP 175,000" in words(app.number_input("budget").set_value(10_000).run())
    assert "Spending by year" in words(app.radio("view").set_value("schedule").run())


def test_a_budget_outlasts_a_change_of_view_and_a_link_reopens_it(draw):
    app = draw("budget").number_input("budget").set_value(10_000).run()
    app.radio("view").set_value("comparison").run().radio("view").set_value("allocation").run()
    assert (app.number_input("budget").label, app.number_input("budget").value) == ("Capital budget (GBP)", 10_000)
    assert "GBP 165,000 short of" in words(draw("budget", budget="10000"))
    assert draw("budget", budget="plenty").number_input("budget").value == draw("budget").number_input("budget").value


def test_no_review_is_announced_for_a_day_that_has_passed(draw):
    text = words(draw("system", system="water-works", show="review", on="2070-01-01"))
    assert "it is not recorded as closed" in text and "The next falls due" not in text


def test_a_system_that_did_not_yet_exist_does_not_hide_the_one_beside_it(draw):
    text = words(draw("system", system="tank-farm", on="2016-01-01", show="societal", beside="water-works"))
    assert "The record of water-works begins on" in text and "Societal indices" in text


def test_a_link_opens_the_map_with_a_measure_tried(draw):
    app = draw("system", system="lpg-terminal", show="map", **{"try": "mounding"})
    assert "Potential risk now, with Mounded tanks" in words(app)


@pytest.fixture(scope="module")
def marked_up_database(awkward_database, tmp_path_factory):
    folder = tmp_path_factory.mktemp("marked-up")
    database = shutil.copy(awkward_database, folder.with_suffix(".db"))
    add_marked_up(Tracker(database), folder)
    return database


@pytest.mark.slow
@pytest.mark.parametrize(
    ("system", "on"),
    [
        *((system, ON) for system in (ODD_ID, "extremes", "unassessed", "dutch", "crowd", MARKED_UP)),
        (MARKED_UP, "2060-01-01"),
    ],
)
def test_every_view_of_an_awkward_system_is_drawn_and_names_no_command(
    draw, marked_up_database, monkeypatch, system, on
):
    sheets = []

    def press(label, make, *_, **__):
        if label.endswith("as a workbook"):
            sheets.extend(openpyxl.load_workbook(io.BytesIO(make())).sheetnames)

    monkeypatch.setattr("streamlit.download_button", press)
    app = draw("system", marked_up_database, system=system, on=on)
    views = sections(app)
    assert len(views) == (8 if system == MARKED_UP else 6)
    for view in ("overview", *(view for view, (label, *_) in _VIEWS.items() if label in views)):
        text = words(opened(app, view))
        assert "They do not replace good practice" in text, view  # the last words of a page that no error cut short
        assert text.count("Цех") == text.count(MARKUP), view
        assert not re.search(r"--[a-z]|`alarp|ALARP_", text), view
    assert ("Left out what would reverse the" in sheets) == (on == ON)


def test_the_forms_name_an_upgrade_price_a_reinstatement_and_close_a_system(draw, tracker, tmp_path):
    tracker.import_register(write_plant(tmp_path))
    tracker.implement("plant", "low-wall", on="2020-01-01")

    def form(act):
        return draw("system", tmp_path / "alarp.db", system="plant", show="record", act=act)

    def named(widgets, label):
        return next(widget for widget in widgets if widget.label.startswith(label))

    assert "high-wall, which retires low-wall" in named(form("implement").selectbox, "Measure").options
    app = form("retire")
    named(app.selectbox, "Measure").set_value("low-wall")
    named(app.number_input, "Cost of putting it back").set_value(500.0)
    named(app.text_input, "Reason").set_value("In the way")
    text = words(named(app.button, "Record").click().run())
    assert "would cost 500 to put back" in text and "Caveat: low-wall was retired" in text
    assert f"It was closed on {ON}" in words(named(form("close").button, "Record").click().run())
    for view in ("overview", *_VIEWS):
        assert "It was closed" in words(draw("system", tmp_path / "alarp.db", system="plant", show=view))


def test_the_portfolio_lists_a_sites_systems_beneath_it(draw):
    text = words(draw())
    assert re.search(r"Site resin-works Intolerable .*? 1\.28e-4 .*? Resin reactor .*? 5\.52e-5 alone .* Ammonia", text)


def test_a_system_on_a_site_gives_its_own_part_and_links_to_the_site(draw):
    # The operators' presence of 0.06 × (1.8e-3 × 0.3 + 4e-5 × 0.8)
    app = draw("system", system="solvent-bay")
    assert "judged with its site, resin-works . Its own part is 3.43e-5 of the 1.28e-4" in words(app)
    assert any('href="system?system=resin-works' in element.proto.body for element in app.get("html"))


@pytest.mark.slow
@pytest.mark.parametrize("system", ["works", "north"])
@pytest.mark.parametrize(
    ("on", "assessed"), [("2030-01-01", True), ("2030-01-01", False), ("2045-01-01", True), ("2060-01-01", True)]
)
def test_every_view_that_a_site_offers_is_drawn(draw, tmp_path, system, on, assessed):
    database = tmp_path / "works.db"
    scenarios = WORKS["scenarios"] if assessed else WORKS["scenarios"].replace(",0.5", ",")
    Tracker(database).import_register(write_plant(tmp_path, **WORKS | {"scenarios": scenarios}))
    app = draw("system", database, system=system, on=on)
    offered = sections(app)
    assert ("Context" in offered) == (system == "north")
    assert ("Worst off: " in words(app)) == (system == "works" and assessed)
    for view in ("overview", *(view for view, (label, *_) in _VIEWS.items() if label in offered)):
        assert "They do not replace good practice" in words(opened(app, view)), view
    assert not any("<b>North" in element.proto.body for element in app.get("html"))
    assert b"The site, and who bears its risk" in Tracker(database).report(system, on=on)


@pytest.mark.slow
def test_a_site_with_trees_intervals_and_a_map_is_drawn_and_reported(draw, tmp_path):
    tracker = Tracker(database := tmp_path / "works.db")
    for system in ("east", "west"):
        register = shutil.copytree(ROOT / "examples" / "lpg-terminal", tmp_path / system)
        head, row = (register / "systems.csv").read_text().splitlines()
        (register / "systems.csv").write_text(f"{head},site\n{row.replace('lpg-terminal', system)},works")
        tracker.import_register(register)
    for system in ("works", "east"):
        app = draw("system", database, system=system)
        offered = sections(app)
        assert "Map" in offered and ("Trees" in offered) == (system == "east")
        for view in (view for view, (label, *_) in _VIEWS.items() if label in offered):
            assert "They do not replace good practice" in words(opened(app, view)), view
        report = tracker.report(system, on=ON).decode()
        assert "Potential risk now" in report and "could not be" not in report and "differently" not in report


@pytest.mark.parametrize("view", ["allocation", "schedule"])
def test_the_budget_opens_on_what_is_owed_and_commits_it(draw, demo_database, tmp_path, view):
    tracker = Tracker(shutil.copy(demo_database, tmp_path / "copy.db"))
    app = draw("budget", tmp_path / "copy.db", view=view)
    # The drainage, the level trip, the fire-water main, the foam and the deluge.
    owed = 60_000 + 80_000 + 60_000 + 25_000 + 12_000
    text = words(app)
    assert app.selectbox[0].value == "duty" and "The work that is owed costs GBP" in text
    assert "Still owed" not in text and "Fuel tank farm" in text and "tank-farm" not in text
    assert "Committed" in words(next(b for b in app.button if b.label == "Commit as programmes").click().run())
    programme = tracker.compare("tank-farm", None, f"Budget of {ON}", on=ON).programmes[1]
    assert programme.capital == owed
