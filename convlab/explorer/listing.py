"""The recursion in force as a Python function that needs nothing else."""

import textwrap
from itertools import zip_longest

from convlab.explorer.recursion import PrintedRecursion, RecursionLine, Variable


def python_listing(recursion: PrintedRecursion) -> str:
    def name(variable: Variable) -> str:
        number, power = recursion.term_number(variable), recursion.power_shown(variable)
        return f"{variable.letter}{number or ''}{'' if power is None else f'_{power}'}"

    def statement(line: RecursionLine) -> str:
        right = ""
        for factor, variable, lag in line.summands:
            scaled = "" if abs(factor) == 1 else f"{abs(factor)!r} * "
            right += f" {'-' if factor < 0 else '+'} {scaled}{name(variable)}[{f'n - {lag}' if lag else 'n'}]"
        return f"{name(line.target)}[n] = {right.removeprefix(' +').strip() or '0.0'}"

    dt, rule = recursion.dt, recursion.rule
    body = [
        f'"""The output, from rest, for samples x taken every {dt!r} s, by the {rule} rule."""',
        *(f"{name(line.target)} = [0.0] * len(x)" for line in recursion.steady.lines),
        "for n in range(len(x)):",
    ]
    for stage, following in zip_longest(recursion.stages, recursion.stages[1:]):
        if following is None:
            body.append("    else:" if stage.first else "    if n >= 0:")
        else:
            test = f"n == {stage.first}" if following.first == stage.first + 1 else f"n < {following.first}"
            body.append(f"    {'elif' if stage.first else 'if'} {test}:")
        body += [f"        {statement(line)}" for line in stage.lines]
    return "def convolve(x):\n" + textwrap.indent("\n".join([*body, "return y"]), "    ") + "\n"
