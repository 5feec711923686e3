import builtins
import inspect
import random
import re
import sys
import threading
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from convlab.course.exercises import EXERCISES
from convlab.course.exercises.checking import running
from convlab.course.exercises.checking.differences import DifferenceEquation
from convlab.course.exercises.checking.probes import Parameters
from convlab.course.exercises.checking.recursion import recursions
from convlab.course.exercises.programs import Program
from convlab.ui import markup
from tests.course import mutants

pytestmark = pytest.mark.filterwarnings("error", "ignore::ResourceWarning")
PROGRAMS = [name for name, exercise in EXERCISES.items() if isinstance(exercise, Program)]


def checked(name, source):
    namespace = {"np": np}
    exec(source, namespace)
    return EXERCISES[name].check(namespace.get("f") or namespace[EXERCISES[name].worked.__name__])


def spoiled(name, *edits):
    source = EXERCISES[name].source
    for old, new in edits:
        assert old in source
        source = source.replace(old, new)
    verdict = checked(name, source)
    assert not verdict.correct
    assert not verdict.message.startswith("Right")
    assert not re.search(r"[$\\]", markup.prose(verdict.message))
    return verdict.message


def one_pole(body):
    lines = "".join(f"    {line}\n" for line in inspect.cleandoc(body).splitlines())
    return checked("write-one-pole", f"def f(B, C, x, dt):\n{lines}")


@pytest.mark.parametrize("name", PROGRAMS)
def test_the_listing_shown_as_the_solution_passes(name):
    exercise = EXERCISES[name]
    assert checked(name, exercise.source).correct
    signature = f"{exercise.worked.__name__}({', '.join(inspect.signature(exercise.worked).parameters)})"
    assert signature in exercise.prompt


@pytest.mark.parametrize("function", mutants.originals(), ids=lambda function: function.__name__)
def test_right_programs_of_any_shape_pass(function):
    mutant = mutants.Mutant(function.__name__, inspect.getsource(function), "", frozenset())
    assert mutants.judged(mutant) == ("still right", "Right.")


@pytest.mark.parametrize("name", ["write-general", "write-general-simpson", "write-hold"])
def test_every_model_is_the_naive_sum(name):
    exercise, rng = EXERCISES[name], np.random.default_rng(2)
    forms = recursions(exercise.rule)
    for model in [*forms, DifferenceEquation(forms[0], True), DifferenceEquation(forms[0], False)]:
        for D in (0, 1, 2):
            B, C, E, F, dt = rng.uniform(0.2, 1.5, 5)
            setting = Parameters(B, C, D, E, F, dt).only(list(inspect.signature(exercise.worked).parameters))
            x = rng.normal(size=15)
            right = mutants.by_the_sum(exercise, x, **vars(setting))
            np.testing.assert_allclose(model.weights(setting, length=15) @ x, right, atol=1e-10)


def test_a_seeded_slice_of_the_survey():
    every = [mutant for function in mutants.originals() for mutant in mutants.mutants(function)]
    judged = {mutant: mutants.judged(mutant) for mutant in random.Random(0).sample(every, 25)}
    assert [
        (mutant.change, text) for mutant, (outcome, text) in judged.items() if outcome == "misdiagnosed"
    ] == []
    counts = Counter(outcome for outcome, _ in judged.values())
    assert counts["named"] >= 0.85 * (counts["named"] + counts["narrowed"]) > 12


def test_the_survey_would_catch_a_misdiagnosis():
    mutant = next(one for one in mutants.mutants(mutants.solutions.one_pole) if one.parts == {"newest"})
    assert mutants.judged(mutant)[0] == "named"
    assert (
        mutants.judged(mutants.Mutant(mutant.name, mutant.source, "", frozenset({"carry"})))[0]
        == "misdiagnosed"
    )


WHOLE_FIRST = ("x[0] / 2", "x[0]")
BOTH_LINES = "P, P_bar = U * P - V * P_bar + W * sample, U * P_bar + V * P + W_bar * sample"
UPPER, LOWER = "P = U * P - V * P_bar + W * sample", "P_bar = U * P_bar + V * P + W_bar * sample"
ASCENDING = ("reversed(range(D + 1))", "range(D + 1)")


