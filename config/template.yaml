# A seismic fragility study. `spanrisk run` builds it into results/<name>/, and `spanrisk run -n` only checks it.
# Paths start from this folder. Every key is listed in config-keys.md.
name: study

seismic:
  bridge: # what is fixed; lengths in m, strengths in MPa, steel ratios in %
    spans: 3
    span: 30
    deck_width: 11
    columns: 2
    concrete_strength: 35 # cube strength
    bearing_type: linear # or sliding, with `friction: 0.15`

  factors: # what is random; `factors: []` for one fixed bridge
    - {name: pier_height, range: [7, 11]} # uniform
    - {name: concrete_strength, cov: 0.12} # scatter around the value above

  # records: {source: my-records} # a folder or a PEER zip; without it, 30 records of FEMA P695

  intensity:
    measure: pga # or sa, with `period_s: 1.3`
    component: geomean # of the two horizontals; or rotd50, or stronger. Use that of your hazard curve.
    levels_g: [0.05, 0.1, 0.15, 0.2, 0.3, 0.45, 0.7, 1.0]

  # Limits for slight, moderate, extensive and complete damage. These are the defaults: change them, or add your own.
  # components:
  #   - {name: bearing, limits: [1.0, 1.5, 2.0, 2.5]} # shear strain of the rubber
  #   - {name: pier, limits: [1.0, 1.2, 1.76, 4.76]} # displacement ductility; `dispersion: 0.35` makes it uncertain
  #   - {name: abutment, limits: [0.025, 0.05, 0.1, 0.15]} # m

  methods: [recommended] # 1,500 analyses; add ida for a benchmark: every bridge under every record at every level
  bridges: 100 # sampled from the factors
  cross_check: 4 # cases run again in OpenSeesPy, at about 5 s each; take more for work that you publish

  # hazard: hazard.csv # columns im and annual_rate, for annual rates of damage
  # solver: {function: "my_solver.py:analyse"} # your own model in place of the built-in one
