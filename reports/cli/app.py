"""`vecg app`: the page, for this computer only."""

import os
from pathlib import Path

import click

SCRIPT = "streamlit_app.py"
# On the doctor's own computer, memory is not shared with other visitors. So a session is kept for a day after the
# browser disconnects, and the list of patients may hold long recordings. Environment variables override both.
LOCAL_DEFAULTS = {"STREAMLIT_SERVER_DISCONNECTED_SESSION_TTL": str(24 * 3600), "VECG_LIST_MB": "1000"}


def script() -> Path:
    """A wheel carries the page inside the package, and a clone beside it. Streamlit finds the theme next to it."""
    package = Path(__file__).resolve().parents[1]
    packed = package / "app" / SCRIPT
    return packed if packed.is_file() else package.parent / SCRIPT


@click.command("app")
@click.option("--port", type=click.IntRange(1, 65535), help="The port to use. [default: 8501, or the next free one]")
@click.option("--no-browser", is_flag=True, help="Print the page's address, but do not open a browser.")
def command(port: int | None, no_browser: bool) -> None:
    """Start the page in a browser. Only this computer can reach the page. Press Ctrl+C to stop."""
    from streamlit.web import cli

    for name, value in LOCAL_DEFAULTS.items():
        os.environ.setdefault(name, value)
    arguments = ["run", str(script()), "--server.address=localhost"]
    # Otherwise a web site could point a name of its own at this computer and use the page.
    arguments += ["--server.allowedHosts=localhost", "--server.allowedHosts=127.0.0.1"]
    if port:
        arguments.append(f"--server.port={port}")
    if no_browser:
        arguments.append("--server.headless=true")
    cli.main(arguments, prog_name="streamlit")
