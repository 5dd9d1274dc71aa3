"""Dagster's SQLite event log, with its connections kept open.

As shipped it makes an engine, opens the file and syncs it to the disk for each of a run's many hundred
events, which takes longer than all the work on a small home.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from dagster import AssetKey, EventLogEntry
from dagster._core.storage.event_log.base import AssetRecord
from dagster._core.storage.event_log.schema import AssetCheckExecutionsTable
from dagster._core.storage.event_log.sqlite.sqlite_event_log import SqliteEventLogStorage
from dagster._serdes import ConfigurableClassData
from sqlalchemy import Connection, Engine, StaticPool, create_engine, delete
from sqlalchemy.event import listen

_OPEN_FILES = 4


class EventLog(SqliteEventLogStorage):
    def __init__(self, base_dir: str, inst_data: ConfigurableClassData | None = None) -> None:
        self._engines: dict[str, Engine] = {}
        self._schema: set[str] = set()
        self._assets: dict[AssetKey | None, AssetRecord] | None = None
        super().__init__(base_dir, inst_data)

    @classmethod
    def from_config_value(cls, inst_data: ConfigurableClassData | None, config_value: Any) -> "EventLog":
        return cls(inst_data=inst_data, **config_value)

    def has_table(self, table_name: str) -> bool:
        return self._has(f"table {table_name}", partial(super().has_table, table_name))

    def has_secondary_index(self, name: str) -> bool:
        return self._has(f"index {name}", partial(super().has_secondary_index, name))

    def _has_asset_key_col_on_connection(self, conn: Connection, column_name: str) -> bool:
        look = partial(super()._has_asset_key_col_on_connection, conn, column_name)
        return self._has(f"column {column_name}", look)

    def _has(self, part: str, look: Callable[[], bool]) -> bool:
        """Dagster asks about its schema at every event. What is there once stays."""
        if part not in self._schema and look():
            self._schema.add(part)
        return part in self._schema

    def remember_assets(self) -> None:
        """For a process that holds the home's lock. Each step looks up every asset that it depends on."""
        self._assets = {}

    def get_asset_records(self, asset_keys: Sequence[AssetKey] | None = None) -> Sequence[AssetRecord]:
        if self._assets is None or asset_keys is None:
            return super().get_asset_records(asset_keys)
        if missing := [key for key in asset_keys if key not in self._assets]:
            self._assets |= {
                record.asset_entry.asset_key: record for record in super().get_asset_records(missing)
            }
        return [self._assets[key] for key in asset_keys if key in self._assets]

    def store_event(self, event: EventLogEntry) -> None:
        super().store_event(event)
        if self._assets is not None and event.dagster_event:
            self._assets.pop(event.dagster_event.asset_key, None)
        # The UI follows a run by watching this file, which a write to its open log would leave untouched.
        os.utime(self.path_for_shard(event.run_id))

    def delete_events(self, run_id: str) -> None:
        """Dagster would leave the run's emptied file and its checks' results behind."""
        super().delete_events(run_id)
        with self.index_connection() as connection:
            connection.execute(delete(AssetCheckExecutionsTable).filter_by(run_id=run_id))
        with self._db_lock:
            if engine := self._engines.pop(run_id, None):
                engine.dispose()
        for suffix in ("", "-wal", "-shm"):
            Path(self.path_for_shard(run_id) + suffix).unlink(missing_ok=True)

    @contextmanager
    def _connect(self, shard: str) -> Iterator[Connection]:
        with self._db_lock, self._engine(shard).begin() as connection:
            yield connection

    def _engine(self, shard: str) -> Engine:
        engine = self._engines.pop(shard, None) or self._open(shard)
        self._engines[shard] = engine
        if len(self._engines) > _OPEN_FILES:
            self._engines.pop(next(iter(self._engines))).dispose()
        return engine

    def _open(self, shard: str) -> Engine:
        engine = create_engine(
            self.conn_string_for_shard(shard),
            poolclass=StaticPool,
            connect_args={"timeout": 30, "check_same_thread": False},
        )
        # With a write-ahead log this can lose the last events in a power cut, but never damages the file.
        listen(engine, "connect", lambda connection, _: connection.execute("pragma synchronous = normal"))
        self._initdb(engine)
        return engine

    def dispose(self) -> None:
        super().dispose()
        while self._engines:
            self._engines.popitem()[1].dispose()
