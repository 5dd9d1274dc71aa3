"""Encode a message as the bytes that are sent."""

import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from email import policy
from email.header import Header
from email.message import EmailMessage
from email.utils import format_datetime

from pipeline.mail.mailing import Attachment

_POLICY = policy.SMTP.clone(cte_type="7bit", refold_source="none")


@dataclass(frozen=True)
class Text:
    subject: str
    plain: str
    html: str | None = None
    language: str = "en"


def new_message_id(sender: str) -> str:
    return f"<{uuid.uuid4().hex}@{sender.partition('@')[2]}>"


def one_line(text: str) -> str:
    return " ".join("".join(sign if sign.isprintable() else " " for sign in text).split())


def encode(
    sender: str, address: str, message_id: str, text: Text, attachments: Sequence[Attachment] = ()
) -> bytes:
    message = EmailMessage(_POLICY)
    message.set_raw("From", sender)
    message.set_raw("To", address)
    message.set_raw("Subject", _header_text(text.subject))
    message.set_raw("Message-ID", message_id)
    message["Date"] = format_datetime(datetime.now().astimezone())
    message["Auto-Submitted"] = "auto-generated"
    message.set_content(text.plain)
    if text.html:
        message.add_alternative(text.html, subtype="html")
    for attachment in attachments:
        maintype, subtype = attachment.media_type.split("/")
        message.add_attachment(attachment.data, maintype=maintype, subtype=subtype, filename=attachment.name)
    message["Content-Language"] = text.language
    return message.as_bytes()


def with_sender(message: bytes, sender: str) -> bytes:
    """Replace the `From` header, which `encode` puts on the first line."""
    return f"From: {sender}\r\n".encode() + message.partition(b"\n")[2]


def _header_text(text: str) -> str:
    """Encode a subject. `EmailMessage` would decode a name that looks encoded, line breaks and all."""
    text = one_line(text)
    is_plain = text.isascii() and "=?" not in text
    return Header(text, "us-ascii" if is_plain else "utf-8", header_name="Subject").encode()
