"""The short form of `bridge`, which is the seismic paper's bridge."""
