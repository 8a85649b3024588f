"""Measurements of speed, memory and statistical accuracy. docs/measurements.md has the results."""
