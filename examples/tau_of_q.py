"""From a file to tau(Q), in a script to copy: python tau_of_q.py SAMPLE RESOLUTION

To get files to try, run: kwwspecial example neutron
"""

import sys

from kwwspecial import series

E_MAX = 1.0  # meV

if len(sys.argv) != 3:
    sys.exit(__doc__)

# Further options are elastic=True, extra=["lorentzian"], beta="shared" and law="jump".
result = series.fit_neutron(sys.argv[1], sys.argv[2], emax=E_MAX)

for q, fit in zip(result.table["label"], result.fits, strict=True):
    if fit.failure:
        print(f"{q:g}: {fit.status}")
    else:
        tau, error, beta = fit.values["tau"], fit.errors["tau"], fit.values["beta"]
        print(f"{q:g}: tau {tau:.5g} +/- {error:.2g} ps, beta {beta:.3f}, {fit.status}")

result.plot("tau_of_q.png")
