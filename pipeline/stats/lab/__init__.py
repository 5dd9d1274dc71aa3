"""Analyse and plan lab tests, with inspection data and acceleration."""
