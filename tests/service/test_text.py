"""Documents in code pages, and documents that are nearly JSON."""

import json

import pytest

from leansteel.solver import UnreadableText, read_json
from tests.service.harness import example, refusal, run
from tests.service.models import BEAM

# Names as engineers give them, with the label under which a client would declare them.
FOREIGN = {
    ("cp1251", "windows-1251"): ["Рама цеха", "Б1", "К-2", "A и Б", "Ферма", "Ось А1"],
    ("gbk", "GB2312"): ["门式刚架", "柱", "梁1", "KL梁", "恒载", "安"],
    ("cp932", "Shift_JIS"): ["ラーメン", "柱", "大梁G1", "表", "ソ", "構造計算", "ﾌﾞﾚｰｽ"],
    ("cp949", "ks_c_5601-1987"): ["기둥", "보", "고정하중", "1층"],
    ("cp1250", "windows-1250"): ["Słup", "příčel", "obciążenie"],
    ("cp1253", "windows-1253"): ["Δοκός"],
}
WESTERN = [
    "Träger für Größe 3, Maßstäbe",
    "Portique à 20 °C, l’été « Écluse », bâtiment créé…",
    "Ação, ligações, AÇÃO",
    "Año, ¿qué? Nº 5, 1ª planta",
    "Søjle på Ø20, ø16 – 5 kN/m², 7850 kg/m³",
    "Pääpalkki, työ",
    "200×100 ± 2 µm, £5, 3 €, ½ in, “west”",
    "Þverbiti, súla",
]


def document(name, encoding):
    return json.dumps(example(name=name), ensure_ascii=False).encode(encoding)


@pytest.mark.parametrize(("encoding", "name"), [(key[0], name) for key, names in FOREIGN.items() for name in names])
def test_another_script_is_never_garbled(encoding, name):
    with pytest.raises(UnreadableText, match="Save it as UTF-8"):
        read_json(document(name, encoding))


@pytest.mark.parametrize("name", WESTERN)
def test_western_text_is_read(name):
    assert read_json(document(name, "cp1252"))["name"] == name


@pytest.mark.parametrize(("encoding", "label"), [*FOREIGN, ("utf-16-be", "utf-16"), ("utf-8", "ISO-8859-1")])
def test_a_declared_charset_is_honoured(service, encoding, label):
    name = " ".join(FOREIGN.get((encoding, label), ["Träger 梁"]))
    headers = {"Content-Type": f'application/json; Charset="{label}"'}
    job = service.client.post("/jobs", content=document(name, encoding), headers=headers).json()
    assert (job["name"], job["warnings"]) == (name, [])


@pytest.mark.parametrize("label", ["utf-8", "klingon", "unicode_escape", "zlib", "shift_jis", "ascii\t"])
def test_a_false_declaration_gets_the_same_advice(service, label):
    headers = {"Content-Type": f"application/json; charset={label};"}
    response = service.client.post(
        "/jobs", content=document("Рама яя", "cp1251").replace(b"\xff", b"\x81"), headers=headers
    )
    assert "Save it as UTF-8" in refusal(response, 400, "unreadable")["detail"]


def test_a_guess_is_told_to_the_user(service, tmp_path):
    (tmp_path / "a.json").write_bytes(data := document("Träger", "cp1252"))
    assert "read as Windows-1252" in service.client.post("/jobs", content=data).json()["warnings"][0]
    assert "read as Windows-1252" in run("solve", tmp_path / "a.json").stderr
    (tmp_path / "a.json").write_bytes(document("構造表", "cp932"))
    result = run("solve", tmp_path / "a.json")
    assert (result.returncode, "line 1, column 11). Save it as UTF-8" in result.stderr) == (2, True)


def test_a_model_is_read_and_handed_back_in_its_declared_charset(service):
    model, kind = BEAM.replace("STEEL", "Słup").encode("cp1250"), "text/plain; charset=windows-1250"
    problem = service.client.post("/imports", content=model, headers={"Content-Type": kind}).json()["problem"]
    assert "słup" in json.dumps(problem, ensure_ascii=False).lower()
    design = json.dumps(dict.fromkeys(problem["groups"], "W12X35"))
    assert service.client.post("/exports", files={"file": ("a.std", model, kind), "design": design}).content == model


@pytest.mark.parametrize(
    ("text", "says"),
    [
        ('{"a": "//", // why\n}', "line 1, column 13: JSON has no comments"),
        ('{"a": /* 2 */ 1}', "line 1, column 7: JSON has no comments"),
        ('{"a": 1}\n# end', "line 2, column 1: JSON has no comments"),
        ('{"a": [1, 2,\n]}', "trailing comma before a ]. Take out the one at line 1, column 12"),
        ('{"a": 1,}', "trailing comma before a }"),
        ("{'a': 1}", "straight double quotes"),
        ('{"a": “b”}', "straight double quotes"),
        ('{"a": True}', "true, false and null"),
    ],
)
def test_a_slip_is_named(text, says):
    with pytest.raises(UnreadableText) as raised:
        read_json(text.encode())
    assert says in raised.value.faults[0].detail


def test_a_document_that_begins_with_a_comment_is_not_taken_for_a_model(service):
    text = f"// The portal\n/* of 1965 */\n{json.dumps(example())}"
    assert "no comments" in refusal(service.client.post("/jobs", content=text), 400, "unreadable")["detail"]
    told = run("solve", "-", stdin=text).stderr
    assert "no comments" in told and "STAAD" not in told
