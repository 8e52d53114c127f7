"""Hazard curves, their intensity measures, and the files that hold them."""
