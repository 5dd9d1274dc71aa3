"""After each fault the published warehouse is whole, and the next run gives what an undisturbed one does."""

import re
import shlex
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import timedelta
from functools import cached_property

import duckdb
import pytest

from pipeline.cli.status import status as status_of
from pipeline.store.home import Home
from tests.faults.processes import POINTS, run
from tests.homes import COMMAND, Case
from tests.manual import code_blocks

HEAD = "model,serial,received,in_service,status\n"
ANALYST = """
import duckdb, sys
db = duckdb.connect(sys.argv[1], read_only=sys.argv[2] == "reading")
if sys.argv[2] == "writing":
    db.execute("update results.weibull set status = 'edited'; create table notes as select 1")
print("open", flush=True)
sys.stdin.readline()
print(db.execute("select units from results.models").fetchone()[0], flush=True)
"""


def tables(case):
    """All but `raw.files`, which has the time of archiving."""
    with duckdb.connect(case.home.warehouse, read_only=True) as db:
        names = db.execute(
            "select schema || '.' || name from (show all tables) where name <> 'files'"
        ).fetchall()
        return {name: db.execute(f"from {name} order by all").fetchall() for (name,) in names}


def results(case):
    reports = {path.relative_to(case.home.root): path.read_bytes() for path in case.home.reports.rglob("*.*")}
    return tables(case), reports, len(list(case.home.outbox.glob("*.eml")))


@dataclass
class Nights:
    before: Case
    """After one night, with a new file in the inbox."""
    after: Case

    @cached_property
    def old_tables(self):
        return tables(self.before)

    @cached_property
    def undisturbed(self):
        return results(self.after)

    def copy(self, tmp_path, which="before"):
        return Case(shutil.copytree(getattr(self, which).home.root, tmp_path / "home", symlinks=True))

    def assert_recovers(self, case):
        assert tables(case) in (self.old_tables, self.undisturbed[0])
        for folder in (case.home.archive / "files", case.home.reports, case.home.outbox):
            (folder / ".writing").write_text("cut short")
        status, told = run(case.home)
        assert status == 0, told
        assert results(case) == self.undisturbed
        assert not list(case.home.root.rglob(".writing"))
        assert len(list((case.home.state / "generations").iterdir())) == 1


@pytest.fixture(scope="module")
def nights(tmp_path_factory):
    before = Case(tmp_path_factory.mktemp("before") / "home")
    before.configure('[report]\nkeep_days = 0\n[[recipients]]\naddress = "quality@example.com"')
    before.put("service/a.csv", HEAD + "A,1,2020-02-01,2020-01-01,test\n")
    assert run(before.home)[0] == 0
    before.put("service/b.csv", HEAD + "A,2,2020-03-01,2020-01-01,test\n")
    nights = Nights(before, before)
    nights.after = nights.copy(tmp_path_factory.mktemp("after"))
    assert run(nights.after.home)[0] == 0
    assert nights.undisturbed[0] != nights.old_tables
    return nights


def test_a_night_deletes_the_reports_that_it_supersedes(nights):
    listed = nights.after.published(
        "select path from results.reports union select path from results.overviews"
    )
    assert len(listed) == 3
    assert {path.as_posix() for path in nights.undisturbed[1]} == {path for (path,) in listed}


@pytest.mark.parametrize("point", [point for point in POINTS if point != "sealing"])
def test_killed_outright(nights, tmp_path, point):
    case = nights.copy(tmp_path)
    assert run(case.home, killed_while=point)[0] == -signal.SIGKILL
    assert status_of(case.home, timedelta(hours=36), as_json=False) == 1
    nights.assert_recovers(case)


def test_ctrl_c_as_the_run_starts_is_told_and_leaves_nothing_behind(nights, tmp_path):
    case = nights.copy(tmp_path)
    status, told = run(case.home, killed_while="archiving", by=signal.SIGINT)
    assert (status, "The run was interrupted." in told) == (1, True), told
    assert tables(case) == nights.old_tables
    assert len(list((case.home.state / "generations").iterdir())) == 1


