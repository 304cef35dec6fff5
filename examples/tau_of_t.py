"""From a dielectric file to tau(T), in a script to copy: python tau_of_t.py FILE"""

import sys

import lmfit
import matplotlib.pyplot as plt
import numpy as np

from kwwspecial import fitting, io

if len(sys.argv) != 2:
    sys.exit(__doc__)
sweeps = io.read_dielectric(sys.argv[1])
model = fitting.SusceptibilityModel() + lmfit.models.ConstantModel()  # the constant is eps_inf

for sweep in sweeps:
    if sweep.storage is None:
        sys.exit('the file has only the loss; fit SusceptibilityModel(part="imag") to that')
    x = 2 * np.pi * sweep.frequency  # in rad/s, so that tau is in s
    eps = sweep.storage + 1j * sweep.loss
    weights = 1 / sweep.storage + 1j / sweep.loss  # relative residuals, part by part

    result = model.fit(eps, model.guess(eps, x, weights=weights), weights, x=x)
    tau, beta = result.uvars["tau"], result.uvars["beta"]
    rms = np.sqrt(np.mean(result.residual**2))
    print(f"{sweep.label:g}: tau {tau} s, beta {beta}, rms residual {rms:.1%}")
    plt.errorbar(sweep.label, tau.nominal_value, tau.std_dev, fmt="C0o")

plt.gca().set(xlabel=sweeps[0].label_name, ylabel="tau (s)", yscale="log")
plt.savefig("tau_of_t.png")
