"""Readers of record files. A format is recognised by its content, never by the file's extension."""

import re
from dataclasses import replace

from spanrisk.errors import InputError
from spanrisk.inputs.grids import is_workbook
from spanrisk.inputs.text import MEGABYTE, decode
from spanrisk.records.channel import Channel
from spanrisk.records.formats import columns, cosmos, csmip, csmnc, esm, knet, layout, peer, smc
from spanrisk.records.formats.contradictions import check_given_values
from spanrisk.records.formats.fields import HEADER_CHARACTERS, NUMBER_LINE
from spanrisk.records.formats.given import Contradicted, Given, Unstated
from spanrisk.records.formats.header import Header
from spanrisk.records.formats.refusals import NotARecord, Unsupported, refuse_known_formats

__all__ = ["MAX_FILE_BYTES", "Contradicted", "Given", "NotARecord", "Unstated", "parse"]

MAX_FILE_BYTES = 50 * MEGABYTE
READERS = (cosmos, smc, csmip, esm, knet, csmnc, peer)
BLANK = b"\x00\x1a \t\r\n"
# This matches padding between the channels of a file, or at the end of a header line.
PADDING = re.compile(rb"(?<=\n)[\x00\x1a]++(?=[ \r\n]{0,80}[A-Za-z])|(?<!\x00)\x00{1,200}+(?=\r?\n)")


def parse(data: bytes, where: str, given: Given, *, refuse_lists: bool = False) -> list[Channel]:
    """Return the acceleration channels in a file's content.

    Args:
        data: The content of the file.
        where: The file's name. It is used in messages, and may give the component.
        given: The time step and the unit that the user gave.
        refuse_lists: Whether to refuse plain numbers that do not look like a record. Use it for a file that was found
            in a folder and not named by the user.

    Returns:
        The channels, each with accelerations in g of shape (samples,).

    Raises:
        NotARecord: If the file is not an accelerogram in a supported format.
        Unstated: If neither the file nor the user gives the time step or the unit.
        Contradicted: If the file contradicts the user's time step or unit.
        InputError: If the file is damaged.
    """
    given = replace(given, remarks=[], used=set())
    channels, header = _read(data, where, given, refuse_lists)
    if not given.provisional:
        check_given_values(header, channels, where, given)
    remarks = tuple(dict.fromkeys(given.remarks))
    return [replace(channel, warnings=remarks) for channel in channels] if remarks else channels


def _read(data: bytes, where: str, given: Given, refuse_lists: bool) -> tuple[list[Channel], Header]:
    if data.startswith(b"\xd0\xcf\x11\xe0"):
        raise Unsupported(where, "an old or a password-protected Office file")
    if is_workbook(data, where):
        table = layout.workbook_layout(data, where, refuse_lists=refuse_lists)
        return columns.read(table, where, given), table.header
    if data.startswith((b"PK", b"\x1f\x8b", b"Rar!", b"7z\xbc")) and b"\x00" in data[:100]:
        raise NotARecord(f"{where}: this is an archive, not a record", "unpack it")
    refuse_known_formats(data[:HEADER_CHARACTERS], where)
    if not data.strip(BLANK):
        raise InputError(f"{where}: the file is empty", "download it again, or remove it")
    try:
        text = decode(_unpadded(data), where).replace("\xa0", " ")
    except InputError:
        raise Unsupported(where, "a binary file") from None
    head = text[:HEADER_CHARACTERS]
    if "-- Summary of" in head:
        raise NotARecord(f"{where}: this is PEER's summary of a search, not a record")
    for reader in READERS:
        if reader.recognises(head):
            channels = reader.read(text, where, given)
            # The header is needed only to check a value that came from the user.
            return channels, Header.of(NUMBER_LINE.sub("", head) if given.used else "")
    table = layout.text_layout(text, where, refuse_lists=refuse_lists)
    return columns.read(table, where, given), table.header


def _unpadded(data: bytes) -> bytes:
    """Return the data without the NUL and Ctrl-Z bytes with which old programs fill a block.

    UTF-16 is returned unchanged, because there a NUL byte is half of a character.
    """
    if data.startswith((b"\xff\xfe", b"\xfe\xff")) or data[:100].count(0) > 20:
        return data
    body = data.rstrip(BLANK)
    ending = b"\n" if data[len(body) : len(body) + 1].isspace() else b""
    return (PADDING.sub(b"", body) if b"\x00" in body or b"\x1a" in body else body) + ending