@pytest.mark.parametrize(
    ("name", "edit", "cause"),
    [
        ("write-sum", ("x[0] * w[n] / 2", "x[0] * w[n]"), "oldest sample $x_0$ is $2$ times"),
        ("write-sum", ("dt * total", "total"), r"Every output lacks a factor $\Delta t$"),
        ("write-sum", ("w[n - m]", "w[m]"), "must be flipped"),
        ("write-one-pole", WHOLE_FIRST, "$x_{0}$ in $P_1$ is $2$ times what it should be"),
        ("write-one-pole", ("x[0] / 2", "x[0] / 2 / U"), r"$R$. The right weight is $\frac{1}{2}\,\Delta t"),
        ("write-integrators", ("P[p]", "P[d - p]"), "reads $P^{(d-p)}$ where $P^{(p)}$ belongs"),
        (
            "write-one-pole",
            ("dt * B * U", "dt * B"),
            "$W$, the weight of $x_{n-1}$ in $P_n$, lacks a factor $R$",
        ),
        (
            "write-one-pole",
            (" + Q * x[n]", ""),
            "$Q$, the weight of the newest sample $x_{n}$ in $y_n$, is missing",
        ),
        ("write-one-pole", ("exp(-C * dt)", "1 - C * dt"), r"has $1 - C\Delta t$ where $e^{-C\Delta t}$"),
        ("write-one-pole", ("exp(-C * dt)", "exp(C * dt)"), r"$C\Delta t$ has the wrong sign"),
        ("write-one-pole", ("x[n - 1]", "x[n]"), "takes $x_{n}$ where $x_{n-1}$ belongs"),
        ("write-one-pole", ("P, y = 0.0,", "P, y = B,"), "a start value is not 0"),
        ("write-one-pole", ("[0.0]", "[x[0] * Q]"), "$y_0$ takes a share of $x_0$"),
        ("write-one-pole", ("U * P", "U * y[-1]"), "$y$ is carried forward in place of $P$"),
        (
            "write-simpson",
            ("W * older + Y * x[n - 1]", "W * older + Y * x[n - 1] * (1 + (n > 3) * (n % 2))"),
            "odd $n$",
        ),
        ("write-general", ("P[D].real", "sum(P).real"), "the sum of all the powers"),
        ("write-one-pole", ("[0.0]", "[]"), "lacks $y_0 = 0$"),
        ("write-one-pole", ("len(x))", "len(x) - 1)"), "the loop ends early"),
        ("write-one-pole", ("W * sample", "W + sample"), "Something is added at every step"),
        ("write-one-pole", ("W * sample", "W * abs(sample)"), "not proportional"),
        (
            "write-pole-pair",
            ("- V * P_bar", "+ V * P_bar"),
            r"$V \bar{P}$ in the line for $P$ has the wrong sign",
        ),
        (
            "write-pole-pair",
            ("+ V * P +", "- V * P +"),
            r"$V P$ in the line for $\bar{P}$ has the wrong sign",
        ),
        ("write-pole-pair", (BOTH_LINES, f"{UPPER}; {LOWER}"), "$P$ is overwritten before"),
        ("write-pole-pair", (BOTH_LINES, f"{LOWER}; {UPPER}"), r"$\bar{P}$ is overwritten before"),
        ("write-pole-pair", (" * cos(F) / 2", " / 2"), r"lacks a factor $(\cos F)$"),
        (
            "write-simpson",
            ("4 / 3", "2 / 3"),
            r"$Y$, the weight of $x_{n-1}$ in $P_n$, is $\frac{1}{2}$ times",
        ),
        ("write-simpson", ("x[n] / 3", "x[n] / (2 if n % 2 else 3)"), r"for odd $n$, is $\frac{3}{2}$ times"),
        ("write-simpson", (", 3: 5 / 4", ""), r"$x_{1}$ in $P_3$ is $\frac{4}{5}$ times"),
        ("write-integrators", ASCENDING, "lower powers are overwritten"),
        (
            "write-integrators",
            ("comb(d, p) * ", ""),
            "The fault first shows with $D = 2$: the binomial coefficients",
        ),
        ("write-one-pole", ("U * P", "U**n * P"), "raised to the power $n$"),
        ("write-general", ("P[D].real", "abs(P[D])"), "a sign is lost in `abs`"),
        ("write-general", ("P[D].real", "0"), "stays at 0, or never reaches the output"),
        ("write-general", ASCENDING, "lower powers are overwritten"),
        ("write-general", ("P[D].real", "P[D]"), "complex"),
        ("write-general", (" if D == 0 else 0.0", ""), r"For $D \ge 1$, $Q = 0$"),
        ("write-general-simpson", ("h ** (d - p)", "dt ** (d - p)"), r"where $2\Delta t$ belongs"),
        ("write-hold", ("B * (1 - R) / C", "B * dt"), r"has $\Delta t$ where $(1 - R)/C$ belongs"),
        ("write-hold", ("x[n - 1]", "x[n]"), "takes $x_{n}$ where $x_{n-1}$ belongs"),
        ("write-tustin", ("(2 - C * dt) / (2 + C * dt)", "exp(-C * dt)"), "is the exact pole"),
        ("write-tustin", ("B * dt / (2 + C * dt)", "B * dt / 2"), r"has $2$ where $2 + C\Delta t$"),
        ("write-tustin", ("x[n - 1] + x[n]", "x[n] - x[n - 1]"), "$x_{n-1}$ has the wrong sign"),
        ("write-tustin", ("[0.0]", "[gain * x[0]]"), "taken at $n = 0$ too"),
        ("write-tustin", ("[0.0]", "[1.0]"), "a start value is not 0"),
        ("write-loop", ("(x[n] - P) / (1 + K * Q)", "(x[n] - y[-1])"), "sees $y_{n-1}$"),
        ("write-loop", (" / (1 + K * Q)", ""), "sees $P_n$ alone"),
        ("write-loop", ("u / 2", "u"), "$u_{0}$ in $P_1$ is $2$ times"),
        ("write-loop", ("K * x[0]", "K * x[0] / (1 + K * Q)"), "$u_0$ is divided"),
        ("write-loop", ("dt * B * U", "dt * B"), "lacks a factor $R$"),
        ("write-loop", ("P, y = 0.0", "P, y = 1.0"), "a start value is not 0"),
        ("write-average", (" if n > M else 0.0", ""), "from the end of `x`"),
        ("write-average", ("x[n - 1 - M] if n > M", "x[n - M] if n >= M"), "dropped a step early"),
        ("write-average", ("n > M", "n > M + 1"), "$x_0$ is never dropped"),
        ("write-average", (" - oldest", ""), "the sample that leaves is missing"),
        ("write-average", (" / M", ""), "not divided by $M$"),
        ("write-average", ("y[-1] + (x[n - 1] - oldest)", "sum(x[max(n - M, 0) : n])"), "grows with $M$"),
    ],
)
def test_a_usual_mistake_is_named(name, edit, cause):
    assert cause in spoiled(name, edit)


