"""The list of studies."""

import json
from dataclasses import dataclass, field

from . import _native


@dataclass(frozen=True)
class Preset:
    """A named scenario, such as one of a paper's figures."""

    name: str
    about: str
    link: str


@dataclass(frozen=True)
class Study:
    """One question that Stairwave answers."""

    name: str
    """What a link to it starts with."""
    title: str
    question: str
    keys: dict[str, str] = field(repr=False)
    """For each key, what it means and takes, and its default."""
    presets: list[Preset] = field(repr=False)


def studies() -> dict[str, Study]:
    """Every study, by its name."""
    return {
        study["name"]: Study(
            name=study["name"],
            title=study["title"],
            question=study["question"],
            keys={key["name"]: key["about"] for key in study["keys"]},
            presets=[Preset(**preset) for preset in study["presets"]],
        )
        for study in json.loads(_native.catalogue())
    }
