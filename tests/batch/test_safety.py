import os
import stat
import struct
import zipfile
from pathlib import Path

import pytest

from tests.batch.downloads import (
    RIGHT,
    WRONG,
    check,
    lay_out,
    moodle,
    results,
    run,
    table,
    to_review,
    verdicts,
    zipped,
)


@pytest.mark.parametrize("name", ["../al.txt", "a/../../al.txt", "..\\al.txt", "C:\\al.txt", "{here}/al.txt"])
def test_an_unsafe_path_is_refused_and_the_rest_is_graded(name, tmp_path, monkeypatch):
    (tmp_path / "within").mkdir()
    monkeypatch.chdir(tmp_path / "within")
    found = results({name.format(here=tmp_path): RIGHT, "bo.txt": RIGHT}, exercise="../x.yaml")
    assert [result["student"] for result in found] == ["bo"]
    assert "leads out of the archive" in to_review()
    assert sorted(path.name for path in tmp_path.iterdir()) == ["within", "x.yaml"]
    assert sorted(path.name for path in Path().iterdir()) == ["all.zip", "out"]


def test_a_link_in_a_zip_is_refused():
    link = zipfile.ZipInfo("al.txt")
    link.external_attr = (stat.S_IFLNK | 0o777) << 16
    assert verdicts({link: RIGHT, "bo.txt": RIGHT}) == {"al": "invalid", "bo": "correct"}


def test_links_and_pipes_in_a_folder_are_not_opened():
    lay_out({"bo.txt": RIGHT})
    Path("class/al.txt").symlink_to("bo.txt")
    Path("class/cy").symlink_to(".")
    os.mkfifo("class/di.txt")
    run("x.yaml", "class", "-o", "out")
    assert [row[4] for row in table("grades.csv")[1:]] == ["invalid", "correct", "invalid", "invalid"]


def test_one_damaged_or_oddly_packed_file():
    packed = zipped({"al.txt": "(a*)*", "bo.txt": RIGHT}, zipfile.ZIP_STORED).replace(b"(a*)*", b"(b*)*")
    assert verdicts(packed) == {"al": "invalid", "bo": "correct"}
    assert verdicts(zipped({"al.txt": RIGHT}, zipfile.ZIP_BZIP2)) == {"al": "invalid"}


def test_a_size_that_lies_is_not_believed():
    packed = bytearray(zipped({"al.txt": RIGHT + " " * 100_000}))
    struct.pack_into("<I", packed, packed.index(b"PK\x01\x02") + 24, len(RIGHT))
    assert verdicts(bytes(packed)) == {"al": "invalid"}
    assert "damaged" in to_review()


def test_one_student_cannot_stop_the_rest():
    files = {moodle("Al", 1, str(index)): " " * 900_000 for index in range(30)}
    files |= {moodle("Bo", 2, "x.zip"): zipped({"x": RIGHT + " " * 900_000}), moodle("Cy", 3): RIGHT}
    assert verdicts(files) == {"Al": "too_large", "Bo": "invalid", "Cy": "correct"}


@pytest.mark.parametrize(
    ("download", "cause"),
    [
        (lambda: {f"{index}.txt": " " * 1_000_000 for index in range(25)}, "out of proportion"),
        (lambda: zipped(dict.fromkeys(map(str, range(10_001)), ""), zipfile.ZIP_STORED), "more files"),
        (lambda: {f"{index}{'x' * 60_000}": "" for index in range(80)}, "more files"),
        (lambda: zipped({"al.txt": RIGHT})[:-30], "damaged"),
        (lambda: {"../al.txt": RIGHT}, "leads out"),
        (dict, "no file"),
    ],
)
def test_a_refused_download_writes_nothing(download, cause):
    outcome = check(download())
    assert (outcome.exit_code, Path("out").exists()) == (2, False)
    assert cause in outcome.stderr


def test_any_name_gets_a_page_of_its_own():
    names = ["é" * 300 + "a", "é" * 300 + "b", "AL", "al", "a\x1b[2J\n:b", "~"]
    outcome = check({f"{name}.txt": "(" for name in names})
    assert len({path.name.casefold() for path in Path("out/feedback").iterdir()}) == len(names)
    assert "\x1b" not in outcome.stdout


def test_a_second_run_replaces_the_first_and_leaves_other_files():
    check({"al.txt": "("})
    Path("out/feedback/notes").write_text("mine")
    assert check({"bo.txt": RIGHT}).exit_code == 0
    assert sorted(path.name for path in Path("out/feedback").iterdir()) == ["bo_feedback.html", "notes"]
    assert not Path("out/to-review.txt").exists()


def test_a_grade_typed_by_hand_is_not_overwritten():
    check({"al.txt": WRONG})
    Path("out/grades-moodle.csv").write_text("al,3")
    assert check({"al.txt": RIGHT}).exit_code == 2
    assert table("grades-moodle.csv") == [["al", "3"]]
    assert table("grades.csv")[1][4] == "incorrect"


@pytest.mark.parametrize(("link", "target"), [("grades.csv", "../away/x"), ("feedback", "../away")])
def test_no_link_is_followed_out_of_the_output_folder(link, target):
    Path("out").mkdir()
    Path("away").mkdir()
    Path("out", link).symlink_to(target)
    assert check({"al.txt": RIGHT}).exit_code == 2
    assert list(Path("away").iterdir()) == []
