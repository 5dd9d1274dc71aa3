"""What a home keeps on disk: the lock, the archive and the warehouse's generations."""
