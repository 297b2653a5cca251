"""Bytes to text. A document's names are the user's own, so an encoding that is in doubt is never taken in silence."""

import codecs
import re

from leansteel.solver.errors import Fault, UnreadableText

SAVE_AS_UTF8 = "Save it as UTF-8, which Notepad offers under Save As, Encoding."
WESTERN = "cp1252"

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# Programs write a wider code page than they name. These are read as browsers read them (WHATWG Encoding).
_WIDER = {
    **dict.fromkeys(("ascii", "iso8859-1"), WESTERN),
    **dict.fromkeys(("gb2312", "gbk", "x-gbk"), "gb18030"),
    **dict.fromkeys(("shift_jis", "windows-31j", "x-sjis"), "cp932"),
    "euc_kr": "cp949",
    "big5": "cp950",
}
_CODE_PAGES = re.compile(
    r"utf-(8|16|32)(-[bl]e)?|cp\d+|iso8859-\d+|koi8-.|mac-.+|euc_.+|iso2022_.+|gb18030|big5hkscs|tis-620"
)

# The accented letters of the languages that Windows-1252 was made for. A word keeps to one of them.
_ALPHABETS = [
    set(letters + letters.upper())
    for letters in (
        "äöüßé",
        "àâæçéèêëîïôœùûüÿ",
        "áéíóúñü",
        "áàâãçéêíóôõú",
        "àçèéíïìòóùúü",
        "åäöæøé",
        "õäöüšž",
        "áéíóúýðþæö",
    )
]
_LONE_LETTERS = set("àáåéèíóöøÀÅÉÈØ")  # those that are words, and the sign for a diameter
_PUNCTUATION = set("\u00a0«»‘’‚“”„–—…")
_SIGNS = set("°²³¹µ×÷±·•§€£¥¢©®™¼½¾ºª‰´¿¡")
_BEYOND_ASCII = re.compile(r"[^\x00-\x7f]+")
_LETTER = "A-Za-zÀ-ÖØ-öø-ÿŠšŒœŽžŸ"
_ACCENTED_WORD = re.compile(f"(?<![{_LETTER}])[A-Za-z]*+[{_LETTER}]++")  # the first part leaves no ASCII
# Where a Central European letter, or half of a Japanese one, would show as a sign.
_SIGN_AS_LETTER = re.compile(f"[³¹£¥¾][{_LETTER}]|[{_LETTER}][¿¡£¥¾®][{_LETTER}]")
_MOST_LOOKED_AT = 20_000  # places; a document that is Western so far is so throughout


def codec_named(label: str) -> str | None:
    """Python's name for a declared charset. None if there is no such encoding of text."""
    label = label.strip().lower()
    try:
        name = _WIDER.get(label) or codecs.lookup(re.sub(r"^(x-)?windows-(?=\d+$)", "cp", label)).name
    except (LookupError, ValueError):
        return None
    name = _WIDER.get(name, name)
    return name if _CODE_PAGES.fullmatch(name) else None


def declared_codec(data: bytes, charset: str | None) -> str | None:
    """What to read `data` with, if its declared charset settles that. The bytes may know better."""
    if not charset or data.startswith(tuple(mark for mark, _ in _MARKS)):
        return None
    codec = codec_named(charset)
    if codec is None and not _is_utf8(data):
        raise _unreadable(f"The charset '{charset[:40]}' is not known. {SAVE_AS_UTF8}")
    # Many clients give these two labels to whatever they send.
    if codec in (None, "utf-8") or (codec == WESTERN and _is_utf8(data)):
        return None
    if codec in ("utf-16", "utf-32"):  # without a mark
        return f"{codec}-{'be' if data[:1] == bytes(1) else 'le'}"
    return codec


def as_utf8(data: bytes, charset: str | None) -> bytes:
    """Unchanged, unless the declared charset settles how it is read."""
    codec = declared_codec(data, charset)
    return data if codec is None else _strictly(data, codec, f"{charset}, as it is declared to be").encode()


def decode(data: bytes) -> str:
    """Unicode in any of its forms, or Windows-1252 if it then reads as a Western language."""
    encoding = _unicode_form(data)
    if encoding is not None:
        return _strictly(data, encoding, f"{encoding.upper()}, as it begins").lstrip("\ufeff")
    text = data.decode(WESTERN, "replace")
    if (place := _first_oddity(text)) is not None:
        raise _unreadable(f"The text is not UTF-8, and its encoding cannot be told ({at(text, place)}). {SAVE_AS_UTF8}")
    return text


def caution(data: bytes) -> str | None:
    """What to tell the user of a document that `decode` had to guess at."""
    if _unicode_form(data):
        return None
    return "The document is not in UTF-8, and was read as Windows-1252. If names look wrong, save it as UTF-8."


def at(text: str, place: int) -> str:
    line, column = text.count("\n", 0, place) + 1, place - text.rfind("\n", 0, place)
    return f"line {line}, column {column}"


def _unicode_form(data: bytes) -> str | None:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if marked is None and b"\x00" in data[:2]:
        return "utf-16-be" if data[0] == 0 else "utf-16-le"
    return marked or ("utf-8" if _is_utf8(data) else None)


def _is_utf8(data: bytes) -> bool:
    try:
        data.decode()
    except UnicodeDecodeError:
        return False
    return True


def _strictly(data: bytes, codec: str, claim: str) -> str:
    try:
        return data.decode(codec)
    except UnicodeDecodeError as error:
        raise _unreadable(f"The text is not all {claim} (see byte {error.start}). {SAVE_AS_UTF8}") from None


def _first_oddity(text: str) -> int | None:
    """Where another script shows through: its letters come in runs, with no ASCII among them."""
    tests = ((_BEYOND_ASCII, _is_odd_run), (_ACCENTED_WORD, _is_odd_word), (_SIGN_AS_LETTER, bool))
    places = [text.index("\ufffd")] if "\ufffd" in text else []
    for pattern, is_odd in tests:
        matches = zip(range(_MOST_LOOKED_AT), pattern.finditer(text), strict=False)
        places += [next((match.start() for _, match in matches if is_odd(match)), len(text))]
    return min(places) if min(places) < len(text) else None


def _is_odd_run(match: re.Match[str]) -> bool:
    rest = [character for character in match[0] if character not in _PUNCTUATION]
    if _SIGNS.intersection(rest):
        return len(rest) > 1
    return len(rest) > 3 or not all(re.match(f"[{_LETTER}]", character) for character in rest)


def _is_odd_word(match: re.Match[str]) -> bool:
    word, text = match[0], match.string
    accented = [letter for letter in word if not letter.isascii()]
    if len(word) == 1:
        before, after = text[match.start() - 1 : match.start()], text[match.end() : match.end() + 1]
        if after.isdigit():  # as members are numbered, in Cyrillic too
            return word not in "Øø"
        return word not in _LONE_LETTERS or not (before + after).replace("\u00a0", "").isascii()
    if len(accented) == len(word):
        return True
    return word[0] not in "Øø" and not any(alphabet.issuperset(accented) for alphabet in _ALPHABETS)


def _unreadable(detail: str) -> UnreadableText:
    return UnreadableText([Fault("", detail)])
