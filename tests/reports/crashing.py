"""Work for a spawned process, in a module that is quick to import."""

import os


def work(job):
    if job == "die":
        os._exit(9)
    if job == "raise":
        raise ValueError(job)
    return job.encode()
