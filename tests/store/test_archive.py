import pytest

from pipeline.cli.forget import forget
from pipeline.ingest.load.inbox import scan_inbox
from pipeline.store.archive import Archive


def forgotten(case):
    archive = Archive(case.home.archive)
    scan_inbox(case.home.inbox, archive)
    return [entry.forgotten for entry in archive.ledger.entries]


@pytest.mark.parametrize(
    ("name", "is_shared"),
    [("service/{}/a.csv", True), ("design/{}.csv", True), ("design/{}.toml", False), ("life/{}.csv", False)],
)
def test_copies_from_before_and_after_share_a_files_forgetting_unless_named_for_a_model(
    case, name, is_shared
):
    file = case.put(name.format("first"), "the same bytes")
    case.put(name.format("before"), "the same bytes")
    assert forgotten(case) == [False, False]
    forget(case.home, str(file), undo=False)
    case.put(name.format("after"), "the same bytes")
    assert forgotten(case) == [True, is_shared, is_shared]
    forget(case.home, str(file), undo=True)
    assert forgotten(case) == [False, False, False]
