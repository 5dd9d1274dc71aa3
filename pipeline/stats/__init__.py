"""Estimate reliability with only numpy and scipy: arrays go in, and frozen results come out.

A figure that the data cannot give is a `NoEstimate`, a None or a masked array element: never NaN or infinity.
"""
