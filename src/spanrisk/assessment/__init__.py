"""The stages of the seismic assessment of any bridge. This package is internal: users run it through the workflow."""

__all__: list[str] = []
