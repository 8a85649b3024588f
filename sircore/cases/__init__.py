"""Reported case counts and their sources."""
