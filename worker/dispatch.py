"""What the web process needs of whatever grades."""

from typing import Protocol


class Dispatcher(Protocol):
    def start(self) -> None: ...

    def announce(self, submission_id: str) -> None:
        """Hints that a submission was committed. It never blocks or fails, and may be lost."""

    def healthy(self) -> bool: ...

    def stop(self) -> None: ...
