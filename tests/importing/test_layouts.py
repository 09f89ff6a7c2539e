"""One made-up population, laid out in the ways that offices lay tables out, always reads the same."""

import numpy as np
import pytest

from qalygui.errors import InputError
from tests.importing.doors import kind_of, opened, read

AGES = range(101)


def q(age, sex="m", other=0):
    """``other`` marks figures of another year or area, which must not be taken."""
    return round(
        (0.0003 + 0.00002 * np.exp(0.1 * age)) * {"m": 1, "f": 0.7, "t": 0.85}[sex] * (1 + other / 10), 6
    )


def lx(age, sex):
    return round(100_000 * np.prod([1 - q(x, sex) for x in range(age)]), 4)


def comma(value):
    return f"{value:.6f}".replace(".", ",")


def lines(*parts):
    return "\n".join(line for part in parts for line in ([part] if isinstance(part, str) else part))


def eurostat_age(age):
    return "Y_LT1" if age == 0 else f"Y{age}"


LAYOUTS = {
    "plain": (lines("age,male,female", (f"{a},{q(a)},{q(a, 'f')}" for a in AGES)), {}),
    "oldest first, with row numbers": (
        lines(",Age,F,M", (f"{100 - a},{a},{q(a, 'f')},{q(a)}" for a in reversed(AGES))),
        {},
    ),
    "ages on the right": (lines("נקבות,זכרים,גיל", (f"{q(a, 'f')},{q(a)},{a}" for a in AGES)), {}),
    "packed keys and flags": (
        lines(
            "freq,indic_de,sex,age,geo\\TIME_PERIOD\t2021 \t2022 \t2023 ",
            (
                f"A,{what},{sex.upper()},{eurostat_age(a)},{geo}\t{q(a, sex, 1)} \t{q(a, sex, other)} ep\t: "
                for what in ("DEATHRATE", "PROBDEATH")
                for sex in "fmt"
                for a in sorted(AGES, key=str)
                for geo in ("AT", "BE")
                for other in [(what == "DEATHRATE") + (geo == "AT")]
            ),
        ),
        {"area": "BE"},
    ),
    "one figure a row": (
        lines(
            "DATAFLOW,LAST UPDATE,freq,indic_de,sex,age,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
            (
                f"ESTAT:X(1.0),14/03/24 23:00:00,A,PROBDEATH,{sex.upper()},{eurostat_age(a)},BE,{year},"
                f"{q(a, sex, 2022 - year)},{'e' * (a > 90)}"
                for sex in "fm"
                for a in AGES
                for year in (2021, 2022)
            ),
        ),
        {},
    ),
    "per thousand with codes": (
        lines(
            '"Tavole di mortalità della popolazione residente - Anno 2022"',
            "Cod. provincia;Provincia;Sesso;Età;Sopravviventi;Probabilità di morte (per mille);Informazioni",
            (
                f"{code};{name};{word};{a};{lx(a, sex):.0f};{comma(q(a, sex, code - 2) * 1000)};s"
                for code, name in ((1, "Torino"), (2, "Vercelli"))
                for sex, word in (("m", "Maschi"), ("f", "Femmine"), ("t", "Maschi e femmine"))
                for a in AGES
            ),
        ),
        {"area": "vercelli"},
    ),
    "measure in a key, scale unstated": (
        lines(
            "Sexo;Edad;Funciones;Periodo;Total",
            (
                f"{word};{a} años;{what};{year};{comma(q(a, sex, 2022 - year + n) * 1000)}"
                for sex, word in (("t", "Total"), ("m", "Hombres"), ("f", "Mujeres"))
                for a in AGES
                for n, what in ((1, "Tasa de mortalidad"), (0, "Riesgo de muerte"))
                for year in (2022, 2021)
            ),
        ),
        {},
    ),
    "everything in one heading": (
        lines(
            '"07902: Life tables, by age x, contents, year and sex"',
            "",
            '"age x";'
            + ";".join(
                f'"Probability of death at age x (per 1 000) {y} {s}"'
                for y in (2021, 2022)
                for s in ("Males", "Females")
            ),
            (
                f'"{a} years";' + ";".join(f"{q(a, s, o) * 1000:.3f}" for o in (1, 0) for s in "mf")
                for a in AGES
            ),
        ),
        {},
    ),
    "age written once for both sexes": (
        lines(
            "Livslängdstabell",
            "ålder\tkön\t2021\t2022",
            (
                f"{f'{a} år' * (s == 'm')}\t{w}\t{q(a, s, 1)}\t{q(a, s)}"
                for a in AGES
                for s, w in (("m", "män"), ("f", "kvinnor"))
            ),
        ),
        {},
    ),
    "single ages with spans": (
        lines(
            "SortOrder,LocID,ISO3_code,Location,VarID,Variant,Time,MidPeriod,SexID,Sex,AgeGrp,AgeGrpStart,AgeGrpSpan,mx,qx",
            (
                f"{n + 1},{n + 40},{name[:3].upper()},{name},2,Medium,{year},{year}.5,{i},{word},{a},{a},1,"
                f"{q(a, sex, 3)},{q(a, sex, n + (year != 2022))}"
                for n, name in enumerate(("Niger", "Nigeria"))
                for year in (2021, 2022, 2100)
                for i, sex, word in ((1, "m", "Male"), (2, "f", "Female"), (3, "t", "Total"))
                for a in AGES
            ),
        ),
        {"area": "Niger"},
    ),
    "ages across, keys down": (
        lines(
            "Probabilities of dying",
            "Country,Sex,Year," + ",".join(map(str, AGES)),
            (
                f"{name},{s.upper()},{year}," + ",".join(str(q(a, s, n + 2022 - year)) for a in AGES)
                for n, name in enumerate(("Chad", "Peru"))
                for s in "mf"
                for year in (2021, 2022)
            ),
        ),
        {"area": "Chad"},
    ),
    "ages across, sexes as banners": (
        lines(
            "Year," + ",".join(map(str, AGES)),
            *(
                [
                    word,
                    *(
                        f"{year}," + ",".join(str(q(a, s, 2022 - year)) for a in AGES)
                        for year in (2021, 2022)
                    ),
                ]
                for s, word in (("f", "Women"), ("m", "Men"))
            ),
        ),
        {},
    ),
    "stacked tables with titles": (
        lines(
            *(
                [f"Table {n}{s}. Life table for {word}: {name}, 2022", "", "Age,lx,qx", "1,2,3"]
                + [f"{a},{lx(a, s)},{q(a, s, n)}" for a in AGES]
                + ["1,Provisional figures", "Source: the office", ""]
                for n, name in enumerate(("North", "South"))
                for s, word in (("m", "males"), ("f", "females"))
            )
        ),
        {"area": "North"},
    ),
    "headings over the middle": (
        lines(
            ",,Males,,,Females,",
            "x,qx,lx,dx,qx,lx,dx",
            (
                f"{a}," + ",".join(f"{q(a, s)},{lx(a, s)},{lx(a, s) * q(a, s):.1f}" for s in "mf")
                for a in AGES
            ),
        ),
        {},
    ),
    "codes that follow the age": (
        lines(
            "REF_DATE,GEO,Age group,Sex,Element,UOM,UOM_ID,VECTOR,COORDINATE,VALUE,STATUS,DECIMALS",
            (
                f"2020/2022,Canada,{a} years,{word},{what},Number,223,v{a}{s}{n},1.{a}.{n},{q(a, s, n)},,5"
                for a in AGES
                for s, word in (("m", "Males"), ("f", "Females"))
                for n, what in enumerate(
                    (
                        "Death probability between age x and x+1 (qx)",
                        "Margin of error of the death probability (m.e.(qx))",
                    )
                )
            ),
        ),
        {},
    ),
    "countries as columns": (
        lines(
            ",Males,,Females,",
            "Age,Chad,Peru,Chad,Peru",
            (f"{a},{q(a, 'm', 1)},{q(a)},{q(a, 'f', 1)},{q(a, 'f')}" for a in AGES),
        ),
        {"area": "Peru"},
    ),
    "per 100,000 with separators": (
        lines("Age\tMen\tWomen", (f"{a}\t{q(a) * 1e5:,.1f}\t{q(a, 'f') * 1e5:,.1f}" for a in AGES)),
        {},
    ),
    "survivors without a heading": (
        lines("Age\tMen\tWomen", (f"{a}\t{lx(a, 'm')}\t{lx(a, 'f')}" for a in range(102))),
        {},
    ),
    "an age group further along": (
        lines(
            "age,sex,band,norm,qx",
            (f"{a},{s},{a // 10 * 10}-{a // 10 * 10 + 9},0.8,{q(a, s)}" for a in AGES for s in "fm"),
        ),
        {},
    ),
    "a key typed in several ways": (
        lines(
            "sex,age,qx",
            (f"{w.upper() if a % 7 else w},{a},{q(a, w[0])}" for w in ("male", "female") for a in AGES),
        ),
        {},
    ),
    "codes before the labels": (
        lines(
            "kjønn;alder x;år;Dødssannsynlighet for alder x (promille)",
            (
                f"{w};{a:03} {a} år;2022;{comma(q(a, s) * 1000)}"
                for s, w in (("m", "1 Menn"), ("f", "2 Kvinner"))
                for a in AGES
            ),
        ),
        {},
    ),
    "codes only": (
        lines(
            "SpatialDim,TimeDim,Dim1,Dim2,NumericValue",
            (
                f"{geo},2022,SEX_{w},AGEGROUP_YEARS{a:02}-{a + 1:02},{q(a, s, n)}"
                for n, geo in enumerate(("SWE", "NOR"))
                for s, w in (("m", "MLE"), ("f", "FMLE"), ("t", "BTSX"))
                for a in AGES
            ),
        ),
        {"area": "SWE"},
    ),
    "an id and a name for each key": (
        lines(
            "location_name,sex_id,sex_name,age_group_name,year_id,measure_name,val,upper",
            (
                f"{geo},{i},{w},{a} years,2022,Probability of death,{q(a, s, n)},{q(a, s, 3)}"
                for n, geo in enumerate(("Sweden", "Norway"))
                for i, s, w in ((1, "m", "male"), (2, "f", "female"), (3, "t", "both"))
                for a in AGES
            ),
        ),
        {"area": "Sweden"},
    ),
    "sexes as letters after the symbol": (
        lines("age,mx_m,qx_m,qx_f", (f"{a},{q(a, 'm', 1)},{q(a)},{q(a, 'f')}" for a in AGES)),
        {},
    ),
    "x for men and y for women": (lines("x,qx,qy", (f"{a},{q(a)},{q(a, 'f')}" for a in AGES)), {}),
    "years with remarks": (
        lines(
            "Sex,Age,2020 [YR2020],2021 1),2022 (prov.)",
            (f"{s},{a},{q(a, s, 2)},{q(a, s, 1)},{q(a, s)}" for s in "mf" for a in AGES),
        ),
        {},
    ),
    "spaces after commas, and years as decimals": (
        lines(
            "Year, Sex, Age, qx",
            (
                f"{2022 - n}.0, {w}, {a}.0, {q(a, w[0], n)}"
                for n in (1, 0)
                for w in ("male", "female")
                for a in AGES
            ),
        ),
        {},
    ),
    "survival from birth": (
        lines(
            "Age,Male survival probability,Female survival probability",
            (f"{a},{lx(a, 'm') / 1e5:.9f},{lx(a, 'f') / 1e5:.9f}" for a in range(102)),
        ),
        {},
    ),
    "one year's survival per thousand": (
        lines(
            "Age,Male px,Female px", (f"{a},{1e3 - q(a) * 1e3:.3f},{1e3 - q(a, 'f') * 1e3:.3f}" for a in AGES)
        ),
        {},
    ),
    "population in thousands": (
        lines(
            "Age,Sex,Deaths,Population (thousands)",
            (f"{a},{s},{-2.5e6 * np.log1p(-q(a, s)):.2f},2500" for s in "mf" for a in AGES),
        ),
        {},
    ),
    "a broad age group beside the age": (
        lines(
            "Stage,Age,Male qx,Female qx",
            (f"{'child' if a < 18 else 'adult'},{a},{q(a)},{q(a, 'f')}" for a in AGES),
        ),
        {},
    ),
}


