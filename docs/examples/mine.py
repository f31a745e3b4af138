"""Indexes old in blocks, looks each position of new up, and extends what matches a block at a time."""
import struct

ABOUT = {"name": "mine-py", "params": {"block": {"default": 16, "min": 8, "max": 4096}}}

# A count of literal bytes, a copy's length and its place in old. The literal bytes follow.
RECORD = struct.Struct("<III")


def encode(old, new, block):
    places = {old[at : at + block]: at for at in range(0, len(old) - block + 1, block)}
    patch, done, at = bytearray(), 0, 0
    while at + block <= len(new):
        start = places.get(new[at : at + block])
        if start is None:
            at += 1
            continue
        length = block
        while old[start + length : start + length + block] == new[at + length : at + length + block] != b"":
            length += block
        length = min(length, len(new) - at)
        patch += RECORD.pack(at - done, length, start) + new[done:at]
        done = at = at + length
    return patch + RECORD.pack(len(new) - done, 0, 0) + new[done:]


def decode(old, patch, block):
    new, at = bytearray(), 0
    while at < len(patch):
        count, length, start = RECORD.unpack_from(patch, at)
        at += RECORD.size + count
        new += patch[at - count : at] + old[start : start + length]
    return new
