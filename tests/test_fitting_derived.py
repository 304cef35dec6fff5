"""Programs that were written with and without the derived parameters in mind both work."""

import numpy as np
import pytest

from kwwspecial import fitting

X = np.linspace(-3, 3, 41)


@pytest.mark.parametrize(
    "kind", [fitting.SpectrumModel, fitting.SusceptibilityModel, fitting.ModulusModel]
)
def test_the_function_takes_all_values_of_a_result(kind):
    model = kind()
    result = model.fit(model.eval(x=X, tau=2, beta=0.6), x=X)
    assert (model.func(X, **result.params.valuesdict()) == result.best_fit).all()
    assert "mean_time" not in result.best_values
    with pytest.raises(TypeError, match="tua"):
        model.func(X, tua=2)
