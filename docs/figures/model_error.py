"""One sweep fitted with two models, and the two error bars of its tau."""

import matplotlib.pyplot as plt

from kwwspecial import series

plain, other = (
    series.fit_dielectric("cole_cole.csv", extra=extra, fmin=0.3, fmax=1e3).fits[0]
    for extra in ([], ["cole-cole"])
)
figure, (left, right) = plt.subplots(1, 2, width_ratios=[3, 2], figsize=(7, 3.3))
left.loglog(plain.x, plain.data.imag, "k.", label="data")
left.plot(plain.x, plain.curve().imag, "C0", label="one KWW process")
left.plot(other.x, other.curve().imag, "C1--", label="with a Cole-Cole process")
left.set(xlabel="frequency (Hz)", ylabel="loss")
left.set_yticks([0.2, 0.5, 1], ["0.2", "0.5", "1"])
left.minorticks_off()
left.legend(loc="lower center")

tau, error, of_model = (
    1e3 * each["tau"] for each in (plain.values, plain.errors, plain.model_errors)
)
right.vlines(0, tau / (1 + of_model / tau), tau + of_model, "C0", lw=12, alpha=0.25)
right.errorbar(0, tau, error, fmt="C0o")
right.errorbar(1, 1e3 * other.values["tau"], 1e3 * other.errors["tau"], fmt="C1o")
right.axhline(10, color="0.5", linewidth=1)
right.annotate("true tau", (0.3, 10.03), color="0.4")
right.annotate("model error", (0.12, 8.9), color="C0")
right.set_xticks([0, 1], ["one KWW\nprocess", "with a Cole-\nCole process"])
right.set(xlim=(-0.5, 1.5), ylabel="tau (ms)")
