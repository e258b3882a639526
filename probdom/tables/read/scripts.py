"""How likely some words are in the script of a code page: the fewer bits they take, the likelier."""

import re

from charset_normalizer.constant import COMMON_CHINESE_CHARACTERS

_HANZI = (
    COMMON_CHINESE_CHARACTERS + "旧甲乙丙丁组型案优差快慢默认准版测试验模算服务器缓存序耗迟率值称编号样轮"
)
_HANGUL = (
    "가각간갈감값강같개객거건검것게격견결경계고곡공과관광교구국군권규균그근글금급기길김나날남내너널네년노는능니"
    "다단달담당대더데델도독동되된두드든들등디라락란램량러럼렬렴령로록료루류률른를름리린림립마만많말망매머메면명"
    "모목무문물미민바박반받발밤방배백버번법베변별병보복본부북분불브블비빠사산삼상새색생서석선설성세션소속손송수"
    "순스습승시식신실심아안않알압앙앞액야약양어언업없에여역연열영예오온완외요용우운울원월위유율으은을음응의이인"
    "일임입있자작장재저적전절점접정제조존종좋주준중즘증지직진질집차참창책처천철첫청체초최추축출충측치카캐커컴코"
    "크큰클키타탐태택터테템토통트특티파판패페편평포표품프플피필하학한할함합항해행향험현형호화확환활회효후"
)
_KANA = "".join(map(chr, range(0x3041, 0x30FD)))
#: For each code page: its commonest characters, and the codes of those that are still usual.
_SCRIPTS = {
    "cp1251": ("оеаинтсрвлкмдпуяы", (0xC0, 0xFF)),
    "cp1253": ("αοιετσνηρπκμλυςάέίό", (0xB8, 0xFE)),
    "cp932": (_KANA + _HANZI, (0x889F, 0x9872)),
    "gb18030": (_HANZI, (0xB0A1, 0xD7F9)),
    "cp949": (_HANGUL, (0xB0A1, 0xC8FE)),
    "cp950": (_HANZI, (0xA440, 0xC67E)),
    "cp1255": ("יוהלאמרתבשנםע", (0xE0, 0xFA)),
    "cp1256": ("اليمونرتبةعدسه", (0xC1, 0xED)),
    "cp874": ("านรอกเงมยลวด่้ัีทสิบ", (0xA1, 0xEC)),
}
NOT_LATIN = tuple(_SCRIPTS)
# What one character costs, in bits, if it is among the commonest, usual, or neither.
_LETTER, _SYLLABLE, _ASCII = (4, 7, 14), (9, 13, 21), 7


def bits(sample: bytes, encoding: str) -> float:
    """The cost of some words in one of the code pages that are `NOT_LATIN`."""
    try:
        text = sample.decode(encoding)
    except UnicodeError:
        return float("inf")
    common, (first, last) = _SCRIPTS[encoding]
    # In a tie, the earlier page is believed.
    total = 0.3 * NOT_LATIN.index(encoding)
    for character in text:
        code = character.encode(encoding)
        # cp949 and GBK put rare characters between the usual ones, with a low second byte.
        usual = first <= int.from_bytes(code) <= last and (code[-1] > 0xA0 or first in (0x889F, 0xA440))
        level = 0 if character.lower() in common else 1 if usual else 2
        total += _ASCII if character.isascii() else (_SYLLABLE if last > 0xFF else _LETTER)[level]
    # A word is in small letters, in capitals, or begins with one.
    words = [word for word in re.findall(r"[^\W\d_\x00-\x7f]+", text) if word != word.lower()]
    return total + sum(3 if word.istitle() else 6 if word.isupper() else 14 for word in words)
