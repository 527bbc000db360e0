"""Instances by name, such as `grid-10x10`, from `rainbow generate` or `shapes`."""

import math
import re
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

import oracles
import shapes
from harness import SCRATCH, Rainbow

MATCHING_FAMILIES = {"board", "cube", "sparse"}
GENERATOR_SEED = "1"
DOT_EDGE = re.compile(r'^\s*"?(\w+)"? -- "?(\w+)"?(?:.*\bcolor="([^"]+)")?', re.MULTILINE)


@dataclass(frozen=True)
class Answer:
    """A known count: its logarithm, and its digits if they are known."""

    ln: float
    value: Decimal | None = None

    @staticmethod
    def parse(text: str) -> "Answer":
        value = Decimal(text)
        return Answer(float(value.ln()) if value > 0 else math.nan, value=value)


@dataclass(frozen=True)
class Case:
    name: str
    family: str
    command: str
    path: Path
    answer: Answer | None
    is_weighted: bool = False

    @property
    def arguments(self) -> list[object]:
        return [self.command, self.path, *(["--weight-attr=weight"] if self.is_weighted else [])]


def read_edges(path: Path) -> list[oracles.Edge]:
    """Reads DOT as `rainbow generate` writes it, with one edge on each line."""
    return DOT_EDGE.findall(path.read_text())


class Cases:
    def __init__(self, rainbow: Rainbow) -> None:
        self.rainbow = rainbow

    def graph(self, name: str) -> Case:
        family, size = name.rsplit("-", 1)
        SCRATCH.mkdir(parents=True, exist_ok=True)
        path = SCRATCH / f"{name}.dot"
        if shape := shapes.SHAPES.get(family):
            path.write_text(shape.dot(*map(int, size.split("x"))))
            return Case(name, family, shape.command, path, None, is_weighted=shape.sigma > 0)
        size = size.partition("x")[0]
        command = "matchings" if family in MATCHING_FAMILIES else "trees"
        path.write_bytes(self.rainbow.generate(family, size, "--seed", GENERATOR_SEED))
        answer = None
        if family == "board":
            answer = Answer(oracles.ln_domino_tilings(int(size)))
        elif family == "graceful" and int(size) in oracles.GRACEFUL_TREES:
            answer = Answer.parse(str(oracles.GRACEFUL_TREES[int(size)]))
        elif family.startswith("rooted"):
            answer = Answer(oracles.ln_arborescences(read_edges(path)))
        return Case(name, family, command, path, answer)

    def answer_or_exact_count(self, case: Case, seconds: float) -> Answer | None:
        if case.answer is not None:
            return case.answer
        run = self.rainbow.run(*case.arguments, "--method=exact", "--time-limit", seconds)
        is_out_of_reach = run.code == 3
        return None if is_out_of_reach else Answer.parse(run.report["value"])
