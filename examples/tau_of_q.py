"""From a file to tau(Q), in a script to copy: python tau_of_q.py SAMPLE RESOLUTION"""

import sys

import lmfit
import matplotlib.pyplot as plt
import numpy as np

from kwwspecial import fitting, io, models

HBAR = 0.6582119569  # meV ps; with E in meV as x, tau comes out in units of hbar / meV
E_MAX = 1.0  # meV

if len(sys.argv) != 3:
    sys.exit(__doc__)
samples, resolutions = io.read_neutron(sys.argv[1]), io.read_neutron(sys.argv[2])
if len(resolutions) == 1:
    resolutions *= len(samples)
elif [one.label for one in samples] != [one.label for one in resolutions]:
    sys.exit("the resolution file must hold one spectrum, or the sample's Q in the same order")

for sample, vanadium in zip(samples, resolutions, strict=True):
    near, inside = np.abs(vanadium.energy) < E_MAX, np.abs(sample.energy) < E_MAX
    resolution = models.SmoothResolution(vanadium.energy[near], vanadium.intensity[near])
    x, y, weights = sample.energy[inside], sample.intensity[inside], 1 / sample.error[inside]

    line = fitting.SpectrumModel(resolution, width=sample.width[inside])
    model = line + lmfit.models.LinearModel()
    result = model.fit(y, model.guess(y, x, weights=weights), weights, x=x)
    tau, beta = HBAR * result.uvars["tau"], result.uvars["beta"]
    print(f"{sample.label:g}: tau {tau} ps, beta {beta}, reduced chi-squared {result.redchi:.2f}")
    plt.errorbar(sample.label, tau.nominal_value, tau.std_dev, fmt="C0o")

plt.gca().set(xlabel=samples[0].label_name, ylabel="tau (ps)", yscale="log")
plt.savefig("tau_of_q.png")
