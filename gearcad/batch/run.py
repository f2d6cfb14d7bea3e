"""Run the rows of a table: skip what is done, hand out the rest, and file what comes back."""

from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import FIRST_COMPLETED, Future, wait
from contextlib import AbstractContextManager
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory

from gearcad.batch.jobs import Job, Outcome
from gearcad.batch.ledger import Ledger
from gearcad.batch.pools import Pool
from gearcad.batch.rows import Row
from gearcad.writers.folder import failure_folder, holds_build, is_inside, publish, require_usable
from gearengine.errors import InputError

JOBS_PER_PLACE = 2
"""One running and one waiting keep a worker busy, and the memory flat however long the table."""


@dataclass
class Batch:
    """`outcomes` are by row number, and hold no files. They stay valid if `run` is interrupted."""

    rows: Sequence[Row]
    folder: Path
    solve_only: bool = False
    tolerance: float | None = None
    outcomes: dict[int, Outcome] = field(default_factory=dict)
    unchanged: int = 0
    left_over: list[str] = field(default_factory=list)

    def run(self, pool: AbstractContextManager[Pool], finished: Callable[[Row], None]) -> None:
        """`finished` is told of each row that is not skipped. The pool opens only if needed."""
        self.folder.mkdir(parents=True, exist_ok=True)
        ledger = Ledger(self.folder)
        names = {row.name for row in self.rows}
        self.left_over = [name for name in ledger.built() if name not in names]
        waiting = []
        for row in self.rows:
            if row.design and (earlier := ledger.earlier(self._job(row))):
                self.outcomes[row.number] = self._noted(row, earlier)
                self.unchanged += 1
            elif row.design:
                waiting.append(row)
        for row in self.rows:
            if row.fault:
                self.outcomes[row.number] = Outcome(row.fault)
                finished(row)
        if not waiting:
            return
        with pool as opened:
            for row, outcome in self._outcomes(waiting, opened):
                filed = self._file(row, outcome)
                if not filed.fault:
                    ledger.add(self._job(row), filed)
                self.outcomes[row.number] = self._noted(row, replace(filed, files={}))
                finished(row)

    def _job(self, row: Row) -> Job:
        assert row.design is not None
        return Job(row.design, self.solve_only, self.tolerance)

    def _noted(self, row: Row, outcome: Outcome) -> Outcome:
        """Numbers alone must not pass for those of the parts that lie beside the summary."""
        folder = self.folder / row.name
        if not self.solve_only or not holds_build(folder):
            return outcome
        note = f"only solved; {folder} holds an earlier build, which may differ"
        return replace(outcome, warnings=(*outcome.warnings, note))

    def _outcomes(self, rows: Sequence[Row], pool: Pool) -> Iterator[tuple[Row, Outcome]]:
        waiting = iter(rows)
        running: dict[Future[Outcome], Row] = {}
        while True:
            room = JOBS_PER_PLACE * max(pool.places(), 1) - len(running)
            running |= {pool.submit(self._job(row)): row for row in islice(waiting, max(room, 0))}
            if not running:
                return
            for future in wait(running, timeout=1, return_when=FIRST_COMPLETED).done:
                yield running.pop(future), _outcome_of(future)

    def _file(self, row: Row, outcome: Outcome) -> Outcome:
        """Move a row's files into its folder. If that cannot be done, the row has failed."""
        folder = self.folder / row.name
        try:
            if not all(map(is_inside, outcome.files)):
                raise InputError("a worker returned a file that is not within the row's folder")
            if outcome.files:
                require_usable(folder)
                target = failure_folder(folder) if outcome.fault else folder
                _publish(outcome.files, target)
                if outcome.fault:
                    outcome = replace(outcome, fault=f"{outcome.fault} The details are in {target}")
        except (InputError, OSError) as error:
            outcome = Outcome(f"{outcome.fault} {error}".strip())
        if outcome.fault and not self.solve_only and holds_build(folder):
            return replace(outcome, fault=f"{outcome.fault} ({folder} holds an earlier build)")
        return outcome


def _outcome_of(future: "Future[Outcome]") -> Outcome:
    if future.cancelled():
        raise InputError("the scheduler dropped the batch; run again to resume")
    if error := future.exception():
        return Outcome(f"no worker could run this row ({type(error).__name__}: {error})")
    return future.result()


def _publish(files: dict[str, bytes], folder: Path) -> None:
    with TemporaryDirectory(prefix="gearcad-") as staged:
        for name, content in files.items():
            Path(staged, name).parent.mkdir(parents=True, exist_ok=True)
            Path(staged, name).write_bytes(content)
        publish(Path(staged), list(files), folder)
