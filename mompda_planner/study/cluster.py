"""Running trials on Dask: on this machine's cores, or on a cluster with no shared disk."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from ..installation import require
from ..model.errors import InputError, quoted
from ..model.scenario import Scenario
from .design import Trial
from .results import Result, run_trial

_CONNECT_TIMEOUT, _WORKER_TIMEOUT = 10, 60  # seconds


@contextmanager
def connected(scheduler: str | None, workers: int) -> Iterator[Any]:
    distributed = require("distributed", "study")
    with ExitStack() as stack:
        if scheduler is None:
            local = distributed.LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=None,
                memory_limit=0,
                silence_logs=logging.CRITICAL,
                scheduler_kwargs={"dashboard_address": "127.0.0.1:0"},
            )
            yield stack.enter_context(distributed.Client(stack.enter_context(local)))
            return
        try:
            client = stack.enter_context(distributed.Client(scheduler, timeout=_CONNECT_TIMEOUT))
            client.wait_for_workers(1, timeout=_WORKER_TIMEOUT)
        except (OSError, ValueError) as error:
            raise InputError(
                f"no Dask scheduler with a worker answers at {quoted(scheduler)}: {error}"
            ) from None
        yield client


def run_trials(
    client: Any, trials: Sequence[Trial], instances: Mapping[str, Scenario]
) -> Iterator[tuple[Trial, Result | str]]:
    """Yield each trial as it ends, with its result or why it failed."""
    futures = {
        client.submit(
            _attempt,
            trial,
            instances[trial.instance],
            pure=False,
            key=f"trial-{client.id}-{number}",
        ): trial
        for number, trial in enumerate(trials)
    }
    for future in require("distributed", "study").as_completed(list(futures)):
        try:
            outcome = future.result()
        except Exception as error:  # the trial killed its workers, or the scheduler went away
            outcome = f"{type(error).__name__}: {error}"
        yield futures.pop(future), outcome
        future.release()


def _attempt(trial: Trial, scenario: Scenario) -> Result | str:
    try:
        return run_trial(trial, scenario)
    except Exception as error:  # a plug-in algorithm may raise anything
        return f"{type(error).__name__}: {error}"
