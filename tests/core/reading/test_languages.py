"""Answers, names and encodings in other languages."""

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_array_equal

from core.common.errors import InputError
from core.reading import inspect, read
from core.reading.scoring import language, vocabulary
from tests.core.reading.exports import CODED, RATINGS

FIVE = [
    "Muy en desacuerdo|En desacuerdo|Ni de acuerdo, ni en desacuerdo|De acuerdo|Totalmente de acuerdo",
    "Nunca|Raramente|A veces|Frecuentemente|Siempre",
    "Discordo totalmente|Discordo parcialmente|Não concordo, nem discordo|Concordo parcialmente|Concordo totalmente",
    "Nunca|Raramente|As vezes|Frequentemente|Sempre",
    "Pas du tout d’accord|Plutôt pas d’accord|Ni d’accord ni pas d’accord|Plutôt d’accord|Tout à fait d’accord",
    "Très insatisfait|Insatisfait|Neutre|Satisfait|Très satisfait",
    "Stimme überhaupt nicht zu|Stimme nicht zu|Teils/teils|Stimme zu|Stimme voll und ganz zu",
    "Nie|Selten|Gelegentlich|Oft|Sehr oft",
    "Fortemente in disaccordo|In disaccordo|Né d'accordo né in disaccordo|D'accordo|Fortemente d'accordo",
    "Per niente d'accordo|Poco d'accordo|Abbastanza d'accordo|Molto d'accordo|Del tutto d'accordo",
    "Helemaal mee oneens|Mee oneens|Neutraal|Mee eens|Helemaal mee eens",
    "Nooit|Zelden|Soms|Vaak|Altijd",
    "KESİNLİKLE KATILMIYORUM|Katılmıyorum|Kararsızım|Katılıyorum|Kesinlikle katılıyorum",
    "Hiçbir zaman|Nadiren|Bazen|Sık sık|Her zaman",
    "Sangat tidak setuju|Tidak setuju|Kurang setuju|Setuju|Sangat setuju",
    "STS|TS|N|S|SS",
    "Полностью не согласен|Скорее не согласен|Затрудняюсь ответить|Скорее согласен|Полностью согласен",
    "Никогда|Редко|Иногда|Часто|Всегда",
    "لا اوافق بشدة|لا أوافق|محايد|أوافق|أوافق بشدة",
    "أبداً|نادراً|أحياناً|غالباً|دائماً",
    "很不满意|不满意|一般|满意|很满意",
    "完全不符合|不太符合|不确定|比较符合|完全符合",
    "从不|偶尔|有时|经常|总是",
    "全くそう思わない|あまりそう思わない|どちらともいえない|ややそう思う|とてもそう思う",
    "非常に不満|不満|普通|満足|非常に満足",
]


def worded(labels, scores=RATINGS):
    return pd.DataFrame(np.array(labels, dtype=object)[scores - 1]).add_prefix("P")


@pytest.mark.parametrize("scale", FIVE)
def test_usual_answers(scale):
    assert_array_equal(read(worded(scale.split("|"))).scores, RATINGS)


@pytest.mark.parametrize(
    "pair", ["No Sí", "Não Sim", "Non Oui", "Hayır Evet", "Tidak Ya", "Нет Да", "لا نعم", "否 是", "いいえ はい"]
)
def test_no_and_yes(pair):
    assert_array_equal(read(worded(pair.split(), (RATINGS > 3) + 1)).scores, RATINGS > 3)


def test_four_points_get_no_midpoint():
    labels = ["Sangat tidak setuju", "Tidak setuju", "Setuju", "Sangat setuju"]
    assert_array_equal(read(worded(labels, RATINGS.clip(1, 4))).scores, RATINGS.clip(1, 4))


@pytest.mark.parametrize(
    "name", ["Edad", "Idade", "Sesso", "Yaşınız", "Jenis Kelamin", "Возраст", "العمر", "1、您的性别", "学年"]
)
def test_background_names(name):
    assert inspect(pd.DataFrame(RATINGS).add_prefix("P").assign(**{name: CODED})).left_out == {
        name: "a background variable"
    }


