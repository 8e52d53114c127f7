"""The fast engine. It solves the same frame and equations as the OpenSeesPy engine, for many cases at a time."""
