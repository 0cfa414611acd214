"""Text in a legacy code page is read rightly or refused."""

import pytest
from helpers import mistakes, study_text

from vereport.study.load import read_bytes

FOREIGN = {
    "cp1251 koi8_r cp866 iso8859_5": [
        "Исследование вакцины",
        "Фаза 3",
        "VX-1 грипп",
        "ВИЧ",
        "(ч. 2)",
    ],
    "cp1253 iso8859_7": ["Μελέτη εμβολίου", "Φάση 3", "IFN-γ response", "α = 0.025", "5 μg"],
    "gbk": ["流感疫苗试验", "疫苗", "VX-1 III期", "主要终点"],
    "big5": ["流感疫苗試驗", "疫苗", "第3期", "III期"],
    "euc_kr iso2022_kr": ["독감 백신 시험", "백신", "3상"],
    "shift_jis euc_jp iso2022_jp": [
        "ワクチン試験",
        "第3相",
        "試験",
        "インフルエンザ",
        "田中",
        "A群",
    ],
    "cp1250": ["Badanie skuteczności", "Příliš časté", "Główny punkt"],
    "cp1254": ["Aşı çalışması"],
    "cp1255": ["יעילות"],
    "cp1256": ["تجربة لقاح"],
    "cp874": ["วัคซีน"],
    "mac_roman cp850": ["Étude française"],
}
WESTERN = [
    "Güemes, pingüí, Ääni öö, ŒUVRE, 6 ÷ 2, “l’étude”†",
    "Étude de l’efficacité : sujets âgés, « œuvre » créée à Orléans, vis-à-vis, où ça ?",
    "Größe der Prüfung – „Äußere“ Maße, GRÖßE, ÜBERPRÜFUNG",
    "¿Vacunación de niños? ¡Sí! 1º año, nº 2, 3ª dosis, col·lecció",
    "Avaliação da vacinação é útil às crianças; SÃO PAULO; AVALIAÇÃO",
    "Päätös, hääyö, på øen i Århus, Þýðing á íslensku, Šokk, è così",
    "38 °C ± 0.5°, 15 µg/m², 2×10³, ½ dose, VX®, Co™, 5 €, £3, 3‰, §4, “A” — B…, • one, ©2026",
]


def saved(title, encoding):
    return study_text().replace("A trial", f'"{title}"').encode(encoding)


@pytest.mark.parametrize(
    ("encoding", "title"),
    [
        (e, title)
        for encodings, titles in FOREIGN.items()
        for e in encodings.split()
        for title in titles
    ],
)
def test_another_code_page_is_refused(encoding, title):
    (message,) = mistakes(saved(title, encoding))
    assert message.startswith("study.yaml:2: ") and "code page" in message and "as UTF-8" in message


@pytest.mark.parametrize("title", WESTERN)
def test_western_text_still_reads(title):
    assert read_bytes(saved(title, "cp1252"), "s").front["title"] == title


def test_a_comment_s_code_page_does_not_matter():
    data = ("# Исследование\n" + study_text("dropout: 10%  # выбывание")).encode("cp1251")
    assert read_bytes(data, "s").analyses[0].written["dropout"] == 0.1