COMPLEX_PAIR = """
def f(B, C, E, F, x, dt):
    z, A = np.exp((-C + 1j * E) * dt), B * dt * np.exp(1j * F)
    Z = A * x[0] / 2
    yield 0
    for sample in x[1:]:
        Z = z * Z
        yield (Z + A * sample / 2).real
        Z += A * sample
"""
SIMPSON_ON_LISTS = """
def f(B, C, x, dt):
    if not x:
        return []
    R, older = np.exp(-C * dt), [0, 0] + [x[0] / 2, x[1] * 5 / 4] + x[2:]
    W, Y, P = 2 / 3 * dt * B * R**2, 4 / 3 * dt * B * R, [0, dt * B * R * x[0] / 2]
    y = [0, P[1] + dt * B * x[1] / 2]
    for n in range(2, len(x)):
        P.append(R**2 * P[n - 2] + W * older[n] + Y * x[n - 1])
        y.append(P[n] + dt * B * x[n] / 3)
    return y
"""


@pytest.mark.parametrize(
    ("name", "source", "edit", "cause"),
    [
        ("write-pole-pair", COMPLEX_PAIR, ("1j * E", "E"), "$iE$ lacks its $i$"),
        ("write-pole-pair", COMPLEX_PAIR, ("1j * F", "F"), "$e^{iF}$ lacks its $i$"),
        ("write-pole-pair", COMPLEX_PAIR, ("Z = z * Z", "Z = z * Z.real"), "cut down to its real part"),
        ("write-pole-pair", COMPLEX_PAIR, ("Z += A", "Z = 1j * Z.imag + A"), "old $P$ is lost"),
        ("write-simpson", SIMPSON_ON_LISTS, ("(P[n] +", "(P[n] + P[n - 1] +"), "the sum of both chains"),
        (
            "write-simpson",
            SIMPSON_ON_LISTS,
            ("W * older[n] + Y * x[n - 1]", "W * older[n + (n > 3)] + Y * x[n - 1 - (n > 3)]"),
            "each other's samples from $n = 4$ on",
        ),
    ],
    ids=["iE", "iF", "real part", "old P", "both chains", "samples exchanged"],
)
def test_generators_and_programs_for_lists_are_judged_like_any_other(name, source, edit, cause):
    assert checked(name, source).correct
    assert cause in checked(name, source.replace(*edit)).message


