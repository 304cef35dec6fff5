level: str
supported_levels: tuple[str, ...]