def test_two_labels_share_a_score():
    frame = worded(["Strongly disagree", "Disagree", "Neutral", "Agree", "Strongly agree"])
    assert_array_equal(read(frame.replace({"P0": {"Neutral": "Neither"}})).scores, RATINGS)
    assert_array_equal(read(worded(list("vwxyz")), orders=[["v|w", "x", "y|z"]]).scores, RATINGS.clip(2, 4) - 1)


def test_a_user_can_add_a_language(tmp_path, monkeypatch):
    labels = ["aldrig", "sällan", "ibland", "ofta", "alltid"]
    assert inspect(worded(labels)).responses is None
    monkeypatch.setenv(language.OWN_FOLDER, str(tmp_path))
    try:
        (tmp_path / "sv.toml").write_text("scales = [")
        language.words.cache_clear()
        with pytest.raises(InputError, match=r"sv\.toml"):
            read(worded(labels))
        (tmp_path / "sv.toml").write_text(f'scales = ["{" < ".join(labels)}"]', encoding="utf-8")
        vocabulary._known_order.cache_clear()
        assert_array_equal(read(worded(labels)).scores, RATINGS)
    finally:
        language.words.cache_clear()
        vocabulary._known_order.cache_clear()


@pytest.mark.parametrize(
    "scale",
    [
        "Not at all brisk|Slightly brisk|Moderately brisk|Very brisk|Extremely brisk",
        "Very unhelpful|Unhelpful|Neutral|Helpful|Very helpful",
        "I am not at all calm|I am not very calm|I am somewhat calm|I am calm|I am very calm",
        "Nicht nützlich|Kaum nützlich|Mäßig nützlich|Nützlich|Sehr nützlich",
        "Nada útil|Poco útil|Neutral|Útil|Muy útil",
        "Pas du tout utile|Peu utile|Moyennement utile|Assez utile|Très utile",
        "Sangat tidak mampu|Kurang mampu|Cukup mampu|Mampu|Sangat mampu",
        "Hiç yararlı değil|Yararlı değil|Biraz yararlı|Yararlı|Çok yararlı",
        "完全不熟悉|不太熟悉|一般|比较熟悉|非常熟悉",
    ],
)
def test_usual_adverbs_on_any_adjective(scale):
    assert_array_equal(read(worded(scale.split("|"))).scores, RATINGS)


def test_a_degree_that_nobody_chose_keeps_its_place():
    labels = ["Very unhelpful", "Unhelpful", "Neutral", "Helpful", "Very helpful"]
    assert_array_equal(read(worded(labels, RATINGS.clip(2, 5))).scores, RATINGS.clip(2, 5))


@pytest.mark.parametrize(
    "scale", ["not brisk|ambling|trotting|galloping|flying", "Not keen|Slightly keen|Quite keen|Keen|Very keen"]
)
def test_words_that_leave_the_order_open_are_asked_about_with_no_proposal(scale):
    reading = inspect(worded(scale.split("|")))
    assert (reading.question.code, reading.question.cure, reading.word_sets[0].proposed) == ("needs_order", None, ())
    assert_array_equal(read(worded(scale.split("|")), orders=[scale.split("|")]).scores, RATINGS)


def test_places_are_not_asked_about():
    places = np.array(["North", "South", "East", "West"])
    frame = pd.DataFrame(RATINGS[:, :3]).add_prefix("P")
    frame = frame.assign(born=places[CODED], lives=places[CODED[::-1]], works=places[CODED - 1])
    assert read(frame).items == ("P0", "P1", "P2")


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        ("cp932", "問1,問2"),
        ("gb18030", "我对工作很满意,我经常感到疲劳"),
        ("big5", "我對工作很滿意,我經常感到疲勞"),
        ("cp949", "문항1,문항2"),
        ("cp1253", "Ερώτηση 1,Ερώτηση 2"),
        ("cp1256", "سؤال 1,سؤال 2"),
        ("cp1250", "Lubię swój zespół,Często jestem zmęczony"),
        ("cp1254", "İşimden memnunum,Arkadaşlarımı seviyorum"),
        ("cp1252", "Perché più,Già così"),
    ],
)
def test_legacy_encodings(encoding, header):
    reading = inspect(f"{header}\n1,2\n2,3\n3,3\n".encode(encoding))
    assert ",".join(reading.headers) == header
    assert reading.guesses[0].previews[0].startswith(header.split(",")[0])