def check(result):
    assert sorted(result.life_tables) == ["female", "male"]
    for sex, table in result.life_tables.items():
        assert table.q[:101] == pytest.approx([q(age, sex[0]) for age in AGES], abs=2e-7)


UNLABELLED = [
    "plain", "oldest first, with row numbers", "ages on the right", "age written once for both sexes",
    "ages across, sexes as banners", "countries as columns", "per 100,000 with separators", "codes only",
    "years with remarks",
]  # fmt: skip


@pytest.mark.parametrize("name", UNLABELLED)
def test_unlabelled_figures_are_a_question(name):
    text, answers = LAYOUTS[name]
    with pytest.raises(InputError, match=r"probabilities of dying or death rates\. Choose with --measure"):
        read(opened(text), "life-table", **answers)


@pytest.mark.parametrize("name", LAYOUTS)
def test_layout(name):
    text, answers = LAYOUTS[name]
    scan = opened(text)
    check(read(scan, "life-table", **answers | ({"measure": "qx"} if name in UNLABELLED else {})))
    assert kind_of(scan) == "life-table"


@pytest.mark.parametrize(
    ("encoding", "heading"),
    [
        ("cp949", "연령별,사망확률(남자),사망확률(여자)"),
        ("gb18030", "年龄,男,女"),
        ("cp1251", "Возраст,Мужчины,Женщины"),
        ("cp1250", "Wiek,Mężczyźni,Kobiety"),
        ("cp1253", "Ηλικία,Άνδρες,Γυναίκες"),
        ("cp1254", "Yaş,Erkek,Kadın"),
        ("cp1255", "גיל,זכרים,נקבות"),
        ("cp1252", "Ålder,Män,Kvinnor"),
    ],
)
def test_code_pages(tmp_path, encoding, heading):
    (path := tmp_path / "t.csv").write_text(
        lines(heading, (f"{a},{q(a)},{q(a, 'f')}" for a in AGES)), encoding
    )
    scan = opened([path])
    assert scan.pages[0].sheet.rows[0] == heading.split(",")
    check(read(scan, "life-table", measure="qx"))


