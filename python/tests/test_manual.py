import doctest

import brute


def test_the_manuals_session():
    manual = brute.GRAPHS.parent / "docs/python.md"
    failed, attempted = doctest.testfile(str(manual), module_relative=False, encoding="utf-8")
    assert attempted and not failed
