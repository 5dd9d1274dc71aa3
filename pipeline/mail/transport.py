"""Send one message to the SMTP server, and explain any error. The password never leaves this module."""

import base64
import ipaddress
import os
import re
import smtplib
import ssl
from collections.abc import Iterator
from contextlib import closing, contextmanager, suppress
from pathlib import Path

from pipeline.config.delivery import Email
from pipeline.errors import FieldlifeError
from pipeline.mail.message import one_line

PASSWORD_VARIABLE = "FIELDLIFE_SMTP_PASSWORD"

_TOO_LARGE = 552
_LOGIN_NEEDED = 530
_SENDER_PROBLEM = re.compile(
    r"relay(ing| access)? (denied|not permitted)|unable to relay|sender address|send ?as ?denied|authenticat",
    re.IGNORECASE,
)
"""Replies that fault the sender or a missing login, which many servers give only after the recipient."""
_LONGEST_REPLY = 300


class NotSent(FieldlifeError):
    """A failure to send one message, which may be retried later while others go now."""


class Unavailable(NotSent):
    """A failure that stops all mail until the server or the settings are fixed."""


class Refusal(NotSent):
    """The server's permanent rejection of one message."""


def send(email: Email, home: Path, address: str, message: bytes) -> None:
    """Send a message over a connection of its own, so that an error can't affect the next message."""
    with _session(email, home) as smtp:
        try:
            smtp.sendmail(email.sender, [address], message)
        except smtplib.SMTPRecipientsRefused as error:
            raise _error_for_reply(*error.recipients[address]) from None
        except smtplib.SMTPResponseException as error:
            code = error.smtp_code
            if isinstance(error, smtplib.SMTPSenderRefused) and code >= 500 and code != _TOO_LARGE:
                raise Unavailable(
                    f"{email.sender} may not send: {_describe(error)}. "
                    f"Check email.sender, email.username and {PASSWORD_VARIABLE}."
                ) from None
            raise _error_for_reply(code, error.smtp_error) from None
        except OSError as error:
            raise NotSent(f"the connection broke: {_describe(error)}.") from None


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


@contextmanager
def _session(email: Email, home: Path) -> Iterator[smtplib.SMTP]:
    assert email.host
    password = os.fsencode(os.environ.get(PASSWORD_VARIABLE, ""))
    if email.username and not password:
        raise Unavailable(f"email.username is set, but the variable {PASSWORD_VARIABLE} is not.")
    if password and email.security == "none" and not is_loopback(email.host):
        raise Unavailable(
            f'the password would cross the network in the clear. Set email.security to "starttls" or "tls", '
            f"or unset {PASSWORD_VARIABLE}."
        )
    context = None if email.security == "none" else _tls_context(email, home)
    with _connection_errors(email):
        smtp = _connect(email.host, email, context)
    with closing(smtp):
        with _connection_errors(email):
            _greet(smtp, email, context)
            if password:
                _log_in(smtp, email.username or email.sender, password)
        try:
            yield smtp
        finally:
            with suppress(OSError):
                smtp.putcmd("quit")  # Waiting for the answer would only delay the receipt.


@contextmanager
def _connection_errors(email: Email) -> Iterator[None]:
    server = f"{email.host}:{email.server_port}"
    try:
        yield
    except ssl.SSLCertVerificationError as error:
        raise Unavailable(
            f"the certificate of {server} is not trusted: {error.verify_message.rstrip('.')}. "
            "Check email.host; for a private authority, set email.ca_file."
        ) from None
    except (OSError, UnicodeError) as error:
        raise Unavailable(
            f"{server} can't be used: {_describe(error)}. Check the server, email.port and email.security."
        ) from None


def _tls_context(email: Email, home: Path) -> ssl.SSLContext:
    ca_file = home / Path(email.ca_file).expanduser() if email.ca_file else None
    try:
        return ssl.create_default_context(cafile=ca_file)
    except OSError as error:
        raise Unavailable(f"email.ca_file, {ca_file}, can't be read as PEM: {_describe(error)}.") from None


def _connect(host: str, email: Email, context: ssl.SSLContext | None) -> smtplib.SMTP:
    port, timeout = email.server_port, email.timeout_seconds
    if email.security == "tls":
        return smtplib.SMTP_SSL(host, port, "localhost", timeout=timeout, context=context)
    return smtplib.SMTP(host, port, "localhost", timeout=timeout)


def _greet(smtp: smtplib.SMTP, email: Email, context: ssl.SSLContext | None) -> None:
    assert smtp.sock
    own = smtp.sock.getsockname()[0]  # Unlike a host name, an IP is always a valid greeting and needs no DNS.
    smtp.local_hostname = f"[IPv6:{own}]" if ":" in own else f"[{own}]"
    if email.security == "starttls":
        smtp.starttls(context=context)
    smtp.ehlo_or_helo_if_needed()


def _log_in(smtp: smtplib.SMTP, username: str, password: bytes) -> None:
    """Log in without smtplib's `login`, which takes only ASCII and quotes any other password in its error."""
    offered = smtp.esmtp_features.get("auth", "").upper().split()
    if "PLAIN" in offered:
        mechanism, answers = "PLAIN", [b"\0" + username.encode() + b"\0" + password]
    elif "LOGIN" in offered:
        mechanism, answers = "LOGIN", [username.encode(), password]
    else:
        raise Unavailable(
            f"the server offers no PLAIN or LOGIN login. Check email.security, or unset {PASSWORD_VARIABLE}."
        )
    code, _ = smtp.docmd("AUTH", mechanism)
    for answer in answers:
        if code == 334:
            code, _ = smtp.docmd(base64.b64encode(answer).decode())
    if code != 235:  # The reply's text is left out, as it may repeat what was sent.
        raise Unavailable(
            f"the login as {username} failed with code {code}. Check email.username and {PASSWORD_VARIABLE}."
        )


def _error_for_reply(code: int, text: bytes | str) -> NotSent:
    reply = _reply(code, text)
    is_final = 500 <= code < 600 and code != _LOGIN_NEEDED and not _SENDER_PROBLEM.search(reply)
    return (Refusal if is_final else NotSent)(f"{reply}.")


def _describe(error: Exception) -> str:
    if isinstance(error, smtplib.SMTPResponseException):
        return _reply(error.smtp_code, error.smtp_error)
    return one_line(getattr(error, "strerror", None) or str(error)).rstrip(".")


def _reply(code: int, text: bytes | str) -> str:
    words = os.fsdecode(text)
    if password := os.environ.get(PASSWORD_VARIABLE):
        words = words.replace(password, "***")
    return f'the server answered "{code} {one_line(words)[:_LONGEST_REPLY]}"'
