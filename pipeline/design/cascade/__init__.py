"""Model failures that spread from subsystem to subsystem, and the chance that the task is still done."""
