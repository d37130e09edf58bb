import errno
import importlib
import sys

import pytest

LOOP = """
from bridgelife._core.compiled import compiled
from its_parts import SCALE, term

@compiled
def total(count):
    result = 0
    for number in range(count):
        result += SCALE * term(number)
    return result
"""


@pytest.fixture
def load(tmp_path, monkeypatch):
    """Loads `LOOP` as a new process would. Its own file never changes."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr("sys.dont_write_bytecode", True)
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    (tmp_path / "a_loop.py").write_text(LOOP)
    (tmp_path / "its_parts.py").write_text("from a_term import term\nfrom a_scale import SCALE\n")

    def forget():
        for module in ("a_loop", "its_parts", "a_term", "a_scale"):
            sys.modules.pop(module, None)

    def load(scale, term):
        (tmp_path / "a_scale.py").write_text(f"SCALE = {scale}\n")
        (tmp_path / "a_term.py").write_text(f"def term(n):\n    return {term}\n")
        forget()
        importlib.invalidate_caches()
        return importlib.import_module("a_loop").total

    yield load
    forget()


def test_kept_code_is_used_again_until_a_constant_or_a_helper_changes(load, tmp_path):
    def kept():
        return {path: path.stat().st_mtime_ns for path in tmp_path.rglob("*.nbc")}

    assert load(1, "n")(4) == 0 + 1 + 2 + 3
    first = kept()
    assert load(1, "n")(5) == 10
    assert kept() == first != {}
    assert load(2, "n")(4) == 12
    assert load(2, "n * n")(4) == 28


def test_with_nowhere_to_keep_its_code_a_loop_runs_and_says_what_to_set(
    load, tmp_path, monkeypatch
):
    (tmp_path / "__pycache__").write_text("a file, where a folder should go")
    for variable in ("XDG_CACHE_HOME", "HOME"):
        monkeypatch.setenv(variable, str(tmp_path / "__pycache__"))
    with pytest.warns(UserWarning, match="NUMBA_CACHE_DIR"):
        assert load(3, "n")(4) == 18


def test_a_full_disk_does_not_stop_a_loop(load, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr("numba.core.caching.IndexDataCacheFile.save", full)
    with pytest.warns(UserWarning, match="cannot be kept"):
        assert load(3, "n")(4) == 18


def test_an_upgrade_under_a_running_server_leaves_no_old_code_for_the_next(load, tmp_path):
    running = load(1, "n")
    (tmp_path / "a_term.py").write_text("def term(n):\n    return n * n\n")
    assert running(4) == 6
    assert load(1, "n * n")(4) == 14
