"""The four-week outlook, and the track record of every method."""
