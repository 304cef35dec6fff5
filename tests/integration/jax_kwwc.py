import jax
import jax.numpy as jnp

import kwwspecial

jax.config.update("jax_enable_x64", True)


def call(ufunc, w, b):
    w, b = jnp.broadcast_arrays(w, b)
    shapes = w if ufunc.nout == 1 else (w, w)
    return jax.pure_callback(lambda w, b: ufunc(w, b), shapes, w, b, vmap_method="broadcast_all")


@jax.custom_jvp
def kwwc_of_floats(w, b):
    return call(kwwspecial.kwwc, w, b)


@kwwc_of_floats.defjvp
def kwwc_jvp(point, step):
    d_w, d_b = call(kwwspecial.kwwc_grad, *point)
    return kwwc_of_floats(*point), d_w * step[0] + d_b * step[1]


def kwwc(w, b):
    # An integer has no derivative in JAX, so convert the arguments before the rule sees them.
    return kwwc_of_floats(jnp.asarray(w, float), jnp.asarray(b, float))
