"""Recursive convolution itself, with no widgets and no files of measurements.

Start with `model`, which says what a system is, and `methods`, which convolves it with an input. `fast` holds
the engines that the recursive method runs on, and `accuracy` measures whether a step is short enough.
"""

from types import ModuleType

from convlab.core import moved

moved.keep_importable()


def __getattr__(name: str) -> ModuleType:
    return moved.module_named(name)
