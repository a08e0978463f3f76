"""A sweep's results in an SQLite file, which survives a kill and only ever improves."""

import json
import sqlite3
from pathlib import Path

from attrs import frozen

from gcalgebra.formats import native
from gcalgebra.ground.errors import FormatError
from gcalgebra.ground.parameters import Parameters
from gcalgebra.mathematics.recipe import Recipe

VERSION, _APPLICATION = 1, 0x47434131  # "GCA1"
_SCHEMA = f"""
    BEGIN IMMEDIATE;
    CREATE TABLE IF NOT EXISTS designs (parent TEXT PRIMARY KEY, size INTEGER, design TEXT);
    CREATE TABLE IF NOT EXISTS refutations (parent TEXT PRIMARY KEY, lower INTEGER);
    CREATE TABLE IF NOT EXISTS attempts (parent TEXT, effort TEXT, PRIMARY KEY (parent, effort));
    PRAGMA application_id = {_APPLICATION};
    PRAGMA user_version = {VERSION};
    COMMIT;
"""


@frozen
class Outcome:
    """What one attempt on a cell gave: a design in our JSON format, and a solver's bound or 0."""

    size: int
    design: str
    lower: int


def _key(p: Parameters) -> str:
    return json.dumps([p.v, p.k, p.t, p.lam])


class Store:
    def __init__(self, path: Path | None) -> None:
        try:
            self._db = sqlite3.connect(":memory:" if path is None else path, timeout=60)
            application, version, tables = (
                self._db.execute(query).fetchone()[0]
                for query in (
                    "PRAGMA application_id",
                    "PRAGMA user_version",
                    "SELECT count(*) FROM sqlite_master",
                )
            )
        except sqlite3.Error as error:
            raise FormatError(f"cannot use {path} as a sweep's store: {error}") from None
        if tables and (application != _APPLICATION or version > VERSION):
            self._db.close()
            raise FormatError(f"{path} is not a sweep's store of version {VERSION} or less")
        if not tables:
            self._db.executescript(_SCHEMA)

    def close(self) -> None:
        self._db.close()

    def _one(self, query: str, *arguments: str) -> tuple | None:
        return self._db.execute(query, arguments).fetchone()

    def attempted(self, p: Parameters, effort: str) -> bool:
        return bool(
            self._one("SELECT 1 FROM attempts WHERE parent=? AND effort=?", _key(p), effort)
        )

    def size(self, p: Parameters) -> int | None:
        row = self._one("SELECT size FROM designs WHERE parent=?", _key(p))
        return row and row[0]  # type: ignore[return-value]

    def design(self, p: Parameters) -> Recipe | None:
        """The stored design, verified."""
        row = self._one("SELECT design FROM designs WHERE parent=?", _key(p))
        recipe = native.read(json.loads(row[0]))[0] if row else None
        if recipe and recipe.p != p:
            raise FormatError(f"the store holds a {recipe.p} in the place of a {p}")
        return recipe

    def lower(self, p: Parameters) -> int:
        return (self._one("SELECT lower FROM refutations WHERE parent=?", _key(p)) or (0,))[0]

    def parents(self) -> list[Parameters]:
        keys = self._db.execute("SELECT parent FROM designs ORDER BY parent")
        return [Parameters.parse(*json.loads(key)) for (key,) in keys]

    def add(self, p: Parameters, effort: str, outcome: Outcome) -> None:
        key = _key(p)
        with self._db:
            self._db.execute(
                "INSERT INTO designs VALUES (?, ?, ?) ON CONFLICT (parent) DO UPDATE"
                " SET size=excluded.size, design=excluded.design WHERE excluded.size < size",
                (key, outcome.size, outcome.design),
            )
            self._db.execute(
                "INSERT INTO refutations VALUES (?, ?) ON CONFLICT (parent) DO UPDATE"
                " SET lower=max(lower, excluded.lower)",
                (key, outcome.lower),
            )
            self._db.execute("INSERT OR IGNORE INTO attempts VALUES (?, ?)", (key, effort))
