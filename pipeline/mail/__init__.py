"""Mail: what each recipient is owed, the outbox in which it waits, and SMTP."""