PAIR_WITH_A_START = """
from math import cos, exp, sin
def f(B, C, E, F, x, dt):
    R = exp(-C * dt)
    U, V, Q = R * cos(E * dt), R * sin(E * dt), dt * B * cos(F) / 2
    W, W_bar = dt * B * R * cos(E * dt + F), dt * B * R * sin(E * dt + F)
    {start}
    for n in range(len(y), len(x)):
        sample = x[n - 1]
        {step}
        y.append(P + Q * x[n]{correction})
    return y
"""


@pytest.mark.parametrize(
    ("start", "correction"),
    [
        ("P, P_bar = W * x[0] / 2, W_bar * x[0] / 2; y = [0, P + Q * x[1]]", ""),
        ("P, P_bar, y = -Q * x[0], -dt * B * sin(F) * x[0] / 2, [0]", ""),
        ("P, P_bar, y, x = 0, 0, [0], [x[0] / 2, *x[1:]]", ""),
        ("P, P_bar, y = 0, 0, [0]", " - dt * B * R**n * cos(E * n * dt + F) * x[0] / 2"),
    ],
)
def test_an_overwritten_twin_is_named_however_the_start_is_written(start, correction):
    right, wrong = (
        checked("write-pole-pair", PAIR_WITH_A_START.format(start=start, step=step, correction=correction))
        for step in (BOTH_LINES, f"{UPPER}; {LOWER}")
    )
    assert right.correct
    assert wrong.message.startswith("$P$ is overwritten before")


@pytest.mark.parametrize(
    ("name", "start"),
    [
        (
            "write-integrators",
            (
                "P, y = [0.0] * (D + 1), [0.0]\n    for n in range(1,",
                "P = [B * dt ** (d + 1) * x[0] / 2 for d in range(D + 1)]; y = [0, P[D]]\n"
                "    for n in range(2,",
            ),
        ),
        (
            "write-general",
            (
                "P, y = [0j] * (D + 1), [0.0]  # each entry is P + iP̄\n    for n in range(1,",
                "P = [push * dt**d * x[0] / 2 for d in range(D + 1)]; y = [0, P[D].real + Q * x[1]]\n"
                "    for n in range(2,",
            ),
        ),
        ("write-general-simpson", ("", "")),  # its worked solution has the first step apart already
    ],
)
def test_overwritten_powers_are_named_when_the_first_step_is_apart(name, start):
    assert checked(name, EXERCISES[name].source.replace(*start)).correct
    message = spoiled(name, start, ASCENDING)
    assert "lower powers are overwritten" in message
    assert "times what it should be" not in message


@pytest.mark.parametrize(
    ("name", "body", "called"),
    [
        ("write-one-pole", "return cl.recursive(system, x, dt)", "recursive"),
        ("write-one-pole", "return list(cl.naive(system, x, dt))", "naive"),
        ("write-one-pole", "s = cl.Convolver(system, dt); return [s.step(v) for v in x]", "Convolver"),
        ("write-one-pole", "return paper.convolve(system, x, dt).y", "convolve"),
        ("write-one-pole", "try: return cl.recursive(system, x, dt)\n    except: return x", "recursive"),
        ("write-loop", "return cl.closed_loop(system, x, dt, controller=K).y", "closed_loop"),
    ],
)
def test_a_function_that_leaves_the_work_to_convlab_does_not_pass(name, body, called):
    arguments = ", ".join(inspect.signature(EXERCISES[name].worked).parameters)
    head = f"import convlab as cl\nfrom convlab import paper\ndef f({arguments}):\n"
    verdict = checked(name, f"{head}    system = cl.System([cl.Term(B, C)])\n    {body}")
    assert not verdict.correct
    assert f"leaves the work to convlab's `{called}`" in verdict.message


def test_a_function_may_take_its_coefficients_from_a_system_and_have_any_name():
    source = EXERCISES["write-one-pole"].source.replace("dt * B * U", "dt * cl.System([cl.Term(B, C)])(dt)")
    source = f"import convlab as cl\n{source.replace('one_pole', 'recursive')}\nf = recursive"
    assert checked("write-one-pole", source).correct


