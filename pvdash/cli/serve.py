"""`pvcore serve`."""

import argparse

from pvcore import InputError
from pvcore.messages import Message
from pvdash.cli.common import Commands, command
from pvdash.paths import APP


def register(commands: Commands) -> None:
    parser = command(commands, "serve", serve, with_json=False)
    parser.add_argument("--port", type=int, help="by default the first free one from 8501")
    parser.add_argument("--address", default="127.0.0.1", help="where to listen; by default this computer only")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def serve(options: argparse.Namespace) -> None:
    """Open the dashboard."""
    from streamlit.web import cli  # slow to import, and no other command needs it

    flags = [f"--server.address={options.address}"]  # the rest is in .streamlit/config.toml beside app.py
    if options.port is not None:
        if not 0 < options.port < 65536:
            raise InputError(Message("--port must be from 1 to 65535."))
        flags.append(f"--server.port={options.port}")
    if options.no_browser:
        flags.append("--server.headless=true")
    cli.main(["run", str(APP / "app.py"), *flags], prog_name="streamlit")
