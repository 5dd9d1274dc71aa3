"""Test what happens to the records when files come, change, move and go."""

import pytest

from pipeline.cli.forget import forget
from pipeline.errors import FieldlifeError, UsageError

HEAD = "model,serial,received,in_service,status\n"


def export(*serials, status="repair"):
    return HEAD + "".join(f"A,{serial},2020-02-01,2020-01-01,{status}\n" for serial in serials)


def visits(case):
    case.build("clean.visits", "clean.sales")
    return case.rows("select serial, status from clean.visits order by all")


def serials(case):
    return "".join(serial for serial, _ in visits(case))


def test_an_overwritten_file_adds_to_history_and_a_deleted_one_stays(case):
    case.put("service/a.csv", export(1))
    assert serials(case) == "1"
    file = case.put("service/a.csv", export(2))
    assert serials(case) == "12"
    file.unlink()
    assert serials(case) == "12"


def test_the_version_loaded_later_wins_even_if_its_file_is_older(case):
    old = case.put("elsewhere/b.csv", export(1, status="test"))
    case.put("service/a.csv", export(1))
    assert visits(case) == [("1", "repair")]
    old.rename(case.home.inbox / "service/b.csv")
    assert visits(case) == [("1", "test")]


def test_an_old_version_that_is_put_back_wins_again(case):
    for status in ("repair", "test", "repair"):
        case.put("service/a.csv", export(1, status=status))
        assert visits(case) == [("1", status)]


def test_renaming_touching_or_copying_a_file_changes_nothing(case):
    first = case.put("service/a.csv", export(1, ""))
    case.put("service/b.csv", export(1, status="test"))
    everything = "select * from clean.visits order by all"
    before = case.build("clean.visits").rows(everything)
    first.unlink()
    case.put("service/z.csv", export(1, ""))
    assert case.build("clean.visits").rows(everything) == before
    case.put("service/varna/copy.csv", export(1, ""))
    assert case.build("clean.visits").rows(everything) == before
    assert case.column("select status from raw.files order by file_id") == ["read", "read", "copy"]


def test_a_file_moved_to_the_right_folder_leaves_the_wrong_one(case):
    file = case.put("sales/a.csv", export(1))
    assert serials(case) == ""
    (case.home.inbox / "service").mkdir()
    file.rename(case.home.inbox / "service/a.csv")
    assert serials(case) == "1"
    assert case.rows("select * from clean.sales") == []


def test_new_settings_bring_earlier_rejects_and_refusals_in_from_the_archive(case):
    files = [
        case.put("service/varna/a.csv", export(1, status="polished")),
        case.put("service/sofia/b.csv", export(2).replace("received", "Zzz")),
    ]
    assert serials(case) == ""
    assert case.column("select file from raw.files where needs_mending") == ["service/sofia/b.csv"]
    for file in files:
        file.unlink()
    assert serials(case) == ""
    assert case.column("select file from raw.files where needs_mending") == []
    case.configure('[words]\nfailure = ["polished"]\n[centres.sofia]\ncolumns = { received = "Zzz" }')
    assert serials(case) == "12"


def test_a_file_that_once_counted_is_never_dropped_silently(case):
    case.configure('[service]\ncolumns = { received = "Zzz" }')
    file = case.put("service/b.csv", export(2).replace("received", "Zzz"))
    assert serials(case) == "2"
    file.unlink()
    case.configure("")
    assert serials(case) == ""
    assert case.column("select file from raw.files where needs_mending") == ["service/b.csv"]


def test_a_forgotten_file_stays_out_while_in_the_inbox_until_that_is_undone(case):
    case.put("service/a.csv", export(1))
    wrong = case.put("service/b.csv", export(1, 2, status="test"))
    case.put("service/varna/copy.csv", export(1, 2, status="test"))
    assert serials(case) == "12"
    forget(case.home, str(wrong), undo=False)
    wrong = wrong.rename(wrong.with_name("c.csv"))
    assert visits(case) == [("1", "repair")]
    forget(case.home, "c.csv", undo=True)
    assert visits(case) == [("1", "test"), ("2", "test")]


