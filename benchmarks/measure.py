"""What the benchmarks share: timing, peak memory, and a verdict beside each target."""

import platform
import subprocess
import sys
import time
from collections.abc import Callable, Mapping


def cpu_seconds(jobs: Mapping[str, Callable[[], object]], repeats: int = 5) -> dict[str, float]:
    """The least CPU time of each job. Jobs take turns, so a busy spell slows them all alike."""
    best = dict.fromkeys(jobs, float("inf"))
    for _ in range(repeats):
        for name, job in jobs.items():
            started = time.process_time()
            job()
            best[name] = min(best[name], time.process_time() - started)
    return best


def peak_megabytes(program: str) -> float:
    """The peak resident memory of a Python program, run in a process of its own. Linux only."""
    report = "\nprint(next(x for x in open('/proc/self/status') if 'VmHWM' in x).split()[1])"
    done = subprocess.run([sys.executable, "-c", program + report], capture_output=True, check=True)
    return int(done.stdout.split()[-1]) * 1024 / 1e6


def verdict(label: str, value: float, low: float = 0, high: float = float("inf")) -> bool:
    """Print a measurement beside its target, and say whether it was met."""
    bounds = [f"at least {low:g}"] * (low > 0) + [f"at most {high:g}"] * (high < float("inf"))
    met = low <= value <= high
    print(f"{label}: {value:,.3g}  (target {' and '.join(bounds)}: {'met' if met else 'MISSED'})")
    return met


def machine() -> str:
    """The system that the figures belong to."""
    return f"{platform.machine()}, {platform.system()}, Python {platform.python_version()}"
