"""The numbers as files to download."""
