"""`get_VECG`: the original program's command line, on top of the classic method."""

from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import click

import vecg
from reports.cli.console import plain_errors
from reports.cli.encoding import printable, tolerate_any_encoding
from reports.cli.get_vecg_flags import Flags
from reports.cli.options import Command, language_option, reader_options
from reports.cli.values import number
from reports.export import dataset
from reports.export.files import write_file
from reports.locale import Translator
from vecg.beats.cycles import Cycle, cycles
from vecg.methods.classic import mark
from vecg.model.results import Analysis
from vecg.model.settings import CLASSIC_CYCLE, CLASSIC_RATE_HZ

PICTURES_FOLDER = Path("saved_vECG")
PLOTS_FOLDER = Path("vECG_plots")
# The original negates X and Z and works in volts. Its users' data sets hold such files, so ours must match them.
ORIGINAL_SIGNS = (-1, 1, -1)
VOLTS_PER_MV = 1e-3


def switch(name: str, default: bool, help: str) -> Callable[[Any], Any]:
    return click.option(name, type=bool, default=default, metavar="True|False", help=f"{help} [default: {default}]")


@click.command("get_VECG", Command, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110})
@click.option("--data_edf", required=True, metavar="FILE", help="The ECG: EDF, or any other format that vecg reads.")
@click.option("--n_term_start", type=int, default=CLASSIC_CYCLE, show_default=True,
              help="The cycle to measure, or the first cycle of a range.")  # fmt: skip
@click.option("--n_term_finish", type=int, help="The last cycle of a range.")
@switch("--filt", False, "Apply the high-pass filter.")
@click.option("--f_sreza", type=number, default=0.7, show_default=True, metavar="HZ", help="The filter's cut-off.")
@click.option("--f_sampling", type=number, default=CLASSIC_RATE_HZ, show_default=True, metavar="HZ",
              help="The sampling rate at which the analysis runs.")  # fmt: skip
@switch("--mean_filter", True, "Smooth plots and saved files. This changes no measurement.")
@switch("--plot_3d", True, "Plot the cycles in space.")
@switch("--show_ecg", False, "Plot all leads with their R peaks.")
@switch("--show_detected_pqrst", False, "Plot the P, Q, R, S and T marks.")
@switch("--qrs_loop_area", True, "Print the QRS loop's areas (one cycle).")
@switch("--t_loop_area", False, "Print the ST-T loop's areas (one cycle).")
@switch("--count_qrst_angle", True, "Print the spatial and frontal QRS-T angles (one cycle).")
@switch("--show_log_loop_area", False, "Plot each loop whose areas are printed.")
@switch("--show_log_qrst_angle", False, "Plot the two mean vectors.")
@switch("--show_log_scaling", False, "Plot the cycle before and after scaling.")
@switch("--save_images", False, "Save the scaled projections under saved_vECG (one cycle).")
@switch("--save_coord", False, "Save the point cloud under point_cloud_dataset (one cycle).")
@switch("--cancel_showing", False, "Make no plots.")
@language_option
@reader_options
@click.version_option(vecg.__version__, prog_name="get_VECG (vecg)")
def command(t: Translator, reading: dict[str, Any], **given: Any) -> None:
    """Measure and plot the vectorcardiogram of one cardiac cycle, or plot a range of cycles.

    Flags marked "one cycle" do nothing for a range. Not a certified medical device.
    """
    with plain_errors(t):
        _run(Flags(**given), reading, t)


def main() -> None:
    tolerate_any_encoding()
    command()


def _run(flags: Flags, reading: dict[str, Any], t: Translator) -> None:
    settings = flags.settings()
    recording = vecg.read(flags.path, **reading)
    # A cycle needs only its R peaks, so it is drawn and saved even where it cannot be measured.
    marked = mark(recording, settings)
    chosen = cycles(marked.trace, marked.beats, flags.span, smoothing=flags.mean_filter)
    analysis, refusal = None, None
    try:
        analysis = vecg.analyze(recording, settings)
    except vecg.VecgError as error:
        refusal = error.notice

    first, last = flags.span
    single = first == last
    title = t("research.cycle" if single else "research.cycles", file=flags.path.name, first=first, last=last)
    results = [*_measurements(analysis, flags, t)] if single and analysis else []
    # A range prints no measurement, so the warnings about a single cycle's marks do not apply to it.
    notices = [w for w in analysis.warnings if single or "cycle" not in w.values] if analysis else recording.notices
    warnings = [t("cli.warning", message=t.notice(notice)) for notice in notices]
    failed = refusal and single and (flags.loops or flags.count_qrst_angle)
    if refusal:
        warnings.append(t("cli.error" if failed else "cli.warning", message=t.notice(refusal)))
    _say([title, *results, *([] if single else [t("research.range_note")])])
    _say(warnings, err=True)
    if single:
        _say([t("research.saved", path=str(path)) for path in _save(chosen[0], flags)])
    if not flags.cancel_showing:
        from reports.cli.get_vecg_plots import open_in_browser, page, plots

        path = PLOTS_FOLDER.resolve() / f"{flags.path.stem}_period_{first if single else f'{first}-{last}'}.html"
        lines = [*results, *warnings, t("content.disclaimer")]
        write_file(path, page(title, lines, [*plots(flags, marked, chosen, analysis, t)], t))
        _say([t("research.plots_saved", path=str(path))])
        open_in_browser(path)
    if failed:
        raise click.exceptions.Exit(1)


def _measurements(analysis: Analysis, flags: Flags, t: Translator) -> Iterator[str]:
    """What is missing is left out here; a warning says why."""
    for wave in flags.loops:
        if loop := getattr(analysis.loops, wave):
            for plane, area in loop.areas_mv2.items():
                names = {"loop": t(f"research.loop.{wave}"), "plane": t(f"plane.{plane}").lower()}
                yield t("research.area", area=area.value, **names)
    for kind in ("spatial", "frontal") if flags.count_qrst_angle else ():
        if angle := getattr(analysis.qrs_t_angle_deg, kind):
            yield t(f"research.angle.{kind}", angle=angle.value)


def _save(cycle: Cycle, flags: Flags) -> Iterator[Path]:
    stem = flags.path.stem
    files: dict[Path, bytes] = {}
    if flags.save_images:
        paths = [PICTURES_FOLDER / name for name in dataset.picture_names(stem, cycle.beat.number)]
        files.update(zip(paths, dataset.pictures(cycle.scaled * ORIGINAL_SIGNS), strict=True))
    if flags.save_coord:
        cloud = dataset.cloud(cycle.points_mv * ORIGINAL_SIGNS * VOLTS_PER_MV)
        files[Path(dataset.cloud_name(stem, cycle.beat.number))] = cloud
    for path, content in files.items():
        write_file(path, content, inputs=[flags.path])
        yield path


def _say(lines: Sequence[str], *, err: bool = False) -> None:
    for line in lines:
        click.echo(printable(line), err=err)
