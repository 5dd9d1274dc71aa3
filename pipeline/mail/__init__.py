"""Decide what mail is due, queue it in the outbox, and send it by SMTP."""
