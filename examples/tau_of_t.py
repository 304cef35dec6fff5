"""From a dielectric file to tau(T), in a script to copy: python tau_of_t.py FILE

To get a file to try, run: kwwspecial example dielectric
"""

import sys

from kwwspecial import series

if len(sys.argv) != 2:
    sys.exit(__doc__)

# Further options are processes=2, extra=["cole-cole"], beta="shared" and law="vft".
result = series.fit_dielectric(sys.argv[1], conductivity=True)

table = result.table  # pandas.DataFrame(table) makes a data frame of it
columns = [table[name] for name in ("label", "tau", "tau_error", "beta", "status")]
for temperature, tau, error, beta, status in zip(*columns, strict=True):
    print(f"{temperature:g}: tau {tau:.5g} +/- {error:.2g} s, beta {beta:.3f}, {status}")

result.plot("tau_of_t.png")
