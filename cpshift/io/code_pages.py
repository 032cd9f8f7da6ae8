"""The code page of a file that is not Unicode.

A short list of names is too little for statistical detection. So only names that the problem already has can choose a
page; otherwise the file is Windows-1252, and this module finds the signs that it is not.
"""

import re
import warnings
from collections.abc import Collection

from cpshift.errors import InputError

_WESTERN = "cp1252"
_PAGES = [f"cp{n}" for n in (1252, 1250, 1251, *range(1253, 1259), 932, 936, 949, 950, 874, 850)] + ["mac_roman"]
_SAMPLE = 1_000_000
# What other code pages, and damaged UTF-8, look like when read as Windows-1252.
_GARBLED = re.compile(r"\ufffd|[À-ÿ]{4}|[ÂÃ][¡-¿]|[£¥¯³¹¼¾¢¤¦¨¬¸ˆ˜†‡‰ƒ][a-z]|[a-z][¿¡‚¹£¥¯¢¤¦¨¸ŠŽŒŸ]")
_WORD = re.compile(r"(?:[^\0-\x7f][@-~]?|[A-Za-z])+")
# A word with no Latin letter of its own: an East Asian character is a high byte and any other, a Greek one a high byte.
_OTHER_SCRIPT = re.compile(r"(?:[^\0-\x7f][@-~]?)+")
_PUNCTUATION = "\xa0‘’‚“”„«»‹›–—…•·¿¡€£¥§°±×µ½¼¾²³©®™|"
_CLOSING = "\xa0’“”»…€°|"
_SHORT_WORDS = {"", *"àáåèéíóöø"}
# The letters that the Central European, Turkish and Baltic pages have in the same places.
_SHARED = set("äéóöüßÄÉÓÖÜ’")


def code_page(data: bytes, name: str, words: Collection[str]) -> str:
    """The page in which most of the expected `words` occur, or else Windows-1252.

    That guess is refused if it gives nonsense, and draws a warning if another page would give other names.
    """
    if telling := [word.casefold() for word in words if not word.isascii()]:
        texts = ((page, data[:_SAMPLE].decode(page, "replace").casefold()) for page in _PAGES)
        hits = {page: sum(word in text for word in telling) for page, text in texts}
        if hits[best := max(hits, key=hits.__getitem__)] > hits[_WESTERN]:
            return best
    text = data.decode(_WESTERN, "replace")
    unknown = _unknown_words(text[:_SAMPLE], telling)
    fix = "save the file as UTF-8, or for a sheet of demand or staff name its code page, as in encoding ="
    if found := _GARBLED.search(text) or _other_script(unknown):
        shown = text[max(found.start() - 10, 0) : found.start() + 14]
        pages = '"cp1250" (Central Europe), "cp1251" (Cyrillic), "gbk", "big5", "cp932" (Japan) or "cp949" (Korea)'
        raise InputError(f"{_place(name, found)}: the encoding is unclear at {shown!r}; {fix} {pages}")
    for found in unknown:
        if any(not c.isascii() and c not in _SHARED for c in found[0].lstrip(_PUNCTUATION).rstrip(_CLOSING)):
            guess = f"the encoding is taken to be Windows-1252, which gives {found[0][:40]!r}"
            warnings.warn(f'{_place(name, found)}: {guess}; to be sure, {fix} "cp1252"', stacklevel=2)
            break
    return _WESTERN


def _unknown_words(text: str, expected: Collection[str]) -> list[re.Match[str]]:
    """The words that depend on the code page, and that nothing in the problem vouches for."""
    known = {part for word in expected for part in _WORD.findall(word)}
    return [word for word in _WORD.finditer(text) if not word[0].isascii() and word[0].casefold() not in known]


def _other_script(words: list[re.Match[str]]) -> re.Match[str] | None:
    """The first word that seems to be in another script, unless more words are plainly Latin."""
    latin = sum(not _OTHER_SCRIPT.fullmatch(word[0]) and _is_western(word[0]) for word in words)
    others = [word for word in words if len(word[0]) > 1 and _OTHER_SCRIPT.fullmatch(word[0])]
    others = [word for word in others if not _is_western(word[0])]
    return others[0] if len(others) > latin else None


def _is_western(word: str) -> bool:
    """Within any punctuation: nothing, a word of one letter, or letters in an ordinary case, not all accented."""
    if (core := word.strip(_PUNCTUATION)).lower() in _SHORT_WORDS:
        return True
    cased = core.islower() or core.isupper() or core.istitle()
    return cased and core.isalpha() and any(map(str.isascii, core))


def _place(name: str, found: re.Match[str]) -> str:
    line = found.string.count("\n", 0, found.start()) + 1
    return f"{name}, line {line}"
