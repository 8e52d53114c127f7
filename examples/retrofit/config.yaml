# Which retrofit? The bridge, its hazard and all costs are made up.
# Three simply supported spans on short seats, with lightly tied columns. Lengths are in m, and strengths in MPa.
name: retrofit

seismic:
  bridge: # as built
    deck: {spans: 3x25, width: 10, section: t_girder, continuity: simply_supported}
    piers:
      height: [7, 9]
      columns: 2
      diameter: 1.3
      bars: 24
      bar_diameter_mm: 25
      stirrup_diameter_mm: 10
      stirrup_spacing_mm: 150
      concrete_strength: C30
      rebar_yield: HRB335
    abutments: {piles: 8, pile_stiffness: 15000}
    bearings: {type: rubber, diameter: 0.35, rubber_thickness: 0.06}
    joints: {gap: 0.06, seat_width: 0.2}

  variants: # each says only what differs, and is compared with the first
    - name: as-built
    - name: restrainers
      cost: 120000
      bridge:
        restrainers: {count: 16, length: 3, slack: 0.03}
    - name: isolation
      cost: 600000
      bridge:
        bearings: {type: lead_rubber, diameter: 0.5, rubber_thickness: 0.24, lead_diameter: 0.08}
        joints: {gap: 0.25, seat_width: 0.8}
    # - {name: aged, bridge: {piers: {bar_loss: 0.15, stirrup_loss: 0.4}}}

  factors: # a variant that has no such part goes without
    - {name: bearings.friction, range: [0.15, 0.35]}
    - {name: bearings.lead_yield, range: [7, 10]}
    - {name: piers.concrete_strength, cov: 0.12} # scatter around the value above
    - {name: damping, range: [0.02, 0.05]} # an assumed range
  uncertain_capacities: true

  hazard: made-up-hazard.csv # replace it with the hazard of your site
  losses:
    currency: CNY
    replacement_cost: 6000000
    closure_cost_per_day: 20000
    life_years: 50
    discount_rate: 0.03
    # cost_ratios: [0.03, 0.08, 0.25, 0.67] # these are Hazus', for three spans
    # closure_days: [0.6, 2.5, 75, 230]

  records: {analysis: 50} # all the default records
  intensity:
    measure: sa
    period_s: 1.5 # one for all variants; as built, the period is 1.12 s uncracked and 1.69 s at effective stiffness
    component: geomean
    levels_g: [0.02, 0.03, 0.045, 0.065, 0.1, 0.15, 0.22, 0.33, 0.5, 0.75, 1.1, 1.6]
  bridges: 30 # draws of the factors
  cross_check: 3
