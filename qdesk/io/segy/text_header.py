"""The 3,200-byte text header: reading it, adding a note, and the stamp on files that we make."""

import math
import re
import textwrap
import unicodedata
from dataclasses import dataclass

from qdesk.core.data.seismic import Layout
from qdesk.io.segy.fields import TEXT_BYTES

_CARD = 80
_CARDS = TEXT_BYTES // _CARD
_EBCDIC = "cp037"
_BLANK_CARD = re.compile(r"\s*(C\s*\d*)?\s*", re.IGNORECASE)


def codec_of(raw: bytes) -> str:
    def legible(codec: str) -> int:
        return len(re.findall("[A-Za-z0-9 ]", raw.decode(codec)))

    return "latin-1" if legible("latin-1") > legible(_EBCDIC) else _EBCDIC


def cards_of(raw: bytes) -> list[str]:
    """The header's lines, with whatever cannot be printed as spaces."""
    text = "".join(letter if letter.isprintable() else " " for letter in raw.decode(codec_of(raw)))
    return [text[start : start + _CARD] for start in range(0, len(text), _CARD)]


def with_note(raw: bytes, note: str) -> bytes:
    """The header with `note` on its last blank lines, or on line 38 if none is blank."""
    lines = _wrapped(note)
    # Lines 39 and 40 are the standard's own.
    blank = [row for row, card in enumerate(cards_of(raw)[:-2]) if _BLANK_CARD.fullmatch(card)]
    header, codec = bytearray(raw), codec_of(raw)
    for row, line in zip((blank or [_CARDS - 3])[-len(lines) :], lines, strict=False):
        header[row * _CARD : (row + 1) * _CARD] = _card(row, line).encode(codec)
    return bytes(header)


def new_header(lines: list[str], note: str) -> bytes:
    lines = [*lines, "", *_wrapped(note)][: _CARDS - 2]
    lines += [""] * (_CARDS - 2 - len(lines)) + ["SEG Y REV1", "END TEXTUAL HEADER"]
    return "".join(_card(row, line) for row, line in enumerate(lines)).encode(_EBCDIC)


def _card(row: int, line: str) -> str:
    return f"C{row + 1:2} {line}".ljust(_CARD)[:_CARD]


def _wrapped(note: str) -> list[str]:
    letters = (each for each in unicodedata.normalize("NFKD", note) if not unicodedata.combining(each))
    plain = " ".join("".join(letters).split())
    # "((" would open a stanza, and "QDESK:" our stamp.
    plain = re.sub(r"\((?=\()", "( ", re.sub("[^ -~]", "?", plain)).replace("QDESK:", "Qdesk:")
    return textwrap.wrap(plain, _CARD - 4)


@dataclass(frozen=True)
class Stamp:
    """What SEG-Y has no field for, written in the text header of the files that we make."""

    layout: str = ""
    domain: str = ""
    gather: str = ""
    """"cdp" or "shot"."""
    start: float = math.nan
    step: float = math.nan
    holds: tuple[str, ...] = ()
    """The header values that are meant even where they are all zero."""
    datum: float = 0.0
    """The elevation from which a VSP's depths are measured."""

    def lines(self) -> list[str]:
        return [
            f"QDESK: layout={self.layout} domain={self.domain} gather={self.gather}",
            f"QDESK: start={self.start!r} step={self.step!r}",
            *([f"QDESK: datum={self.datum!r}"] if self.datum else []),
            *(f"QDESK: holds={line.replace(' ', ',')}" for line in textwrap.wrap(" ".join(self.holds), 60)),
        ]

    @staticmethod
    def find(cards: list[str]) -> "Stamp":
        pairs = [
            pair for card in cards if card[4:10] == "QDESK:" for pair in re.findall(r"(\w+)=(\S*)", card)
        ]
        said = dict(pairs)
        try:
            start, step, datum = float(said["start"]), float(said["step"]), float(said.get("datum", 0))
        except (KeyError, ValueError):
            return Stamp()
        if said.get("layout") not in tuple(Layout) or not math.isfinite(start + step + datum):
            return Stamp()
        holds = tuple(name for key, names in pairs if key == "holds" for name in names.split(","))
        return Stamp(
            said["layout"], said.get("domain", ""), said.get("gather", ""), start, step, holds, datum
        )
