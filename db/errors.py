"""What can go wrong with a database. No message holds a password."""


class StoreError(RuntimeError):
    """The database could not do what was asked. What was stored before is intact. It is a `RuntimeError`.

    Examples
    --------
    >>> import pathlib, critload
    >>> _ = pathlib.Path("notes.txt").write_text("This is no database.")
    >>> try:
    ...     critload.results("purlin", "notes.txt")
    ... except critload.StoreError:
    ...     print("refused")
    refused
    """


class AddressError(StoreError):
    """The URL cannot be used."""


class ConnectionLostError(StoreError):
    """The server went away, and may come back."""


class LockLostError(ConnectionLostError):
    """The runner no longer has its study's lock, and may take it again."""


class BusyError(StoreError):
    """Another runner has the study."""


class NameTakenError(StoreError):
    """The database has a study of that name already."""
