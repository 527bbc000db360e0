"""What every benchmark needs: options, packages, the binary, measured runs and tables."""

import argparse
import json
import os
import platform
import re
import subprocess
import sys
import venv
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

BENCHES = Path(__file__).resolve().parent
ROOT = BENCHES.parent
TARGET = Path(os.environ.get("CARGO_TARGET_DIR", ROOT / "target")).resolve()
SCRATCH = TARGET / "benches"
CORES = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1

Report = dict[str, Any]


def parser(description: str | None) -> argparse.ArgumentParser:
    shared = argparse.ArgumentParser(
        description=description, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    shared.add_argument("--binary", type=Path, help="default: build the release binary")
    shared.add_argument(
        "--only", type=re.compile, default="", metavar="REGEX", help="run the cases that match"
    )
    return shared


def positive(text: str) -> int:
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def require(*packages: str) -> None:
    """Installs the packages into a scratch environment, and restarts the script inside it."""
    home = SCRATCH / "venv"
    python = home / "bin/python"
    if Path(sys.prefix).resolve() == home.resolve():
        subprocess.run([python, "-m", "pip", "install", "--quiet", *packages], check=True)
        return
    if not (home / "bin/pip").exists():
        venv.create(home, with_pip=True, symlinks=True)
    os.execv(python, [str(python), *sys.argv])


@dataclass(frozen=True)
class Run:
    """One process. Its `code` is None if it met the time cap."""

    code: int | None
    output: str
    message: str
    seconds: float
    megabytes: float

    @property
    def report(self) -> Report:
        if self.code != 0:
            raise SystemExit(f"a run failed with exit code {self.code}: {self.message}")
        report: Report = json.loads(self.output)
        return report


def measure(
    *command: object, seconds: float = 0, megabytes: int = 0, env: Mapping[str, str] | None = None
) -> Run:
    words = [sys.executable, "-IS", BENCHES / "measure.py", seconds, megabytes, *command]
    return Run(**json.loads(subprocess.check_output(list(map(str, words)), env=env)))


class Rainbow:
    """The command under test."""

    def __init__(self, binary: Path | None) -> None:
        if binary is None:
            subprocess.run(["cargo", "build", "--release", "--locked"], cwd=ROOT, check=True)
        self.binary = (binary or TARGET / "release/rainbow").resolve()
        if not self.binary.is_file():
            raise SystemExit(f"there is no binary at {self.binary}")

    def run(self, *arguments: object) -> Run:
        return measure(self.binary, *arguments, "--format", "json")

    def generate(self, *arguments: str) -> bytes:
        return subprocess.check_output([self.binary, "generate", *arguments])


def print_machine() -> None:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text() if info.exists() else "")
    print(f"{model[1] if model else platform.machine()}, {CORES} cores.\n")


def print_header(*names: str) -> None:
    print_row(*names)
    print("|---" * len(names) + "|", flush=True)


def print_row(*cells: object) -> None:
    print("| " + " | ".join(str(cell).replace("|", r"\|") for cell in cells) + " |", flush=True)


def figure(value: float) -> str:
    """Two or three digits: timings repeat no better."""
    if value >= 100:
        return f"{float(f'{value:.3g}'):,.0f}"
    return f"{value:.3g}" if value >= 10 else f"{value:.2g}"


def duration(seconds: float) -> str:
    return f"{figure(seconds * 1000)} ms" if seconds < 0.1 else f"{figure(seconds)} s"


def conclude(faults: list[str]) -> int:
    for fault in faults:
        print(f"FAILED {fault}", file=sys.stderr)
    return 1 if faults else 0
