"""Instances by name, such as `grid-10x10`: from a folder of cases, or else generated."""

import csv
import math
import re
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import oracles
from harness import SCRATCH, Rainbow

MATCHING_FAMILIES = {"board", "cube", "sparse"}
GENERATOR_SEED = "1"
DOT_EDGE = re.compile(r'^\s*"?(\w+)"? -- "?(\w+)"?(?:.*\bcolor="([^"]+)")?', re.MULTILINE)


@dataclass(frozen=True)
class Answer:
    """A known count: its logarithm with a standard error, and its digits if they are known."""

    ln: float
    standard_error: float = 0.0
    value: Decimal | None = None

    @staticmethod
    def parse(text: str) -> "Answer":
        if text.startswith("ln="):
            ln, error = text.removeprefix("ln=").split("+-")
            return Answer(float(ln), float(error))
        value = Decimal(text.removeprefix("~"))
        return Answer(float(value.ln()) if value > 0 else math.nan, value=value)


@dataclass(frozen=True)
class Case:
    name: str
    family: str
    command: str
    path: Path
    answer: Answer | None


def read_edges(path: Path) -> list[oracles.Edge]:
    """Reads DOT as `rainbow generate` writes it, with one edge on each line."""
    return DOT_EDGE.findall(path.read_text())


class Cases:
    def __init__(self, rainbow: Rainbow, folder: Path | None) -> None:
        self.rainbow = rainbow
        self.folder = folder
        self.answers: dict[Path, Answer] = {}
        if folder is None:
            return
        with (folder / "answers.tsv").open(newline="") as lines:
            for row in csv.DictReader(lines, delimiter="\t", quoting=csv.QUOTE_NONE):
                _, file, *_ = row["arguments"].split()
                if file.startswith(("trees/", "matchings/", "matrices/")):
                    answer = Answer.parse(row["answer"])
                    if answer.value is not None or folder / file not in self.answers:
                        self.answers[folder / file] = answer

    def graph(self, name: str) -> Case:
        family, size = name.rsplit("-", 1)
        size = size.partition("x")[0]
        command = "matchings" if family in MATCHING_FAMILIES else "trees"
        path = self.folder / command / f"{name}.dot" if self.folder else None
        if path is None or not path.exists():
            SCRATCH.mkdir(parents=True, exist_ok=True)
            path = SCRATCH / f"{name}.dot"
            path.write_bytes(self.rainbow.generate(family, size, "--seed", GENERATOR_SEED))
        answer = self.answers.get(path)
        if answer is None and family == "board":
            answer = Answer(oracles.ln_domino_tilings(int(size)))
        elif answer is None and family == "graceful" and int(size) in oracles.GRACEFUL_TREES:
            answer = Answer.parse(str(oracles.GRACEFUL_TREES[int(size)]))
        elif answer is None and family.startswith("rooted"):
            answer = Answer(oracles.ln_arborescences(read_edges(path)))
        return Case(name, family, command, path, answer)

    def matrices(self) -> list[Case]:
        """Published matrices cannot be generated, so only a folder has any."""
        return [
            Case(path.stem, "matrix", "permanent", path, answer)
            for path, answer in self.answers.items()
            if path.parent.name == "matrices"
        ]

    def answer_or_exact_count(self, case: Case, seconds: float) -> Answer | None:
        if case.answer is not None:
            return case.answer
        run = self.rainbow.run(case.command, case.path, "--method=exact", "--time-limit", seconds)
        is_out_of_reach = run.code == 3
        return None if is_out_of_reach else Answer.parse(run.report["value"])
