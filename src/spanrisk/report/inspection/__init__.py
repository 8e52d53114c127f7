"""The page on which an engineer checks a model. This package is not part of the public API."""

__all__: list[str] = []
