"""An ageing prestressed girder (Wu, Li and Song).

A neural network approximates each failure mode, the JC method gives its reliability index, and the index gives a grade.
"""
