"""The manual's recipe for JAX."""

import jax
import numpy as np
from jax_kwwc import kwwc

from support import EXACT, B, W, assert_relative


def test_jit_and_vmap():
    assert_relative(np.array(jax.jit(kwwc)(W, B)), EXACT["Q"], 2.2e-16)
    table = jax.jit(jax.vmap(kwwc, (None, 0)))(W, B)
    assert_relative(np.diagonal(table), EXACT["Q"], 2.2e-16)


def test_grad():
    d_w, d_b = map(np.array, jax.jit(jax.vmap(jax.grad(kwwc, (0, 1))))(W, B))
    assert_relative(d_w, EXACT["Q_w"], 1e-11)
    assert_relative(d_b, EXACT["Q_b"], 1e-11, np.maximum(abs(EXACT["Q_b"]), EXACT["Q"]))


def test_grad_of_a_sum_over_a_shared_exponent():
    found = jax.grad(lambda b: kwwc(np.array([1.0, -1.0, 0.0]), b).sum())(1.0)
    assert_relative(float(found), np.pi / 4 + np.euler_gamma - 1, 1e-11)


def test_grad_beside_an_integer():
    by_w = jax.grad(lambda w: kwwc(w, 2))(1.0)
    assert_relative(float(by_w), -np.sqrt(np.pi) / 4 * np.exp(-0.25), 1e-11)
    by_b = jax.jit(jax.grad(lambda b: kwwc(np.arange(2), b)[0]))(1.0)
    assert_relative(float(by_b), np.euler_gamma - 1, 1e-11)
