"""The figures of a seismic study."""
