"""Sizes past which input is refused, set well above real use."""

FILE_BYTES = 100 * 2**20
UNPACKED_BYTES = 1000 * 2**20
# For reading its cells, on top of an allowance that grows with its unpacked size.
WORKBOOK_MEMORY = 500 * 2**20
ROWS = 500_000
COLUMNS = 1_000
CELLS = 20_000_000
FIELD_UNITS = 200_000
DEPTH = 20_000
# Counting copies costs nothing; only the simulator's general kernel holds each one in memory.
COUNTED_COPIES = 10**12
EXPANDED_COPIES = 5_000_000
