"""Plain sentences on what should temper trust in a fit."""

from collections.abc import Iterator

import numpy as np

from convlab.measured.fitting.basis import column_spans
from convlab.measured.fitting.projection import Model

POOR_RESIDUAL = 0.1
HEAVY_CANCELLATION = 50.0
# e-folds over the record, below which a term does not decay.
UNDAMPED = 1e-6
# e-folds between the origin and the first sample, above which the system there is a guess.
FAR_BACK = 7.0


def diagnose(model: Model, unexplained: float, delay: float, skipped: int) -> Iterator[str]:
    """`unexplained` is the misfit over the data's variation about its mean; `delay` is in records."""
    samples = model.samples
    decays = [pole.decay for pole in model.poles]
    if unexplained > POOR_RESIDUAL:
        yield (
            f"The fit is poor: its error is {unexplained:.0%} of the variation in the data. Try a window "
            f"that holds only the free decay{'' if samples.offset else ', an offset'} or another order."
        )
    if not model.poles:
        yield "No terms were fitted: the data " + ("does not vary." if model.exact else "looks like noise.")
    if skipped:
        yield (
            f"The system is zero before its origin, so no term fits the first {skipped:,} of the samples. "
            "To fit them, move origin to the first time."
        )
    if samples.min_decay > 0 and any(decay < UNDAMPED for decay in decays):
        yield (
            "A pole was held at the stability boundary, so its term does not die away. "
            f"The data may grow, ring on{'' if samples.offset else ', have an offset'} or need fewer poles."
        )
    if any(decay < -UNDAMPED for decay in decays):
        yield "The fitted system is unstable: a term grows without limit."
    if _cancellation(model) > HEAVY_CANCELLATION:
        yield (
            "The terms cancel heavily: they are far larger than their sum, so they mean little one by one. "
            "Try fewer poles."
        )
    if any(decay * delay > FAR_BACK for decay in decays):
        yield (
            "A term is over 1,000 times larger at the origin than at the first sample, so the system is "
            "a guess before the data starts. Move origin to the first time to avoid that."
        )
    if model.poles and len(samples.x) < 1.5 * model.parameters:
        yield (
            f"There are only {len(samples.x)} samples for {model.parameters} parameters, "
            "so a small residual proves little."
        )


def _cancellation(model: Model) -> float:
    """The size of the largest pole's contribution, over the size of the data."""
    spans = column_spans(model.poles, model.samples.offset)
    sizes = [float(np.linalg.norm(model.triangle[:, span] @ model.amplitudes[span])) for span in spans]
    return max(sizes, default=0.0) / float(np.sqrt(model.samples.energy))
