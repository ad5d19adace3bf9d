"""The `reliatree` command: the engine's commands, and `serve`."""

import argparse
import sys
from pathlib import Path

from platformdirs import user_data_path

from engine import cli
from engine.cli import Commands


def main() -> int:
    return cli.main(sys.argv[1:] or ["serve"], _register_serve)


def _register_serve(commands: Commands) -> None:
    parser = commands.add_parser("serve", help="Start the dashboard.", allow_abbrev=False)
    parser.add_argument(
        "--host", default="127.0.0.1", help="0.0.0.0 lets colleagues in (default: %(default)s)"
    )
    parser.add_argument("--port", type=int, help="default: 8501, or the next free one")
    parser.add_argument(
        "--data-dir",
        type=Path,
        default=user_data_path("reliatree", appauthor=False),
        help="where saved studies and drafts are kept (default: %(default)s)",
    )
    parser.add_argument(
        "--user-header",
        metavar="NAME",
        help="the header in which your proxy names the user; requests without it are refused",
    )
    parser.add_argument(
        "--proxy-address",
        action="append",
        metavar="ADDRESS",
        help="the proxy's IP address or network; repeatable (default: 127.0.0.1 and ::1)",
    )
    parser.set_defaults(run=_serve)


def _serve(arguments: argparse.Namespace) -> None:
    # Imported here so that the other commands start without Streamlit.
    from dashboard.server import serve
    from dashboard.visit.login import login_from

    login = login_from(arguments.user_header, arguments.proxy_address or ())
    serve(arguments.host, arguments.port, arguments.data_dir, login)
