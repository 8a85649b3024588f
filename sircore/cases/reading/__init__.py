"""The file reader, in stages: bytes, grid, header, table, column roles, series. reader.py joins them."""
