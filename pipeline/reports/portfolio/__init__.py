"""Make the portfolio, which compares a recipient's models in one PDF."""
