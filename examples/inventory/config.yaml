# Which bridge first? The bridges, their hazard and their costs are made up.
name: inventory

seismic:
  inventory: bridges.csv # or an xlsx; a heading is the path of any value of `bridge`
  hazard: made-up-hazard.csv # the column `site` picks one of its three sites, which have different ground

  bridge: # for what the table leaves blank or has no column for; lengths in m
    deck: {width: 12}
    piers: {columns: 2, diameter: 1.4, concrete_strength: C35, rebar_yield: HRB400}
    abutments: {pile_stiffness: 15000}
    joints: {gap: 0.08, seat_width: 0.7}

  factors:
    - {name: piers.concrete_strength, cov: 0.12} # scatter around the value of each bridge
    - {name: bearings.friction, range: [0.15, 0.35]} # random, unless a row gives the value
    - {name: damping, range: [0.02, 0.05]} # an assumed range
  uncertain_capacities: true

  records: {analysis: 50} # all the default records
  intensity:
    measure: sa
    period_s: 1.0 # one for all bridges
    component: geomean
    levels_g: [0.03, 0.045, 0.065, 0.1, 0.15, 0.22, 0.33, 0.5, 0.75, 1.1, 1.6, 2.4]
  bridges: 30 # draws of the factors
  cross_check: 4
