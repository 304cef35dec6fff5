import matplotlib.pyplot as plt
import numpy as np

import kwwspecial as kww

w = np.linspace(0, 20, 400)
for digits in (1, 3, 6, 9, 12, 15):
    plt.semilogy(w, kww.kwwc(w, 2 - 10.0**-digits), label=f"$b = 2 - 10^{{-{digits}}}$")
plt.semilogy(w, kww.kwwc(w, 2), "k", label="$b = 2$")
plt.gca().set(xlabel="w", ylabel="Q", ylim=(1e-20, 3))
plt.legend(loc="center left", bbox_to_anchor=(1, 0.5))
