LEVELS: dict[str, bool]
level: str
narrow_level: str
supported_levels: tuple[str, ...]
