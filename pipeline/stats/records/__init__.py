"""Model how a fleet's records arise, find their flaws, and estimate what flawless records would show.

`model.explain` is the way in. docs/flawed-records.md has the method.
"""
