"""Reference values on disk: a SQLite table of texts, each row with its own checksum.

The cache only ever saves time. Whatever goes wrong with it is reported, and the run goes on.
Every operation opens its own connection and uses the rollback journal, not the write-ahead log,
so that the file can be shared over a network and set aside while others use it.
"""

import hashlib
import os
import sqlite3
import time
import warnings
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path

import platformdirs

FILE_NAME = "reference-v1.sqlite"
LOCK_SECONDS = 2.0  # SQLite does not heed Ctrl-C while it waits
_KEYS_A_QUERY = 500
_SCHEMA = (
    "CREATE TABLE IF NOT EXISTS balls "
    "(key TEXT PRIMARY KEY, ball TEXT NOT NULL, checksum BLOB NOT NULL) WITHOUT ROWID"
)
_BUSY = {sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED}
# SQLITE_ERROR: our statements are fixed, so it means that the table is not the one we made.
_DAMAGE = {sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR}


class CacheWarning(UserWarning):
    """The cache is damaged or out of reach. Results are not affected."""


class _AlteredRow(Exception):
    pass


def default_folder() -> Path:
    chosen = os.environ.get("KERRCERT_CACHE_DIR")
    return Path(chosen).expanduser() if chosen else platformdirs.user_cache_path("kerrcert")


def _checksum(key: bytes, ball: bytes) -> bytes:
    return hashlib.blake2b(key + b"\n" + ball, digest_size=16).digest()


class Cache:
    def __init__(self, folder: Path) -> None:
        self.path = folder / FILE_NAME
        self._unsaved: dict[str, str] = {}
        self._warned = False

    def load(self, keys: Iterable[str]) -> dict[str, str]:
        """The stored balls among `keys`; none at all if the file shows any damage."""
        wanted = list(keys)
        if not wanted or self._identity() is None:
            return {}
        with self._surviving_faults(), self._connect() as database:
            return dict(_verified_rows(database, wanted))
        return {}

    def store(self, balls: Mapping[str, str]) -> None:
        """Commit `balls`. If another process holds the file too long, the next call does it."""
        self._unsaved.update(balls)
        if not self._unsaved:
            return
        rows = [
            (key, ball, _checksum(key.encode(), ball.encode()))
            for key, ball in self._unsaved.items()
        ]
        with self._surviving_faults():
            self.path.parent.mkdir(parents=True, exist_ok=True)
            with self._connect() as database, database:
                database.executemany("INSERT OR REPLACE INTO balls VALUES (?, ?, ?)", rows)
            self._unsaved.clear()

    @contextmanager
    def _connect(self) -> Iterator[sqlite3.Connection]:
        with closing(sqlite3.connect(self.path, timeout=LOCK_SECONDS)) as database:
            database.execute("PRAGMA synchronous = NORMAL")
            database.execute(_SCHEMA)
            yield database

    @contextmanager
    def _surviving_faults(self) -> Iterator[None]:
        opened = self._identity()
        try:
            yield
        # A UnicodeDecodeError is SQLite quoting a damaged schema in its message.
        except (_AlteredRow, UnicodeDecodeError) as error:
            self._set_aside(opened, error)
        except (sqlite3.Error, OSError) as error:
            code = getattr(error, "sqlite_errorcode", 0) & 0xFF
            if code in _DAMAGE:
                self._set_aside(opened, error)
            elif code in _BUSY:
                self._warn_once("is held by another process")
            elif opened in (None, self._identity()):  # or else another process set it aside
                self._unsaved.clear()
                self._warn_once(f"cannot be used ({error}); set KERRCERT_CACHE_DIR to move it")

    def _set_aside(self, opened: int | None, cause: Exception) -> None:
        aside = self.path.with_name(f"{FILE_NAME}.damaged-{time.time_ns()}")
        try:
            if self._identity() != opened:
                raise FileNotFoundError
            self.path.rename(aside)
            fate = f"it was moved to {aside.name}"
        except FileNotFoundError:
            fate = "another process has set it aside"
        except OSError as error:
            self._unsaved.clear()
            self._warn_once(f"is damaged ({cause}) and cannot be moved ({error})")
            return
        message = f"the cache {self.path} is damaged ({cause}); {fate}, and values are recomputed"
        warnings.warn(message, CacheWarning, stacklevel=2)

    def _warn_once(self, trouble: str) -> None:
        if not self._warned:
            self._warned = True
            message = f"going on without the cache: {self.path} {trouble}"
            warnings.warn(message, CacheWarning, stacklevel=2)

    def _identity(self) -> int | None:
        try:
            return self.path.stat().st_ino
        except OSError:
            return None


def _verified_rows(database: sqlite3.Connection, keys: list[str]) -> Iterator[tuple[str, str]]:
    database.text_factory = bytes  # damaged text need not be UTF-8
    for start in range(0, len(keys), _KEYS_A_QUERY):
        chunk = keys[start : start + _KEYS_A_QUERY]
        query = f"SELECT key, ball, checksum FROM balls WHERE key IN ({','.join('?' * len(chunk))})"
        for key, ball, checksum in database.execute(query, chunk).fetchall():
            texts = isinstance(key, bytes) and isinstance(ball, bytes)
            if not texts or checksum != _checksum(key, ball):
                raise _AlteredRow("a row does not match its checksum")
            yield key.decode(), ball.decode()
