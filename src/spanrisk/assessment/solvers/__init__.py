"""Everything that turns cases into demands: the built-in engines, a solver of the user, the store and the archive."""
