"""Names come from users' files, and must stay text wherever they are shown."""

import re

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """The text on one line, without the characters that steer a terminal or break a workbook or a calendar."""
    return _CONTROLS.sub(" ", text)


def printable_lines(text: str) -> str:
    """The same for a message of several lines."""
    return "\n".join(map(printable, text.split("\n")))
