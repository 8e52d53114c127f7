# Which bridge first? The bridges, their hazard and their costs are made up.
name: inventory

seismic:
  inventory: bridges.csv # or an xlsx; a heading is the path of any value of `bridge`
  hazard: hazard.csv # the column `site` picks a curve of it

  bridge: # for what the table leaves blank or has no column for; lengths in m
    deck: {width: 12}
    piers: {columns: 2, diameter: 1.4, concrete_strength: C35, rebar_yield: HRB400}
    abutments: {pile_stiffness: 15000}
    joints: {gap: 0.08, seat_width: 0.7}

  factors:
    - {name: piers.concrete_strength, cov: 0.12} # scatter around the value of each bridge
    - {name: bearings.friction, range: [0.15, 0.35]} # random, unless a row gives the value

  intensity: {measure: pga, component: geomean, levels_g: [0.03, 0.06, 0.1, 0.15, 0.2, 0.3, 0.45, 0.65, 1.0, 1.5]}
  bridges: 30 # draws of the factors
  recommended: {analyses: 300}
  cross_check: 4
