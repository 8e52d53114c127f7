"""The style that all figures share. This package is internal."""

__all__: list[str] = []
