"""Compose one recipient's mail, split into as many parts as the size limit needs."""

from collections import Counter, deque
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

from pipeline.common.filenames import short_hash, slug
from pipeline.config.delivery import Email
from pipeline.mail.label import Item, Label
from pipeline.mail.mailing import Attachment, Mailing, News
from pipeline.mail.message import encode, new_message_id, one_line
from pipeline.mail.wording import MailTemplates

_WIDEST_NUMBER = 9999
_BASE64_GROWTH = 78 / 57


@dataclass(frozen=True)
class _Piece:
    """The smallest unit of a split mail: a model with its report, or an extra attachment."""

    news: News | None
    attachment: Attachment | None

    @property
    def encoded_size(self) -> float:
        return len(self.attachment.data) * _BASE64_GROWTH if self.attachment else 0


def compose(
    mailing: Mailing, due: Sequence[News], extras: Sequence[Attachment], email: Email, home: Path
) -> list[tuple[Label, bytes]]:
    """Return each part's label and bytes. A piece over the limit goes alone, as the server may take it."""
    templates, written = MailTemplates(mailing.language, home), datetime.now(UTC)

    def part(pieces: Sequence[_Piece], number: int, parts: int) -> tuple[Label, bytes]:
        news = [piece.news for piece in pieces if piece.news]
        names = [piece.attachment.name for piece in pieces if piece.attachment and not piece.news]
        text = templates.render(news, names, number, parts)
        label = Label(
            message_id=new_message_id(email.sender),
            address=mailing.address,
            sender=email.sender,
            subject=one_line(text.subject),
            written=written,
            language=mailing.language,
            max_bytes=email.max_bytes,
            items=tuple(Item(model=one.model, report=one.report, alarms=one.alarms) for one in news),
            scope=tuple(one.model for one in mailing.news),
        )
        attachments = [piece.attachment for piece in pieces if piece.attachment]
        return label, encode(email.sender, mailing.address, label.message_id, text, attachments)

    # Extras go first. If a crash cuts the mail short, it then lacks a model and is written again.
    left = deque([*(_Piece(None, extra) for extra in extras), *_model_pieces(due, extras, home)])
    groups: list[list[_Piece]] = []
    while left:
        group = [left.popleft()]
        room = email.max_bytes - group[0].encoded_size
        while left and (room := room - left[0].encoded_size) >= 0:
            group.append(left.popleft())
        while len(group) > 1 and len(part(group, _WIDEST_NUMBER, _WIDEST_NUMBER)[1]) > email.max_bytes:
            left.appendleft(group.pop())
        groups.append(group)
    return [part(group, number, len(groups)) for number, group in enumerate(groups, 1)]


def _model_pieces(due: Sequence[News], extras: Sequence[Attachment], home: Path) -> Iterator[_Piece]:
    slugs = Counter(slug(one.model).casefold() for one in due)
    slugs.update(extra.name.removesuffix(".pdf") for extra in extras)
    for one in due:
        name = slug(one.model)
        if slugs[name.casefold()] > 1:
            name += f"-{short_hash(one.model)}"
        if one.report:
            yield _Piece(
                one, Attachment(f"{name}.pdf", "application/pdf", (home / one.report.path).read_bytes())
            )
        else:
            yield _Piece(one, None)
