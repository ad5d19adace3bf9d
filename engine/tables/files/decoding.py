"""From bytes to text."""

import codecs
import re

from engine.errors import InputError, quoted

ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1251": "Windows-1251 (Cyrillic)",
    "cp1252": "Windows-1252 (Western)",
    "cp1250": "Windows-1250 (Central European)",
    "cp866": "DOS 866 (Cyrillic)",
    "koi8_u": "KOI8 (Cyrillic)",
    "gb18030": "GB 18030 (Chinese)",
    "cp932": "Shift JIS (Japanese)",
    "cp949": "Windows-949 (Korean)",
}
OTHER_TYPE = "This is {}, not a table that Reliatree reads. Save the table as XLSX or CSV."

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SAMPLE = 200_000
_CONTROLS = re.compile(r"[\x01-\x08\x0e-\x19\x1c-\x1f]")
_STRAY_BYTES = re.compile("[\udc80-\udcff]+")
_FOREIGN_WORDS = re.compile(r"[A-Za-z]{0,20}[^\x00-\x7f][\w ]{0,30}")


def decode(data: bytes, encoding: str | None = None) -> tuple[str, tuple[str, ...]]:
    """The text, and what was guessed to get it."""
    guesses: tuple[str, ...] = ()
    if encoding := encoding or _marked_encoding(data):
        try:
            text = data.decode(encoding)
        except UnicodeError:
            raise InputError(
                f"The file is not whole {ENCODINGS.get(encoding, encoding.upper())} text. "
                "Save it again as CSV UTF-8."
            ) from None
    else:
        try:
            text = data.decode()
        except UnicodeError:
            text, name = _decode_unmarked(data)
            example = _FOREIGN_WORDS.search(text)
            guesses = (
                f"The text is read as {name}, as in {quoted(example[0] if example else '')}. "
                "If those letters are wrong, save the file as CSV UTF-8.",
            )
    sample = text[:_SAMPLE]
    if len(_CONTROLS.findall(sample)) > 2 + len(sample) / 50:
        raise InputError(OTHER_TYPE.format("a binary file"))
    return text.replace("\0", "").lstrip("\ufeff").removesuffix("\x1a"), guesses


def _marked_encoding(data: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return encoding
    # Without its mark, UTF-16 shows by the zero half of every digit and separator.
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    if max(even, odd) > max(len(data[:2000]) / 20, 10 * min(even, odd)) and len(data) % 2 == 0:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _decode_unmarked(data: bytes) -> tuple[str, str]:
    start = re.search(rb"[\x80-\xff]", data)
    offset = max(start.start() - 100, 0) if start else 0
    sample = data[offset : offset + _SAMPLE]
    as_utf8 = sample.decode(errors="surrogateescape")
    if len(sample) - len(as_utf8) <= sum(map(len, _STRAY_BYTES.findall(as_utf8))):
        page = _code_page(sample)
        return data.decode(page, "replace"), ENCODINGS[page]
    # Mostly UTF-8, with cells pasted in from an older file.
    text = data.decode(errors="surrogateescape")
    page = _code_page(_as_bytes(re.sub("[^\0-\x7f\udc80-\udcff]", "", text))[-_SAMPLE:])
    text = _STRAY_BYTES.sub(lambda run: _as_bytes(run[0]).decode(page, "replace"), text)
    return text, f"UTF-8 mixed with {ENCODINGS[page]}"


def _as_bytes(text: str) -> bytes:
    return text.encode(errors="surrogateescape")


def _code_page(sample: bytes) -> str:
    """Accented letters stand among Latin ones; Cyrillic letters make whole words."""
    among_latin = len(re.findall(rb"(?<=[A-Za-z])[\xc0-\xff]|[\xc0-\xff](?=[A-Za-z])", sample))
    # The signs for times and diameter stand alone in Western text.
    letters = len(re.findall(rb"[\xc0-\xd6\xd9-\xff]", sample))
    longest_run = max(map(len, re.findall(rb"[\x80-\xff]+", sample)), default=0)
    if longest_run < 4 and 2 * among_latin >= letters:
        return "cp1252"
    words = re.findall(r"[^\x00-\x7f]{3,}", sample.decode("cp1251", "replace"))
    odd = [word for word in words if not re.fullmatch(r"\W*[А-ЯЁІЇЄҐ]*[а-яёіїєґ’]*\W*", word)]
    if 2 * len(odd) <= len(words):
        return "cp1252" if 2 * among_latin > letters else "cp1251"
    from charset_normalizer import from_bytes

    likeliest = from_bytes(sample, cp_isolation=list(ENCODINGS)[2:]).best()
    return likeliest.encoding if likeliest and likeliest.encoding in ENCODINGS else "cp1251"
