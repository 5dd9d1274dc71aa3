import os
import sys

import pytest

from pipeline.ingest.load import inbox

EXPORT = "model,serial,received,in_service,status\nA,1,2020-02-01,2020-01-01,repair\n"


def files(case):
    return case.build("clean.visits").column("select file from raw.files order by file")


def test_lock_files_and_hidden_files_are_passed_over_in_silence(case):
    for name in ("~$a.xlsx", ".~lock.a.ods#", ".hidden.csv", ".git/a.csv", "Thumbs.db", "a.csv~", "a[1].csv"):
        case.put(f"service/{name}", EXPORT + name)
    assert files(case) == ["service/a[1].csv"]
    assert case.scan.skipped == case.scan.refused == {}


def test_a_file_in_no_known_folder_or_with_a_temporary_name_is_named(case):
    for name in ("a.csv", "servise/b.csv", "service/c.csv.part"):
        case.put(name, EXPORT)
    assert files(case) == []
    assert sorted(case.scan.skipped) == ["a.csv", "service/c.csv.part", "servise/b.csv"]


def test_a_file_that_grows_while_it_is_read_waits_for_the_next_run(case, monkeypatch):
    case.put("service/a.csv", EXPORT)
    read = inbox.read_bytes

    def read_while_another_writes(file):
        data = read(file)
        with file.open("a") as stream:
            stream.write("A,2,2020-02-01,2020-01-01,repair\n")
        return data

    with monkeypatch.context() as patch:
        patch.setattr(inbox, "read_bytes", read_while_another_writes)
        assert files(case) == []
    assert "changed while it was read" in case.scan.skipped["service/a.csv"]
    assert files(case) == ["service/a.csv"]
    assert case.value("select count(*) from clean.visits") == 2


def test_what_cannot_be_read_is_refused_by_name_and_the_rest_loads(case):
    case.put("service/a.csv", EXPORT)
    os.mkfifo(case.home.inbox / "service/pipe.csv")
    os.truncate(case.put("service/huge.csv", EXPORT), inbox.MAX_FILE_BYTES + 1)
    assert files(case) == ["service/a.csv"]
    assert "limit on file size" in case.scan.refused["service/huge.csv"]
    assert "not an ordinary file" in case.scan.refused["service/pipe.csv"]


def test_a_linked_folder_is_followed_but_not_round_a_loop(case, tmp_path):
    share = tmp_path / "share"
    share.mkdir()
    (share / "a.csv").write_text(EXPORT)
    (share / "again").symlink_to(share)
    (case.home.inbox / "service").mkdir()
    (case.home.inbox / "service/varna").symlink_to(share)
    assert files(case) == ["service/varna/a.csv"]


@pytest.mark.skipif(sys.platform == "darwin", reason="macOS allows only UTF-8 names")
def test_a_name_that_is_not_utf8_loads(case):
    case.put(os.fsdecode("service/я.csv".encode("cp1251")), EXPORT)
    assert files(case) == ["service/\\xff.csv"]
