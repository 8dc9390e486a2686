"""Text in an encoding that its file does not name: the user's choice, or else a guess that is checked."""

import re

# Windows writes the larger code page under the name of the standard.
_SUPERSETS = {
    "shift_jis": "cp932",
    "gb2312": "gb18030",
    "gbk": "gb18030",
    "euc_kr": "cp949",
    "big5": "cp950",
    "tis-620": "cp874",
}

_WESTERN_ALPHABETS = (
    set("àâæçéèêëîïôœùûüÿ"),  # French
    set("áàäéèëíïóöúüßê"),  # German and Dutch
    set("áàçéèíïñóòúü"),  # Spanish and Catalan
    set("áàâãçéêíóôõúü"),  # Portuguese
    set("àèéìíîòóùú"),  # Italian and Gaelic
    set("áâåäæéèêóòôöõøüšž"),  # Scandinavian, Finnish and Estonian
    set("áæðéíóöøúýþ"),  # Icelandic and Faroese
    set("áäéíóôúýšž"),  # those of Czech and Slovak that the code page has
)
_WORD = re.compile(r"[A-Za-z\x80-\x9f\xa1-\xffŒœŠšŽžŸ]{2,60}")
_LETTER = "A-Za-zÀ-ÖØ-öø-ÿ"
# Where other code pages have letters, this one has signs: Wêze³ £êgi.
_SIGN_AS_LETTER = re.compile(
    rf"[\x80-\x9f]|[{_LETTER}][¡-¨¬¯±³¶¸¹¼-¿÷]+[{_LETTER}]|[£¥¯¼¾][a-zß-ÿ]{{3}}|[a-zß-ÿ]{{3}}[³¹¿¾þ]$"
)
_CHECKED = 1 << 20  # characters


def decoded(data: bytes, encoding: str) -> str:
    """The text, or UnicodeDecodeError."""
    try:
        return data.decode(encoding)
    except UnicodeDecodeError:
        if encoding not in _SUPERSETS:
            raise
        return data.decode(_SUPERSETS[encoding])


def is_utf_8(data: bytes) -> bool:
    """Whether it has more than ASCII, and is valid. Text in a code page hardly ever is."""
    try:
        return not data.decode().isascii()
    except UnicodeDecodeError:
        return False


def garbled_word(text: str) -> str | None:
    """A word that no Western European language would spell so, if the text has any."""
    for word in dict.fromkeys(_WORD.findall(text[:_CHECKED])):
        if not word.isascii():
            letters = {letter for letter in word.lower() if letter >= "ß" and letter.isalpha()}
            if _SIGN_AS_LETTER.search(word) or not any(letters <= known for known in _WESTERN_ALPHABETS):
                return word
    return None
