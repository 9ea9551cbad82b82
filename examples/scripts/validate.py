"""Exits with 0 if the input is valid."""

import sys

length, *values = map(int, sys.stdin.read().split())
assert 1 <= length <= 200 and len(values) == length
assert all(abs(value) <= 10**9 for value in values)
