"""The reference engine, which analyses the frame in OpenSeesPy."""
