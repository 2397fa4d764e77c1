"""What stops a batch, or one file of it."""

from grader.messages import Message


class Refused(Exception):
    """An archive, a file, a worksheet or an output folder that cannot be used."""

    def __init__(self, message: Message) -> None:
        super().__init__(message)
        self.message = message