@pytest.mark.parametrize(
    "name", ["a.csv", "service/varna/a.csv", "inbox/service/varna/a.csv", "{file}", "{hash}"]
)
def test_a_deleted_file_is_forgotten_by_any_of_its_names(case, name):
    file = case.put("service/varna/a.csv", export(1))
    assert serials(case) == "1"
    file.unlink()
    forget(
        case.home, name.format(file=file, hash=case.value("select sha256[:10] from raw.files")), undo=False
    )
    assert serials(case) == ""


def test_forget_takes_one_version_and_names_the_other(case, capsys):
    for serial in (1, 2):
        file = case.put("service/a.csv", export(serial))
        serials(case)
    forget(case.home, str(file), undo=False)
    assert case.value("select sha256[:12] from raw.files where file_id = 1") in capsys.readouterr().out
    assert serials(case) == "1"
    case.put("service/a.csv", export(3))
    assert serials(case) == "13"
    forget(case.home, str(file), undo=True)
    assert serials(case) == "123"


def test_forget_does_not_guess(case):
    case.put("service/varna/a.csv", export(1))
    case.put("service/sofia/a.csv", export(2))
    serials(case)
    with pytest.raises(UsageError, match=r"may be service/sofia/a\.csv or service/varna/a\.csv"):
        forget(case.home, "a.csv", undo=False)
    with pytest.raises(UsageError, match=r"Did you mean service/varna/a\.csv"):
        forget(case.home, "service/varna/b.csv", undo=False)


def test_a_damaged_archive_file_is_restored_from_the_inbox_or_else_named(case):
    file = case.put("service/a.csv", export(1))
    serials(case)
    (copy,) = (case.home.archive / "files").iterdir()
    copy.write_text(export(2))
    assert serials(case) == "1"
    file.unlink()
    copy.write_text(export(2))
    with pytest.raises(FieldlifeError, match=rf"service/a\.csv, .*{copy.name}, is missing or damaged"):
        serials(case)


def test_a_lost_ledger_stops_the_run(case):
    case.put("service/a.csv", export(1))
    serials(case)
    (case.home.archive / "ledger.json").unlink()
    with pytest.raises(FieldlifeError, match=r"ledger\.json is missing or damaged"):
        serials(case)


def test_a_moved_file_takes_its_earlier_versions_along(case):
    for rows in ("A,2020-01,100\n", "A,2020-01,100\nA,2020-02,50\n"):
        file = case.put("sales/a.csv", "model,in_service,quantity\n" + rows)
        serials(case)
    (file.parent / "north").mkdir()
    file.rename(file.parent / "north/a.csv")
    serials(case)
    assert case.value("select sum(quantity) from clean.sales") == 150


def test_a_renamed_folder_renames_the_centre_of_deleted_files_too(case):
    old = case.put("service/Varna/a.csv", export(""))
    case.put("service/Varna/b.csv", export("", 1))
    serials_before = visits(case)
    old.unlink()
    old.parent.rename(old.parent.with_name("varna-east"))
    assert visits(case) == serials_before
    assert case.column("select distinct centre from raw.files") == ["varna-east"]


def test_a_forgotten_file_stays_out_when_it_is_tidied_away_or_copied(case):
    file = case.put("service/a.csv", export(1))
    serials(case)
    forget(case.home, "a.csv", undo=False)
    file.unlink()
    for folder in ("old", "older"):
        case.put(f"service/{folder}/a.csv", export(1))
        assert serials(case) == ""


@pytest.mark.parametrize("was_read", [False, True])
def test_settings_for_a_files_new_name_apply(case, was_read):
    case.configure('[service]\ndate_order = "dmy"' if was_read else "")
    file = case.put("service/a.csv", HEAD + "A,1,04/03/2020,01/01/2020,repair\n")
    serials(case)
    file.rename(file.with_name("us.csv"))
    case.configure('[files."us.csv"]\ndate_order = "mdy"')
    serials(case)
    assert case.value("select month(received) from clean.visits") == 4
