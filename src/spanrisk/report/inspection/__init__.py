"""The page on which an engineer checks a model. Internal."""

__all__: list[str] = []
