"""`fieldlife serve`, with Dagster's real processes and a real browser."""

import os
import re
import shutil
import signal
import socket
import subprocess
import time
from contextlib import contextmanager

import pytest
from playwright.sync_api import expect, sync_playwright

from pipeline.store.lock import locked
from tests.homes import COMMAND

EXPORT = "model,serial,received,in_service,status\nA,1,2020-02-01,2020-01-01,repair\n"
PATIENCE = 240
# No name is looked up, so the browser reaches nothing but this test's server.
BROWSER_FLAGS = [
    "--disable-background-networking",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
# What the UI's pages ask of its server.
JOBS = "{ repositoriesOrError { ... on RepositoryConnection { nodes { name location { name } } } } }"
LAUNCH = """mutation {
    launchRun(executionParams: {
        selector: { repositoryLocationName: "%s", repositoryName: "%s", jobName: "nightly" }
    }) { ... on LaunchRunSuccess { run { id } } }
}"""
RUN = """{
    runOrError(runId: "%s") {
        ... on Run { status eventConnection { events { ... on LogMessageEvent { message } } } }
    }
}"""


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.25)


def living(groups):
    lines = subprocess.check_output(["ps", "-A", "-o", "pgid=,stat="], text=True).splitlines()
    return [line for line in lines if int(line.split()[0]) in groups and "Z" not in line]


@contextmanager
def served(case, stop_with, **options):
    """Yields the UI's address. On the way out, all that it started must end."""
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    log = case.home.root / "serve.log"
    with log.open("w") as file:
        command = [*COMMAND, "serve", "--home", case.home.root, "--port", str(port)]
        server = subprocess.Popen(command, stdout=file, stderr=subprocess.STDOUT, **options)
    try:
        wait_for(lambda: "Fieldlife is at" in log.read_text() or server.poll() is not None)
        assert server.poll() is None, log.read_text()
        family = subprocess.check_output(["ps", "-A", "-o", "ppid=,pid="], text=True).splitlines()
        groups = {int(pid) for parent, pid in map(str.split, family) if int(parent) == server.pid}
        assert len(groups) == 2
        yield f"http://127.0.0.1:{port}"
    finally:
        server.send_signal(stop_with)
        status = server.wait(PATIENCE)
    wait_for(lambda: not living(groups))
    if stop_with != signal.SIGKILL:
        assert status == 0
        assert log.read_text().endswith("Stopped.\n")


def test_a_tick_of_the_schedule_makes_a_report(case):
    case.put("service/a.csv", EXPORT)
    case.configure('[schedule]\ncron = "* * * * *"\ntimezone = "Europe/Sofia"')
    # A script's background job inherits this, and Dagster's processes would then ignore SIGTERM too.
    with served(case, signal.SIGTERM, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_IGN)):
        wait_for(case.home.warehouse.exists)
    ((path,),) = case.published("select path from results.reports")
    assert (case.home.root / path).read_bytes().startswith(b"%PDF")
    assert "telemetry:\n  enabled: false" in (case.home.state / "dagster/dagster.yaml").read_text()


def run_from_both_sides(case, address, page):
    """The lock is held until both runs wait for it, so that they truly meet."""

    def ask(query):
        answer = page.request.post(f"{address}/graphql", data={"query": query}).json()
        assert "errors" not in answer, answer
        (data,) = answer["data"].values()
        return data

    (repository,) = ask(JOBS)["nodes"]
    assert repository["location"]["name"] == "fieldlife"
    command = [*COMMAND, "run", "--home", case.home.root]
    with locked(case.home, print):
        typed = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True)
        run_id = ask(LAUNCH % (repository["location"]["name"], repository["name"]))["run"]["id"]
        assert "Waiting for it" in typed.stdout.readline()
        wait_for(lambda: "Waiting for it" in str(ask(RUN % run_id)))
    told = typed.communicate(timeout=PATIENCE)[0]
    assert typed.returncode == 0, told
    wait_for(lambda: re.search("Warehouse: |FAILURE", str(ask(RUN % run_id))))
    return told, str(ask(RUN % run_id))


def test_runs_from_the_ui_and_the_command_line_take_turns_and_the_ui_shows_both(case):
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if not chromium and not os.environ.get("CI"):
        pytest.skip("Chromium is not installed")
    case.put("service/a.csv", EXPORT + "<b>x</b>|[y](z),2,2020-02-01,2020-01-01,test\n")
    case.configure('[[recipients]]\naddress = "quality@example.com"')
    expect.set_options(timeout=PATIENCE * 1000)
    with served(case, signal.SIGINT) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=BROWSER_FLAGS)
        # The graph is fitted to the width, and draws only the groups that are in view.
        page = browser.new_page(viewport={"width": 1280, "height": 1800})
        page.set_default_timeout(PATIENCE * 1000)
        told = run_from_both_sides(case, address, page)
        assert sorted("(unchanged)" in text for text in told) == [False, True], told
        assert sorted("2 of them new" in text for text in told) == [False, True], told
        assert case.published("select count(*) from clean.visits") == [(2,)]
        assert len(list(case.home.outbox.glob("*.eml"))) == 1
        page.goto(f"{address}/asset-groups")
        for group in ("raw", "clean", "estimates", "reports", "publish", "mail"):
            expect(page.locator("svg foreignObject").get_by_text(group, exact=True).first).to_be_visible()
        page.goto(f"{address}/assets/clean/visits")
        expect(page.get_by_text("One row per visit of a unit")).to_be_visible()
        expect(page.get_by_text("Row count").first).to_be_visible()
        expect(page.get_by_role("cell", name="<b>x</b>|[y](z)", exact=True)).to_be_visible()
        page.goto(f"{address}/runs")
        expect(page.get_by_text("Success")).to_have_count(2)


def test_dagster_stops_when_serve_is_killed_outright(case):
    with served(case, signal.SIGKILL) as address:
        assert f"Port {(port := address.rpartition(':')[2])}" in case.fieldlife(
            "serve", "--port", port, expect=1
        )
