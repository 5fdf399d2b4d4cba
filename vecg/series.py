"""A beat as a piecewise sine series (Malinovsky, Pinsker and Tsukerman, 1967).

The PR interval, QRS and ST-T each begin and end near the zero line, so a few half-range sines describe each of them.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from vecg.model.leads import FRANK_LEADS, LEADS, Array
from vecg.model.notices import VecgError
from vecg.model.results import Analysis, Boundaries

# The fortieth sine of a 100 ms QRS is at 200 Hz, beyond what an electrocardiograph records.
MOST_TERMS = 40
# 0.2 mm on paper, about the width of the trace: a segment nearer to zero than this is not displaced.
DISPLACED_MV = 0.02


class Terms(NamedTuple):
    """The number of sines in each piece. The defaults for QRS and ST-T are those of the paper.

    Attributes:
        pq, qrs, st_t: For the PR interval, QRS and ST-T: from 1 to 40 each.

    Example:
        >>> describe(analysis, Terms(pq=4, qrs=10, st_t=6))
    """

    pq: int = 4
    qrs: int = 6
    st_t: int = 4


PIECES = Terms._fields
Spans = Mapping[str, tuple[float, float]]


@dataclass(frozen=True)
class Expansion:
    """One lead. Coefficient k of a piece, from 1, multiplies sin(k·π·u), where u runs from 0 to 1 along the piece."""

    coefficients_mv: Mapping[str, tuple[float, ...]]
    # At QRS onset and end. The sines are added to straight lines from zero at P onset through these to zero at T end.
    levels_mv: tuple[float, float] | None = None

    @property
    def size(self) -> int:
        return sum(map(len, self.coefficients_mv.values())) + len(self.levels_mv or ())


@dataclass(frozen=True)
class Series:
    """A beat's coefficients. One with no P wave has no "pq" piece, and one with no measurable T end no "st_t".

    Attributes:
        spans_ms: Where each piece begins and ends.
        leads: The expansion of each lead.
    """

    spans_ms: Spans
    leads: Mapping[str, Expansion]

    def size(self, names: tuple[str, ...] | None = None) -> int:
        """How many numbers describe these leads, or all of them. The leads share the pieces' durations."""
        return len(self.spans_ms) + sum(self.leads[name].size for name in names or self.leads)

    @classmethod
    def from_json(cls, content: Mapping[str, Any]) -> "Series":
        """From the "series" object of the JSON."""
        leads = {name: Expansion(lead["coefficients_mv"], lead["levels_mv"]) for name, lead in content["leads"].items()}
        return cls(content["spans_ms"], leads)


@dataclass(frozen=True)
class Error:
    """The reconstruction's error relative to the signal: as a ratio of RMS values, and as a ratio of mean squares."""

    rms_percent: float
    mean_square_percent: float


@dataclass(frozen=True, eq=False)
class Description:
    """An analysis's beat in the twelve leads and X, Y, Z, from the first piece's start to the last one's end."""

    series: Series
    time_ms: Array
    original_mv: Mapping[str, Array]
    rebuilt_mv: Mapping[str, Array]

    def error(self, *names: str) -> Error | None:
        """The error of the named leads taken together."""
        return error(*(np.array([leads[name] for name in names]) for leads in (self.original_mv, self.rebuilt_mv)))

    def above(self, error_percent: float) -> tuple[str, ...]:
        """The leads whose RMS error is larger than this."""
        return tuple(name for name in self.original_mv if (e := self.error(name)) and e.rms_percent > error_percent)


def describe(analysis: Analysis, terms: Terms | None = None, *, error_percent: float | None = None) -> Description:
    """The measured beat as a sine series, in the twelve leads and in X, Y and Z.

    Args:
        analysis: From `vecg.analyze`, by the standard method.
        terms: How many sines each piece gets.
        error_percent: Instead of `terms`, the RMS error that each lead must reach.

    Returns:
        The series, with the beat and its reconstruction.

    Example:
        >>> describe(analysis, error_percent=5).series.size()
    """
    require_method(analysis.settings.method)
    waveform = analysis.waveform
    leads = {name: waveform.leads_mv[name] for name in LEADS} | dict(zip(FRANK_LEADS, waveform.xyz_mv.T, strict=True))
    series = encode(waveform.time_ms, leads, analysis.boundaries, terms, error_percent=error_percent)
    covered = np.any([_inside(waveform.time_ms, span) for span in series.spans_ms.values()], axis=0)
    time_ms = waveform.time_ms[covered]
    return Description(series, time_ms, {name: lead[covered] for name, lead in leads.items()}, decode(series, time_ms))


def require_method(method: str) -> None:
    """The classic method finds neither the waves' onsets nor the zero level, and the series rests on both."""
    if method != "standard":
        raise VecgError("series_needs_standard")


def require_choice(terms: Terms | None, error_percent: float | None) -> None:
    if terms and not all(1 <= count <= MOST_TERMS for count in terms):
        raise VecgError("bad_series_terms", most=MOST_TERMS)
    if error_percent is not None and not 0 < error_percent < 100:
        raise VecgError("bad_series_error", percent=error_percent)
    if terms and error_percent is not None:
        raise VecgError("series_terms_and_error")