def test_several_mistakes_at_once_are_all_named():
    message = spoiled("write-pole-pair", WHOLE_FIRST, ("dt * B", "B"), (BOTH_LINES, f"{UPPER}; {LOWER}"))
    for cause in ("needs half weight", r"lacks a factor $\Delta t$", "$P$ is overwritten"):
        assert cause in message


def test_mistakes_that_no_output_tells_apart_are_both_given():
    message = spoiled("write-pole-pair", ("R * sin(E * dt)\n", "-R * sin(E * dt)\n"))
    assert r"$\bar{W}$" in message
    assert "to the same effect, $V$, in both lines, has the wrong sign" in message


def test_no_cause_is_given_twice():
    assert spoiled("write-integrators", ("P[p]", "P[d]")).count("reads $P^{(d)}$") == 1


def test_the_case_to_redo_by_hand_is_the_shortest():
    assert spoiled("write-one-pole", WHOLE_FIRST).endswith(
        r"for `B=5, C=0.7, x=[1, 0], dt=0.3`, $y_{1}$ should be "
        r"$\frac{1}{2} \cdot \Delta t\,w_{1} = 0.6079$, and yours is $1.216$."
    )


@pytest.mark.parametrize("name", PROGRAMS)
@pytest.mark.parametrize(
    ("ending", "cause"),
    [
        ("    pass", "returns nothing. End it"),
        ("    print(y)", "prints, but"),
        ("        return y", "inside the loop"),
    ],
)
def test_a_misplaced_return_is_named(name, ending, cause, capsys):
    assert cause in spoiled(name, ("    return y", ending))
    assert not capsys.readouterr().out


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        (
            "y = np.zeros(len(x))\nfor n in range(1, len(x)):\n  y[n] = x[n]\n  return y",
            "A `return` inside the loop",
        ),
        (
            "y = [0]\nfor n in range(1, len(x)):\n  P = x[n]\ny.append(P)\nreturn y",
            "append to it inside the loop",
        ),
        ("return 1 / 0", "raised ZeroDivisionError at line 2"),
        ("return [B / sample for sample in x]", "divide by zero"),
        ("raise SystemExit('$x$')", "raised SystemExit at line 2: `$x$`"),
        ("return f(B, C, x, dt)", "raised RecursionError"),
        ("return 'y'", "a `str` that is not one list"),
        ("return [[1], [1, 2]]", "not one list of real numbers"),
        ("return [np.ones(2) * sample for sample in x]", "yours are arrays"),
        ("return np.outer(x, [1, 2])", "yours are arrays"),
        ("import itertools\nreturn itertools.count()", "500000 values"),
        ("return 2.7 ^ B", "`**`, not `^`"),
        ("return [B * x(n) for n in range(9)]", "An index needs"),
        ("def weight(): B * dt\nreturn weight() * x", "a helper lacks its `return`"),
        ("return np.round(x / 7, 4)", "outputs are rounded"),
        (
            "y = x\nfor n in range(1, len(x)):\n  y[n] = y[n - 1] * C + x[n]\nreturn y",
            "You return `x` itself",
        ),
        ("return x * np.nan", "not finite"),
        ("return (B * dt * x).astype(int)", "whole numbers"),
        ("f.calls = getattr(f, 'calls', 0) + 1\nreturn x * f.calls", "different outputs"),
    ],
)
def test_other_faults_are_described(body, cause):
    assert cause in one_pole("\n" + body).message


def test_an_untouched_function_is_not_marked():
    assert one_pole("return None  # your list y") is None
    assert "raised TypeError" in EXERCISES["write-one-pole"].check(lambda x: x).message
    assert "the function itself" in EXERCISES["write-one-pole"].check([0.0]).message


