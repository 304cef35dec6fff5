"""Which warnings fail a test: those that this project issues or causes, and no others.

Python gives each warning to a module. Ours go to the package or, by their `stacklevel`, to the
test that called it. The warnings of other libraries about each other are only listed.
"""

from tools import ROOT  # the import also keeps the source folder from hiding the installed package


def pytest_configure(config):
    modules = ["kwwspecial", "tools", "benchmarks", "__main__"]
    modules += [path.stem for path in ROOT.glob("tests/**/*.py")]
    modules += ["<string>", "<run_path>"]  # the examples in the manual and in examples/
    for rule in (
        rf"error:::({'|'.join(modules)})(\.|$)",
        # Such as an overflow in np.sum, or the mean of an empty array, which we have asked for
        r"error::RuntimeWarning:(numpy|scipy)(\.|$)",
        # These two call our code, so a warning in the name of its caller can go to them.
        r"error::UserWarning:(scipy|lmfit)(\.|$)",
        # An exception that a thread or a compiled function could not raise
        "error::pytest.PytestUnraisableExceptionWarning",
        "error::pytest.PytestUnhandledThreadExceptionWarning",
    ):
        config.addinivalue_line("filterwarnings", rule)
