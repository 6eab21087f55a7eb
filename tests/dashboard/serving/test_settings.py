import argparse
import subprocess
import sys

import pytest

from core.common.errors import InputError
from dashboard.cli import serve_flags
from dashboard.serving.settings import OAuthLogin, PasswordLogin, Settings
from tests.servers import REPOSITORY


@pytest.fixture
def parse(monkeypatch):
    def parse(flags="", **env):
        for name in ("RELIASCOPE_PASSWORD", "RELIASCOPE_USERS", "PANEL_OAUTH_PROVIDER"):
            monkeypatch.delenv(name, raising=False)
        for name, value in env.items():
            monkeypatch.setenv(name, value)
        parser = argparse.ArgumentParser()
        serve_flags.add_arguments(parser)
        return serve_flags.settings(parser.parse_args(flags.split()))

    return parse


def test_the_default_is_this_computer_only(parse):
    assert parse() == Settings()
    assert parse().url == "http://127.0.0.1:5006/"


def test_another_address_takes_a_login_or_consent(parse):
    assert parse("--address 0.0.0.0 --no-login").login is None
    assert parse("--address 0.0.0.0", RELIASCOPE_PASSWORD="pw").login == PasswordLogin("pw")
    oauth = parse("--address 0.0.0.0", PANEL_OAUTH_PROVIDER="github", RELIASCOPE_USERS="ada, bo")
    assert oauth.login == OAuthLogin(("ada", "bo"))


@pytest.mark.parametrize(
    ("flags", "env", "message"),
    [
        ("--address 0.0.0.0", {}, "no login"),
        ("--address=", {}, "no login"),
        ("--address lab.example.org", {}, "no login"),
        ("--port 70000", {}, "--port"),
        ("--workers 0", {}, "--workers"),
        ("--prefix a/../b", {}, "--prefix"),
        ("--allow-origin *", {}, "--allow-origin"),
        ("--allow-origin lab:port", {}, "--allow-origin"),
        ("--no-login", {"RELIASCOPE_PASSWORD": "pw"}, "Remove one"),
        ("", {"RELIASCOPE_PASSWORD": " "}, "is empty"),
        ("", {"RELIASCOPE_PASSWORD": "pw", "PANEL_OAUTH_PROVIDER": "github"}, "Choose one"),
        ("", {"PANEL_OAUTH_PROVIDER": "github"}, "RELIASCOPE_USERS"),
    ],
)
def test_bad_settings_name_the_cure(parse, flags, env, message):
    with pytest.raises(InputError, match=message):
        parse(flags, **env)


@pytest.mark.parametrize("prefix", ["lab/tools", "/lab/tools", "/lab/tools/"])
def test_a_prefix_may_have_its_slashes_or_not(parse, prefix):
    assert parse(f"--prefix {prefix} --address ::1").url == "http://[::1]:5006/lab/tools/"


def test_the_flags_do_not_import_panel():
    code = "import sys, dashboard.cli.serve_flags, dashboard.serving.folders; sys.exit('panel' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], cwd=REPOSITORY).returncode == 0
