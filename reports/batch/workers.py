"""Running a job's files on this machine's cores or on a Dask cluster, a few at a time."""

import logging
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable, Generator, Iterator
from concurrent.futures import FIRST_COMPLETED, Future, ProcessPoolExecutor, wait
from concurrent.futures.process import BrokenProcessPool
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from reports.batch.job import Job, Result, failed, process
from vecg.model.notices import VecgError, notice
from vecg.version import __version__

Results = Generator[tuple[str, Result]]

# Enough pending files that no worker waits, and so few that memory does not grow with the number of files.
FILES_PER_WORKER = 4
# Python cannot wait on more processes than this on Windows.
MOST_WINDOWS_WORKERS = 61
CONNECT_TIMEOUT_S = 10
# A cluster that scales on demand can take a while to start its first worker.
FIRST_WORKER_TIMEOUT_S = 120
# Counting the cluster's threads takes a round trip, so it is done only once in this many steps.
ASK_SCHEDULER_EVERY = 100


def core_count() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def on_cores(job: Job, files: Iterator[str], count: int) -> Results:
    """A file that crashes its worker gets an error row, and the others go on."""
    while True:
        pending: dict[Future[Result], str] = {}
        try:
            with _pool(count) as pool:
                yield from _streamed(partial(_submit, pool, job), files, lambda: count, pending)
            return
        except BrokenProcessPool:
            yield from _one_by_one(job, list(pending.values()))


def _one_by_one(job: Job, suspects: list[str]) -> Results:
    """A worker's crash fails every pending file. Trying each file alone shows which one caused it."""
    while suspects:
        try:
            with _pool(1) as pool:
                while suspects:
                    yield suspects[0], pool.submit(process, job, suspects[0]).result()
                    del suspects[0]
        except BrokenProcessPool:
            yield suspects[0], failed(job, suspects.pop(0), notice("worker_died"))


def on_cluster(job: Job, files: Iterator[str], address: str) -> Results:
    """The workers read the files by their paths here; the results come back, so only this machine writes."""
    try:
        from distributed import Client, KilledWorker
    except ImportError as error:
        raise VecgError("dask_missing") from error
    # A lost connection is reported in one line; Dask's own log would add its tracebacks.
    logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
    try:
        client = Client(address, timeout=CONNECT_TIMEOUT_S, set_as_default=False)
    except (OSError, ValueError) as error:
        raise VecgError("scheduler_unreachable", address=address) from error
    with client:
        _require_usable_workers(client, job.folder)
        executor = client.get_executor(pure=False)
        threads = _cached_for(ASK_SCHEDULER_EVERY, lambda: sum(client.nthreads().values()) or 1)

        def outcome(future: Future[Result], file: str) -> Result:
            died = isinstance(future.exception(), KilledWorker)
            return failed(job, file, notice("worker_died")) if died else future.result()

        try:
            yield from _streamed(partial(executor.submit, process, job), files, threads.__next__, {}, outcome)
        except Exception as error:
            # `process` lets no error out, so whatever arrives is the cluster's.
            raise VecgError("cluster_lost", address=address) from error


def _streamed(
    submit: Callable[[str], Future[Result]],
    files: Iterator[str],
    worker_count: Callable[[], int],
    pending: dict[Future[Result], str],
    outcome: Callable[[Future[Result], str], Result] = lambda future, _file: future.result(),
) -> Results:
    """Results as they come. If this fails, `pending` holds the files that were taken and have none."""
    while True:
        for file in islice(files, max(FILES_PER_WORKER * worker_count() - len(pending), 0)):
            pending[submit(file)] = file
        if not pending:
            return
        for future in wait(pending, return_when=FIRST_COMPLETED).done:
            yield pending[future], outcome(future, pending[future])
            del pending[future]


def _submit(pool: ProcessPoolExecutor, job: Job, file: str) -> Future[Result]:
    """A pool that has just broken fails the file like any other pending one, so that it is not lost."""
    try:
        return pool.submit(process, job, file)
    except BrokenProcessPool as error:
        refused: Future[Result] = Future()
        refused.set_exception(error)
        return refused


@contextmanager
def _pool(count: int) -> Iterator[ProcessPoolExecutor]:
    # The cores are shared out by file; threads inside each worker would only fight over them.
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "VECLIB_MAXIMUM_THREADS"):
        os.environ.setdefault(name, "1")
    count = min(count, MOST_WINDOWS_WORKERS) if os.name == "nt" else count
    # Spawned, as on Windows and macOS: a fork would copy the journal's connection and the progress bar's thread.
    pool = ProcessPoolExecutor(count, multiprocessing.get_context("spawn"), _follow_parent)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def _follow_parent() -> None:
    """Leaves Ctrl+C to the parent, and ends when the parent is killed, where a worker would otherwise wait for ever."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)

    def follow() -> None:
        if parent := multiprocessing.parent_process():
            parent.join()
            os._exit(1)

    threading.Thread(target=follow, daemon=True).start()


def _require_usable_workers(client: Any, folder: Path) -> None:
    # Defined here so that it travels as code, and can answer from a worker that lacks vecg.
    def probe(path: str) -> tuple[str | None, bool]:
        from importlib import import_module, util
        from pathlib import Path

        version = import_module("vecg.version").__version__ if util.find_spec("vecg") else None
        return version, Path(path).is_dir()

    try:
        client.wait_for_workers(1, timeout=FIRST_WORKER_TIMEOUT_S)
    except TimeoutError as error:
        raise VecgError("cluster_empty") from error
    for worker, (version, sees_folder) in client.run(probe, str(folder)).items():
        if version != __version__:
            raise VecgError("worker_version", worker=worker, version=__version__)
        if not sees_folder:
            raise VecgError("worker_lacks_folder", worker=worker, path=str(folder))


def _cached_for(times: int, ask: Callable[[], int]) -> Iterator[int]:
    """Yields each answer of `ask` this many times."""
    while True:
        yield from [ask()] * times
