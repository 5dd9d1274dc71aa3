"""Reliability estimators: arrays in, frozen results out. They need only numpy and scipy.

A figure that the data cannot give is a `NoEstimate`, a None or a masked array element: never NaN or infinity.
"""
