import csv

from tests.service.harness import UNREADABLE, WRONG


def test_the_gradebook_is_exported_for_each_platform(course):
    course.put(title="=Ends in abb", points=20)
    course.graded(WRONG, "@ada")
    course.graded(UNREADABLE, "bob")

    def exported(layout):
        response = course.admin.get(f"{course.path}/gradebook", params={"layout": layout})
        return list(csv.reader(response.text.splitlines()))

    assert exported("moodle") == [
        ["Full name", "ID number", "Email address", "'=Ends in abb"],
        ["", "'@ada", "", "15"],
        ["", "bob", "", ""],
    ]
    assert [(row[0], row[-1]) for row in exported("canvas")[1:]] == [
        ("Points Possible", "20"),
        ("'@ada", "15"),
        ("bob", ""),
    ]
