"""The one criterion by which every choice between two models is made.

It is Schwarz's information criterion: a parameter must lower −2 log likelihood by more than its price.
That assumes white noise and a system of exactly the model's form. Real records have neither, so the
evidence is discounted by what the closer of the two models leaves unexplained.
"""

import math

import numpy as np

from convlab.measured.fitting.poles import RESOLVED, WANDER, order_of
from convlab.measured.fitting.projection import TrialModel
from convlab.measured.fitting.sampled import SampledInput

# A residual with a pattern can always be reduced by more poles. Each parameter must then add this share of
# what the model has achieved so far, times the pattern's strength. The second share applies where there are
# so few samples for each parameter that the residual would look white whether or not the model is right.
PATTERN_SHARE, CROWDING_SHARE = 0.02, 0.4
STRONG_PATTERN = 1.4
# The shares of all the added parameters are capped at this, or a large model would lose to one with no poles.
LARGEST_SHARE = 0.5
# The noise near a time or a frequency is its mean over this many neighbours.
NEIGHBOURS = 25
# A baseline seldom moves by more than this part of the response's range.
LARGEST_DRIFT = 0.5
# A tone's energy over the noise's variance, below which its decay over the record is uncertain by a fifth.
FAINT = 300.0
# Scores closer than this are a tie.
TIE = 0.1


def score(model: TrialModel, reference: TrialModel, quick: bool = False) -> float:
    """How much worse the model is than the reference, in units of −2 log likelihood.

    `quick` leaves out the slow look at the local noise, and so favours the closer model.
    """
    closer, looser = sorted((model, reference), key=lambda each: each.squares)
    samples, count = closer.samples, len(closer.samples.x)
    # What lies below the rounding of the data cannot be a gain.
    noise = max(closer.squares, samples.floor, samples.quantisation)
    gain = max(looser.squares - noise, 0) / noise
    charge, refund = np.subtract(_costs(closer), _costs(looser)) * price(closer)
    factor = discount(closer, charge / price(closer)) if charge else 1.0
    evidence = math.log1p(gain) / factor
    if gain and not (quick or closer.exact):
        evidence = min(evidence, math.log1p(gain / _local_noise(closer, looser)))
        if _could_follow_a_random_walk(closer, looser):
            # What predicting the noise would do as well earns no credit.
            evidence = min(evidence, max(math.log1p(gain) - looser.pattern**2 + closer.pattern**2, 0))
    margin = max(count - closer.parameters, 1) * evidence + refund / factor - charge
    return float(-margin if model is closer else margin)


def beats(model: TrialModel, reference: TrialModel) -> bool:
    if model.squares < reference.squares and score(model, reference, quick=True) > -TIE:
        return False
    return score(model, reference) < -TIE


def price(model: TrialModel) -> float:
    """How far one more parameter must lower −2 log likelihood."""
    return math.log(len(model.samples.x)) + 2


def complexity(model: TrialModel) -> int:
    """The model's parameters, and more for each claim that needs stronger evidence than its rivals."""
    samples, form, drive = model.samples, model.form, model.samples.drive
    claims = [
        # An oscillation that is not seen to swing, and a slow term that is not seen to decay.
        *(pole.multiplicity for pole in model.poles if pole.frequency and not pole.swings),
        *(2 * pole.order for pole in model.poles if abs(pole.decay) < 1 and pole.frequency < RESOLVED),
        # A tone too faint to show whether it decays could be a mode that an impulse has excited.
        *(2 for strength in model.tone_strengths if samples.is_impulse and strength < FAINT),
        # A polynomial can imitate a slow pole, and with a constant it can imitate an offset too.
        form.drift > 0,
        model.basis.constant and not samples.offset,
        # A small jump can make up for a misplaced delay, and so can the other hold.
        form.delayed and not form.relative_degree,
        isinstance(drive, SampledInput) and form.rule != drive.likely_rule,
    ]
    return model.parameters + sum(claims) + 4 * (model.baseline_share > LARGEST_DRIFT)


def _could_follow_a_random_walk(closer: TrialModel, looser: TrialModel) -> bool:
    """Whether the closer model mostly adds slow poles or tones, for a misfit small enough to be drift."""

    def counts(model: TrialModel) -> tuple[int, int]:
        poles, slowest = model.poles + model.basis.tone_poles, WANDER * model.samples.is_step
        return order_of(poles), order_of([pole for pole in poles if pole.swings and pole.frequency > slowest])

    more, more_fast = np.subtract(counts(closer), counts(looser))
    return bool(more > 2 * max(more_fast, 0) and looser.squares < looser.samples.variation / 100)


def _costs(model: TrialModel) -> tuple[float, float]:
    """The complexity in two parts: a full charge, and a refund that is discounted as the evidence is.

    The refund is for repeated poles, tones and missing zeros: these follow a pattern as free poles do.
    The drift's coefficients describe the noise and not the system, so they are charged in it.
    """
    # After a blow, a lasting oscillation may well be a mode. It takes a clean record to call it a tone.
    per_tone = 1 if model.samples.is_step else 1.5
    refund = sum(pole.order - pole.width for pole in model.poles) + per_tone * len(model.form.tones)
    refund += max(model.form.relative_degree - 1, 0) - model.form.drift
    return complexity(model) + refund, refund


def discount(model: TrialModel, added: float = 1) -> float:
    """By what factor the evidence for the added parameters is overstated, if the model is not quite right."""
    samples, count = model.samples, len(model.samples.x)
    crowding = (model.parameters / count) ** 2
    share = PATTERN_SHARE * min(model.pattern, STRONG_PATTERN) + CROWDING_SHARE * crowding
    share = min(share, LARGEST_SHARE / max(added, 1))
    achieved = count * math.log(samples.variation / max(model.squares, samples.floor))
    return 1.0 if model.exact else max(share * achieved / price(model), 1)


def _local_noise(closer: TrialModel, looser: TrialModel) -> float:
    """The noise power at the times and frequencies at which two models differ, over its mean."""
    from scipy.fft import rfft
    from scipy.ndimage import uniform_filter1d

    factor, noise, change = 1.0, closer.noise, looser.noise - closer.noise
    for power, weight in ((noise**2, change**2), np.abs(rfft([noise, change])) ** 2):
        nearby = uniform_filter1d(power, NEIGHBOURS, mode="reflect")
        factor *= max(nearby @ weight / (power.mean() * weight.sum() + 1e-300), 1)
    return float(factor)
