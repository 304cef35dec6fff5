"""Programs that were written with and without the derived parameters in mind both work."""

import copy
import pickle

import lmfit
import numpy as np
import pytest
from lmfit.models import ConstantModel
from scipy import special

from kwwspecial import fitting
from support import run_python

X = np.linspace(-3, 3, 41)
NOISE = 0.002 * np.random.default_rng(0).normal(size=X.size)
WITHOUT_PACKAGE = """import sys
class Hide:
    def find_spec(name, *rest):
        if name == "kwwspecial":
            raise ModuleNotFoundError(name=name)
sys.meta_path.insert(0, Hide)
"""
MODELS = {
    "a line": fitting.SpectrumModel,
    "a prefix": lambda: fitting.SpectrumModel(prefix="a_"),
    "a sum": lambda: fitting.SusceptibilityModel("a_", part="real") + ConstantModel(),
    "lmfit's sum": lambda: ConstantModel() + fitting.SpectrumModel(prefix="a_"),
}


def fit(model, params, tau, beta):
    data = model.eval(x=X, tau=tau, beta=beta, c=0.1) + NOISE
    return model.fit(data, params, x=X)


def copier(*attributes):
    def copied(model, old):
        params = lmfit.Parameters()
        for name, parameter in old.items():
            params.add(name, **{key: getattr(parameter, key) for key in attributes})
        return params

    return copied


def by_assignment(model, old):
    params = model.make_params().copy()
    for name, parameter in old.items():
        params[name].value = parameter.value
    return params


def by_set(model, old):
    params = model.make_params()
    for name, parameter in old.items():
        params[name].set(value=parameter.value)
    return params


def by_hints(model, old):
    for name, value in old.valuesdict().items():
        model.set_param_hint(name, value=value)
    return model.make_params()


def all_freed(model, old):
    for parameter in old.values():
        parameter.set(value=1.1 * parameter.value, vary=True)
    return old


def all_bounded(model, old):
    for parameter in old.values():
        parameter.set(max=3 * abs(parameter.value) + 0.1)
    return old


def one_of_two(model, old):
    params = copier("value", "vary", "min", "max")(model, old)
    params.pop(list(params)[-1])
    return params


HABITS = {
    "the same": lambda model, old: old,
    "values": copier("value"),
    "bounds": copier("value", "vary", "min", "max"),
    "constraints": copier("value", "vary", "min", "max", "expr"),
    "create_params": lambda model, old: lmfit.create_params(**old.valuesdict()),
    "make_params": lambda model, old: model.make_params(**old.valuesdict()),
    "json": lambda model, old: lmfit.Parameters().loads(old.dumps()),
    "pickle": lambda model, old: pickle.loads(pickle.dumps(old)),
    **{f.__name__: f for f in (by_hints, all_freed, all_bounded, one_of_two)},
}
CASES = [(kind, name, habit) for kind in MODELS for name, habit in HABITS.items()]
CASES += [(kind, f.__name__, f) for kind in list(MODELS)[:3] for f in (by_assignment, by_set)]


@pytest.mark.parametrize(
    ("kind", "habit"), [pytest.param(k, f, id=f"{k}-{n}") for k, n, f in CASES]
)
def test_a_copy_of_a_result_starts_another_fit(kind, habit):
    model, prefix = MODELS[kind](), "" if kind == "a line" else "a_"
    first = fit(model, model.make_params(), 2.5, 0.6)
    second = fit(model, habit(model, copy.deepcopy(first.params)), 3, 0.5)
    assert (second.var_names, second.nfree) == (first.var_names, first.nfree)
    assert second.errorbars
    assert list(second.params) == list(first.params)
    tau, beta, mean = (second.params[prefix + name] for name in ("tau", "beta", "mean_time"))
    assert mean.value == pytest.approx(tau.value * special.gamma(1 + 1 / beta.value))
    assert abs(mean.value - 6) < 4 * mean.stderr < 3


@pytest.mark.parametrize(
    "kind", [fitting.SpectrumModel, fitting.SusceptibilityModel, fitting.ModulusModel]
)
def test_the_function_takes_all_values_of_a_result(kind):
    model = kind()
    result = model.fit(model.eval(x=X, tau=2, beta=0.6), x=X)
    values = result.params.valuesdict()
    assert (model.func(X, **values) == result.best_fit).all()
    assert (model.func(X, *values.values()) == result.best_fit).all()
    assert "mean_time" not in result.best_values
    with pytest.raises(TypeError, match="tua"):
        model.func(X, tua=2)
    with pytest.raises(TypeError, match="positional"):
        model.func(X, *values.values(), 1)


def test_starting_parameters_hold_only_the_arguments_until_asked():
    params = fitting.SusceptibilityModel().make_params(tau=4, beta=1)
    assert list(params) == ["amplitude", "tau", "beta"]
    assert type(pickle.loads(pickle.dumps(params))) is lmfit.Parameters
    assert params["loss_peak"].value == pytest.approx(0.25)
    with pytest.raises(KeyError, match="fwhm"):
        params["fwhm"]


@pytest.mark.parametrize("kind", ["a prefix", "lmfit's sum"])
@pytest.mark.parametrize("own", [{"value": 7, "vary": False}, {"expr": "7 + 0 * a_tau"}])
def test_a_users_own_parameter_keeps_its_value(kind, own):
    model = MODELS[kind]()
    params = model.make_params()
    params.add("a_fwhm", **own)
    for tau in (2, 3):
        params = fit(model, params, tau, 1).params
        assert params["a_fwhm"].value == 7
        assert params["a_mean_time"].value == pytest.approx(tau, rel=0.05)


def test_a_users_own_parameters_stay_free_where_they_are_needed():
    """Both names are taken, as in a copy: one by a constraint, and one by another term."""
    bump = lmfit.Model(lambda x, fwhm=0.7: 0.1 * 2 ** (-4 * ((x - 2) / fwhm) ** 2))
    model = fitting.SpectrumModel() + bump
    params = model.make_params()
    params.add("mean_time", 3, min=0.1)
    params["tau"].expr = "mean_time / 2"
    result = model.fit(model.eval(x=X, tau=2, fwhm=0.5), params, x=X)
    assert result.var_names == ["amplitude", "center", "beta", "fwhm", "mean_time"]
    assert [result.values["mean_time"], result.values["fwhm"]] == pytest.approx([4, 0.5])


@pytest.mark.parametrize("has_package", [True, False])
def test_stored_parameters_open_in_a_program_that_has_only_imported_lmfit(has_package, tmp_path):
    """Those of an unrelated fit must open even where this package is not installed."""
    params = lmfit.create_params(fwhm=1)
    if has_package:
        params = fitting.SpectrumModel().fit(2 / np.pi / (1 + 4 * X**2), x=X).params.copy()
    (tmp_path / "json").write_text(params.dumps())
    (tmp_path / "pickle").write_bytes(pickle.dumps(params))
    program = """import lmfit, pickle
print(pickle.load(open('pickle', 'rb'))['fwhm'].value)
print(lmfit.Parameters().load(open('json'))['fwhm'].value)"""
    if not has_package:
        program = WITHOUT_PACKAGE + program
    printed = run_python("-c", program, cwd=tmp_path).stdout.split()
    assert list(map(float, printed)) == pytest.approx([1, 1])
