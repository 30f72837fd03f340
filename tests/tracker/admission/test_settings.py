"""The access settings, and what `alarp dashboard` refuses before it binds anything."""

import socket

import pytest

from tests.dashboard.provider import SECRET, providing, write_settings
from tracker import AlarpError
from tracker.admission.policy import policy_for
from tracker.admission.provider import check_provider
from tracker.admission.settings import read_settings


@pytest.fixture
def file(tmp_path, monkeypatch):
    monkeypatch.delenv("ALARP_CLIENT_SECRET", raising=False)
    return tmp_path / "access.toml"


@pytest.fixture
def served(monkeypatch):
    """The policies that would have been served. Nothing listens."""
    policies = []
    monkeypatch.setattr("tracker.cli.serving.serve", lambda *arguments: policies.append(arguments[-1]))
    return policies


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "192.0.2.1", "alarp.example.org", "127.0.0.1.example.org", "0"])
def test_any_other_address_than_loopback_is_refused_with_the_cure(alarp, served, host):
    error = alarp("dashboard", "--host", host, fails=True)
    assert "--access FILE.toml" in error and "--read-only" in error
    assert served == []


def test_a_public_name_for_an_open_dashboard_and_an_empty_host_are_refused(alarp, served, file):
    assert "--read-only" in alarp("dashboard", "--url", "https://alarp.example.org", fails=True)
    assert "--host is empty" in alarp("dashboard", "--host", "", "--read-only", fails=True)
    assert "cannot be read" in alarp("dashboard", "--host", "0.0.0.0", "--access", file, fails=True)
    assert "Leave out --url" in alarp("dashboard", "--access", file, "--url", "https://alarp.example.org", fails=True)
    assert served == []


def test_loopback_needs_nothing_and_other_addresses_either_flag(alarp, served, file):
    for flags in (["localhost"], ["[::1]"], ["0.0.0.0", "--read-only"], ["::", "--access", write_settings(file)]):
        alarp("dashboard", "--host", *flags)
    assert [(policy.host, policy.visitor({}).role) for policy in served] == [
        ("127.0.0.1", "editor"),
        ("::1", "editor"),
        ("0.0.0.0", "viewer"),
        ("::", None),
    ]


def test_the_names_answered_to_are_loopback_and_those_given():
    names = ["localhost", "192.0.2.1", "192.0.2.2", socket.gethostname().lower(), "alarp.example.org", "x.invalid", ""]

    def answered(*host, **options):
        return {name for name in names if policy_for(*host, **options).answers_to(name)} - {"localhost"}

    assert answered() == set()
    assert answered("192.0.2.1", read_only=True) == {"192.0.2.1"}
    assert answered("0.0.0.0", read_only=True) == set(names[1:4]) - {"localhost"}
    assert answered("0.0.0.0", read_only=True, url="https://ALARP.example.org:8443/") == {"alarp.example.org"}


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"url": None}, "url is missing"),
        ({"url": "alarp.example.org"}, "url is not a web address"),
        ({"url": "https://*.example.org"}, "url is not a web address"),
        ({"url": "https://alarp.example.org:port"}, "url is not a web address"),
        ({"url": f"https://user:{SECRET}@alarp.example.org"}, "url is not a web address"),
        ({"url": "https://example.org/alarp"}, "url has a path"),
        ({"url": "http://alarp.example.org"}, "url must start with https://"),
        ({"issuer": "http://login.example.org"}, "issuer must start with https://"),
        ({"client_id": 7}, "client_id must be text"),
        ({"client_secret": None}, "Set ALARP_CLIENT_SECRET"),
        ({"editor": []}, "no setting 'editor'. Did you mean editors"),
        ({"editors": "editor@example.org"}, "editors must be a list"),
        ({"editors": ["editor@example.org", "a@example.org, b@example.org"]}, "Entry 2 of editors"),
        ({"viewers": ["*@example.org"]}, "Entry 1 of viewers"),
        ({"viewers": ["group:"]}, "Entry 1 of viewers"),
        ({"viewers": [], "editors": None}, "Nobody is listed"),
        ({"session_hours": 0}, "session_hours must be a number above 0"),
        ({"session_hours": True}, "session_hours must be a number above 0"),
        ({"scope": "email"}, "scope must hold openid"),
        ({"identify_by": " "}, "identify_by is empty"),
    ],
)
def test_a_fault_is_named_with_its_file_and_no_secret(file, change, words):
    with pytest.raises(AlarpError, match=f"access.toml: .*{words}") as refusal:
        read_settings(write_settings(file, **change))
    assert SECRET not in str(refusal.value)


def test_bad_toml_is_placed_and_not_quoted(file):
    file.write_text(f'url = "https://alarp.example.org"\nclient_secret = {SECRET}\n')
    with pytest.raises(AlarpError, match=r"not valid TOML \(at line 2, column 17\)") as refusal:
        read_settings(file)
    assert SECRET not in str(refusal.value)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_addresses_are_read_as_a_browser_writes_them_however_the_file_was_saved(file, encoding):
    issuer = "https://login.example.org/realms/plant"
    write_settings(file, url="https://ALARP.example.org:443/", issuer=f"{issuer}/.well-known/openid-configuration")
    file.write_text(file.read_text(), encoding=encoding, newline="\r\n")
    settings = read_settings(file)
    assert (settings.url, settings.issuer) == ("https://alarp.example.org", issuer)


def test_the_secret_in_the_environment_wins_and_is_not_shown(file, monkeypatch):
    monkeypatch.setenv("ALARP_CLIENT_SECRET", "from-the-environment")
    settings = read_settings(write_settings(file))
    assert settings.client_secret == "from-the-environment"
    assert "from-the-environment" not in repr(settings)


def test_a_wrong_or_absent_provider_is_reported_at_the_start(file, monkeypatch):
    def check(issuer):
        check_provider(read_settings(write_settings(file, issuer=issuer)))

    with providing() as issuer:
        check(f"{issuer}/")
        with pytest.raises(AlarpError, match=r"status 404\. Check the issuer"):
            check(f"{issuer}/realm")
        with pytest.raises(AlarpError, match=f"gives its issuer as {issuer}"):
            check(issuer.replace("127.0.0.1", "localhost"))
    with pytest.raises(AlarpError, match="cannot be reached"):
        check(issuer)
    monkeypatch.setattr("tracker.admission.provider.find_spec", lambda _: None)
    with pytest.raises(AlarpError, match=r"pip install .*\[sign-in\]"):
        check(issuer)
