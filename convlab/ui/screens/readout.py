"""The words and numbers around the explorer's charts."""

import re
from html import escape

from convlab.core.methods.rules import RULES
from convlab.core.model.latex import response_summands, segments_latex
from convlab.core.model.system import System, has_delay, segments_of
from convlab.core.pieces import impulses_of
from convlab.core.support.formatting import number, number_latex
from convlab.core.transfer import partial_fractions_latex
from convlab.explorer import advice, files
from convlab.explorer.comparison import ALL_CHECKED, NAIVE_SAMPLES, Comparison
from convlab.explorer.convergence import ROUNDING
from convlab.explorer.delays import delay_of, only_part
from convlab.explorer.inputs import jumps
from convlab.explorer.notation import transfer_latex
from convlab.explorer.presets import PRESETS, example_of
from convlab.explorer.roots import MAX_ORDER
from convlab.explorer.scenario import Scenario, Setting
from convlab.explorer.slopes import convergence
from convlab.ui import markup

_SHOWN_SUMMANDS = 8
# A term with large exponents is wider than a column, and may wrap before its cosine.
_WIDE_TERM = 50
_INVITATION = "Drag a pole, or the cursor n, and watch the curves, the error and the work."
# Two outputs that agree to this share of the peak differ by rounding alone.
_SAME_OUTPUT = 1e-10


def note(scenario: Scenario) -> str:
    """What to try: an example's name and its note, a teacher's note, or else a general invitation."""
    if name := example_of(scenario.note):
        return f"<p><b>{escape(name)}.</b> {escape(PRESETS[name].note)}</p>"
    return markup.paragraph(scenario.note or _INVITATION)


def formulas(scenario: Scenario) -> str:
    system, product = scenario.setting.system, scenario.product
    if product:
        delay = delay_of(system)
        summands = [transfer_latex(product) + (rf"\,e^{{-{number_latex(delay)}\,s}}" if delay else "")]
    else:
        summands = partial_fractions_latex(system)
    return f'<div class="cl-formulas">{equation("H(s)", summands)}{response_formula(system)}</div>'


def response_formula(system: System) -> str:
    if not has_delay(system):
        return equation("w(t)", response_summands(system.terms, system.feedthrough))
    rows = [(start, end, piece.terms, piece.feedthrough) for start, end, piece in segments_of(system)]
    return equation("w(t)", [segments_latex(rows)], may_wrap=False)


def equation(left: str, summands: list[str], may_wrap: bool = True) -> str:
    first, *rest = summands or ["0"]
    if len(rest) > _SHOWN_SUMMANDS:
        rest[_SHOWN_SUMMANDS - 1 :] = [rf"+\text{{ {len(rest) - _SHOWN_SUMMANDS + 1} more}}"]
    pieces = [f"{left} = {first}", *rest]
    formula = markup.formula(
        part
        for p in pieces
        for part in (re.split(r"(?=\\,\\(?:cos|sin))", p) if may_wrap and len(p) > _WIDE_TERM else [p])
    )
    return f'<div class="cl-scroll" tabindex="0">{formula}</div>'


def meaning_of_output(setting: Setting) -> str:
    """What the sample at the cursor is made of."""
    passes_input_on = any(part.feedthrough for _, part in setting.system.parts)
    extras = ["the feedthrough"] * passes_input_on + ["the free response"] * bool(setting.free)
    return " + ".join(["the shaded area", *extras])


def figures(scenario: Scenario, result: Comparison) -> str:
    error = difference = "unknown"
    if len(result.error):
        error = number(result.error.max(), 3) + _against_the_peak(result.error_share)
    if len(result.naive):
        largest = result.disagreement.max()
        difference = number(largest, 2) + " (rounding)" * bool(0 < largest <= _SAME_OUTPUT * result.peak)
    return markup.figures(
        {
            "Samples": f"{len(result.t):,}",
            "Peak": number(result.peak, 5),
            "Largest error against exact": error,
            "Recursive and naive differ by": difference,
        }
    )


def _against_the_peak(share: float) -> str:
    """A large error is written as the warning about a coarse step writes it, so that the two agree."""
    if share <= _SAME_OUTPUT:
        return " (rounding)" if share else ""
    if share >= 2:
        return f" ({number(share, 3)} times the exact peak)"
    percent = f"{share:.0%}" if share >= 0.1 else f"{number(100 * share, 2)}%"
    return f" ({percent} of the exact peak)"


def remarks(scenario: Scenario, result: Comparison) -> str:
    """The warnings, and whatever the charts leave out."""
    notes = " ".join([*_input_notes(scenario.setting, result), *_system_notes(scenario)])
    warnings = [markup.notice(text, "warning") for text in advice.warnings(scenario, result)]
    return "".join([*warnings, markup.notice(notes) if notes else ""])


def _input_notes(setting: Setting, result: Comparison) -> list[str]:
    notes = []
    if setting.measured:
        notes.append("An uploaded signal has no exact curve. Its own times replace Δt and the duration.")
    elif not setting.closed_form:
        notes.append("There is no exact curve: convlab has no closed form for this input's output.")
    if not setting.step:
        notes.append("The times are uneven, so the rule must be zoh or foh, and there is no naive sum.")
    elif len(result.t) > NAIVE_SAMPLES:
        notes.append(f"The naive sum stops at {NAIVE_SAMPLES:,} of the {len(result.t):,} samples.")
    return notes


def _system_notes(scenario: Scenario) -> list[str]:
    setting, notes = scenario.setting, []
    if any(setting.initial[len(setting.initial_in_force) :]):
        notes.append("There are more initial values than poles, so the last ones are left out.")
    if not files.is_keepable(scenario):
        notes.append("The data is too long to be kept across a reload.")
    if only_part(setting.system) and not scenario.product:
        notes.append(
            f"The zeros are not shown: that takes at most {MAX_ORDER} poles, and a gain within 1e308."
        )
    elif scenario.product and not scenario.roots:
        notes.append("There are no poles. Add one under Edit, or double-click the s-plane.")
    return notes


def accuracy_notes(setting: Setting, result: Comparison) -> str:
    """What a reader of the error's charts should know."""
    signal, notes = setting.closed_form, []
    if signal and impulses_of(signal):
        notes.append("An impulse is sampled as a spike of the same area, and the error is taken clear of it.")
        if RULES[setting.rule].chains > 1:
            notes.append(
                "This rule weighs the spike differently from one sample to the next, however fine the step."
            )
    elif signal and result.error_share > ROUNDING and jumps(signal, setting.span):
        notes.append("Samples cannot say just when the input jumps, which brings a rule's order down to 1.")
    if signal and (exact := convergence(setting).exact_rules):
        subject = f"{' and '.join(exact)} {'rules are' if len(exact) > 1 else 'rule is'}"
        notes.append(f"The {subject} exact at every Δt tried here, and so left off the last chart.")
    if signal and len(result.t) > ALL_CHECKED:
        notes.append(f"The error is taken at {len(result.checked):,} samples: the start, peaks and jumps.")
    return markup.paragraph(" ".join(notes)) if notes else ""
