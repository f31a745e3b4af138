"""Imports a contender, and writes to descriptor 3 the interpreter and the local files, or the traceback if that fails."""
import ast
import json
import os
import platform
import sys
import traceback

# PYTHONSAFEPATH, -P and -I keep a script's own folder off the path.
sys.path.insert(0, os.path.dirname(os.path.realpath(__file__)))
from deltabench_loader import Loader, imported_files, is_local


def imports_in(path):
    """Yields the search folders and the parts of the name for each import in a file, including those inside functions."""
    try:
        with open(path, "rb") as file:
            nodes = ast.walk(ast.parse(file.read()))
    except (SyntaxError, ValueError):
        return
    for node in nodes:
        if isinstance(node, (ast.Import, ast.ImportFrom)):
            level, package = getattr(node, "level", 0), getattr(node, "module", None)
            folders = [os.path.join(os.path.dirname(path), *[".."] * (level - 1))] if level else sys.path
            for alias in node.names:
                yield folders, ".".join(filter(None, [package, alias.name])).split(".")


def files_named_by(path):
    for folders, parts in imports_in(path):
        stems = [os.path.join(folder, *parts[: depth + 1]) for folder in folders for depth in range(len(parts))]
        candidates = [stem + ending for stem in stems for ending in (".py", os.sep + "__init__.py")]
        yield from filter(is_local, map(os.path.realpath, filter(os.path.isfile, candidates)))


def local_files(earlier):
    files = sorted(set(imported_files()) - earlier)
    for path in files:
        files.extend(sorted(set(files_named_by(path)) - set(files)))
    return files


def as_python_shows(error):
    trace = error.__traceback__
    while trace and trace.tb_frame.f_code.co_filename != loader.path:
        trace = trace.tb_next
    return "".join(traceback.format_exception(type(error), error, trace)).rstrip()


loader = Loader(*sys.argv[1:])
try:
    at_start = set(imported_files())
    loader.load()
    interpreter = f"{platform.python_implementation()} {platform.python_version()}"
    found = {"interpreter": interpreter, "files": local_files(at_start)}
except BaseException as failure:
    found = {"error": as_python_shows(failure)}
with open(3, "w") as channel:
    json.dump(found, channel)
os._exit(0)
