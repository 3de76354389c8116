from pathlib import Path
from typing import final

__all__ = ["VERSION", "Run", "catalogue"]

VERSION: str

@final
class Run:
    def __new__(
        cls,
        link: str,
        preset: str | None,
        keys: list[tuple[str, list[str | int]]],
        files: list[Path | tuple[str, bytes, str, str]],
        threads: int | None,
    ) -> Run: ...
    def json(self) -> str: ...
    def svg(self) -> str: ...

def catalogue() -> str: ...
