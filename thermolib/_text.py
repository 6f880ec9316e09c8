"""Text from a user's file, made safe to show."""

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
