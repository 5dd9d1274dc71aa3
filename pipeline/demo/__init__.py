"""A simulated manufacturer: its fleet, and the files that its centres would send."""
