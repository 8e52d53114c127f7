"""Response-surface reliability and seismic fragility of bridges."""

__all__ = ["__version__"]
__version__ = "0.3.0"
