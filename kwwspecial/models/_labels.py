"""Labelled arrays of xarray and pandas. Neither library is imported unless the caller has."""

import functools
import operator
import sys
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ._units import split

Results = tuple[Any, ...]


def _instances(library: str, names: Sequence[str], values: Sequence[Any]) -> list[Any]:
    module = sys.modules.get(library)
    kinds = tuple(getattr(module, name) for name in names if hasattr(module, name))
    return [value for value in values if isinstance(value, kinds)]


def _of_xarray(*values: Any) -> list[Any]:
    return _instances("xarray", ["DataArray", "Dataset", "Variable"], values)


def _of_pandas(*values: Any) -> list[Any]:
    return _instances("pandas", ["Series", "DataFrame"], values)


def bare(value: Any) -> Any:
    """Return what a labelled array holds."""
    if _of_xarray(value):
        return getattr(value, "data", value)
    if _of_pandas(value) and all(dtype.kind in "biuf" for dtype in np.ravel([value.dtypes])):
        return value.to_numpy(dtype=np.float64, na_value=np.nan)
    return value


def holds_complex(value: Any) -> bool:
    """Say whether there are complex numbers, without computing a lazy array."""
    parts = value.values() if _instances("xarray", ["Dataset"], [value]) else [value]
    return any(np.iscomplexobj(split(bare(part))[0]) for part in parts)


def _by_xarray(function: Callable[..., Results], values: Sequence[Any], types: str) -> Results:
    xarray, labelled = sys.modules["xarray"], _of_xarray(*values)
    others = [np.shape(value) for value in values if not _of_xarray(value)]
    shape = tuple(labelled[0].sizes.values())
    if len(labelled) == 1 and np.broadcast_shapes(*others, shape) != shape:
        return function(*map(bare, values))  # the result has axes without a name
    results = xarray.apply_ufunc(
        function if len(types) > 1 else lambda *arrays: function(*arrays)[0],
        *(value if _of_xarray(value) else bare(value) for value in values),
        output_core_dims=[()] * len(types),
        join=xarray.get_options()["arithmetic_join"],
        dataset_join="inner",
        keep_attrs=False,  # such as "units", which would be wrong
        dask="parallelized",
        output_dtypes=list(types),
    )
    return tuple(results) if len(types) > 1 else (results,)


def _by_pandas(function: Callable[..., Results], values: Sequence[Any]) -> Results:
    like = functools.reduce(operator.add, (value.isna() * 0 for value in _of_pandas(*values)))

    def aligned(value: Any) -> Any:
        if _of_pandas(value):
            for axis, labels in enumerate(like.axes[-value.ndim :]):
                if not value.axes[axis].equals(labels):
                    value = value.reindex(**{("index", "columns")[axis]: labels})
        return bare(value)

    def labelled(result: Any) -> Any:
        if type(result) is not np.ndarray or result.shape != like.shape:
            return result
        if like.ndim == 1:
            return sys.modules["pandas"].Series(result, like.index, name=like.name)
        return sys.modules["pandas"].DataFrame(result, *like.axes)

    return tuple(map(labelled, function(*map(aligned, values))))


def by_label(function: Callable[..., Results], values: Sequence[Any], types: str) -> Results:
    """Align the values as a ufunc would, and label the results, which have the given types."""
    if _of_xarray(*values):
        return _by_xarray(function, values, types)
    return _by_pandas(function, values) if _of_pandas(*values) else function(*values)


def in_order_of(leader: Any, value: Any) -> Any:
    """Reorder a labelled vector that has the same labels as another."""
    if len(_of_pandas(leader, value)) == 2 or len(_of_xarray(leader, value)) == 2:
        indexes: list[Any] = [
            x.index if _of_pandas(x) else getattr(x, "indexes", {}).get(leader.dims[0])
            for x in (leader, value)
        ]
        if all(index is not None and index.is_unique for index in indexes) and (
            set(indexes[0]) == set(indexes[1])
        ):
            return value.reindex_like(leader)
    return value


def starts_and_ends(edges: Any) -> tuple[Any, Any]:
    """Cut edges into bins. A bin takes its first edge's label in pandas, and none in xarray."""
    if _of_pandas(edges):
        starts = edges.iloc[..., :-1]
        return starts, bare(edges)[..., 1:] + 0 * starts
    if _of_xarray(edges):
        along = edges.dims[-1]
        names = [name for name, x in getattr(edges, "coords", {}).items() if along in x.dims]
        edges = edges.drop_vars(names) if names else edges
    elif not hasattr(edges, "shape"):
        edges = np.asarray(edges)
    return edges[..., :-1], edges[..., 1:]
