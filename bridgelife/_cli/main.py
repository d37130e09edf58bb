"""The ``bridgelife`` command."""

import importlib
import keyword
import os
import sys
from types import ModuleType
from typing import Any

import click

from bridgelife._core.errors import InputError
from bridgelife._core.loading_libraries import loading_libraries
from bridgelife._core.release import RELEASE

# The matrices here are small, and OpenBLAS's threads slow them many times over on a busy machine.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

# Each is `command` in the module of its name, imported only when it is run.
_COMMANDS = (
    "serve",
    "import",
    "fetch",
    "versions",
    "summary",
    "life",
    "forecast",
    "needs",
    "funding",
    "federal",
    "costs",
    "defaults",
    "backtest",
    "report",
)


class _BadInput(click.ClickException):
    exit_code = 2


class _Commands(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in _COMMANDS:
            return None
        module = f"{cmd_name}_" if keyword.iskeyword(cmd_name) else cmd_name
        return _loaded(f"bridgelife._cli.commands.{module}").command

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except InputError as error:
            raise _BadInput(str(error)) from error


def _loaded(module: str) -> ModuleType:
    if module not in sys.modules:
        with loading_libraries():
            importlib.import_module(module)
    return sys.modules[module]


@click.group(cls=_Commands)
@click.version_option(RELEASE)
def main() -> None:
    """How long bridges last, and what keeping them will cost."""
