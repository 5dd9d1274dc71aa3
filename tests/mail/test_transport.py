"""Test encryption and logins against a real SMTP server."""

import base64
import socket
import traceback

import pytest

from pipeline.config.delivery import Email
from pipeline.mail import transport
from pipeline.mail.transport import PASSWORD_VARIABLE, NotSent, Refusal, Unavailable
from tests.mail.office import ANNA
from tests.smtp import HOST, smtp_server

pytestmark = pytest.mark.filterwarnings("ignore:Session.login_data:DeprecationWarning")

SENDER, PASSWORD = "fieldlife@maker.test", "пар0ла-ß secret"
MESSAGE = b"Subject: hello\r\n\r\n.A line that starts with a dot.\r\n"


@pytest.fixture
def send(tmp_path):
    def send(settings, **changes):
        transport.send(Email(**settings | changes, sender=SENDER), tmp_path, ANNA, MESSAGE)

    return send


@pytest.mark.parametrize(("security", "without"), [("starttls", "LOGIN"), ("tls", "PLAIN"), ("none", "")])
def test_a_login_as_the_sender(send, tmp_path, monkeypatch, security, without):
    monkeypatch.setenv(PASSWORD_VARIABLE, PASSWORD)
    options = {"login": (SENDER, PASSWORD), "auth_exclude_mechanism": [without]}
    with smtp_server(security, ca_file=tmp_path / "ca.pem", **options) as server:
        send(server.settings, ca_file=None if security == "none" else "ca.pem")
    assert [mail.data for mail in server.received] == [MESSAGE]


@pytest.mark.parametrize("security", ["starttls", "tls"])
@pytest.mark.parametrize("flaw", ["unknown authority", "another name"])
def test_a_bad_certificate_stops_everything(send, tmp_path, security, flaw):
    options = {"ca_file": tmp_path / "ca.pem", "certified": "other.test"} if flaw == "another name" else {}
    with smtp_server(security, **options) as server, pytest.raises(Unavailable, match="not trusted"):
        send(server.settings)
    assert not server.received


@pytest.mark.parametrize("security", ["starttls", "tls"])
def test_there_is_no_falling_back_to_plain_text(send, server, security):
    with pytest.raises(Unavailable):
        send(server.settings, security=security)
    assert not server.received


def test_a_wrong_password_stops_all_mail_and_is_never_shown(send, tmp_path, monkeypatch):
    monkeypatch.setenv(PASSWORD_VARIABLE, PASSWORD)
    with (
        smtp_server("starttls", ca_file=tmp_path / "ca.pem", login=("robot", "other")) as server,
        pytest.raises(Unavailable, match="login as robot failed") as caught,
    ):
        send(server.settings, username="robot")
    shown = "".join(traceback.format_exception(caught.value))
    assert "secret" not in shown
    assert base64.b64encode(f"\0robot\0{PASSWORD}".encode()).decode() not in shown


def test_a_missing_login_stops_all_mail(send, tmp_path):
    with smtp_server("starttls", ca_file=tmp_path / "ca.pem", login=("robot", PASSWORD)) as server:
        for changes in ({}, {"username": "robot"}):
            with pytest.raises(Unavailable, match=PASSWORD_VARIABLE):
                send(server.settings, **changes)


def test_a_password_goes_in_the_clear_to_loopback_only(send, server, monkeypatch):
    assert all(map(transport.is_loopback, ["localhost", "127.0.0.1", "::1"]))
    assert not any(map(transport.is_loopback, ["localhost.maker.test", "127.0.0.1.maker.test", "192.0.2.1"]))
    monkeypatch.setenv(PASSWORD_VARIABLE, PASSWORD)
    monkeypatch.setattr(transport, "is_loopback", lambda host: False)
    with pytest.raises(Unavailable, match="in the clear"):
        send(server.settings)


def test_a_silent_server_is_given_up(send):
    with socket.create_server((HOST, 0)) as silent, pytest.raises(Unavailable, match="timed out"):
        send({"host": HOST, "port": silent.getsockname()[1]}, timeout_seconds=0.1)


def test_a_message_too_large_for_the_server_is_refused(send):
    with smtp_server(data_size_limit=10) as server, pytest.raises(Refusal, match="552"):
        send(server.settings)


def test_a_temporary_error_after_the_data_is_no_refusal(send, server):
    server.on_data = lambda mail: "452 Disk full"
    with pytest.raises(NotSent) as caught:
        send(server.settings)
    assert caught.type is NotSent


def test_a_missing_ca_file_is_named(send, server):
    with pytest.raises(Unavailable, match=r"absent\.pem"):
        send(server.settings, security="starttls", ca_file="absent.pem")


def test_the_port_follows_the_security():
    assert [Email(security=s).server_port for s in ("starttls", "tls", "none")] == [587, 465, 25]