def test_weeks_and_months_before_the_first_year(tmp_path):
    infants = [f"{age},0.0005" for age in ("0 週", "1", "2", "3", "4", "2 月", "3", "6")]
    tables = (
        [
            f"簡易生命表（{word}）",
            "",
            "年齢,死亡率",
            *infants,
            "",
            *(f"{a}{' 年' * (a == 0)},{q(a, s)}" for a in AGES),
            "",
        ]
        for s, word in (("m", "男"), ("f", "女"))
    )
    (path := tmp_path / "t.csv").write_text(lines(*tables), "cp932")
    check(read(opened([path]), "life-table"))


def test_raw_rates_that_give_out_at_the_oldest_ages():
    def rate(age, sex):
        return (
            f"{-np.log1p(-q(age, sex)):.8f}" if age <= 100 else ("0.9", "0.0", "6.0", ".", "0.0")[age - 101]
        )

    text = lines(
        "Sweden, Death rates (period 1x1)",
        "",
        "Age\tFemale\tMale",
        (f"{a}\t{rate(a, 'f')}\t{rate(a, 'm')}" for a in range(106)),
    )
    check(result := read(opened(text), "life-table"))
    assert result.life_tables["male"].modelled.index(True) == 102


def test_years_with_different_open_groups():
    text = lines(
        "indic_de,sex,age,geo\\time\t2022\t2010",
        (f"PROBDEATH,M,{eurostat_age(a)},BE\t{q(a)}\t{q(a, 'm', 1) if a < 85 else ':'}" for a in range(95)),
        "PROBDEATH,M,Y_GE85,BE\t:\t1",
        "PROBDEATH,M,Y_GE95,BE\t1\t:",
    )
    for year, other, end in (("2022", 0, 95), ("2010", 1, 85)):
        table = read(opened(text), "life-table", year=year).life_tables["male"]
        assert (table.q[84], table.modelled.index(True)) == (q(84, "m", other), end)


def test_a_file_for_each_sex(tmp_path):
    for sex, name in (("m", "qxM.txt"), ("f", "qxF.txt")):
        (tmp_path / name).write_text(lines("age value", (f"{a} {q(a, sex)}" for a in AGES)))
    check(read(opened(sorted(tmp_path.iterdir())), "life-table"))


def test_deaths_in_one_file_and_population_in_another(tmp_path):
    for name, figure in (
        ("Deaths", lambda a, s: -1e6 * np.log1p(-q(a, s))),
        ("Exposure to risk", lambda a, s: 1e6),
    ):
        rows = (
            f"  {y}  {a:>5}  {figure(a, 'f'):12.2f}  {figure(a, 'm'):12.2f}"
            for y in (2021, 2022)
            for a in AGES
        )
        text = lines(f"Norway, {name} (period 1x1)", "", "  Year    Age        Female          Male", rows)
        (tmp_path / f"{name[0]}1.txt").write_text(text)
    check(read(opened(sorted(tmp_path.iterdir())), "life-table"))
