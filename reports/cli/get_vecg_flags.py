"""The flags of `get_VECG`, and the settings that they stand for."""

import os
from dataclasses import dataclass
from pathlib import Path

from vecg.model.notices import VecgError
from vecg.model.settings import Settings


@dataclass(frozen=True)
class Flags:
    data_edf: str
    n_term_start: int
    n_term_finish: int | None
    filt: bool
    f_sreza: float
    f_sampling: float
    mean_filter: bool
    plot_3d: bool
    show_ecg: bool
    show_detected_pqrst: bool
    qrs_loop_area: bool
    t_loop_area: bool
    count_qrst_angle: bool
    show_log_loop_area: bool
    show_log_qrst_angle: bool
    show_log_scaling: bool
    save_images: bool
    save_coord: bool
    cancel_showing: bool

    @property
    def path(self) -> Path:
        """Backslashes separate folders on every system, unless a file really has one in its name."""
        return Path(self.data_edf if os.path.exists(self.data_edf) else self.data_edf.replace("\\", "/"))  # noqa: PTH110

    @property
    def span(self) -> tuple[int, int]:
        return self.n_term_start, self.n_term_start if self.n_term_finish is None else self.n_term_finish

    @property
    def loops(self) -> list[str]:
        """The loops whose areas are asked for."""
        return [wave for wave, wanted in (("qrs", self.qrs_loop_area), ("t", self.t_loop_area)) if wanted]

    def settings(self) -> Settings:
        first, last = self.span
        if first < 1 or last < first:
            raise VecgError("bad_cycles", first=first, last=last)
        return Settings(
            method="classic",
            beat=first if first == last else self.span,
            high_pass_hz=self.f_sreza if self.filt else None,
            resample_hz=self.f_sampling,
            smoothing=self.mean_filter,
        )
