"""How often the truth lies within the error bars of `kwwspecial.series`, in simulated fits."""
