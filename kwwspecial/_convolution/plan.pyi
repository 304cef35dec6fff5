from .splines import Floats

class Plan:
    def __init__(self, edges: Floats, density: Floats) -> None: ...
