"""Measurements of speed, memory and statistical accuracy. Run each as `python -m benchmarks.NAME`."""