@pytest.mark.parametrize(
    ("body", "reason"),
    [
        ("n = 1\nwhile n < len(x):\n  P = x[n]", "lines"),
        ("while True: pass", "run for"),
        ("while True:\n  yield 0", "lines"),
        ("while True:\n  try:\n    P = 1\n  except Exception:\n    pass", "lines"),
        ("while True:\n  try:\n    while True:\n      print(B)\n  except:\n    continue", "lines"),
        (
            "def g():\n  while True:\n    try: B + 1\n    except BaseException: pass\n"
            "while True:\n  try: g()\n  except: pass",
            "lines",
        ),
        ("y = [0]\nwhile True:\n  y = y + y", "memory"),
        ("y = []\nwhile True:\n  try:\n    y.append(np.ones(10**5))\n  except:\n    pass", "memory"),
        ("import time\nwhile True:\n  time.sleep(0.01)", "run for"),
    ],
)
def test_a_function_that_does_not_finish_is_stopped_off_the_main_thread(body, reason, monkeypatch):
    monkeypatch.setattr(running, "MOST_LINES", 20_000)
    monkeypatch.setattr(running, "MOST_BYTES", 30 * 2**20 if reason == "memory" else running.MOST_BYTES)
    monkeypatch.setattr(running, "MOST_SECONDS", 0.2 if reason == "run for" else 10)
    with ThreadPoolExecutor(1) as pool:
        verdict = pool.submit(one_pole, "\n" + body).result()
    assert re.search(rf"did not finish, and was stopped at line \d.*{reason}", verdict.message)
    assert not [thread for thread in threading.enumerate() if thread.name == "convlab exercise"]


def test_a_function_that_waits_for_ever_is_left_behind(monkeypatch):
    monkeypatch.setattr(running, "MOST_SECONDS", 0.1)
    release, stdout, started = threading.Event(), sys.stdout, time.monotonic()
    verdict = EXERCISES["write-one-pole"].check(lambda B, C, x, dt: release.wait(60))
    release.set()
    assert "did not finish" in verdict.message
    assert time.monotonic() - started < 30
    assert sys.stdout is stdout


SAMPLED = "\nN = len(x)\nw = dt * B * np.exp(-C * dt * np.arange(N))\nends = (x[0] * w + x * w[0]) / 2\n"


@pytest.mark.parametrize(
    "sums",
    [
        "s = [sum(x[m] * w[n - m] for m in range(n + 1)) for n in range(N)]",
        "s = np.convolve(x, w)[:N]",
        "s = np.convolve(list(x), list(w))[:N]",
        "s = [np.dot(x[: n + 1], w[n::-1]) for n in range(N)]",
        "a = np.array(x, dtype=float)\ns = [a[: n + 1] @ w[n::-1] for n in range(N)]",
        "s = [x[: n + 1].dot(w[n::-1]) for n in range(N)]",
        "s = [(x[: n + 1] * w[n::-1]).sum() for n in range(N)]",
        "f = (x / w).tolist()\ns = [w[0] * w[n] * sum(f[: n + 1]) for n in range(N)]",
        "import math\nf = (x / w).tolist()\ns = [w[0] * w[n] * math.fsum(f[: n + 1]) for n in range(N)]",
        "x, v = list(x), list(w)\ns = [np.array(x[: n + 1]) @ np.array(v[n::-1]) for n in range(N)]",
        "x, v = list(x), list(w)\ns = [np.matmul(x[: n + 1], v[n::-1]) for n in range(N)]",
        "from functools import reduce\nfrom operator import add, mul\n"
        "s = [reduce(add, map(mul, x, w[n::-1])) for n in range(N)]",
        "from scipy.linalg import toeplitz\ns = toeplitz(w, [0] * N) @ list(x)",
        "k = np.arange(N)\ns = np.tril(w[k[:, None] - k]) @ x",
        "s = np.fft.irfft(np.fft.rfft(x, 2 * N) * np.fft.rfft(w, 2 * N))[:N]",
        "R = w[1] / w[0]\ndef S(n): return w[0] * x[n] + (R * S(n - 1) if n else 0)\n"
        "s = [S(n) for n in range(N)]",
    ],
)
def test_a_sum_over_the_past_is_not_a_recursion(sums):
    original = builtins.sum
    verdict = one_pole(f"{SAMPLED}{sums}\nreturn s - ends")
    assert (verdict.correct, "its work grows with $n$" in verdict.message) == (False, True)
    assert builtins.sum is original


@pytest.mark.parametrize(
    "sums",
    [
        "from scipy.signal import lfilter\ns = lfilter([w[0]], [1, -w[1] / w[0]], x)",
        "s = w * w[0] * np.cumsum(x / w)",
        "s = w[:1] * x[0]\nfor n in range(1, N):\n  s = np.append(s, s[-1] * w[1] / w[0] + w[0] * x[n])",
        "s = w[0] * x\nfor n in range(1, N):\n  s[n] = np.dot(s[n - 1 : n + 1], [w[1] / w[0], 1])",
    ],
)
def test_a_recursion_may_use_libraries(sums):
    assert one_pole(f"{SAMPLED}{sums}\nreturn s - ends").correct
