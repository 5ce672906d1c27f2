import random
from fractions import Fraction

import pytest

from hangar_planner.files.errors import BadValue
from hangar_planner.files.links import LagUnits, LinkReader, PercentLink, UnknownTask, write_links
from hangar_planner.model.links import link_text
from hangar_planner.model.problem import DAY, Link

IDS = {"T4", "T5", "A", "A-1", "CRO", "CROSS", "12", "12FF", "1", "2", "3", "4", "32-10", "32-11"}
PROJECT = LagUnits(hours_per_day=8, as_in_project=True)


@pytest.mark.parametrize(
    ("text", "links"),
    [
        ("T4", [Link("T4")]),
        ("T4 SS", [Link("T4", "SS")]),
        ("t4 ss", [Link("T4", "SS")]),
        ("T4FF+30 min", [Link("T4", "FF", 30)]),
        ("T4 FS-1h", [Link("T4", "FS", -60)]),
        ("T4 SF − 1h 30m", [Link("T4", "SF", -90)]),
        ("T4 FS+16h working", [Link("T4", "FS", 960, working=True)]),
        ("T4+1:30", [Link("T4", "FS", 90)]),
        ("T4 FS+2 days", [Link("T4", "FS", 2 * DAY)]),
        ("T4 FS+0h", [Link("T4")]),
        ("A-1; CROSS; 12FF; 12ff", [Link("A-1"), Link("CROSS"), Link("12FF"), Link("12FF")]),
        ("12 FF; 12FFFF; A-1SS", [Link("12", "FF"), Link("12FF", "FF"), Link("A-1", "SS")]),
        ("A-1 FS-1h", [Link("A-1", "FS", -60)]),
        ("32-10,32-11,A-1,2SS", [Link("32-10"), Link("32-11"), Link("A-1"), Link("2", "SS")]),
        ("1,2SS+1,5h,3", [Link("1"), Link("2", "SS", 90), Link("3")]),
        ("T4 T5", [Link("T4"), Link("T5")]),
        ("T4 SS, T5 FF", [Link("T4", "SS"), Link("T5", "FF")]),
        ("none", []),
    ],
)
def test_entries_of_a_workbook(text, links):
    assert LinkReader(IDS).read(text) == links


@pytest.mark.parametrize(
    ("text", "link"),
    [
        ("4FS+2 days", Link("4", "FS", 960, working=True)),
        ("4SS+1 eday", Link("4", "SS", DAY)),
        ("3FF-4 hrs", Link("3", "FF", -240, working=True)),
        ("4FS+2 wks", Link("4", "FS", 4800, working=True)),
        ("4FS+1 mon?", Link("4", "FS", 9600, working=True)),
        ("4EA+0,5 Tage", Link("4", "FS", 240, working=True)),
        ("4AA+2 fStd.", Link("4", "SS", 120)),
        ("4DD+1 jour", Link("4", "SS", 480, working=True)),
        ("4CF+1 día", Link("4", "SF", 480, working=True)),
        ("4FS-50%", PercentLink("4", "FS", Fraction(-50), working=True)),
        ("4FS+50e%", PercentLink("4", "FS", Fraction(50), working=False)),
    ],
)
def test_entries_of_project(text, link):
    assert LinkReader(IDS, PROJECT).read(text) == [link]


def test_a_percentage_becomes_a_length_or_is_refused():
    assert LinkReader(IDS, PROJECT).link("4SS+25%").with_duration(480) == Link("4", "SS", 120, working=True)
    with pytest.raises(BadValue, match="in percent"):
        LinkReader(IDS).fixed_link("4SS+25%")


def test_the_length_of_a_working_day_is_asked_for():
    with pytest.raises(BadValue) as caught:
        LinkReader(IDS).read("T4 FS+2 days working")
    assert caught.value.asks == "Hours per day"
    assert LinkReader(IDS, LagUnits(hours_per_day=7.5)).read("T4 FS+2d working") == [Link("T4", "FS", 900, True)]


@pytest.mark.parametrize(
    ("text", "name"), [("T9 SS", "T9"), ("T9FS+2h", "T9"), ("A-2", "A-2"), ("BOSS", "BOSS"), ("T4AA", "T4AA")]
)
def test_an_unknown_task_is_named(text, name):
    with pytest.raises(UnknownTask) as caught:
        LinkReader(IDS).read(text)
    assert caught.value.name == name


@pytest.mark.parametrize(
    "text", ["T4 FS+2", "T4+2", "T4 SS+soon", "T4 FS+1 month", "T4 FS+1 wk working", "T4 FS+999999 days"]
)
def test_a_doubtful_lag_is_refused(text):
    with pytest.raises(BadValue, match="lag"):
        LinkReader(IDS).read(text)


def test_only_what_can_be_nothing_else_is_told_for_links():
    reader = LinkReader(IDS)
    assert reader.tasks_in("1,2SS+1 day; t4 ff") == ["1", "2", "T4"]
    assert not any(map(reader.tasks_in, ["1-2h", "1; 9SS", "T4 FS+soon", "none"]))


BITS = ["T4", "A", "1", "0", "12", "FS", "SS", "ff", "SF", "EA", "+", "-", "−", " ", " ", ",", ".", ":", "h", "min"]
BITS += ["days", "e", "%", "?", "working", "(", "²", "٣", "ß", "9" * 20, "none"]


def scribble(chance, bits=BITS):
    return "".join(chance.choices(bits, k=chance.randint(1, 9)))


def test_any_text_gives_links_to_known_tasks_or_a_message():
    chance = random.Random(16)
    typed = 0
    for _ in range(6_000):
        text = chance.choice(["", "T4", "1 SS+", "1FS-1"]) + scribble(chance, [*BITS, ";", "\n"])
        try:
            links = LinkReader(IDS, chance.choice([None, PROJECT])).read(text)
        except BadValue:
            continue
        assert {link.earlier for link in links} <= IDS
        typed += any(link != Link(link.earlier) for link in links)
    assert typed > 20


def test_what_is_written_reads_back_whatever_the_ids():
    chance = random.Random(16)
    for _ in range(1_000):
        ids = [scribble(chance).strip() or "X" for _ in range(4)]
        lags = [0, 0, 1, -45, 60, -120, 3 * DAY]
        links = [
            Link(name, chance.choice(["FS", "SS", "FF", "SF"]), chance.choice(lags), chance.random() < 0.3)
            for name in chance.choices(ids, k=3)
        ]
        ids += [link_text(links[0]), link_text(links[1]).lower(), link_text(links[2]).replace(" ", "")]
        ids += [write_links(links[:1], ids), f"{links[1].earlier} {links[1].type}"]
        assert LinkReader(set(ids)).read(write_links(links, ids)) == links


@pytest.mark.parametrize("piece", ["1", "1,", "+1", " ", "FS", "1h", "T4 FS+1,", "-"])
def test_the_longest_cell_is_refused_like_any_other(piece):
    with pytest.raises(BadValue):
        LinkReader(IDS).read("T4 FS+" + piece * (32_000 // len(piece)) + "x")
