Each parameter is followed by a column with its standard error, such as ``tau_error``. Times are in
ps for neutrons, and in s for the other kinds of measurement.

``file``, ``label``, ``label_name``
   ``file`` says which file the spectrum is from. ``label`` is its Q, temperature or number, and
   ``label_name`` says which of these it is. If it takes a second label to tell the spectra apart,
   that label gets a column of its own.

``tau``, ``beta``, ``mean_time``
   These describe the slowest process. The mean time is tau Gamma(1 + 1/beta). The parameters of
   further processes have a number, as in ``tau2`` and ``beta2``.

``area``, ``centre``, ``background``, ``slope`` (neutron)
   These are the area and the centre of the KWW line, the background at E = 0, and the slope of the
   background. Energies are in meV.

``elastic``, ``fraction`` (neutron)
   These are the area of the elastic line, and its share in the sum of the elastic line and the KWW
   line.

``eps_inf``, ``delta_eps``, ``sigma_dc`` (dielectric)
   These are the permittivity at high frequency, the strength of the process, and the conductivity
   in S/m.

``constant``, ``amplitude``, ``unit`` (modulus)
   These are the modulus at low frequency, the strength of the process, and the unit of both.

``reduced_chi_squared`` (neutron) or ``rms_relative_residual``, ``points``
   These are the goodness of the fit, and the number of points that were fitted.

``status``
   This is ``ok``, ``doubtful`` or ``failed``, followed by the reasons.

``peak_frequency`` (dielectric and modulus)
   This is the frequency in Hz at which the loss of the process peaks.

``container_scale``, ``lorentzian_tau`` and the like
   These are the factor on the empty cell, and the parameters of the extra terms.

``tau_model_error``, ``beta_model_error``, ``mean_time_model_error``
   These last columns are the model errors, in the unit of the parameter. They say how different the
   parameter would be with another model that describes the spectrum better.

A value that is missing is NaN in Python, and an empty cell in the CSV file. If a spreadsheet would
take a text for a formula, the CSV file has an apostrophe before that text.
