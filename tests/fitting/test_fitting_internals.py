"""What kwwspecial/fitting/_lmfit_internals.py assumes of lmfit, tried on lmfit alone."""

import ast
import sys

import lmfit
import numpy as np
import pytest

from support import ROOT

X = np.linspace(0, 1, 9)
FOLDER = ROOT / "kwwspecial" / "fitting"


def line(x, slope=1.0):
    return slope * x


def fit(kind=lmfit.Model):
    return kind(line).fit(2 * X + 0.01 * np.cos(9 * X), x=X)


def calls(base, method, action):
    """Return the positional arguments of each call of a method that a subclass overrides."""
    seen = []

    def spy(self, *args, **kwargs):
        seen.append(args)
        return getattr(base, method)(self, *args, **kwargs)

    action(type("Spy", (base,), {method: spy}))
    return seen


def residual_is_minimised():
    params, data, weights = calls(lmfit.Model, "_residual", fit)[0]
    return "slope" in params and data.shape == X.shape and weights is None


def prefix_is_parsed():
    seen = calls(lmfit.Model, "_parse_params", lambda kind: setattr(kind(line), "prefix", "a_"))
    return seen == [(), ()]


def covariance_is_scaled_in_one_place():
    class Unscaled(lmfit.Minimizer):
        def _calculate_uncertainties_correlations(self):
            pass

    found = Unscaled(lambda p: p["a"] - np.array([0, 8]), lmfit.create_params(a=1)).leastsq()
    return found.params["a"].stderr is None and found.covar[0, 0] == pytest.approx(0.5, 1e-4)


def statistics_follow_the_residual():
    found = lmfit.minimizer.MinimizerResult(residual=np.full(5, 2.0), init_vals=[0])
    found._calculate_statistics()
    return (found.chisqr, found.nvarys, found.nfree, found.redchi) == (20, 1, 4, 5)


def interpreter_is_handed_over():
    params = lmfit.create_params(a=1)
    params["a"]._expr_eval.symtable["double"] = lambda value: 2 * value
    params.add("b", expr="double(a)")
    return params["b"].value == 2


def functions_reach_new_parameters():
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(lmfit.parameter.SCIPY_FUNCTIONS, "double", lambda value: 2 * value)
        return lmfit.create_params(a={"expr": "double(1)"})["a"].value == 2


def post_fit_is_called_by_fit():
    seen = []

    class Hooked(lmfit.Model):
        def post_fit(self, found):
            frame = sys._getframe(1)
            seen.append((frame.f_code.co_name, frame.f_locals["self"].result is found))
            found.added = True

    return fit(Hooked).added and seen == [("fit", True)]


def fit_goes_through_minimize():
    def refit(kind):
        model = lmfit.Model(line)
        kind(model, model.make_params(), fcn_kws={"x": X}).fit(2 * X + np.cos(X))

    methods = "minimize", "leastsq", "prepare_fit"
    return all(len(calls(lmfit.model.ModelResult, name, refit)) == 1 for name in methods)


ASSUMPTIONS = {
    "Model._residual": residual_is_minimised,
    "Model._parse_params": prefix_is_parsed,
    "Model._name": lambda: list(fit().eval_components()) == [lmfit.Model(line)._name],
    "Model._func_haskeywords": lambda: (
        lmfit.Model(lambda x, **more: x)._func_haskeywords > lmfit.Model(line)._func_haskeywords
    ),
    "Minimizer._calculate_uncertainties_correlations": covariance_is_scaled_in_one_place,
    "MinimizerResult._calculate_statistics": statistics_follow_the_residual,
    "Parameter._expr_eval": interpreter_is_handed_over,
    "parameter.SCIPY_FUNCTIONS": functions_reach_new_parameters,
    "model.coerce_arraylike": lambda: lmfit.model.coerce_arraylike([1, 2]).dtype == float,
    "minimizer.reduce_chisquare": lambda: fit().reduce_fcn is lmfit.minimizer.reduce_chisquare,
    "the call of post_fit, which is found with sys._getframe": post_fit_is_called_by_fit,
    "the calls that ModelResult.fit makes": fit_goes_through_minimize,
}


@pytest.mark.parametrize("name", ASSUMPTIONS)
def test_lmfit_still_works_as_assumed(name):
    message = f"lmfit {lmfit.__version__} has changed {name}; adapt fitting/_lmfit_internals.py"
    try:
        holds = ASSUMPTIONS[name]()
    except Exception as error:
        raise AssertionError(message) from error
    assert holds, message


def private_names(path):
    """Return the attributes and methods in a file that are private in lmfit, or read the stack."""
    result = fit()
    objects = result, result.model, result.result, result.params, result.params["slope"]
    private = {name for each in objects for name in dir(each) if name[0] == "_" != name[-1]}
    private |= {"_getframe", "currentframe", "SCIPY_FUNCTIONS"}
    nodes = ast.walk(ast.parse(path.read_text()))
    words = (getattr(node, key, None) for node in nodes for key in ("attr", "name", "value"))
    return private.intersection(word for word in words if isinstance(word, str))


@pytest.mark.parametrize("path", sorted(FOLDER.glob("*.py")), ids=lambda path: path.name)
def test_one_file_has_the_private_names_and_each_is_tried(path):
    tried = {name.rpartition(".")[2] for name in ASSUMPTIONS}
    assert private_names(path) <= (tried if path.name == "_lmfit_internals.py" else set())
