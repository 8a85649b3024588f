"""The whole state of the page as one validated value, and its link."""
