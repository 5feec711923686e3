"""Spoils right programs in every single way, and counts how well the exercises diagnose them.

    python -m tests.course.mutants [PART OF A NAME] [--show OUTCOME]

Each constant, index and sign is changed in turn, and so is each product, sine and cosine.
"""

import argparse
import ast
import inspect
import re
from collections import Counter
from dataclasses import dataclass

import numpy as np
from scipy import signal

import convlab as cl
from convlab.core.accuracy.coarse import quietly
from convlab.course.exercises import EXERCISES, solutions
from convlab.course.exercises.programs import Program
from tests.course import other_programs

PROGRAMS = {one.worked.__name__: one for one in EXERCISES.values() if isinstance(one, Program)}
OUTCOMES = ("named", "crash placed", "narrowed", "misdiagnosed", "still right")

# The parts that a piece of a worked solution can affect. The shortest piece around a change decides.
WORKED_PARTS = {
    "x[0] * w[n] / 2": "start",
    "x[n] * w[0] / 2": "newest",
    "total += x[m] * w[n - m]": "inner",
    "exp(-C * dt)": "carry",
    "R * cos(E * dt)": "carry",
    "R * sin(E * dt)": "carry",
    "dt * B * U": "push",
    "dt * B / 2": "newest",
    "x[0] / 2": "start",
    "x[n - 1]": "push",
    "U * P": "carry",
    "U * P - V * P_bar": "carry",
    "U * P_bar + V * P": "carry",
    "+ W * sample": "push",
    "+ W_bar * sample": "push",
    "+ Q * x[n]": "newest",
    "dt * B * R * cos(E * dt + F)": "push",
    "dt * B * R * sin(E * dt + F)": "push",
    "dt * B * cos(F) / 2": "newest",
    "2 / 3 * dt * B * R**2": "push",
    "4 / 3 * dt * B * R": "push",
    "dt * B * R * x[0] / 2": "start",
    "+ dt * B * x[1] / 2": "newest start",
    "{2: 1 / 2, 3: 5 / 4}": "start push",
    "x[n - 2]": "push",
    "R**2 * chains[n % 2]": "carry",
    "+ W * older + Y * x[n - 1]": "push",
    "+ dt * B * x[n] / 3": "newest",
    "sum(comb(d, p) * dt ** (d - p) * P[p] for p in range(d + 1))": "carry",
    "sum(comb(d, p) * h ** (d - p) * P[p] for p in range(d + 1))": "carry",
    "+= dt * B * dt**d * sample": "push",
    "complex(cos(E * dt), sin(E * dt))": "carry",
    "dt * B * complex(cos(F), sin(F)) * turn": "push",
    "+= push * dt**d * sample": "push",
    "exp(-C * h) * complex(cos(E * h), sin(E * h))": "carry",
    "push * x[0] / 2": "start",
    "+ now[D] * x[1] / 2": "newest start",
    "+= 2 / 3 * two_ago[d] * older + 4 / 3 * one_ago[d] * x[n - 1]": "push",
    "+ now[D] * x[n] / 3": "newest",
    "B * (1 - R) / C": "push",
    "R * y[-1]": "carry",
    "+ gain * x[n - 1]": "push",
    "(2 - C * dt) / (2 + C * dt)": "carry",
    "B * dt / (2 + C * dt)": "push scale",
    "pole * y[-1]": "carry",
    "K * x[0]": "start",
    "u / 2": "start",
    "(x[n] - P) / (1 + K * Q)": "loop",
    "x[n - 1 - M]": "push",
}


@dataclass(frozen=True)
class Mutant:
    name: str
    source: str
    change: str
    parts: frozenset[str]  # empty where a change can affect anything, as in a loop's range

    @property
    def exercise(self):
        return PROGRAMS[max((name for name in PROGRAMS if self.name.startswith(name)), key=len)]

    @property
    def function(self):
        namespace = dict(vars(other_programs))
        exec(self.source, namespace)
        return namespace[self.name]


def originals():
    worked = [exercise.worked for exercise in PROGRAMS.values()]
    others = [
        f for f in vars(other_programs).values() if getattr(f, "__module__", "") == other_programs.__name__
    ]
    return worked + others


def changes(function, source):
    """(line, first column, last column, new text) for each single mistake."""
    lines = source.splitlines()
    for node in (node for statement in function.body for node in ast.walk(statement)):
        if isinstance(node, ast.Constant) and isinstance(node.value, int | float | complex):
            for value in (
                (node.value + 1, node.value - 1) if isinstance(node.value, int) else (2 * node.value or 1.0,)
            ):
                yield node.lineno, node.col_offset, node.end_col_offset, f"({value})"
        elif isinstance(node, ast.Subscript) and not isinstance(node.slice, ast.Slice):
            for index in getattr(node.slice, "elts", [node.slice]):
                if isinstance(index, ast.Name) or isinstance(getattr(index, "op", None), ast.Mod):
                    for step in (" + 1", " - 1"):
                        yield index.lineno, index.end_col_offset, index.end_col_offset, step
        elif isinstance(node, ast.BinOp | ast.AugAssign):
            left, right = (
                (node.left, node.right) if isinstance(node, ast.BinOp) else (node.target, node.value)
            )
            old, new = {ast.Add: "+-", ast.Sub: "-+", ast.Mult: "*/", ast.Div: "/*"}.get(type(node.op), "  ")
            if old != new and left.end_lineno == right.lineno:
                column = lines[right.lineno - 1].index(old, left.end_col_offset)
                yield right.lineno, column, column + 1, new
        elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
            yield node.lineno, node.col_offset, node.col_offset + 1, ""
        elif isinstance(node, ast.Name) and node.id in ("sin", "cos"):
            yield node.lineno, node.col_offset, node.end_col_offset, {"sin": "cos", "cos": "sin"}[node.id]


