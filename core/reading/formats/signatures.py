"""Formats by their first bytes, or by the files in their zip: those that we read, and those that we can only name."""

import re
from collections.abc import Collection

from core.common.errors import InputError

_PROGRAMS = {
    "SPSS": rb"\$FL[23]",
    "SPSS portable": rb".{0,200}ASCII SPSS PORT FILE",
    "Stata": rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01",
    "SAS": rb"\0{12}\xc2\xea\x81\x60",
    "SAS transport": rb"HEADER RECORD\*{7}LIB",
    "R": rb"RD[XAB][23]\r?\n|[XB]\n\0*[\x02\x03]\0|A\r?\n[23]\r?\n\d{6}\r?\n",
    "Parquet": rb"PAR1[\x15\x19]",
    "Arrow": rb"ARROW1\0",
}
_EXPORT = "Open it in its program and export the data as CSV."
_UNPACK = "Unpack it and choose the data file."
_COPY = "Copy the table's cells and paste them, or export the data as CSV."
_UNREAD = {
    rb"%PDF": f"a PDF. {_COPY}",
    rb"\x89PNG|\xff\xd8\xff|GIF8[79]a": "a picture. Export the data as CSV from the program that showed them.",
    rb"\0{12}\xc2\xea\x81\x63": "a SAS catalogue of formats. Choose the .sas7bdat file with the data.",
    rb"\*\*COMPRESSED\*\*": "a SAS CPORT file. Restore it with PROC CIMPORT and choose the .sas7bdat file.",
    rb"\x1c\0{7}ENCRYPTED": "an SPSS file with a password. Save a copy without one.",
    rb"MATLAB \d": "a MATLAB file. Write the data as CSV with writetable.",
    rb"\x89HDF": f"an HDF5 file. {_EXPORT}",
    rb"SQLite format 3\0": f"an SQLite database. {_EXPORT}",
    rb"\0\x01\0\0Standard (Jet|ACE) DB": f"an Access database. {_EXPORT}",
    rb"\x93NUMPY|\x80[\x02-\x05][\x95c]": "a NumPy or pickle file. Load it in Python and give the table to core.read.",
    rb"7z\xbc\xaf|Rar!\x1a|\x28\xb5\x2f\xfd|.{257}ustar\b": f"a 7z, RAR, Zstandard or tar archive. {_UNPACK}",
}
_UNREAD_ZIPS = {
    r"xl/workbook\.bin": "a binary workbook (.xlsb), which cannot be read. Save the workbook as .xlsx.",
    r"index/document\.iwa|index\.zip": "an Apple Numbers file. Choose File, Export To, CSV.",
    r"word/document\.xml|ppt/presentation\.xml": f"a Word or PowerPoint file. {_COPY}",
    r"outputviewer\d+.*\.xml": "SPSS output (.spv). Choose the .sav file with the data.",
    r"survey_\d+\.lss": "a LimeSurvey archive. Export the responses as CSV.",
    r"analyses\.json": "a JASP file of an older version. In JASP choose File, Export Data, and open that CSV file.",
}


def program_of(data: bytes) -> str | None:
    """The program whose data file this is. Raises `InputError` for a format that we know and cannot read."""
    for mark, what in _UNREAD.items():
        if re.match(mark, data[:600], re.S):
            raise InputError(f"This is {what}")
    return next((program for program, mark in _PROGRAMS.items() if re.match(mark, data[:600], re.S)), None)


def program_of_zip(names: Collection[str]) -> str | None:
    """As `program_of`, by the lower-case names of the files inside."""
    if "internal.sqlite" in names:
        return "JASP"
    for pattern, what in _UNREAD_ZIPS.items():
        if any(re.fullmatch(pattern, name) for name in names):
            raise InputError(f"This is {what}")
    return "jamovi" if "metadata.json" in names and "data.bin" in names else None
