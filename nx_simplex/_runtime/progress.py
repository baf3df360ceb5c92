"""The progress bar of every long call."""

import sys
import time
from typing import Any, Self

_QUIET_SECONDS = 1.0
_FORMAT = "{desc}: {percentage:3.0f}%|{bar}| {elapsed} elapsed, {remaining} left"


def _is_interactive() -> bool:
    return "ipykernel" in sys.modules or (sys.stderr is not None and sys.stderr.isatty())


class ProgressBar:
    """A bar on standard error. `progress=None` shows it only for long work in a terminal."""

    def __init__(self, label: str, progress: bool | None) -> None:
        self._label = label
        self._progress = progress
        self._started = time.perf_counter()
        self._bar: Any = None

    def __enter__(self) -> Self:
        if self._progress:
            self.show(0.0)
        return self

    def __exit__(self, error_type: type[BaseException] | None, *_: object) -> None:
        if self._bar is not None:
            if error_type is None:
                self._bar.n = 1.0
            self._bar.close()

    def show(self, fraction: float) -> None:
        """Report the share of the work that is done."""
        if self._bar is None:
            if not self._is_due():
                return
            from tqdm import tqdm

            self._bar = tqdm(
                desc=self._label,
                total=1.0,
                initial=min(fraction, 1.0),
                file=sys.stderr,
                bar_format=_FORMAT,
                leave=bool(self._progress),
                miniters=0,
                smoothing=0,
            )
        self._bar.update(min(fraction, 1.0) - self._bar.n)

    def relabel(self, label: str) -> None:
        """Change the text before the bar, for instance to add a predicted time."""
        self._label = label
        if self._bar is not None:
            self._bar.set_description_str(label)

    def _is_due(self) -> bool:
        if self._progress is not None:
            return self._progress
        return time.perf_counter() - self._started > _QUIET_SECONDS and _is_interactive()
