"""A contender whose cost is set by its parameters. Its patch is the new file itself."""
from time import perf_counter

ABOUT = {"name": "known-cost-python", "params": {"touch": {"default": 0}, "spin": {"default": 0}}}


def encode(old, new, touch, spin):
    end = perf_counter() + spin / 1000
    held = b"\1" * touch
    while perf_counter() < end:
        pass
    del held
    return new


def decode(old, patch, **params):
    return patch
