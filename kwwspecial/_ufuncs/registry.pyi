# Written by tools/codegen/loops.py from functions.py. Do not edit.

import numpy as np

__version__: str
__all__ = [
    "kww__hig",
    "kww__low",
    "kww__mid",
    "kww_diagnose",
    "kwwc",
    "kwwc_grad",
    "kwwc_hig",
    "kwwc_lim_hig",
    "kwwc_lim_low",
    "kwwc_low",
    "kwwc_mid",
    "kwwchi",
    "kwwchi_grad",
    "kwwf",
    "kwwl",
    "kwwp",
    "kwwp_grad",
    "kwwp_hig",
    "kwwp_lim_hig",
    "kwwp_lim_low",
    "kwwp_low",
    "kwwp_mid",
    "kwwpc",
    "kwwpcinv",
    "kwwpinv",
    "kwwr",
    "kwws",
    "kwws_grad",
    "kwws_hig",
    "kwws_lim_hig",
    "kwws_lim_low",
    "kwws_low",
    "kwws_mid",
    "log_kwwc",
    "log_kwwpc",
]

kwwc: np.ufunc
kwws: np.ufunc
kwwp: np.ufunc
kwwpc: np.ufunc
log_kwwc: np.ufunc
log_kwwpc: np.ufunc
kwwpinv: np.ufunc
kwwpcinv: np.ufunc
kwwf: np.ufunc
kwwchi: np.ufunc
kwwl: np.ufunc
kwwr: np.ufunc
kwwc_grad: np.ufunc
kwws_grad: np.ufunc
kwwp_grad: np.ufunc
kwwchi_grad: np.ufunc
kww_diagnose: np.ufunc
kww__low: np.ufunc
kwwc_low: np.ufunc
kwwc_lim_low: np.ufunc
kwws_low: np.ufunc
kwws_lim_low: np.ufunc
kwwp_low: np.ufunc
kwwp_lim_low: np.ufunc
kww__mid: np.ufunc
kwwc_mid: np.ufunc
kwws_mid: np.ufunc
kwwp_mid: np.ufunc
kww__hig: np.ufunc
kwwc_hig: np.ufunc
kwwc_lim_hig: np.ufunc
kwws_hig: np.ufunc
kwws_lim_hig: np.ufunc
kwwp_hig: np.ufunc
kwwp_lim_hig: np.ufunc
_modulus: np.ufunc
_density_per_log: np.ufunc
_product: np.ufunc
_bin_mean: np.ufunc
_diagnose_low: np.ufunc
_diagnose_mid: np.ufunc
_diagnose_hig: np.ufunc
_kwwc_cell: np.ufunc
_kwws_cell: np.ufunc
_kwwp_cell: np.ufunc
_kwwpc_cell: np.ufunc
_kwwl_cell: np.ufunc
