"""Errors for files that hold no acceleration that spanrisk can read. A folder of records may hold such files."""

import re

from spanrisk.errors import InputError

FORMATS = (
    "spanrisk reads PEER AT2, CSMNC, K-NET, KiK-net, ESM, CSMIP, RENADIC, COSMOS, USGS SMC, and columns of numbers "
    "in text, CSV or xlsx (CWB, JMA, UNAM, Midas, DEEPSOIL and the like)"
)
OTHER_QUANTITY = re.compile(
    r"(?i)(?<![a-z])(?:(vel(?:oc|ocit[a-z]+|ocidad)?|vt2|(?<!加)速度)"
    r"|(dis(?:pl?|placement[a-z]*)?|desplazamiento|dt2|位移|変位)"
    r"|(spectr(?:a|um|al)|period|freq(?:uency)?|周期|频率|反应谱))(?![a-z])"
)
SPECTRUM = re.compile(r"(?i)spectr|fourier|(?<![a-z])(period|p?s[avd]|fas|damping)(?![a-z])|[谱譜]|周期|阻尼")
MIN_JUDGED = 20  # The shape of fewer values than this cannot be judged.
MAX_SPECTRUM_CROSSINGS = 10
# These formats are recognised so that the numbers in their headers are not read as samples.
SIGNATURES = {
    "GeoNet": rb"(?is)\A\s*(un)?corrected accelerogram[^\n]*\n *Site .*\nComponent ",
    "BHRC": rb"\A\s*\* VOL\dDS",
    "miniSEED": rb"\A[\d ]{6}[DRQMV][ \0][^\n]{0,60}\0",
    "SAC": rb"(?s)-12345\W.*-12345\W.*-12345\W.*-12345\W",
    "HDF5": rb"\A\x89HDF",
    "MATLAB": rb"\AMATLAB \d",
    "XML or HTML": rb"(?i)\A\W*<(\?xml|!doctype|html)",
}


class NotARecord(InputError):
    """The file is not an accelerogram that spanrisk can read. A damaged record raises another error."""


class Unsupported(NotARecord):
    """A file in a format that spanrisk does not read. `kind` names or describes it, where it is known."""

    def __init__(self, where: str, kind: str = "", *, hint: str = "") -> None:
        cause = f"an unsupported format ({kind})" if kind else "not a record, or an unsupported format"
        cure = f"{FORMATS}: save the accelerations in one of these"
        super().__init__(f"{where}: {cause}", f"{hint}; {cure}" if hint else cure)


def refuse_known_formats(head: bytes, where: str) -> None:
    for name, signature in SIGNATURES.items():
        if re.search(signature, head):
            raise Unsupported(where, name)


def not_acceleration(where: str, evidence: str, advice: str = "") -> NotARecord:
    """Return the error for a file whose `evidence` names another quantity. `advice` says what to do if it is wrong."""
    match = OTHER_QUANTITY.search(evidence)
    kind = ("velocity", "displacement", "spectrum")[(match.lastindex or 1) - 1] if match else evidence.strip().lower()
    cure = "give the acceleration file instead" + (f". {advice}" if advice else "")
    return NotARecord(f"{where}: this is a {kind} file, not acceleration", cure)
