"""Imports a contender as `python mine.py` would find its imports, and keeps a base out of the work tree."""
import importlib.util
import json
import os
import sys

HERE = os.path.dirname(os.path.realpath(__file__))
OWN = [os.path.join(HERE, name) for name in ("host.py", "counting_host.py", "describe.py", "deltabench_loader.py")]
LIBRARY = os.path.dirname(os.path.realpath(os.__file__))


def is_within(folder, path):
    return os.path.join(path, "").startswith(os.path.join(folder, ""))


def is_local(path):
    """Whether a real path is the user's own, as opposed to Python's, an installed package's or ours."""
    installed = {"site-packages", "dist-packages"} & set(path.split(os.sep))
    return not (installed or is_within(LIBRARY, path) or path in OWN)


def imported_files():
    names = [getattr(module, "__dict__", {}).get("__file__") for module in list(sys.modules.values())]
    paths = [os.path.realpath(name) for name in names if isinstance(name, str)]
    return [path for path in paths if is_local(path) and os.path.isfile(path)]


def complaint(error):
    """The exception in one line, with the last place in the user's own files that it passed."""
    place, trace = "", error.__traceback__
    while trace:
        path = trace.tb_frame.f_code.co_filename
        if os.path.isfile(path) and is_local(os.path.realpath(path)):
            place = f" ({os.path.basename(path)}, line {trace.tb_lineno})"
        trace = trace.tb_next
    return ": ".join(filter(None, [type(error).__name__, str(error)])) + place


def import_file(path):
    """Imports a file so that the processes that multiprocessing starts can find its functions."""
    name = os.path.splitext(os.path.basename(path))[0]
    importable = "." not in name and name not in sys.modules
    spec = importlib.util.spec_from_file_location(name if importable else "__mp_main__", path)
    module = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    if importable:
        # Those processes would otherwise start by running our own script again.
        vars(sys.modules["__main__"]).pop("__file__", None)
    else:
        # They run a main script that has no spec from its path, under the name __mp_main__.
        module.__spec__ = None
        sys.modules["__main__"] = module
    spec.loader.exec_module(module)
    return module


class Loader:
    def __init__(self, path, isolation=None):
        self.path = os.path.realpath(path)
        self.isolation = isolation and json.loads(isolation)
        self.modules_checked = 0

    def in_work_tree(self, path):
        return is_local(path) and is_within(self.isolation["workTree"], path) and not is_within(self.isolation["scratch"], path)

    def into_copy(self, folder):
        real = os.path.realpath(folder)
        return self.isolation["copy"] + real[len(self.isolation["workTree"]) :] if self.in_work_tree(real) else folder

    def check_isolation(self):
        if not self.isolation or len(sys.modules) == self.modules_checked:
            return
        for path in filter(self.in_work_tree, imported_files()):
            name = os.path.relpath(path, self.isolation["workTree"])
            raise ImportError(f"the base would run the work tree's {name}; import it without an absolute path")
        self.modules_checked = len(sys.modules)

    def load(self):
        sys.argv = [self.path]
        sys.path = [os.path.dirname(self.path), *(each for each in sys.path if os.path.realpath(each) != HERE)]
        if self.isolation:
            sys.path = [self.into_copy(each) for each in sys.path]
        module = import_file(self.path)
        self.check_isolation()
        missing = [each for each in ("encode", "decode") if not callable(getattr(module, each, None))]
        if missing:
            raise ImportError("it has no function " + " or ".join(missing))
        return module
