"""The synthetic samples that come with the program."""

from __future__ import annotations

import shutil
from dataclasses import dataclass
from pathlib import Path

from hangar_planner.files.errors import FileError
from hangar_planner.files.safe_write import replacing
from hangar_planner.places import shipped


@dataclass(frozen=True)
class Sample:
    file: str
    title: str
    about: str

    @property
    def path(self) -> Path:
        return shipped("sample_data") / self.file


SAMPLES = (
    Sample(
        "hangar-fortnight.xlsx",
        "A fortnight in the hangar",
        "Five checks against due dates, with shifts, zones and bays",
    ),
    Sample("hangar-6x8.xlsx", "Six aircraft, eight groups", "150 tasks in steps, with moves between the groups"),
    Sample(
        "clinic-health-checks.xlsx",
        "Health checks at a clinic",
        "15 people, 4 kinds of examination, 8 rooms, 150 items",
    ),
    Sample(
        "rotating-roster.xlsx", "People on a rotating roster", "Four checks, with licences, leave and work that splits"
    ),
)
UNDER_WAY = Sample(
    "three-days-in.hangar",
    "Three days into the checks",
    "A running hangar, with progress, findings and issued plans",
)
"""A project, since a workbook holds no issued plans."""
TEMPLATE = Sample("template.xlsx", "Empty template", "Every sheet and column, with drop-downs, help and examples")


def copy_sample(sample: Sample, target: Path) -> None:
    with replacing(target) as draft:
        shutil.copyfile(sample.path, draft)


def copy_samples(folder: Path) -> dict[Path, bool]:
    """Says for each file whether it was written. One that the user has changed since is left alone."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        written = {}
        for sample in (*SAMPLES, UNDER_WAY, TEMPLATE):
            target = folder / sample.file
            written[target] = not target.exists() or target.read_bytes() == sample.path.read_bytes()
            if written[target]:
                copy_sample(sample, target)
    except OSError as error:
        raise FileError(f"The samples cannot be copied to {folder}: {error.strerror}.") from None
    return written
