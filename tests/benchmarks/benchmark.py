"""Measures the figures in docs/performance.md. It is a script, not a test: nothing here passes or fails.

python tests/benchmarks/benchmark.py [NAME ...] [--peer "COMMAND {years}" ...]
"""

import argparse
import os
import resource
import shlex
import subprocess
import sys
import tempfile
import time
import warnings
from functools import partial
from pathlib import Path

import numpy as np
import yaml
from region import run_region

import crownwise
from crownwise import CrownwiseBmi, InputNotice
from crownwise.driver.run import open_simulation
from crownwise.driver.spin_up import dead_carbon
from crownwise.io.config.load import load_config
from crownwise.state.patch import Patch

ROOT = Path(__file__).parents[2]
SHARED = Path(os.environ.get("CROWNWISE_SHARED", ROOT.parent / "shared"))
TOWER = SHARED.absolute() / "data" / "towers" / "US-WCr_1999-2013.csv.gz"
SITE = {"latitude": 45.806, "longitude": -90.08, "elevation": 520}
TYPES = ["trembling_aspen", "red_maple", "sugar_maple"]
STAND = {"vegetation": {"pfts": TYPES, "mature": {"canopy_height": 20}}}
#: Table C4's stand is timed from the first of these years until the second.
FIRST_YEAR, LAST_YEAR = 60, 90
STEPS_PER_YEAR = 17532
TEN = ["Qle", "Qh", "Qg", "Rnet", "SWup", "LWup", "Evap", "GPP", "NEE", "RadT"]
MONTHLY = {"monthly": True}
BENCHMARKS = {}


def benchmark(function):
    BENCHMARKS[function.__name__] = function
    return function


def report(label, figure, unit):
    print(f"{label:<66}{figure:>10.3g} {unit}", flush=True)


def least(measure, repeats=5):
    """The least of several timings is the one that other work on the machine disturbed least."""
    return min(measure() for _ in range(repeats))


def wall_time(command, **environment):
    start = time.perf_counter()
    subprocess.run(command, check=True, env=os.environ | environment, stdout=subprocess.DEVNULL)
    return time.perf_counter() - start


def stand_year(output, years=100, **sections):
    """CPU seconds per year of a mature stand, writing output, and its mean number of cohorts."""
    with tempfile.TemporaryDirectory() as folder:
        config = {
            "site": SITE,
            "time": {"years": years},
            "forcing": {"path": TOWER} if TOWER.exists() else {},
            **STAND,
            "output": {"directory": folder, **output},
        }
        config = load_config(config | sections)
        run = open_simulation(config)
        run.begin(config.streams())
        run.advance(1)
        counts, start = [], time.process_time()
        while run.steps_left:
            run.advance(min(run.steps_left, 8000))
            counts.append(run.model.patches["count"].sum())
        run.close()
        return (time.process_time() - start) / years, np.mean(counts)


def table_c4(**sections):
    config = yaml.safe_load((ROOT / "bmi_config" / "willow_creek.yaml").read_text(encoding="utf-8"))
    return config | {"forcing": {"path": TOWER, "co2": 380}, "output": {}} | sections


def grown(folder, output=MONTHLY, **sections):
    """A function that times the same years of Table C4's stand again: CPU seconds a year, and the mean cohorts."""
    config = load_config(table_c4(output={"directory": tempfile.mkdtemp(dir=folder), **output}, **sections))
    run, years = open_simulation(config), LAST_YEAR - FIRST_YEAR
    run.writes_restarts = False  # they come by the wall's clock
    run.begin(config.streams())
    steps = round(365.25 * run.timeline.steps_per_day)
    run.advance(FIRST_YEAR * steps)
    snapshot = run.snapshot()

    def measure():
        run.restore(snapshot)
        seconds, count = 0.0, 0
        for _ in range(years):
            seconds += cpu_time(run, steps)
            count += run.model.patches["count"].sum()
        return seconds / years, count / years

    return measure


def peer_time(command, years):
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    wall_time(shlex.split(command.format(years=years)))
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    return after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime, 0


def in_turns(measures, rounds=2):
    """The least of each measure. They take turns, so that a busy spell does not fall on one alone."""
    found = [[measure() for measure in measures] for _ in range(rounds)]
    return [min(own) for own in zip(*found, strict=True)]


