"""The asset that mails what is published."""

from pipeline.orchestration.assets.step import action_step
from pipeline.orchestration.steps.mail import mail_reports

MAIL = action_step(
    "mail.sent",
    "One mail to each recipient who is due, with their own models. What can't be sent waits in `outbox/`.",
    ["publish.warehouse"],
    mail_reports,
)
