"""Start Dagster's webserver and daemon side by side on loopback, for `fieldlife serve`."""

import http.client
import os
import signal
import socket
import subprocess
import sys
import threading
import time
from contextlib import suppress

from pipeline.cli.terminal import say
from pipeline.config import load_config
from pipeline.errors import FieldlifeError
from pipeline.orchestration.assets.history import create_history
from pipeline.store.home import Home
from pipeline.store.lock import locked, serving

_HOST = "127.0.0.1"
_GRACE_SECONDS = 8


def serve(home: Home, port: int) -> None:
    stop = threading.Event()
    # A handler also undoes an inherited "ignore", under which Dagster's processes would ignore SIGTERM too.
    for number in (signal.SIGINT, signal.SIGTERM, signal.SIGHUP):
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, lambda *_: stop.set())
    home.require()
    schedule = load_config(home.config_file).schedule
    _require_free(port)
    with serving(home):
        with locked(home, say):
            create_history(home)
        environment = os.environ | {
            "DAGSTER_HOME": str(home.dagster),
            "DAGSTER_DISABLE_TELEMETRY": "1",
            "FIELDLIFE_HOME": str(home.root),
            "FIELDLIFE_SCHEDULE": schedule.model_dump_json(),
        }
        say("Starting Dagster ...")
        services = {
            "webserver": _Service(
                ["dagster-webserver", "-h", _HOST, "-p", str(port), "--dagster-log-level", "warning"],
                environment,
            ),
            "daemon": _Service(["dagster-daemon", "run", "--log-level", "warning"], environment),
        }
        try:
            is_up = False
            while not stop.wait(0.25):
                for name, service in services.items():
                    if (status := service.process.poll()) is not None:
                        raise FieldlifeError(
                            f"Dagster's {name} ended with status {status}; its words are above."
                        )
                if not is_up and (is_up := _answers(port)):
                    say(f"Fieldlife is at http://{_HOST}:{port}")
                    say(f'The job runs at "{schedule.cron}", {schedule.timezone}. Ctrl-C stops both.')
        finally:
            _stop(list(services.values()))
    say("Stopped.")


class _Service:
    """A process in a session of its own, so that the code servers and runs that it starts end with it."""

    def __init__(self, command: list[str], environment: dict[str, str]) -> None:
        options = ["-w", "workspace.yaml", "--code-server-log-level", "warning"]
        self.process = subprocess.Popen(
            [sys.executable, "-m", "pipeline.cli.tethered", *command, *options],
            env=environment,
            cwd=environment["DAGSTER_HOME"],
            stdin=subprocess.PIPE,
            start_new_session=True,
        )

    def signal(self, number: int) -> bool:
        """Signal all its processes, and tell whether any was still there."""
        self.process.poll()
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self.process.pid, number)
            return True
        return False


def _stop(services: list[_Service]) -> None:
    for service in services:
        service.signal(signal.SIGINT)
    deadline = time.monotonic() + _GRACE_SECONDS
    while time.monotonic() < deadline and any(service.signal(0) for service in services):
        time.sleep(0.1)
    for service in services:
        service.signal(signal.SIGKILL)
        service.process.wait()


def _require_free(port: int) -> None:
    try:
        socket.create_server((_HOST, port)).close()
    except OSError as error:
        reason = os.strerror(error.errno or 0)
        raise FieldlifeError(f"Port {port} can't be used: {reason}. Choose another with --port.") from None


def _answers(port: int) -> bool:
    connection = http.client.HTTPConnection(_HOST, port, timeout=2)
    try:
        connection.request("GET", "/server_info")
        return connection.getresponse().status == http.HTTPStatus.OK
    except (OSError, http.client.HTTPException):
        return False
    finally:
        connection.close()
