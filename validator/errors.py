"""The one failure that a user's file can cause."""


class UnreadableError(Exception):
    """A file cannot be read. The message is one line that names the cause and, where there is one, the cure."""
