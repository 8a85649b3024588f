"""Fitting methods: one file each, with one signature and one result type."""
