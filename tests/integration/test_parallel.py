"""Labelled arrays, other processes and a cluster give NumPy's bits."""

import multiprocessing

import dask.array as da
import numpy as np
import pytest
import xarray as xr
from distributed import Client, LocalCluster

import kwwspecial as kww
from support import TABLE_FUNCTIONS, assert_same_bits, outputs, random_points

W, B = random_points(1000)[0], np.array([0.1, 0.45, 1.0, 1.93, 2.0])
each_function = pytest.mark.parametrize("function", [getattr(kww, n) for n in TABLE_FUNCTIONS])


@pytest.fixture(scope="module")
def pool():
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        yield pool


@pytest.fixture(scope="module")
def client():
    options = {"n_workers": 2, "threads_per_worker": 2, "dashboard_address": "127.0.0.1:0"}
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster) as client:
        yield client


@each_function
def test_xarray(function):
    found = outputs(function(xr.DataArray(W, dims="w"), xr.DataArray(B, coords={"b": B})))
    assert all(part.dims == ("w", "b") and (part.b == B).all() for part in found)
    assert_same_bits(tuple(part.values for part in found), function(W[:, None], B))


@each_function
def test_spawned_processes(pool, function):
    for b, found in zip(B, pool.starmap(function, [(W, b) for b in B]), strict=True):
        assert_same_bits(found, function(W, b))


@each_function
def test_dask_cluster(client, function):
    w, b = da.from_array(W[:, None], chunks=(137, 1)), da.from_array(B, chunks=2)
    if function.nout == 1:
        lazy = (function(w, b),)
    else:  # Dask does not dispatch other packages' ufuncs with two outputs
        lazy = da.apply_gufunc(function, "(),()->(),()", w, b, output_dtypes=(float, float))
    assert all(isinstance(part, da.Array) for part in lazy)
    assert_same_bits(tuple(client.compute(list(lazy), sync=True)), function(W[:, None], B))
