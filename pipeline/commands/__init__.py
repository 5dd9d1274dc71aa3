"""What each command does. `cli.py` imports a command only to run it, which keeps `--help` quick."""
