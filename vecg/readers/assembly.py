"""From what any format stores to one Recording: leads, rate, stretch, units and repair."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from vecg.model.leads import FRANK_LEADS, LEADS, LIMB_LEADS, Array, derive_limb_leads
from vecg.model.notices import Notice, VecgError, notice
from vecg.model.recording import Patient, Recording, Source
from vecg.readers import ages, labels, repair, sampling, units
from vecg.readers.alignment import aligned
from vecg.readers.contents import Channel, FileContents
from vecg.readers.options import Options


def assemble(stored: FileContents, options: Options, source: Source) -> Recording:
    assignment = labels.assign([channel.label for channel in stored.channels], options.channels)
    indices = worth_decoding(assignment.indices, stored.channels)
    stored = aligned(stored, indices.values())
    notices = [*stored.notices, *assignment.notices]
    channels = {lead: stored.channels[index] for lead, index in indices.items()}
    rates = sampling.rates_of(channels, options.sampling_rate_hz, notices)
    fastest = max(rates, key=rates.__getitem__)
    rate_hz = rates[fastest]
    total = sampling.length_of(channels, rates, notices)
    first, stop = sampling.stretch(total, rate_hz, options, notices)

    leads = sampling.decode(stored, indices, rates, first, stop, notices)
    names = repair.valid_leads(leads, notices)
    signals = np.array([leads.pop(name) for name in names])
    usable = repair.bridge_holes(signals, rate_hz, notices)
    stated = {name: channels[name].unit for name in names}
    scales = units.scales_to_mv(dict(zip(names, signals, strict=True)), stated, rate_hz, options.unit, notices)
    signals *= np.array([[scales[name]] for name in names])

    head, tail = repair.strip_filler(signals, rate_hz, notices)
    usable[:head] = usable[len(usable) - tail :] = False
    kept = np.flatnonzero(usable)
    if len(kept) < 2:
        raise VecgError("no_samples")
    pauses = [sample - first for sample in stored.pauses(indices[fastest], first, stop)]
    gaps = repair.gaps_among(kept, pauses)
    if pauses:
        notices.append(notice("recording_paused", count=len(pauses)))
    # A slice where that will do, since it takes no copy.
    signals = signals[:, kept[0] : kept[-1] + 1] if kept[-1] - kept[0] < len(kept) else signals.compress(usable, axis=1)
    leads_mv, derived = complete(dict(zip(names, signals, strict=True)))
    # Filler at the very end of the file is no part of the recording that a user could pick.
    total -= tail if stop == total else 0
    patient = patient_of(stored, notices)
    return Recording(
        leads_mv=leads_mv,
        sampling_rate_hz=rate_hz,
        patient=patient,
        recorded_at=stored.recorded_at,
        device=stored.device,
        source=replace(
            source, format=stored.format, start_s=(first + int(kept[0])) / rate_hz, total_duration_s=total / rate_hz
        ),
        cart=stored.cart,
        cart_statements=stored.cart_statements,
        acquisition=stored.acquisition,
        study=stored.study,
        derived_leads=derived,
        gaps=gaps,
        notices=tuple(item for at, item in enumerate(notices) if item not in notices[:at]),
    )


def patient_of(stored: FileContents, notices: list[Notice]) -> Patient:
    born, recorded = stored.patient.birth_date, stored.recorded_at and stored.recorded_at.date()
    return ages.reconciled(
        stored.patient,
        (born, born) if born else stored.born,
        (recorded, recorded) if recorded else stored.recorded,
        notices,
    )


def worth_decoding(indices: Mapping[str, int], channels: Sequence[Channel]) -> dict[str, int]:
    """Without X, Y and Z unless they can be Frank leads: a time axis and an accelerometer have those names too."""
    chest = channels[indices["V1"]]
    frank = [channels[indices[lead]] for lead in FRANK_LEADS if lead in indices]
    whole = len(frank) == len(FRANK_LEADS) and all(
        (channel.rate_hz, channel.count >= chest.count) == (chest.rate_hz, True)
        and (channel.unit == chest.unit or units.millivolts_per(channel.unit))
        for channel in frank
    )
    return {lead: index for lead, index in indices.items() if whole or lead not in FRANK_LEADS}


def complete(leads: dict[str, Array]) -> tuple[dict[str, Array], tuple[str, ...]]:
    """The leads in their usual order, and the limb leads that had to be derived."""
    if labels.INVERTED_AVR in leads:
        leads["aVR"] = -leads.pop(labels.INVERTED_AVR)
    derived = tuple(lead for lead in LIMB_LEADS if lead not in leads)
    if derived:
        leads = derive_limb_leads(leads) | leads
    return {lead: leads[lead] for lead in LEADS + FRANK_LEADS if lead in leads}, derived