@benchmark
def stand(arguments):
    options = {
        "One patch": {},
        "With treefall": {"disturbance": {"treefall": True}},
        "With ten variables written every step": {"output": MONTHLY | {"step": TEN}},
        "Hydraulic supply": {"physics": {"water_supply": "hydraulic"}},
        "Sperry's stomata": {"physics": {"stomata": "sperry"}},
        "Nitrogen and phosphorus": {"physics": {"nutrients": "nitrogen_phosphorus"}},
        "The daily water balance": {"modes": {"daily_water_balance": True}},
    }
    peers = [partial(peer_time, own, years) for own in arguments.peer for years in (FIRST_YEAR, LAST_YEAR)]
    with tempfile.TemporaryDirectory() as folder:
        own = [grown(folder, **sections) for sections in options.values()]
        found = in_turns([own[0], *peers, *own[1:]], 4)
    default, peers, others = found[0], found[1 : len(peers) + 1], found[len(peers) + 1 :]
    for label, (seconds, cohorts) in zip(options, [default, *others], strict=True):
        report(
            f"{label}, {cohorts:.0f} cohorts: a year",
            1e3 * seconds,
            f"ms CPU, {seconds / default[0]:.2f} of the first",
        )
    for command, (early, _), (late, _) in zip(arguments.peer, peers[::2], peers[1::2], strict=True):
        peer = (late - early) / (LAST_YEAR - FIRST_YEAR)
        report(f"A year of {command}", 1e3 * peer, "ms CPU")
        report("  One patch over that", default[0] / peer, "")
        report("  With treefall, over that", others[0][0] / peer, "")


@benchmark
def cohorts(arguments):
    """What coarser cohorts save, and how far they move a type's basal area from that of finer ones."""
    tolerances = (0.125, 0.25, 0.5, 0.9)
    physics = [{"parameters": {"fusion_tolerance": own}} for own in tolerances]
    with tempfile.TemporaryDirectory() as folder:
        found = in_turns([grown(folder, physics=own) for own in physics], 2)
    ending = {"time": {"years": LAST_YEAR}, "output": {"yearly": ["BasalArea"]}}
    areas = [crownwise.run(table_c4(physics=own, **ending)).yearly["BasalArea"].values[-1] for own in physics]
    for tolerance, (seconds, count), area in zip(tolerances, found, areas, strict=True):
        report(
            f"A year at a fusion_tolerance of {tolerance}, with {count:.0f} cohorts", 1e3 * seconds, "ms CPU"
        )
        report("  The greatest change in a type's basal area", 100 * np.abs(area / areas[0] - 1).max(), "%")


@benchmark
def shortcuts(arguments):
    """What groups of crowns and held soil rates save, and how far they move the result."""
    alone, anew = {"group_tolerance": 0}, {"soil_water_tolerance": 0, "decay_tolerance": 0}
    options = {"Neither": alone | anew, "Held soil rates": alone, "Groups of crowns": anew, "Both": {}}
    physics = [{"parameters": own} for own in options.values()]
    with tempfile.TemporaryDirectory() as folder:
        found = in_turns([grown(folder, physics=own) for own in physics], 2)
    long = {"time": {"years": LAST_YEAR}, "output": {"yearly": ["BasalArea"]}}
    areas = [crownwise.run(table_c4(physics=own, **long)).yearly["BasalArea"].values[-1] for own in physics]
    short = {"time": {"years": 5}, "output": {"step": ["Qle"]}}
    heats = [crownwise.run(table_c4(physics=own, **short)).step["Qle"].values for own in physics]
    for label, (seconds, _), area, heat in zip(options, found, areas, heats, strict=True):
        report(f"{label}: a year", 1e3 * seconds, "ms CPU")
        report("  The greatest change in a type's basal area", 100 * np.abs(area / areas[0] - 1).max(), "%")
        report(
            "  The root mean square change in a step's Qle", np.sqrt(np.mean((heat - heats[0]) ** 2)), "W m-2"
        )


@benchmark
def years(arguments):
    lengths = (30, 300)
    measures = [partial(stand_year, MONTHLY, length, modes={"static_stand": True}) for length in lengths]
    for length, (seconds, _) in zip(lengths, in_turns(measures, 2), strict=True):
        report(f"A year of a static stand, in a run of {length}", 1e3 * seconds, "ms CPU")