def mutants(function):
    source = inspect.getsource(function)
    for number, first, last, new in changes(ast.parse(source).body[0], source):
        lines = source.splitlines()
        line = lines[number - 1]
        lines[number - 1] = line[:first] + new + line[last:]
        parts = line.partition("  # ")[2]
        if function.__module__ == solutions.__name__:
            around = [
                piece
                for piece in WORKED_PARTS
                for match in re.finditer(re.escape(piece), line)
                if match.start() <= first and last <= match.end()
            ]
            parts = WORKED_PARTS[min(around, key=len)] if around else ""
        change = f"{line[:first].lstrip()}«{new}»{line[last:]}".partition("  # ")[0]
        yield Mutant(function.__name__, "\n".join(lines), change, frozenset(parts.split()))


@quietly()
def by_the_sum(exercise, x, dt=1, w=None, B=1, C=0, D=0, E=0, F=0, K=0, M=0):
    """The right outputs, by code that the checker does not use."""
    if M:
        return np.convolve(x, [0] + [1 / M] * M)[: len(x)]
    if K:
        return cl.closed_loop(cl.System([cl.Term(B, C)]), x, dt, controller=K).y
    if exercise.worked is solutions.tustin_pole:
        top, bottom = signal.bilinear([B], [1, C], 1 / dt)
        return signal.lfilter(top, bottom, x, zi=[-top[0] * x[0]])[0]
    if w is None:
        return cl.naive(cl.System([cl.Term(B, C, D, E, F)]), x, dt, exercise.rule)
    return np.array([np.trapezoid(x[: n + 1] * w[n::-1], dx=dt) for n in range(len(x))])


def case_is_true(exercise, function, text):
    """Whether the case to try by hand is as the text says."""
    number = r"(-?[\d.]+(?:\\times 10\^\{-?\d+\})?|\\mathrm\{-?\w+\})"
    typed, n, *said = re.search(
        rf"for `(.*?)`, \$y_\{{(\d+)\}}\$ should be \$(?:.* = )?{number}\$, and yours is \${number}\$\.$",
        text,
    ).groups()
    said = [float(re.sub(r"\\mathrm|[{}]", "", value).replace(r"\times 10^", "e")) for value in said]
    given = {k: np.array(v, float) if isinstance(v, list) else v for k, v in eval(f"dict({typed})").items()}
    with np.errstate(all="ignore"):
        true = [by_the_sum(exercise, **given)[int(n)], np.real(function(**given)[int(n)])]
    return said[0] != said[1] and np.allclose(said, true, rtol=1e-3, atol=1e-12, equal_nan=True)


def is_right(exercise, function):
    rng = np.random.default_rng(1)
    for D in range(exercise.lowest_power, 5):
        given = dict(zip("BCEF", rng.uniform(0.3, 2, 4), strict=True), D=D, K=1.4, M=D + 1, dt=0.13)
        given |= dict(zip("xw", rng.normal(size=(2, 15)), strict=True))
        given = {name: given[name] for name in inspect.signature(exercise.worked).parameters}
        if not np.allclose(function(**given), by_the_sum(exercise, **given)):
            return False
    return True


def judged(mutant):
    """One of OUTCOMES, and what the student is told."""
    exercise, function = mutant.exercise, mutant.function
    finding = exercise.examine(function)
    if finding is None:
        return "still right" if is_right(exercise, function) else "misdiagnosed", "Right."
    if finding.text.startswith(("Your function raised", "Your function did not finish")):
        return "crash placed" if " at line " in finding.text else "narrowed", finding.text
    elsewhere = mutant.parts and finding.parts and not mutant.parts & finding.parts
    if elsewhere or ("by hand" in finding.text and not case_is_true(exercise, function, finding.text)):
        return "misdiagnosed", finding.text
    return "named" if finding.names_cause else "narrowed", finding.text


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", nargs="?", default="")
    parser.add_argument("--show", nargs="*", choices=OUTCOMES, default=["misdiagnosed"])
    args, total = parser.parse_args(), Counter()
    for function in (function for function in originals() if args.name in function.__name__):
        counts = Counter()
        for mutant in mutants(function):
            outcome, text = judged(mutant)
            counts[outcome] += 1
            if outcome in args.show:
                print(f"    {outcome}: {mutant.name}: {mutant.change}\n        {text}")
        print(f"{function.__name__:26}", *(f"{counts[outcome]:4} {outcome}" for outcome in OUTCOMES))
        total += counts
    print(f"{'all':26}", *(f"{total[outcome]:4} {outcome}" for outcome in OUTCOMES))
    ran = total["named"] + total["narrowed"] + total["misdiagnosed"]
    print(f"The cause is named for {total['named'] / ran:.1%} of the {ran} wrong programs that do not crash.")


if __name__ == "__main__":
    main()
