"""What a report takes besides the analysis."""

from dataclasses import dataclass
from datetime import datetime
from typing import Literal, get_args

from reports.locale import LANGUAGES
from vecg.compare import Snapshot
from vecg.hrv import Hrv
from vecg.model.notices import VecgError
from vecg.model.results import Analysis

Paper = Literal["A4", "Letter"]
Speed = Literal[25, 50]
Gain = Literal[5, 10, 20]
# At this magnification even a small P loop is larger than the QRS loop.
MOST_MAGNIFICATION = 20


@dataclass(frozen=True, kw_only=True)
class ReportOptions:
    """What a report takes besides the analysis.

    Attributes:
        language: "en" or "ru".
        clinic, physician: Printed at the top, and at the signature line.
        anonymous: Leaves out the name, ID and birth date, in the attachments too, and masks them in the texts.
        paper: "A4" or "Letter".
        speed_mm_s: The speed of the printed ECG: 25 or 50.
        conclusion: The doctor's text. None prints the automatic summary.
        confirmed, confirmed_at: Whether the physician has confirmed the conclusion, and when.
        earlier: An earlier ECG to compare with.
        history: Several earlier ECGs, in any order.
        hrv: Heart-rate variability, for a further page.
        conclusion_outdated: The doctor's text was written before the measurements last changed.
        indication, medication: Printed with the patient.
        attach_signal: Whether the PDF carries the signal, so that it can be opened and measured again.
        further_measures: Whether to print the page of further measures.
        normal_bands: Whether to draw the normal loops behind the patient's.
        gain_mm_mv: The gain of the printed ECG: 5, 10 or 20. None chooses a gain that fits.
        magnification: Enlarges the P and T loops in the three main panels, from 1 to 20.
        as_printed: The results of the report that was reopened. Any that now differ are printed beside the new ones.

    Raises:
        VecgError: A value is not one of the choices.

    Example:
        >>> ReportOptions(language="ru", physician="Dr Ivanova", history=(last_year, last_month))
    """

    language: str = "en"
    clinic: str = ""
    physician: str = ""
    anonymous: bool = False
    paper: Paper = "A4"
    speed_mm_s: Speed = 25
    conclusion: str | None = None
    confirmed: bool = False
    earlier: Analysis | None = None
    hrv: Hrv | None = None
    confirmed_at: datetime | None = None
    conclusion_outdated: bool = False
    indication: str = ""
    medication: str = ""
    attach_signal: bool = True
    further_measures: bool = True
    normal_bands: bool = True
    gain_mm_mv: Gain | None = None
    magnification: int | None = None
    history: tuple[Analysis | Snapshot, ...] = ()
    as_printed: Snapshot | None = None

    def __post_init__(self) -> None:
        choices = {"language": tuple(LANGUAGES), "paper": get_args(Paper), "speed_mm_s": get_args(Speed)}
        for name, allowed in choices.items():
            if getattr(self, name) not in allowed:
                raise VecgError("bad_setting", name=name, value=str(getattr(self, name)), allowed=allowed)
        if self.gain_mm_mv not in (None, *get_args(Gain)):
            raise VecgError("bad_setting", name="gain_mm_mv", value=str(self.gain_mm_mv), allowed=get_args(Gain))
        if self.magnification not in (None, *range(1, MOST_MAGNIFICATION + 1)):
            allowed = (f"1–{MOST_MAGNIFICATION}",)
            raise VecgError("bad_setting", name="magnification", value=str(self.magnification), allowed=allowed)

    @property
    def compared(self) -> tuple[Analysis | Snapshot, ...]:
        """All the earlier ECGs."""
        return (*self.history, self.earlier) if self.earlier else tuple(self.history)
