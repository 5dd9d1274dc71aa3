import threading

import pytest

from pipeline.config import Config, load_config
from pipeline.errors import FieldlifeError, UsageError
from pipeline.store.home import FORMAT_VERSION, Home
from pipeline.store.lock import locked, serving


def test_a_new_home_has_its_folders_a_format_and_the_default_settings(tmp_path):
    home = Home(tmp_path / "new" / "home")
    home.create()
    assert {"service", "sales", "life"} <= {folder.name for folder in home.inbox.iterdir()}
    assert (home.archive / "format").read_text() == f"{FORMAT_VERSION}\n"
    assert load_config(home.config_file) == Config()


def test_creating_it_again_overwrites_nothing(case):
    case.configure("# mine")
    case.home.create()
    assert case.home.create() == []
    assert case.home.config_file.read_text() == "# mine"


def test_a_folder_without_an_inbox_is_no_home(tmp_path):
    with pytest.raises(UsageError, match="fieldlife init"):
        Home(tmp_path).require()


def test_a_second_run_waits_for_the_first_and_says_so(case):
    events, is_waiting = [], threading.Event()

    def second():
        with locked(case.home, lambda message: is_waiting.set()):
            events.append("second")

    with locked(case.home, print):
        thread = threading.Thread(target=second)
        thread.start()
        assert is_waiting.wait(30)
        events.append("first")
    thread.join()
    assert events == ["first", "second"]


def test_it_does_not_wait_for_ever(case):
    gives_up = pytest.raises(FieldlifeError, match=r"Another run \(process \d+\)")
    with locked(case.home, print), gives_up, locked(case.home, print, patience=0):
        pass


def test_a_home_is_served_once(case):
    with serving(case.home), pytest.raises(FieldlifeError, match="served already"), serving(case.home):
        pass
