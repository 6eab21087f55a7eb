"""The flags and environment variables of `reliascope serve`."""

import argparse
import os
from pathlib import Path

from core.common.errors import InputError
from dashboard.serving.settings import DEFAULT_ADDRESS, DEFAULT_PORT, OAuthLogin, PasswordLogin, Settings


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("path", nargs="?", type=Path, metavar="FILE|FOLDER", help="data to offer, read-only, beside the examples")
    add("--shared-work", type=Path, metavar="FOLDER", help="where visitors may share their work, data included")
    add("--lessons", type=Path, metavar="FOLDER", help="lessons of your own, to offer beside ours")
    add("--port", type=int, default=DEFAULT_PORT, help="0 takes any free port (default: %(default)s)")
    add("--address", default=DEFAULT_ADDRESS, help="where to listen (default: %(default)s, this computer only)")
    add(
        "--allow-origin",
        action="append",
        default=[],
        metavar="HOST[:PORT]",
        help="a name under which visitors reach the server, such as that of a proxy (repeatable)",
    )
    add("--prefix", default="", metavar="PATH", help="serve under this path, such as /reliascope")
    add("--workers", type=int, default=1, metavar="N", help="number of processes (default: %(default)s)")
    add("--no-login", action="store_true", help="let other computers in without a login")
    parser.epilog = "For a login, set RELIASCOPE_PASSWORD, or PANEL_OAUTH_PROVIDER for OAuth (see docs/serving.md)."


def settings(args: argparse.Namespace) -> Settings:
    return Settings(
        path=args.path,
        shared_work=args.shared_work,
        lessons=args.lessons,
        address=args.address,
        port=args.port,
        allow_origins=tuple(args.allow_origin),
        prefix=args.prefix,
        workers=args.workers,
        login=_login(),
        no_login=args.no_login,
    )


def _login() -> PasswordLogin | OAuthLogin | None:
    """Secrets come from the environment, since every user of a computer can read a command line."""
    password = os.environ.get("RELIASCOPE_PASSWORD")
    if os.environ.get("PANEL_OAUTH_PROVIDER"):
        if password is not None:
            raise InputError("Both RELIASCOPE_PASSWORD and PANEL_OAUTH_PROVIDER are set. Choose one kind of login.")
        users = os.environ.get("RELIASCOPE_USERS", "").replace(",", " ").split()
        if not users:
            raise InputError(
                "Set RELIASCOPE_USERS to those who may enter, as in ada@example.org,*@lab.example.org, "
                "or to * for everybody who has an account with the OAuth provider."
            )
        return OAuthLogin(tuple(users))
    if password is None:
        return None
    if not password.strip():
        raise InputError("RELIASCOPE_PASSWORD is empty. Give it a value, or unset it.")
    return PasswordLogin(password.strip())
