"""Derivations and exercise checks, as data and pure functions."""
