"""The product as pip installs it, used from outside the checkout."""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import venv
import zipfile
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import pytest

from bridgelife import Scenario, Store, estimate_needs
from tests.dashboard.browser import chromium, main_text, new_viewer, serving, visit
from tests.dashboard.stores import agency_table

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[1]
PACKAGES = {"bridgelife": "bridgelife", "dashboard": "bridgelife/dashboard"}


def run(*command, cwd):
    done = subprocess.run(list(map(str, command)), cwd=cwd, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@dataclass(frozen=True)
class Installed:
    command: Path
    package: Path

    def answer(self, *arguments, cwd):
        """What the command prints, run in a folder far from the checkout."""
        return json.loads(run(self.command, *arguments, "--store", "store", "--json", cwd=cwd))

    def files(self):
        paths = (path for path in self.package.rglob("*.*") if "__pycache__" not in path.parts)
        return {p.relative_to(self.package): p.read_bytes() for p in paths if p.is_file()}


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree's sources as a git repository, so that no build litters the checkout."""
    folder = tmp_path_factory.mktemp("repository")
    for name in PACKAGES:
        shutil.copytree(ROOT / name, folder / name, ignore=shutil.ignore_patterns("__pycache__"))
    for name in ("pyproject.toml", "requirements.txt", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, folder)
    author = ("-c", "user.name=Test", "-c", "user.email=test@example.org")
    for arguments in (("init",), ("add", "."), (*author, "commit", "--message", "Sources")):
        run("git", *arguments, cwd=folder)
    return folder


@pytest.fixture(scope="module")
def wheel(repository, tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    pip(sys.executable, "wheel", repository, cwd=folder)
    return next(folder.glob("*.whl"))


def pip(python, *arguments, cwd):
    offline = ("--no-deps", "--no-index", "--no-build-isolation", "--disable-pip-version-check")
    run(python, "-m", "pip", *arguments, *offline, cwd=cwd)


def install(source, folder):
    """The command and its package, in a new environment that borrows this one's dependencies."""
    venv.create(folder / "env", symlinks=os.name != "nt")
    scripts = folder / "env" / ("Scripts" if os.name == "nt" else "bin")
    code = "import sysconfig; print(sysconfig.get_path('purelib'))"
    packages = Path(run(scripts / "python", "-c", code, cwd=folder).strip())
    (packages / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    pip(scripts / "python", "install", "--no-compile", source, cwd=folder)
    code = "import bridgelife.dashboard as d; print(d.__file__)"
    assert run(scripts / "python", "-c", code, cwd=folder).startswith(str(packages))
    lend_compiled_loops(packages / "bridgelife")
    return Installed(scripts / "bridgelife", packages / "bridgelife")


def lend_compiled_loops(package):
    """Compiling them again takes ten seconds. They are used only if the source is the same."""
    for kept in (ROOT / "bridgelife").rglob("*.nb[ci]"):
        copy = package / kept.relative_to(ROOT / "bridgelife")
        copy.parent.mkdir(exist_ok=True)
        shutil.copy(kept, copy)


def test_the_wheel_holds_every_source_file_under_one_name(repository, wheel):
    tracked = [name.partition("/") for name in run("git", "ls-files", cwd=repository).split()]
    sources = {f"{PACKAGES[top]}/{rest}" for top, _, rest in tracked if top in PACKAGES}
    packed = {name for name in zipfile.ZipFile(wheel).namelist() if ".dist-info/" not in name}
    assert packed == sources


@pytest.fixture(scope="module")
def from_wheel(wheel, tmp_path_factory):
    return install(wheel, tmp_path_factory.mktemp("from_wheel"))


@pytest.fixture(scope="module")
def from_git(repository, tmp_path_factory):
    return install(f"git+{repository.as_uri()}", tmp_path_factory.mktemp("from_git"))


def test_an_install_from_git_has_the_very_files_of_the_wheel(from_git, from_wheel):
    """So what works in one works in the other."""
    assert Path("dashboard/.streamlit/config.toml") in from_git.files()
    assert from_git.files() == from_wheel.files()


def test_the_commands_work_once_installed(from_wheel, playwright, tmp_path):
    answer = partial(from_wheel.answer, cwd=tmp_path)
    agency_table(bridges=60, editions=1).to_csv(tmp_path / "ours.csv", index=False)
    assert answer("import", "ours.csv")["rows_kept"] == answer("summary")["bridges"] == 60
    life = answer("life", "--published", "nchrp-bridge")
    assert life["median"] == pytest.approx(56.15, abs=0.01)
    total = answer("needs", "--trials", "200")["total"]
    assert 0 < total["p10"] < total["p90"]
    with (
        serving("store", program=[from_wheel.command], cwd=tmp_path) as address,
        chromium(playwright=playwright) as browser,
    ):
        assert "of 60 bridges" in main_text(visit(new_viewer(browser), address))


@pytest.mark.parametrize("source", ["from_wheel", "from_git"])
def test_a_real_states_need_is_the_same_installed_as_in_the_checkout(
    real_data, source, request, tmp_path
):
    answer = partial(request.getfixturevalue(source).answer, cwd=tmp_path)
    assert answer("import", real_data / "fhwa" / "RI22.txt")["rows_kept"] == 784  # FHWA's count
    installed = answer("needs", "--trials", "200")["total"]
    here = estimate_needs(Store(tmp_path / "store").open(), Scenario(trials=200)).money.total
    assert 0 < installed["p10"] < installed["p90"]
    assert [installed["mean"], installed["p90"]] == pytest.approx([here.mean, here.p90])