def cpu_time(run, steps):
    start = time.process_time()
    run.advance(steps)
    return time.process_time() - start


def opened(cells=1, threads=1, **sections):
    grid = {"shape": [2, cells // 2], "spacing": [1, 1]} if cells > 1 else {}
    run = open_simulation(
        load_config({"site": SITE, "time": {"start": "2001-06-01"}, "grid": grid, **STAND, **sections}),
        threads,
    )
    run.begin(None)
    run.advance(1)
    return run


@benchmark
def patches(arguments):
    for count in (10, 100):
        physics = {"parameters": {"patch_tolerance": 0, "least_patch_area": 1e-9}}
        sites = [{"area": 10 / count, "sand": 40, "clay": 20}] * (count // 10)
        disturbance = {"treefall": True, "max_patches": 10}
        run = opened(
            time={"years": 13, "step": 1800}, physics=physics, disturbance=disturbance, soil={"sites": sites}
        )
        run.advance(10 * STEPS_PER_YEAR)
        label = f"A year of {run.model.cells['patch_count'][0]} patches and {run.model.patches['count'].sum()} cohorts"
        report(label, least(partial(cpu_time, run, STEPS_PER_YEAR), 2), "s CPU")


@benchmark
def scaling(arguments):
    for cohorts in (8, 80):
        stand = [
            {"pft": "sugar_maple", "dbh_cm": 5 + 40 * k / cohorts, "stems_per_ha": 600 / cohorts}
            for k in range(cohorts)
        ]
        run = opened(vegetation={"cohorts": stand}, modes={"static_stand": True})
        report(
            f"A summer step of {cohorts} cohorts",
            1e3 * least(partial(cpu_time, run, 1000), 3),
            "µs CPU",
        )
    for cells in (100, 1000):
        report(
            f"A summer step of each of {cells} cells",
            1e6 * cpu_time(opened(cells), 480) / (480 * cells),
            "µs CPU",
        )

    def on_threads(threads):
        run, start = opened(1000, threads), time.perf_counter()
        run.advance(480)
        return time.perf_counter() - start, run.model.patches["soil"]["water"].tobytes()

    walls, states = zip(*in_turns([partial(on_threads, 1), partial(on_threads, 2)]), strict=True)
    report(
        f"Two threads over one on 1,000 cells; identical: {states[0] == states[1]}", walls[0] / walls[1], ""
    )


def peak_bytes(code):
    """From Linux's own record, since `getrusage` would count the peak of the parent too."""
    command = [
        sys.executable,
        "-c",
        f"from benchmark import *; {code}; print(Path('/proc/self/status').read_text())",
    ]
    status = subprocess.run(command, check=True, capture_output=True, cwd=Path(__file__).parent).stdout
    return 1024 * int(status.split(b"VmHWM:")[1].split()[0])


@benchmark
def memory(arguments):
    one, many = peak_bytes("opened()"), peak_bytes("opened(20_000).advance(48)")
    report("Peak memory of a day of 20,000 cells", many / 1e9, "GB")
    report("Of that, for each cell and its patch", (many - one) / 2e7, "kB")
    report("Of that, the patch", Patch.dtype.itemsize / 1e3, "kB")
    for years in (15, 150):
        report(
            f"Peak memory of {years} years",
            peak_bytes(f"stand_year({{'monthly': True}}, {years})") / 1e6,
            "MB",
        )


@benchmark
def spinup(arguments):
    forcing = {"path": TOWER.with_name("US-WCr_2005.csv.gz")}
    found = []
    for label, settings in (
        ("Solved", {"years": 1, "steady": True}),
        ("Brute-force", {"years": 300, "solve_carbon": False}),
    ):
        run = open_simulation(load_config({"site": SITE, "forcing": forcing, **STAND, "spinup": settings}))
        run.begin(None)
        found.append(dead_carbon(run.model.patches)[0])
        report(f"{label} spin-up, in {settings['years'] * run.spinup_cycles} years", found[-1], "kg C m-2")
    report("Their difference", 100 * (found[0] / found[1] - 1), "%")


@benchmark
def coupling(arguments):
    """A year of Table C4's grown stand, in one call on the file's weather, and step by step on the same from a host."""
    with tempfile.TemporaryDirectory() as folder:
        run, restart, model = (
            open_simulation(load_config(table_c4())),
            Path(folder, "restart.nc"),
            CrownwiseBmi(),
        )
        run.advance(FIRST_YEAR * STEPS_PER_YEAR)
        run.save_restart(restart)
        model.initialize(table_c4(forcing={"source": "host", "co2": 380}, restart={"from": restart}))
    snapshots, rows = (run.snapshot(), model.snapshot()), []
    while len(rows) < STEPS_PER_YEAR:
        rows.extend(run.feed.ahead(run.now + len(rows) * run.timeline.step)[:, 0, :7, None].copy())
    inputs = [list(zip(model.get_input_var_names(), row, strict=False)) for row in rows[:STEPS_PER_YEAR]]
    outputs, buffer = model.get_output_var_names()[:4], np.empty(1)

    def in_one_call():
        run.restore(snapshots[0])
        return cpu_time(run, STEPS_PER_YEAR) / STEPS_PER_YEAR

    def from_host(update=model.update, calls=STEPS_PER_YEAR):
        model.restore(snapshots[1])
        start = time.process_time()
        for step in inputs[:calls]:
            for name, values in step:
                model.set_value(name, values)
            update()
            for name in outputs:
                model.get_value(name, buffer)
        return (time.process_time() - start) / calls

    def five_minutes():
        model.update_until(model.get_current_time() + 300)

    alone, hosted, inside = in_turns([in_one_call, from_host, partial(from_host, five_minutes, 1500)], 8)
    report("Seven set_value calls, one update and four get_value calls", 1e6 * hosted, "µs CPU")
    report("  Over the same step inside one long call", hosted / alone, "")
    report("The same, in calls of five minutes", 1e6 * inside, "µs CPU")


@benchmark
def reading(arguments):
    def seconds(config):
        code = (
            "import time, crownwise; crownwise.CrownwiseBmi().initialize({'site': %r}); start = time.perf_counter();"
            "crownwise.CrownwiseBmi().initialize(%r); print(time.perf_counter() - start)"
        )
        command = [sys.executable, "-W", "ignore", "-c", code % (SITE, {"site": SITE, **config})]
        return least(lambda: float(subprocess.run(command, check=True, capture_output=True).stdout), 3)

    if TOWER.exists():
        report(
            "Reading 15 years of half-hourly CSV, loading pandas included",
            seconds({"forcing": {"path": str(TOWER)}}),
            "s",
        )
    with tempfile.TemporaryDirectory() as folder:
        random, path = np.random.default_rng(0), Path(folder, "census.csv")
        rows = (f"{TYPES[k % 3]},{1 + random.exponential(12):.1f},A\n" for k in range(70_000))
        path.write_text("species,dbh_cm,status\n" + "".join(rows))
        report(
            "Reading a census of 70,000 stems",
            seconds({"vegetation": {"inventory": {"path": str(path), "plot_area_m2": 5e5}}}),
            "s",
        )


@benchmark
def start(arguments):
    code = f"import crownwise; m = crownwise.CrownwiseBmi(); m.initialize({ {'site': SITE} }); m.update()"
    with tempfile.TemporaryDirectory() as cache:
        command = [sys.executable, "-c", code]
        report(
            "First start: import, compile, initialize and one step",
            wall_time(command, CROWNWISE_CACHE=cache),
            "s",
        )
        report("Warm start", least(lambda: wall_time(command, CROWNWISE_CACHE=cache)), "s")


@benchmark
def region(arguments):
    side = arguments.region_side
    wall, parts, (weather, results) = run_region(side, 10, 3600)
    report(f"{side * side:,} cells for ten years, {weather:.0f} MB in and {results:.0f} MB out", wall, "s")
    for part, seconds in parts.most_common():
        report(f"  {part}", seconds, "s CPU")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("names", nargs="*", help=f"any of {', '.join(BENCHMARKS)}; default: all")
    parser.add_argument(
        "--peer", action="append", default=[], help="a command that runs another model for {years} years"
    )
    parser.add_argument(
        "--region-side", type=int, default=10, help="100 gives 10,000 cells, and takes half an hour"
    )
    parsed = parser.parse_args()
    warnings.simplefilter("ignore", InputNotice)
    for name in parsed.names or BENCHMARKS:
        BENCHMARKS[name](parsed)
