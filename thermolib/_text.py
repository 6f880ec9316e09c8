"""Text made fit to show to a user."""

_JOINERS = "\u200c\u200d"  # invisible, but Persian and Indic words need them


def printable(text: str) -> str:
    r"""`text` on one line, with control characters spelled out.

    Examples
    --------
    >>> print(printable("кожа\n\x1b[2J"))
    кожа \x1b[2J
    """
    return "".join(
        c if c.isprintable() or c in _JOINERS else " " if c.isspace() else ascii(c)[1:-1]
        for c in text
    )


def reason(error: Exception) -> str:
    """What to tell a user in place of a traceback."""
    if isinstance(error, ValueError | OSError):
        return str(error)
    return f"unexpected {type(error).__name__}: {error}; this is a fault in thermolib"