def encode(
    time_ms: Array,
    leads_mv: Mapping[str, Array],
    boundaries: Boundaries,
    terms: Terms | None = None,
    *,
    error_percent: float | None = None,
    displaced_mv: float = DISPLACED_MV,
) -> Series:
    """Expand any beat in half-range sines.

    Args:
        time_ms: The beat's time base.
        leads_mv: Its leads, each measured from the zero level.
        boundaries: Where its pieces begin and end.
        terms: How many sines each piece gets.
        error_percent: Instead of `terms`, each lead gets the fewest that bring its RMS error down to this. A lead
            that cannot reach it gets as near as `MOST_TERMS` a piece allow.
        displaced_mv: A lead gets its levels at QRS onset and end when either is this far from zero.

    Returns:
        The coefficients of each lead.

    Example:
        >>> beat = analysis.waveform
        >>> series = encode(beat.time_ms, beat.leads_mv, analysis.boundaries, Terms(qrs=10))
    """
    require_choice(terms, error_percent)
    edges = (boundaries.p_onset_ms, boundaries.qrs_onset_ms, boundaries.qrs_end_ms, boundaries.t_end_ms)
    spans = {
        piece: (start, end)
        for piece, start, end in zip(PIECES, edges, edges[1:], strict=False)
        if start is not None and end is not None and start < end
    }
    counts = (terms or Terms())._asdict() if error_percent is None else dict.fromkeys(PIECES, MOST_TERMS)
    bases = {piece: _Basis(time_ms, span, counts[piece]) for piece, span in spans.items()}

    def expand(lead: Array) -> Expansion:
        at_onset, at_end = np.interp(spans["qrs"], time_ms, lead).tolist()
        levels = (at_onset, at_end) if max(abs(at_onset), abs(at_end)) >= displaced_mv else None
        rest = lead - _ramps(time_ms, spans, levels)
        if error_percent is None:
            chosen = [basis.most for basis in bases.values()]
        else:
            allowed = (error_percent / 100) ** 2 * sum((lead[basis.inside] ** 2).sum() for basis in bases.values())
            chosen = _fewest([basis.residuals(rest) for basis in bases.values()], allowed)
        return Expansion({piece: bases[piece].fit(rest, n) for piece, n in zip(bases, chosen, strict=True)}, levels)

    return Series(spans, {name: expand(lead) for name, lead in leads_mv.items()})


def decode(series: Series, time_ms: Array) -> dict[str, Array]:
    """Rebuild a beat from its series.

    Args:
        series: From `encode` or `describe`.
        time_ms: Any times on the beat's time base.

    Returns:
        Each lead in millivolts, zero outside the pieces.

    Example:
        >>> leads_mv = decode(describe(analysis).series, np.arange(-200, 400, 0.5))
    """
    rebuilt = {name: _ramps(time_ms, series.spans_ms, lead.levels_mv) for name, lead in series.leads.items()}
    for piece, span in series.spans_ms.items():
        inside = _inside(time_ms, span)
        for name, lead in series.leads.items():
            coefficients = lead.coefficients_mv[piece]
            rebuilt[name][inside] += _sines(time_ms[inside], span, len(coefficients)) @ coefficients
    return rebuilt


def error(original: Array, rebuilt: Array) -> Error | None:
    """None for a signal that is zero throughout."""
    if not original.any():
        return None
    ratio = float(np.linalg.norm(rebuilt - original) / np.linalg.norm(original))
    return Error(100 * ratio, 100 * ratio**2)


class _Basis:
    """One piece's sines on the samples that it holds, factored once for every lead and every number of terms."""

    def __init__(self, time_ms: Array, span: tuple[float, float], most: int) -> None:
        self.inside = _inside(time_ms, span)
        # A sine that turns faster than the samples follow would be fitted to nothing.
        self.most = min(most, max(int(self.inside.sum()) - 2, 0))
        self.q, self.r = np.linalg.qr(_sines(time_ms[self.inside], span, self.most))

    def fit(self, lead: Array, count: int) -> tuple[float, ...]:
        return tuple(np.linalg.solve(self.r[:count, :count], lead[self.inside] @ self.q[:, :count]).tolist())

    def residuals(self, lead: Array) -> Array:
        """The sum of squares that is left by 0, 1, 2, ... terms."""
        piece = lead[self.inside]
        return piece @ piece - np.cumsum(np.concatenate([[0], piece @ self.q]) ** 2)


def _fewest(residuals: list[Array], allowed: float) -> list[int]:
    """Tries every split of terms among the pieces. A greedy search would stall where a symmetric wave skips one."""
    left = np.asarray(sum(np.ix_(*residuals)))
    total = np.asarray(sum(np.indices(left.shape, sparse=True)))
    reached = left <= allowed
    fewest = total[reached].min() if reached.any() else total.max()
    return [int(n) for n in np.unravel_index(np.where(total == fewest, left, np.inf).argmin(), left.shape)]


def _inside(time_ms: Array, span: tuple[float, float]) -> Any:
    return (span[0] <= time_ms) & (time_ms < span[1])


def _sines(time_ms: Array, span: tuple[float, float], count: int) -> Array:
    return np.sin(np.pi * np.outer((time_ms - span[0]) / (span[1] - span[0]), np.arange(1, count + 1)))


def _ramps(time_ms: Array, spans: Spans, levels: tuple[float, float] | None) -> Array:
    knots = dict.fromkeys((edge for span in spans.values() for edge in span), 0.0)
    knots |= zip(spans["qrs"], levels or (0.0, 0.0), strict=True)
    return np.interp(time_ms, list(knots), list(knots.values()), left=0, right=0)
