"""Runs a contender for a worker. host.ts has the protocol."""
import json
import os
import sys
from time import perf_counter_ns, process_time_ns

# PYTHONSAFEPATH, -P and -I keep a script's own folder off the path.
sys.path.insert(0, os.path.dirname(os.path.realpath(__file__)))
from deltabench_loader import Loader, complaint


class Host:
    def __init__(self, loader):
        self.loader = loader
        self.module = None
        self.inputs = []
        self.hashes = None

    def ready(self, request):
        return {}, b""

    def load(self, request):
        self.module = self.module or self.loader.load()
        about = getattr(self.module, "ABOUT", {})
        return {"about": json.dumps(about), "signs": callable(getattr(self.module, "signature", None))}, b""

    def hold(self, request):
        self.inputs = []
        self.inputs = [reader.read(length) for length in request["lengths"]]
        self.hashes = self.hash_inputs()
        return {}, b""

    def hash_inputs(self):
        # A bytes object caches its hash, so each check hashes a new view.
        return [hash(memoryview(each)) for each in self.inputs]

    def call(self, request):
        name = request["name"]
        function = getattr(self.module, name)
        times, output = measure(function, self.inputs, request["params"], request["repeat"], request["marks"])
        if not isinstance(output, (bytes, bytearray, memoryview)):
            raise TypeError(f"{name} returned {type(output).__name__}, not bytes")
        # Bytes are immutable in Python, but a C extension can still write to them.
        if self.hashes and self.hashes != self.hash_inputs():
            raise RuntimeError("it changed its input")
        self.hashes = None
        self.loader.check_isolation()
        return times, output.tobytes() if isinstance(output, memoryview) else output


def measure(function, inputs, params, repeat, marks):
    """Times only the calls, without the loop or the freeing of outputs."""
    spent = 0
    cpu = process_time_ns()
    begin = perf_counter_ns()
    for _ in range(repeat):
        output = None
        if marks:
            os.getloadavg()
        start = perf_counter_ns()
        output = function(*inputs, **params)
        end = perf_counter_ns()
        if marks:
            os.getloadavg()
        spent += end - start
    between = end - begin - spent
    cpu = process_time_ns() - cpu
    return {"ms": spent / 1e6, "cpuMs": max(0, cpu - between) / 1e6}, output


def answer(host, request):
    try:
        reply, output = getattr(host, request["do"])(request)
    except BaseException as error:
        reply, output = {"error": complaint(error), "noMemory": isinstance(error, MemoryError)}, b""
    writer.write(json.dumps({**reply, "length": len(output)}).encode() + b"\n")
    writer.write(output)
    writer.flush()


if __name__ == "__main__":
    os.set_inheritable(3, False)
    reader, writer = open(3, "rb", closefd=False), open(3, "wb", closefd=False)
    host = Host(Loader(*sys.argv[1:]))
    for line in reader:
        answer(host, json.loads(line))
    # The contender's threads must not keep the process alive.
    os._exit(0)
