LEVELS: dict[str, bool]
level: str
supported_levels: tuple[str, ...]
