"""Our own warnings fail a test, and those of other libraries do not; see conftest.py."""

import warnings

import numpy as np
import pytest

from kwwspecial._ufuncs.domain import warn_caller

CATEGORIES = [UserWarning, RuntimeWarning, DeprecationWarning, FutureWarning]


def run_in(module, code, **names):
    """Run the code as if it stood in that module. A doctest has no module."""
    exec(
        code, {"np": np, "warnings": warnings, **names, **({"__name__": module} if module else {})}
    )


@pytest.mark.parametrize("category", CATEGORIES)
def test_a_warning_in_the_name_of_the_test_is_an_error(category):
    with pytest.raises(category):
        warn_caller("a doubt", category)


@pytest.mark.parametrize("module", ["kwwspecial", "kwwspecial.io._text", "support", None])
@pytest.mark.parametrize("category", CATEGORIES)
def test_a_warning_in_our_code_is_an_error(module, category):
    with pytest.raises(category):
        run_in(module, "warnings.warn('ours', category)", category=category)


@pytest.mark.parametrize("code", ["np.log(0.0)", "np.sum([1e308, 1e308])", "np.mean([])"])
def test_a_warning_of_numpy_about_our_numbers_is_an_error(code):
    with pytest.raises(RuntimeWarning):
        run_in("kwwspecial.models", code)


@pytest.mark.parametrize(
    ("module", "category"),
    [("lmfit.model", DeprecationWarning), ("scipy.stats", FutureWarning)]
    + [("matplotlib", category) for category in CATEGORIES],
)
def test_a_warning_in_another_library_is_only_listed(module, category):
    with warnings.catch_warnings(record=True) as listed:
        run_in(module, "warnings.warn('theirs', category)", category=category)
    assert [warning.category for warning in listed] == [category]