@pytest.mark.parametrize("room", ["none", "for the copy, not for the changes"])
def test_a_full_disk(nights, tmp_path, room):
    if not shutil.which("unshare") or subprocess.run(["unshare", "-rm", "true"]).returncode:
        pytest.skip("a small disk of the test's own needs Linux's mount namespaces")
    case = nights.copy(tmp_path)
    free = 0 if room == "none" else case.home.warehouse.stat().st_size + 4 * 2**20
    (tmp_path / "disk").mkdir()
    script = f"""
        mount -t tmpfs -o size=120m tmpfs disk && cp -a home disk || exit 99
        head -c {free} /dev/zero > disk/room; cat /dev/zero > disk/filler 2> /dev/null; rm disk/room
        {shlex.join(COMMAND)} run --home disk/home; status=$?
        rm -r home && cp -a disk/home . && exit $status
    """
    done = subprocess.run(
        ["unshare", "-rm", "sh", "-c", script], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode in (1, 3), done.stderr
    assert "space" in done.stderr
    assert "Traceback" not in done.stderr
    assert tables(case) == (nights.old_tables if done.returncode == 1 else nights.undisturbed[0])
    nights.assert_recovers(case)


def test_a_reports_folder_that_cannot_be_written(nights, tmp_path):
    case = nights.copy(tmp_path)
    (obstacle := case.home.reports / "2020-03-01").touch()  # Permissions would not stop root.
    status, told = run(case.home)
    assert status == 3
    assert str(obstacle) in told
    assert case.published("select units from results.models") == [(2,)]
    obstacle.unlink()
    assert run(case.home)[0] == 0
    assert results(case) == nights.undisturbed


@contextmanager
def analyst(case, mode):
    """Another process, which sees the warehouse that it opened to the end."""
    command = [sys.executable, "-c", ANALYST, case.home.warehouse, mode]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout.readline() == "open\n"
        yield
        assert process.communicate("\n")[0] == "1\n"


def test_an_analyst_reads_on_through_a_run_killed_while_sealing_and_the_next(nights, tmp_path):
    case = nights.copy(tmp_path)
    with analyst(case, "reading"):
        assert run(case.home, killed_while="sealing")[0] == -signal.SIGKILL
        nights.assert_recovers(case)


def test_an_analyst_who_writes_neither_holds_up_a_run_nor_leaks_into_it(nights, tmp_path):
    case = nights.copy(tmp_path)
    with analyst(case, "writing"):
        assert run(case.home)[0] == 0
    assert results(case) == nights.undisturbed


def restored(case, tmp_path):
    """By the manual's own commands. The warehouse, the inbox and the history are not in a backup."""
    back_up, restore = code_blocks("running.md", "Backup and restore")
    (case.home.root / "logo.svg").write_text("<svg/>")
    subprocess.run(back_up.replace("/backup", str(tmp_path)), shell=True, cwd=case.home.root, check=True)
    (backup,) = tmp_path.glob("*.tgz")
    (folder := tmp_path / "restored").mkdir()
    unpack = re.sub(r"/backup\S+", str(backup), restore.splitlines()[0])
    subprocess.run(unpack, shell=True, cwd=folder, check=True)
    assert {path.name for path in folder.iterdir()} == {
        "archive",
        "fieldlife.toml",
        "logo.svg",
        "outbox",
        "reports",
    }
    Home(folder).create()
    return Case(folder)


@pytest.mark.parametrize("harm", ["lost with its home", "corrupt"])
def test_a_lost_warehouse_is_rebuilt_from_the_archive_and_nothing_is_mailed_again(nights, tmp_path, harm):
    case = nights.copy(tmp_path, "after")
    mail = {path.name for path in case.home.outbox.glob("*.eml")}
    if harm == "corrupt":
        shutil.rmtree(case.home.inbox)
        with case.home.warehouse.open("r+b") as file:
            file.seek(2**20)
            file.write(b"garbage" * 10**5)
    else:
        if not shutil.which("flock"):
            pytest.skip("the manual's backup needs flock")
        case = restored(case, tmp_path)
    assert run(case.home)[0] == 0
    assert results(case) == nights.undisturbed
    assert {path.name for path in case.home.outbox.glob("*.eml")} == mail


def test_a_damaged_archive_file_is_named_though_its_rows_are_in_the_warehouse(nights, tmp_path):
    case = nights.copy(tmp_path)
    (case.home.inbox / "service/a.csv").unlink()
    (copy,) = (case.home.archive / "files").iterdir()
    sound = copy.read_bytes()
    copy.write_bytes(sound.replace(b"test", b"tesk"))
    status, told = run(case.home)
    assert status == 1
    assert f"service/a.csv, {copy}, is missing or damaged" in told
    copy.write_bytes(sound)
    nights.assert_recovers(case)
