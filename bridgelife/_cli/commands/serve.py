"""``bridgelife serve``."""

import os
import subprocess
import sys
from importlib.resources import files
from pathlib import Path

import click

from bridgelife._cli.shared import store_option
from bridgelife._core.errors import InputError

_DEFAULT_PORT = 8501
# In megabytes: a national inventory where uploads are on, else a cost or project file.
_LARGEST_UPLOAD = {"on": 500, "local": 500, "off": 1}
# Each run of a page is a new thread. Linux would give each a heap of its own, and all would keep
# the memory that their simulations had freed. The one heap keeps some, since every simulated year
# would otherwise give its arrays back and ask for them again.
_ONE_HEAP = {
    "MALLOC_ARENA_MAX": "1",
    "MALLOC_MMAP_THRESHOLD_": "32000000",
    "MALLOC_TRIM_THRESHOLD_": "200000000",
}


@click.command("serve")
@store_option
@click.option("--host", default="127.0.0.1", show_default=True, help="The address to listen on.")
@click.option("--port", type=click.IntRange(1, 65535), default=_DEFAULT_PORT, show_default=True)
@click.option("--base-path", default="", help="The path that a proxy serves it under.")
@click.option(
    "--uploads",
    type=click.Choice(list(_LARGEST_UPLOAD)),
    default="off",
    show_default=True,
    help="Who may import files in the browser: everyone, only a browser on this machine, or "
    "nobody.",
)
@click.option(
    "--tiles", metavar="URL", help="Your own map tiles, as an address with {z}, {x} and {y}."
)
def command(
    store: Path, host: str, port: int, base_path: str, uploads: str, tiles: str | None
) -> None:
    """Serve the dashboard. With an empty store it shows a synthetic network."""
    if tiles and not all(part in tiles for part in ("{z}", "{x}", "{y}")):
        raise InputError(f"--tiles needs an address with {{z}}, {{x}} and {{y}} in it, not {tiles}")
    options = {
        "server.address": host,
        "server.port": port,
        "server.baseUrlPath": base_path.strip("/"),
        "server.headless": "true",
        "server.fileWatcherType": "none",
        "server.maxUploadSize": _LARGEST_UPLOAD[uploads],
        "runner.magicEnabled": "false",
        # A full collection of garbage after every run would take as long as the page.
        "runner.postScriptGC": "false",
        "logger.enableRich": "false",
        # The address that Streamlit prints as it starts.
        "browser.serverAddress": "localhost" if host in ("0.0.0.0", "::") else host,
    }
    app = files("bridgelife.dashboard") / "app.py"
    arguments = [sys.executable, "-m", "bridgelife.dashboard._server", "run", str(app)]
    arguments += [f"--{name}={value}" for name, value in options.items()]
    environment = _ONE_HEAP | dict(os.environ)
    environment |= {
        "BRIDGELIFE_STORE": str(store.resolve()),
        "BRIDGELIFE_UPLOADS": uploads,
        "BRIDGELIFE_TILES": tiles or "",
    }
    if sys.platform == "win32":
        sys.exit(subprocess.call(arguments, env=environment))
    # Becoming the server lets a service manager's signals reach it.
    os.execve(sys.executable, arguments, environment)
