import random
import shutil
import sqlite3
import subprocess
import sys
import warnings
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from verify.oracle import CacheWarning, cache
from verify.oracle.balls import unpack
from verify.oracle.cache import FILE_NAME, Cache

BALLS = {f"key {n}": f"{n:x} -4 1 -50" for n in range(700)}
SAMPLE = Path(__file__).parents[2] / "data" / "formats" / FILE_NAME

pytestmark = pytest.mark.filterwarnings("error::verify.oracle.CacheWarning")


@pytest.fixture
def filled(tmp_path):
    store = Cache(tmp_path / "cache")
    store.store(BALLS)
    return store


def execute(path, statement):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(statement)


def test_what_was_stored_is_loaded(filled):
    assert Cache(filled.path.parent).load([*BALLS, "absent"]) == BALLS


def test_the_folder_is_the_variables_or_the_users(monkeypatch, tmp_path):
    monkeypatch.setenv("KERRCERT_CACHE_DIR", str(tmp_path))
    assert cache.default_folder() == tmp_path
    monkeypatch.delenv("KERRCERT_CACHE_DIR")
    assert "kerrcert" in cache.default_folder().parts


def test_a_version_1_file_opens(tmp_path):
    shutil.copy(SAMPLE, tmp_path)
    key = "1 wigner 20a " + " ".join(number.hex() for number in (0.0,) * 5)
    assert float(unpack(Cache(tmp_path).load([key])[key])) == 0.6366197723675814  # 2/π


DAMAGE = {
    "not a database": lambda path: path.write_bytes(b"junk" * 1000),
    "cut short": lambda path: path.write_bytes(path.read_bytes()[:9000]),
    "value edited": lambda path: execute(path, "UPDATE balls SET ball = '1 0 0 0'"),
    "value of another type": lambda path: execute(path, "UPDATE balls SET checksum = 7"),
    "value not text": lambda path: execute(path, "UPDATE balls SET ball = CAST(x'ff' AS TEXT)"),
    "row under another key": lambda path: execute(
        path, "UPDATE OR REPLACE balls SET key = 'key 1' WHERE key = 'key 2'"
    ),
    "another table": lambda path: execute(path, "ALTER TABLE balls DROP COLUMN checksum"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_cache_is_reported_set_aside_and_begun_again(filled, damage):
    DAMAGE[damage](filled.path)
    damaged = filled.path.read_bytes()
    with pytest.warns(CacheWarning, match="is damaged.*moved to"):
        assert filled.load(BALLS) == {}
    [aside] = filled.path.parent.iterdir()
    assert aside.name.startswith(f"{FILE_NAME}.damaged-") and aside.read_bytes() == damaged
    filled.store(BALLS)
    assert filled.load(BALLS) == BALLS


def test_no_changed_byte_gives_a_wrong_ball_or_an_error(filled):
    clean, draw = filled.path.read_bytes(), random.Random(1)
    for position in [*range(0, 110, 2), *range(3950, 4096, 5), *draw.sample(range(len(clean)), 60)]:
        changed = bytearray(clean)
        changed[position] ^= draw.choice([1, 0x80, 0xFF])
        filled.path.write_bytes(changed)
        with warnings.catch_warnings(action="ignore", category=CacheWarning):
            assert filled.load(BALLS).items() <= BALLS.items()


def test_an_unwritable_folder_costs_one_warning(tmp_path):
    (tmp_path / "file").touch()
    store = Cache(tmp_path / "file" / "cache")
    with pytest.warns(CacheWarning, match="KERRCERT_CACHE_DIR") as caught:
        store.store(BALLS)
        store.store(BALLS)
    assert len(caught) == 1 and store.load(BALLS) == {}


def test_a_locked_cache_is_left_in_place_and_caught_up_later(filled, monkeypatch):
    monkeypatch.setattr(cache, "LOCK_SECONDS", 0.01)
    with closing(sqlite3.connect(filled.path)) as other:
        other.execute("BEGIN EXCLUSIVE")
        with pytest.warns(CacheWarning, match="another process"):
            filled.store({"early": "1 0 0 0"})
    filled.store({"late": "2 0 0 0"})
    assert filled.load(["early", "late", "key 3"]).keys() == {"early", "late", "key 3"}


WRITER = """
import sys, pathlib
from verify.oracle.cache import Cache
store = Cache(pathlib.Path(sys.argv[1]))
print(flush=True), input()
for n in range(40):
    store.store({f"{sys.argv[2]} {n}": "1 0 0 0", f"both {n}": "2 0 0 0"})
    store.load(f"both {m}" for m in range(40))
"""


def test_two_processes_share_a_new_cache(tmp_path):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    writers = [subprocess.Popen([sys.executable, "-c", WRITER, tmp_path, n], **pipes) for n in "ab"]
    for writer in writers:
        writer.stdout.readline()
    for writer in writers:
        writer.stdin.write(b"\n")
        writer.stdin.flush()
    for writer in writers:
        errors = writer.communicate(timeout=60)[1]
        assert writer.returncode == 0 and b"damaged" not in errors, errors
    keys = [f"{name} {n}" for name in ("a", "b", "both") for n in range(40)]
    assert len(Cache(tmp_path).load(keys)) == len(keys)


def test_a_full_disk_costs_one_warning_on_the_first_run_too(tmp_path, monkeypatch):
    # SQLite makes the empty file, and then finds no room for the table.
    monkeypatch.setattr(cache, "_SCHEMA", "PRAGMA max_page_count = 1")
    connect = Cache._connect

    @contextmanager
    def cramped(self):
        with connect(self) as database:
            database.execute("CREATE TABLE balls (key, ball, checksum)")
            yield database

    monkeypatch.setattr(Cache, "_connect", cramped)
    with pytest.warns(CacheWarning, match="disk is full"):
        Cache(tmp_path).store(BALLS)
