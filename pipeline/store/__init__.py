"""Keep a home on disk: its lock, its archive and the warehouse's generations."""
