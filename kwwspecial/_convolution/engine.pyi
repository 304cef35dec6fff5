from .plan import Plan
from .splines import Floats

def line(
    plan: Plan, tau: float, beta: float, omega: Floats, width: Floats, gradient: bool
) -> Floats | None: ...
def elastic(plan: Plan, omega: Floats, width: Floats, gradient: bool) -> Floats | None: ...
def batch(
    plans: tuple[Plan, ...], omega: Floats, width: Floats, tau: Floats, beta: Floats, columns: int
) -> Floats: ...
