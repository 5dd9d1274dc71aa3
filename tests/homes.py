"""Homes for tests: built in this process without Dagster, or run through the real command."""

import os
import shutil
import subprocess
import sys
from datetime import date
from pathlib import Path
from textwrap import dedent

import duckdb

from pipeline.config import load_config
from pipeline.ingest.load import loader, settings
from pipeline.ingest.load.inbox import scan_inbox
from pipeline.orchestration import graph
from pipeline.store import database
from pipeline.store.archive import Archive
from pipeline.store.checks import checks_of
from pipeline.store.home import Home

TODAY = date(2025, 6, 30)
COMMAND = (sys.executable, "-m", "pipeline")


class Case:
    """Given these files, expect these rows. Every build must pass its blocking checks."""

    def __init__(self, root, copy_of=None):
        self.home = Home(Path(root))
        if copy_of:
            shutil.copytree(copy_of, root, dirs_exist_ok=True, copy_function=shutil.copyfile)
            for folder in (self.home.root, *self.home.root.rglob("*/")):
                folder.chmod(0o755)
        self.home.inbox.mkdir(parents=True, exist_ok=True)
        self._clock = 1_600_000_000

    def put(self, path, content, encoding="utf-8"):
        """Writes a file under the inbox, modified later than the one before."""
        file = self.home.inbox / path
        file.parent.mkdir(parents=True, exist_ok=True)
        file.write_bytes(content if isinstance(content, bytes) else dedent(content).lstrip().encode(encoding))
        self._clock += 60
        os.utime(file, (self._clock, self._clock))
        return file

    def configure(self, text):
        self.home.config_file.write_text(dedent(text), encoding="utf-8")

    @property
    def config(self):
        return load_config(self.home.config_file)

    def build(self, *tables, as_of=None, today=TODAY):
        """These tables, or else all, in `self.db`, which lies in memory."""
        archive = Archive(self.home.archive)
        self.scan = scan_inbox(self.home.inbox, archive)
        self.db = database.connect()
        loader.Loader(self.db, self.config, today).load(archive.ledger.entries, archive)
        archive.save()
        settings.write_settings(self.db, self.config, today, as_of)
        for table in graph.build(self.db, *(tables or graph.RECIPES)):
            for check in checks_of(table):
                assert not (check.is_blocking and self.rows(check.query.select)), check.name
        return self

    def rows(self, query, *parameters):
        return self.db.execute(query, parameters).fetchall()

    def column(self, query, *parameters):
        return [row[0] for row in self.rows(query, *parameters)]

    def value(self, query, *parameters):
        (value,) = self.column(query, *parameters)
        return value

    def fieldlife(self, *arguments, expect=0, env=None):
        """Runs the command on this home, and returns all that it printed."""
        return fieldlife(*arguments, "--home", self.home.root, expect=expect, env=env)

    def published(self, query, *parameters):
        with duckdb.connect(self.home.warehouse, read_only=True) as db:
            return db.execute(query, parameters).fetchall()


def fieldlife(*arguments, expect=0, env=None, cwd=None):
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        env=os.environ | (env or {}),
        cwd=cwd,
        timeout=300,
    )
    assert "Traceback" not in done.stdout, done.stdout
    assert done.returncode == expect, done.stdout
    return done.stdout
