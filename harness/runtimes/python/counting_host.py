"""Runs a contender under the memory counter, which is preloaded. It answers `hold` and `call` as host.ts describes."""
import ctypes
import gc
import json
import os
import sys

# PYTHONSAFEPATH, -P and -I keep a script's own folder off the path.
sys.path.insert(0, os.path.dirname(os.path.realpath(__file__)))
from deltabench_loader import Loader


def serve(loader):
    counter = ctypes.PyDLL(None)
    before_load, after_load = counter.deltabench_before_load, counter.deltabench_after_load
    before_call, after_call = counter.deltabench_before_call, counter.deltabench_after_call
    reader, writer = open(3, "rb", closefd=False), open(3, "wb", closefd=False)
    # A collection also empties Python's lists of spare objects, which the contender would otherwise get for nothing.
    gc.collect()
    before_load()
    module = loader.load()
    gc.collect()
    after_load()
    for line in reader:
        request, output = json.loads(line), b""
        if request["do"] == "hold":
            old = second = None
            old, second = map(reader.read, request["lengths"])
        else:
            function, params = getattr(module, request["name"]), request["params"]
            before_call()
            output = function(old, second, **params)
            after_call()
            output = bytes(output)
        writer.write(b'{"length":%d}\n' % len(output))
        writer.write(output)
        writer.flush()


if __name__ == "__main__":
    os.set_inheritable(3, False)
    try:
        serve(Loader(*sys.argv[1:]))
    finally:
        # The contender's threads must not keep the process alive.
        os._exit(0)
