"""Bring the outbox up to date, and send what waits in it."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date

from pipeline.config import Config
from pipeline.errors import explain
from pipeline.mail import transport
from pipeline.mail.compose import compose
from pipeline.mail.due import due
from pipeline.mail.label import Item, Label
from pipeline.mail.mailing import Attachment, Mailing, News
from pipeline.mail.message import with_sender
from pipeline.mail.outbox import Outbox, StoredMessage
from pipeline.store.atomic import write_atomically
from pipeline.store.home import Home


@dataclass
class Mailer:
    home: Home
    config: Config
    today: date
    sent: list[Label] = field(default_factory=list)
    problems: list[str] = field(default_factory=list)
    """The reasons why some mail was not sent."""
    warnings: list[str] = field(default_factory=list)

    @property
    def outbox(self) -> Outbox:
        return Outbox(self.home.outbox)

    def deliver(self, mailings: Iterable[Mailing]) -> None:
        held = set()
        for mailing in mailings:
            try:
                self._queue(mailing)
            except Exception as error:
                self.problems.append(f"No mail could be written to {mailing.address}: {explain(error)}")
                held.add(mailing.address.lower())
        for mail in self.outbox.waiting() + self.outbox.refused():
            # Held mail stays unsent, since it may carry an alarm that its replacement must take over.
            if mail.label.address.lower() not in held and not mail.label.is_allowed(self.config):
                mail.path.unlink()
                self.warnings.append(
                    f"Unsent mail to {mail.label.address} is withdrawn: the settings no longer allow it."
                )
        self.warnings += [
            f"{path} is damaged or not Fieldlife's, and is never sent. Remove it."
            for path in self.outbox.unlabelled()
        ]
        self.send(
            [m for m in self.outbox.waiting() if m.label.failure or m.label.address.lower() not in held]
        )

    def send(self, mails: Sequence[StoredMessage]) -> None:
        """Give the messages the current sender, and send them if a host is set."""
        mails = [self._update_sender(mail) for mail in mails]
        if not self.config.email.host:
            return
        delayed: dict[str, list[StoredMessage]] = defaultdict(list)
        for index, mail in enumerate(mails):
            try:
                self._send_one(mail)
            except transport.Unavailable as error:
                delayed[str(error)] += mails[index:]
                break
            except Exception as error:
                delayed[explain(error)].append(mail)
        for reason, left in delayed.items():
            addresses = ", ".join(dict.fromkeys(mail.label.address for mail in left))
            self.problems.append(
                f"Mail to {addresses} waits in {self.home.outbox} for the next run: {reason}"
            )

    def _send_one(self, mail: StoredMessage) -> None:
        address = mail.label.address
        if self.outbox.receipts(address).was_delivered(mail.label):
            mail.path.unlink()
            return
        try:
            transport.send(self.config.email, self.home.root, address, mail.message())
        except transport.Refusal as error:
            path = self.outbox.set_aside(mail, self.today, str(error))
            self.problems.append(
                f"Mail to {address} is refused: {error} It is set aside as {path}; "
                f"to try again, move it back to {self.home.outbox}."
            )
        else:
            self.outbox.mark_delivered(mail, self.today)
            self.sent.append(mail.label)

    def _update_sender(self, mail: StoredMessage) -> StoredMessage:
        sender = self.config.email.sender
        if mail.label.sender == sender:
            return mail
        label = mail.label.model_copy(update={"sender": sender})
        write_atomically(mail.path, label.as_header() + with_sender(mail.message(), sender))
        return StoredMessage(mail.path, label)

    def _queue(self, mailing: Mailing) -> None:
        """Leave at most one mail waiting for the address. One that is still right keeps its Message-ID."""
        waiting = [mail for mail in self.outbox.drop_delivered(mailing.address) if not mail.label.failure]
        items = [item for mail in waiting for item in mail.label.items]
        owed = due(mailing.news, self.outbox.notified(mailing.address), items, self.today)
        if _contents(items) == _contents(owed) and self._suits_settings(waiting, mailing):
            return
        readable = map(self._drop_unreadable_report, owed)
        if owed := [self._drop_failed_brief(one) for one in readable if one.report or one.new_alarms]:
            parts = compose(mailing, owed, self._extras(mailing), self.config.email, self.home.root)
            for number, (label, message) in enumerate(parts, 1):
                self.outbox.put(label, message, number)
                if len(message) > self.config.email.max_bytes:
                    self.warnings.append(
                        f'"{label.subject}" to {label.address} takes {len(message) / 1e6:.3g} MB, more than '
                        "email.max_megabytes. It can't be split further, so it goes as it is."
                    )
        for mail in waiting:
            mail.path.unlink()

    def _suits_settings(self, waiting: Sequence[StoredMessage], mailing: Mailing) -> bool:
        """Return whether these messages are the parts of one mail, and suit the current settings."""
        limit, models = self.config.email.max_bytes, {one.model for one in mailing.news}
        return len({mail.label.written for mail in waiting}) <= 1 and all(
            mail.label.language == mailing.language
            and models.issuperset(mail.label.scope)
            and (mail.label.max_bytes == limit or len(mail.message()) <= limit)
            for mail in waiting
        )

    def _drop_unreadable_report(self, news: News) -> News:
        try:
            if news.report:
                (self.home.root / news.report.path).open("rb").close()
        except OSError as error:
            self.problems.append(f"The report of {news.model} can't be mailed: {explain(error)}")
            return replace(news, report=None)
        return news

    def _drop_failed_brief(self, news: News) -> News:
        try:
            if news.brief:
                news.brief()
        except Exception as error:
            self.problems.append(f"Mail has no summary of {news.model}: {explain(error)}")
            return replace(news, brief=None)
        return news

    def _extras(self, mailing: Mailing) -> Sequence[Attachment]:
        try:
            return mailing.extras()
        except Exception as error:
            self.problems.append(f"Mail to {mailing.address} has only the models' reports: {explain(error)}")
            return ()


def _contents(models: Iterable[Item | News]) -> dict[str, object]:
    return {one.model: (one.report and one.report.content, one.alarms) for one in models}
