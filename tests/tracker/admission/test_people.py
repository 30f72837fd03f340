"""Who gets which role."""

import time
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.dashboard.provider import write_settings
from tracker.admission.people import visitor_of
from tracker.admission.policy import policy_for
from tracker.admission.settings import Settings

NOW = 1_800_000_000
TEAM = Settings("", "", "", "", ("Viewer@example.org", "risk@example.org", "group:site"), ("risk@example.org",))


def judged(settings=TEAM, **claims):
    """A claim given as None is left out."""
    usual = {"is_logged_in": True, "iat": NOW, "email": "risk@example.org", "email_verified": True}
    return visitor_of({name: value for name, value in (usual | claims).items() if value is not None}, settings, NOW)


@pytest.mark.parametrize(
    ("claims", "role"),
    [
        ({}, "editor"),
        ({"email": "RISK@Example.ORG"}, "editor"),
        ({"email": "viewer@example.org"}, "viewer"),
        ({"email_verified": "true"}, "editor"),
        ({"email_verified": "false"}, None),
        ({"email_verified": False}, None),
        ({"email_verified": None}, None),
        ({"email": None}, None),
        ({"email": ["risk@example.org"]}, None),
        ({"email": "ris\N{KELVIN SIGN}@example.org"}, None),
        ({"email": "group:site"}, None),
        ({"is_logged_in": False}, None),
        ({"iat": NOW - 12 * 3600 + 1}, "editor"),
        ({"iat": NOW - 12 * 3600}, None),
        ({"iat": None}, None),
        ({"email": "member@example.org", "groups": ["other", "site"]}, "viewer"),
        ({"email": "member@example.org", "groups": "site"}, "viewer"),
        ({"email": "member@example.org", "groups": "off-site"}, None),
        ({"email": "member@example.org", "groups": ["risk@example.org"]}, None),
        ({"email": "member@example.org", "groups": ["site"], "email_verified": False}, None),
    ],
    ids=str,
)
def test_a_role_needs_a_fresh_sign_in_and_a_verified_address_that_is_listed(claims, role):
    visitor = judged(**claims)
    assert visitor.role == role
    assert bool(visitor.refusal) == (role is None)


def test_a_provider_that_never_says_verified_is_refused_until_another_claim_is_named():
    claims = {"email": "other@example.org", "email_verified": None, "preferred_username": "Risk@example.org"}
    assert "set identify_by" in judged(**claims).refusal
    visitor = judged(replace(TEAM, identify_by="preferred_username"), **claims)
    assert (visitor.role, visitor.name) == ("editor", "risk@example.org")


def test_a_subject_is_matched_with_its_case():
    settings = replace(TEAM, identify_by="sub", editors=("aB",))
    assert [judged(settings, sub=sub).role for sub in ("aB", "ab")] == ["editor", None]


@given(st.text(max_size=3), st.text(max_size=3))
def test_nothing_added_to_a_listed_address_matches_it(before, after):
    assert judged(email=f"{before}risk@example.org{after}").role == (None if before or after else "editor")


def test_the_lists_follow_the_file_and_a_fault_in_it_lets_nobody_in(tmp_path, caplog):
    file = write_settings(tmp_path / "access.toml")
    claims = {"is_logged_in": True, "iat": time.time(), "email": "editor@example.org", "email_verified": True}
    policy = policy_for(access=file)
    assert policy.visitor(claims).role == "editor"
    assert policy_for(access=file, read_only=True).visitor(claims).role == "viewer"
    assert policy_for(access=file, read_only=True).visitor({}).role is None
    write_settings(file, editors=[])
    assert policy.visitor(claims).role is None
    write_settings(file, editers=["editor@example.org"])
    assert [policy.visitor(claims).role for _ in range(2)] == [None, None]
    assert caplog.text.count("Did you mean editors") == 1
    assert "access.toml" not in policy.visitor(claims).refusal
    write_settings(file)
    assert policy.visitor(claims).role == "editor"
