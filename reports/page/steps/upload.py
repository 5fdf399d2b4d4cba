"""Step 1: files or the sample, and what was read from the one on the screen."""

from dataclasses import replace
from html import escape
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

import vecg
from reports import content
from reports.content.reopened import stored_tables
from reports.locale import Translator
from reports.page import frame, show
from reports.page.parts import patient_list, questions
from reports.page.parts.picker import picker
from reports.page.session.case import Case
from reports.page.session.patients import MOST_ECGS
from reports.page.session.visitor import Session
from vecg.compare import Snapshot
from vecg.model.leads import LEADS


def step(session: Session, top: DeltaGenerator, t: Translator) -> Case | None:
    """The open case, once it has a recording. The bar goes into `top`, and questions about the file come below."""
    bar = top.container(key="bar", horizontal=True, vertical_alignment="center", gap="xsmall")
    case = session.case
    with bar:
        frame.brand()
        if case:
            show.step(1, t("page.upload.title"))
            _picker(session, t)
        heading = st.container(key="recording")
        tools = st.container(horizontal=True, width="content", gap="xsmall", vertical_alignment="center", key="tools")
    with tools:
        details = st.container(width="content")
        if case:
            look: dict[str, Any] = {"icon": ":material/close:", "type": "tertiary"}
            # A button for each ECG, so that a late click does not close the next patient.
            key = f"close-{case.number}"
            st.button(t("page.upload.close"), key, on_click=session.ask_to_close, args=[[case]], **look)
        frame.language_switch(session, t)
    with top.container(gap="xsmall"):
        patient_list.notices(session, t)
    with st.container():
        if case is None:
            _welcome(session, t)
            return None
        questions.read(case, t)
        if not case.recording:
            heading.html(f'<p class="recording"><b>{escape(case.name)}</b></p>')
            if case.report and not case.files:
                _stored_numbers(case.report.snapshot, t)
            return None
    case.fit_filters()
    heading.html(_heading(case, t))
    with details, st.popover(t("page.upload.details"), type="tertiary"):
        show.table(content.recording(case.identified(), t))
    return case


def _stored_numbers(snapshot: Snapshot, t: Translator) -> None:
    """A report without a signal opens as what it states. The box says what the tables' note would."""
    st.info(show.plain(t("page.reopened.no_signal")), icon=":material/info:")
    for table in stored_tables(snapshot, t):
        show.table(replace(table, notes=()))


def _picker(session: Session, t: Translator) -> None:
    picker(session, t("page.upload.button"), "upload", session.patients.receive)


def _welcome(session: Session, t: Translator) -> None:
    with st.container(key="welcome"):
        st.html(f'<p class="headline">{escape(t("page.title"))}</p><p>{escape(t("page.upload.promise"))}</p>')
        show.step(1, t("page.upload.title"))
        _picker(session, t)
        show.note(t("page.upload.formats"))
        show.note(t("page.upload.limits", most=MOST_ECGS, megabytes=st.get_option("server.maxUploadSize")))
        if st.button(t("page.upload.try_sample"), icon=":material/ecg_heart:"):
            with show.progress(t("page.upload.reading"), "sample"):
                case = session.patients.new_case({}, session.filters)
                case.use(vecg.sample())
            session.patients.cases.append(case)
            session.patients.arrived.append(case)
            st.rerun()
        show.note(t("page.upload.privacy"))


def _heading(case: Case, t: Translator) -> str:
    recording = case.identified()
    date = t.date(recording.recorded_at) if recording.recorded_at else None
    who = [recording.patient.name, recording.patient.id, date, case.name or t("page.upload.sample")]
    # The summary and the normal bands depend on these two, so a wrong one should be seen at once.
    sex_and_age = [": ".join(row.cells) for row in content.patient(recording, t).rows if row.key in ("sex", "age")]
    leads = len(LEADS) - len(recording.derived_leads)
    read = t("page.upload.read", leads=leads, rate_hz=recording.sampling_rate_hz, duration_s=recording.duration_s)
    first, second = (escape(" · ".join(filter(None, parts))) for parts in (who, [*sex_and_age, read, recording.device]))
    return f'<p class="recording"><b>{first}</b><span>{second}</span></p>'
