"""The flags that add the sine series to a command's results."""

from typing import Any

from reports.cli.options import flag, gather
from reports.cli.values import number, series_terms
from vecg.series import require_choice


def _series(given: dict[str, Any]) -> dict[str, Any] | None:
    choice = {"terms": given.get("terms"), "error_percent": given.get("error_percent")}
    require_choice(**choice)
    return choice if given else None


# Passes `series`: the keyword arguments for `series_document`, or None where no series is wanted.
series_options = gather(
    "series",
    _series,
    flag("--series", "with_series", is_flag=True, help="Add the coefficients of the piecewise sine series."),
    flag("--series-terms", "terms", type=series_terms, metavar="PR,QRS,ST-T",
         help="Add the series with this many terms in each piece. [default: 4,6,4]"),
    flag("--series-error", "error_percent", type=number, metavar="PERCENT",
         help="Add the series with the fewest terms that reach this RMS error in each lead."),
    heading="Sine series",
)  # fmt: skip
