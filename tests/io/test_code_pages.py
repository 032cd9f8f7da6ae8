import random

import pytest

from cpshift.errors import InputError
from cpshift.io.decode import decode

OTHER_SCRIPTS = {
    "gbk": "王伟 黄艳 周杰 李娜 张敏 刘洋",
    "big5": "王偉 陳怡君 林志明 張淑芬 吳雅婷",
    "cp932": "田中 鈴木 伊藤 渡辺 山本 さくら タナカ ﾀﾅｶ 林",
    "euc_jp": "田中 佐藤 高橋",
    "cp949": "김민수 이서연 최유진 장민",
    "cp1251": "Иван Ян Лев Юлія",
    "cp1253": "Νίκος Ζωή Άννα",
    "cp1255": "דוד שרה טל",
    "cp1256": "علي عمر نور",
    "cp874": "มาลี นก ต้น",
}


def saved(names, codec):
    return "\r\n".join(["name,skills", *(f"{name},till" for name in names)]).encode(codec)


@pytest.mark.parametrize("codec", OTHER_SCRIPTS)
def test_another_script_is_refused_until_its_page_is_named(codec):
    names = OTHER_SCRIPTS[codec].split()
    for chosen in [names, *(["Ana", name] for name in names)]:
        with pytest.raises(InputError, match=r"staff\.csv, line \d: the encoding is unclear.*encoding = "):
            decode(saved(chosen, codec), "staff.csv")
    assert names[0] in decode(saved(names, codec), "staff.csv", codec)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("codec", ["gbk", "big5", "cp932", "cp949"])
def test_any_three_east_asian_names_are_noticed(codec):
    rng = random.Random(codec)
    block = range(0xAC00, 0xD7A4) if codec == "cp949" else range(0x4E00, 0x9FA6)
    letters = [letter for letter in map(chr, block) if letter.encode(codec, "ignore")]
    for _ in range(300):
        with pytest.raises((InputError, UserWarning), match="encoding = "):
            decode(saved(["".join(rng.sample(letters, 2)) for _ in range(3)], codec), "staff.csv")


@pytest.mark.filterwarnings("ignore:.*taken to be Windows-1252")
@pytest.mark.parametrize(
    "text", ["Þórður", "Sæþór", "Conceição", "Jääskeläinen", "År", "Özün", "“Al”", "à\xa08h", "––", "20 °C", "Mª", "€€"]
)
def test_western_text_is_read(text):
    assert text in decode(saved([text], "cp1252"), "staff.csv")


@pytest.mark.parametrize(
    ("name", "codec"),
    [("Věra", "cp1250"), ("Michał", "cp1250"), ("Ayşe", "cp1254"), ("Jānis", "cp1257"), ("Zoë", "mac_roman")],
)
def test_a_name_that_could_be_western_draws_a_warning(name, codec):
    with pytest.warns(UserWarning, match="line 3: the encoding is taken to be Windows-1252, which gives .*encoding ="):
        decode(saved(["Ana", name], codec), "staff.csv")


@pytest.mark.filterwarnings("error")
def test_no_warning_where_the_reading_is_sure():
    decode(saved(["José", "Müller", "O’Brien"], "cp1252"), "staff.csv")
    decode(saved(["Søren"], "cp1252"), "staff.csv", "cp1252")
    decode(saved(["SØREN Å"], "cp1252"), "roster.csv", words=["Søren Å"])
