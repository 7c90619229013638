import pytest

from evaluation.base.errors import InputError
from evaluation.base.files import decode

NAMES = [
    ("cp1252", "Société Générale, 20 °C, µPa, mm²"),
    ("cp1252", "Müller"),
    ("cp1252", "Größe"),
    ("cp1252", "Español, calibração"),
    ("cp1252", "Borås – Søren"),
    ("cp1252", "±0,5 µbar"),
    ("cp1252", "80.637\u00a037"),
    ("cp1250", "Główny Urząd Miar"),
    ("cp1250", "Český metrologický institut, Brno, měření"),
    ("cp1254", "TÜBİTAK Ulusal Metroloji Enstitüsü, basınç ölçümü"),
    ("cp1251", "ВНИИМ"),
    ("cp1251", "Лаборатория давления, 20 °C"),
    ("cp1251", "Інститут метрології"),
    ("cp1253", "Ελληνικό Ινστιτούτο Μετρολογίας"),
    ("cp1253", "ΕΙΜ"),
    ("cp1253", "εργαστήριο, πίεση"),
    ("koi8_r", "Лаборатория давления"),
    ("cp866", "Лаборатория давления"),
    ("cp850", "Müller, Größe, 20 °C"),
    ("mac_roman", "Société Müller"),
    ("cp932", "産業技術総合研究所の圧力標準"),
    ("gb18030", "中国计量科学研究院的压力标准"),
    ("cp949", "한국표준과학연구원 압력 표준"),
    *((page, "ВНИИМ, ΕΙΜ") for page in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
]


def test_a_lone_western_letter_is_no_cyrillic_degree_sign():
    assert decode("Schlauch ø6".encode("cp1252"), "t.csv") == "Schlauch ø6"


@pytest.mark.parametrize(("encoding", "name"), NAMES)
def test_one_foreign_name_among_numbers_survives(encoding, name):
    text = f"lab;value;u\n{name};1,5;0,1\nPTB;1,6;0,2\n"
    assert decode(text.replace("\n", "\r\n").encode(encoding), "a.csv") == text


def test_a_stray_byte_does_not_spoil_utf_8():
    assert decode("Société, 20 ".encode() + b"\xb0C", "a.csv") == "Société, 20 °C"


def test_a_picture_is_refused():
    with pytest.raises(InputError, match=r"a\.csv: is not a text file"):
        decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\0\0\xff\xd8", "a.csv")
