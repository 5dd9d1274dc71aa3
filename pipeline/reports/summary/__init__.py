"""Word page 1 of a report, which the portfolio and the mail repeat."""
