"""Plants a seeded sample of faults in the processes, and reports which ones the tests miss.

    python tests/mutation.py --count 60 --seed 1
    python tests/mutation.py --within surface/turbulence --count 500 --tests tests/processes/surface

A fault is a factor on a result, a changed sign or a dropped term. Each is planted in memory, in a forked process,
and meets the tests that are marked `quick`, with the kernels in plain Python. The other tests may catch more.
"""

import argparse
import ast
import copy
import importlib
import inspect
import multiprocessing
import os
import random
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import pytest
from _pytest.runner import runtestprotocol

ROOT = Path(__file__).parents[1]
PROCESSES = ROOT / "src" / "crownwise" / "processes"
FACTORS = (0.5, 1.2, 1.5, 2.0)
#: A fault that keeps one test busy for this long (s) has made a loop endless, and is caught.
PATIENCE = 60
OPPOSITE = {ast.Add: ast.Sub, ast.Sub: ast.Add}


@dataclass(frozen=True)
class Fault:
    path: Path
    function: ast.FunctionDef
    old: ast.AST
    new: ast.AST

    def __str__(self):
        where = f"{self.path.relative_to(PROCESSES)}:{self.old.lineno} {self.function.name}"
        return f"{where}: {ast.unparse(self.old)}  ->  {ast.unparse(self.new)}"

    def plant(self):
        changed = copy.deepcopy(self.function, {id(self.old): self.new})
        changed.decorator_list = []
        code = compile(ast.fix_missing_locations(ast.Module([changed], [])), str(self.path), "exec")
        name = ".".join(self.path.relative_to(ROOT / "src").with_suffix("").parts)
        function = inspect.unwrap(getattr(importlib.import_module(name), changed.name))
        function.__code__ = next(part for part in code.co_consts if inspect.iscode(part))


def is_guard(node):
    """A term that only keeps a denominator or a logarithm off zero, and is meant to change nothing."""
    if isinstance(node, ast.Constant):
        return isinstance(node.value, float) and 0 < node.value <= 1e-6
    return ast.unparse(node).replace("c.", "") in ("TINY", "TINY * TINY")


def operations(node):
    """The arithmetic within an expression, but for that of indices."""
    if isinstance(node, ast.BinOp):
        yield node
    for child in () if isinstance(node, ast.Subscript) else ast.iter_child_nodes(node):
        yield from operations(child)


def changes(statement, choose):
    """Pairs of a part of a statement and what a slip might have put in its place."""
    value = statement.value
    for result in value.elts if isinstance(value, ast.Tuple) else [value]:
        if any(operations(result)):
            yield result, ast.BinOp(ast.Constant(choose(FACTORS)), ast.Mult(), result)
    if isinstance(statement, ast.AugAssign) and type(statement.op) in OPPOSITE:
        yield statement, ast.AugAssign(statement.target, OPPOSITE[type(statement.op)](), value)
        yield statement, ast.Pass()
    for node in operations(value):
        if type(node.op) in OPPOSITE and not (is_guard(node.left) or is_guard(node.right)):
            yield node, ast.BinOp(node.left, OPPOSITE[type(node.op)](), node.right)
            yield node, choose([node.left, node.right] if isinstance(node.op, ast.Add) else [node.left])


def all_faults(within, choose):
    for path in sorted(PROCESSES.rglob("*.py")):
        for function in ast.parse(path.read_text(encoding="utf-8")).body:
            name = f"{path.relative_to(PROCESSES).as_posix()}:{getattr(function, 'name', '')}"
            if isinstance(function, ast.FunctionDef) and name.startswith(tuple(within)):
                for statement in ast.walk(function):
                    if isinstance(statement, ast.Assign | ast.AugAssign | ast.Return) and statement.value:
                        yield from (Fault(path, function, *pair) for pair in changes(statement, choose))


def in_a_fork(task):
    """What a generator yields in a process of its own, and then None if it stalls."""
    ours, theirs = multiprocessing.Pipe(duplex=False)
    child = multiprocessing.get_context("fork").Process(target=lambda: [*map(theirs.send, task())])
    child.start()
    theirs.close()
    try:
        while ours.poll(PATIENCE):
            yield ours.recv()
        yield None
    except EOFError:
        return
    finally:
        child.kill()
        child.join()


def failure(test):
    reports = runtestprotocol(test, log=False)
    return next((report.longreprtext for report in reports if report.failed), "")


class Trial:
    """A pytest plugin that runs the collected tests once for each fault."""

    def __init__(self, faults, count):
        self.faults, self.count = faults, count

    @staticmethod
    def survey(tests):
        """Each test's time, the processes' functions that it calls, and how it fails."""
        for test in tests:
            called, start = set(), time.perf_counter()
            sys.setprofile(lambda frame, *_, called=called: called.add(frame.f_code))
            failed = failure(test)
            sys.setprofile(None)
            yield time.perf_counter() - start, {(code.co_filename, code.co_name) for code in called}, failed

    @staticmethod
    def verdict(fault, tests):
        def attempt():
            fault.plant()
            yield from map(failure, tests)

        for failed in in_a_fork(attempt):
            if failed != "":
                # A factor on a count or an index would not compile, so it is no fault that could ship.
                wrong_type = failed and any(word in failed for word in ("TypeError", "valid indices"))
                return "void" if wrong_type else "caught"
        return "survived"

    def pytest_runtestloop(self, session):
        surveyed = list(zip(in_a_fork(lambda: self.survey(session.items)), session.items, strict=False))
        for result, test in surveyed:
            if result is None or result[2]:
                pytest.exit(f"{test.nodeid} fails or stalls with no fault planted\n{result and result[2]}", 2)
        surveyed.sort(key=lambda pair: pair[0][0])
        verdicts = []
        for fault in self.faults:
            key = str(fault.path), fault.function.name
            verdict = self.verdict(fault, [test for (_, called, _), test in surveyed if key in called])
            verdicts += [verdict] * (verdict != "void")
            if verdict == "survived":
                print(f"survived: {fault}", file=sys.__stdout__, flush=True)
            if len(verdicts) == self.count:
                break
        print(f"Caught {verdicts.count('caught')} of {len(verdicts)}", file=sys.__stdout__)
        return True


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--count", type=int, default=60, help="how many faults to plant")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument(
        "--within", nargs="+", default=[""], help="such as plant/ or ground/snow.py:percolate"
    )
    parser.add_argument("--tests", nargs="+", default=[str(ROOT / "tests")], help="folders or files")
    given = parser.parse_args()
    os.environ |= {"CROWNWISE_KERNELS": "python", "HYPOTHESIS_PROFILE": "first_failure"}
    sys.path.insert(0, str(ROOT / "src"))
    draw = random.Random(given.seed)
    faults = list(all_faults(given.within, draw.choice))
    draw.shuffle(faults)
    options = ["-m", "quick", "-qq", "--tb=line", "-p", "no:cacheprovider", "-W", "ignore"]
    return pytest.main([*given.tests, *options], [Trial(faults, given.count)])


if __name__ == "__main__":
    sys.exit(main())
