"""Run with PyQt5 or PyQt6 as its argument and dotted names as JSON input. Prints those missing, and all members."""

import functools
import importlib
import json
import sys


def module(name):
    return importlib.import_module(f"{sys.argv[1]}.{name}")


def exists(name):
    first, *rest = name.split(".")
    try:
        functools.reduce(getattr, rest, module(first))
    except (AttributeError, ModuleNotFoundError):
        return False
    return True


modules = map(module, ("QtCore", "QtGui", "QtWidgets", "QtNetwork"))
classes = [getattr(each, name) for each in modules for name in dir(each) if name.startswith("Q")]
members = {name for each in classes for name in dir(each)}
json.dump(
    {"missing": [name for name in json.load(sys.stdin) if not exists(name)], "members": list(members)},
    sys.stdout,
)
