"""Opening a config as a simulation, and running it from start to end."""

import contextlib
import json
import signal
import threading
import warnings
from collections.abc import Callable, Iterator, Mapping, Sequence
from pathlib import Path

from crownwise.driver.assembly.build import assemble
from crownwise.driver.assembly.weather import Portion
from crownwise.driver.resolve import resolve
from crownwise.driver.simulation import Simulation
from crownwise.engine.timeline import SECONDS_PER_DAY
from crownwise.errors import InputError, InputNotice
from crownwise.io.config.host_settings import carried_over
from crownwise.io.config.schema import Config
from crownwise.state.cell import DEPOSITION, HOST_ORDERS

#: Told how many simulated days are done, and how many there are, spin-up included.
Progress = Callable[[float, float], object]
#: About how many cell-days pass between reports of progress.
STRIDE = 2000
#: What the config decides anew at a restart, unless a host had set it.
_CONFIGURED_INPUTS = (
    "snowfall",
    "reference_height",
    "water_table_depth",
    "run_on",
    "ignitions",
    *HOST_ORDERS,
    *DEPOSITION,
)


class Stopped(KeyboardInterrupt):
    """A signal stopped a run, which left a restart file. The message says how to carry on."""


@contextlib.contextmanager
def naming_config(origin: str) -> Iterator[None]:
    """Put the config's name before any complaint about it."""
    try:
        yield
    except InputError as error:
        if str(error).startswith(origin):
            raise
        raise InputError(f"{origin}: {error}") from None


def open_simulation(config: Config, threads: int = 1) -> Simulation:
    """Whatever was mended, filled or assumed in the inputs is given as an InputNotice warning."""
    simulation = open_quietly(config, threads)
    for notice in simulation.notices:
        warnings.warn(notice, InputNotice, stacklevel=3)
    simulation.announce = lambda notice: warnings.warn(notice, InputNotice, stacklevel=5)
    return simulation


def open_quietly(config: Config, threads: int = 1, portion: Portion | None = None) -> Simulation:
    """The notices are left to the caller. With a `portion`, the simulation has only those cells."""
    with naming_config(config.origin):
        if config.ensemble:
            raise InputError(
                "an ensemble is many simulations, and BMI runs one. Run it with `crownwise run` or "
                "crownwise.run, or leave out `ensemble` and make an instance for each member"
            )
        if config.restart.from_:
            simulation = _resume(config, config.restart.from_, threads, portion)
        else:
            run = resolve(config)
            simulation = Simulation(
                assemble(run.blueprint, threads, portion=portion), run.spin_up, run.output
            )
        simulation.notices += simulation.agenda.check(simulation.model.patches, simulation.now)
        return simulation


def _resume(config: Config, path: Path, threads: int, portion: Portion | None) -> Simulation:
    from crownwise.io.output.restart import read_restart
    from crownwise.io.output.restart_parts import read_part

    saved = read_part(path, portion.cells) if portion else read_restart(path)
    run = resolve(carried_over(config, saved.host_settings))
    keep_clock = run.output.carries_on
    resumed = (saved.start, saved.time) if keep_clock else None
    assembly = assemble(run.blueprint, threads, resumed, saved.patch_room, saved.last_use, portion)
    simulation = Simulation(assembly, run.spin_up, run.output)
    saved.check_fit(simulation.model, simulation.timeline, keep_clock)
    skipped = [f"cell.inputs.{name}" for name in _CONFIGURED_INPUTS if name not in run.host_inputs]
    if not keep_clock:
        skipped += ["cell.inputs.", "cell.taken_over", "month_tally", "year_tally"]
    saved.load_into(simulation.model, tuple(skipped))
    saved.drop_stale_rates(simulation.model, json.loads(run.output.config_text))
    simulation.notices += saved.restore_plants(simulation.model, run.blueprint.vegetation.parameters)
    simulation.notices += saved.restore_nutrients(simulation.model)
    if keep_clock:
        simulation.jump(simulation.timeline.calendar.seconds(saved.time))
        if (begun := saved.open_step(len(simulation.model.cells))) is not None:
            simulation.open_step, simulation.ahead = begun, float(begun["seconds"][0])
        simulation.notices += simulation.agenda.missed(saved.config.get("disturbance", {}), simulation.now)
    else:
        simulation.start_anew(simulation.timeline.start)
    return simulation


@contextlib.contextmanager
def _deferring_signals() -> Iterator[list[int]]:
    """Note Ctrl-C, or a scheduler's request to stop, in a list. A second one acts at once."""
    received: list[int] = []

    def note(number: int, frame: object) -> None:
        if received:
            raise KeyboardInterrupt
        received.append(number)

    numbers = (signal.SIGINT, signal.SIGTERM) if threading.current_thread() is threading.main_thread() else ()
    before = [signal.signal(number, note) for number in numbers]
    try:
        yield received
    finally:
        for number, handler in zip(numbers, before, strict=True):
            signal.signal(number, handler or signal.SIG_DFL)


def refuse_if_hosted(config: Config) -> None:
    if config.needs_host:
        raise InputError(
            f"{config.origin}: its forcing or coupling waits for inputs, so only a host can run it, through BMI"
        )


def run_to_end(
    config: Config, fallback: tuple[str, ...], threads: int = 1, progress: Progress = lambda *_: None
) -> Simulation:
    """`fallback` names the files to write if the config mentions none."""
    refuse_if_hosted(config)
    return run_opened(open_simulation(config, threads), config.streams(fallback), progress)


def run_opened(
    simulation: Simulation,
    streams: Mapping[str, Sequence[str]],
    progress: Progress = lambda *_: None,
    defer_signals: bool = True,
) -> Simulation:
    """A deferred signal stops the run at a moment from which a restart can carry on."""
    timeline = simulation.timeline
    # No host is here to keep setting inputs, or to finish a step that one began.
    simulation.model.cells["taken_over"], simulation.open_step, simulation.ahead = 0.0, None, 0.0
    spin_up, days, spun = simulation.spin_up, (simulation.steps_left or 0) / timeline.steps_per_day, 0

    def count_year() -> None:
        nonlocal spun
        spun += 1
        # How many cycles a steady state takes shows only as they pass, so one more is always allowed for.
        cycles = -(-spun // spin_up.years) + spin_up.steady
        progress(365.0 * spun, 365.0 * cycles * spin_up.years + days)

    simulation.begin(streams, count_year)
    total = 365.0 * spun + days
    stride = max(STRIDE // len(simulation.model.cells), 1) * timeline.steps_per_day
    signals = _deferring_signals() if defer_signals else contextlib.nullcontext(list[int]())
    with signals as received, contextlib.closing(simulation):
        while simulation.steps_left and not received:
            # The restart file holds the last call's sums, so that call is a day whatever the number of cells.
            before_last_day = simulation.steps_left - timeline.steps_per_day
            simulation.advance(min(stride, before_last_day) if before_last_day > 0 else simulation.steps_left)
            progress(total - simulation.steps_left * timeline.step / SECONDS_PER_DAY, total)
    if simulation.steps_left:
        raise Stopped(
            f"Stopped at {timeline.calendar.moment(simulation.now)}. To carry on, set restart.from to "
            f"{simulation.output.restart_path} and time.end to {timeline.calendar.moment(timeline.end or 0)}."
        )
    return simulation
