"""What the doctor's own labels and rhythm change in the beats and their boundaries."""

from dataclasses import replace

from vecg.beats.delineation import Delineation
from vecg.model.notices import VecgError, notice
from vecg.model.results import Beat
from vecg.model.settings import BeatLabel, Rhythm, Settings

WITHOUT_P: tuple[Rhythm, ...] = ("fibrillation", "flutter")


def labelled_by_hand(beats: list[Beat], settings: Settings) -> list[Beat]:
    """The rhythm speaks for all beats, and a beat's own label overrides it."""
    labels = dict(settings.beat_labels)
    if (last := max(labels, default=1)) > len(beats):
        raise VecgError("no_such_beat", beat=last, count=len(beats))
    if settings.rhythm == "paced":
        beats = [replace(beat, paced=True) if beat.dominant else beat for beat in beats]
    if settings.rhythm == "paced" or settings.rhythm in WITHOUT_P:
        beats = without_premature(beats)
    paced = [labels[b.number] == "paced" if b.number in labels else b.paced for b in beats if b.dominant]
    mostly_paced = 2 * sum(paced) > len(paced)
    beats = [_labelled(beat, labels[beat.number], mostly_paced) if beat.number in labels else beat for beat in beats]
    if not any(beat.dominant for beat in beats):
        raise VecgError("no_usable_beats")
    return beats


def without_premature(beats: list[Beat]) -> list[Beat]:
    """Where the sinus node does not set the pace, no beat of the dominant shape is premature."""
    return [replace(b, kind="normal" if b.dominant else "other") if b.kind == "supraventricular" else b for b in beats]


def in_rhythm(found: Delineation, rhythm: Rhythm | None) -> Delineation:
    """The boundaries with the P wave that a rhythm set by hand implies."""
    if rhythm in WITHOUT_P:
        return found.without_p(notice("no_p_in_set_rhythm"))
    return found.with_p_accepted() if rhythm == "sinus" else found


def _labelled(beat: Beat, label: BeatLabel, mostly_paced: bool) -> Beat:
    match label:
        case "normal":
            return replace(beat, kind="normal", dominant=True, paced=False)
        case "supraventricular":
            return replace(beat, kind="supraventricular", paced=False)
        case "paced":
            # Among conducted beats, a paced one is of another kind.
            dominant = beat.dominant and mostly_paced
            return replace(beat, kind="normal" if dominant else "other", dominant=dominant, paced=True)
    return replace(beat, kind=label, dominant=False, paced=False)
