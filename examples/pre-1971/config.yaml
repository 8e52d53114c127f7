# A made-up Californian overpass of 1965, and its retrofits. Its hazard and all costs are made up too.
# It is a box girder in two frames, on lightly tied columns. A list under `piers` has an entry for each pier.
name: pre-1971

seismic:
  bridge: # as built
    year_built: 1965
    deck:
      spans: [85 ft, 110 ft, 110 ft, 85 ft]
      width: 34 ft
      section: {type: box, cells: 3, depth: 5.5 ft, bottom_width: 25 ft, web: 10 in, slab: 7 in, bottom_slab: 6 in}
    piers:
      connection: built_in
      height: [22 ft, 28 ft, 24 ft]
      columns: [1, 1, 2]
      diameter: [5.5 ft, 5.5 ft, 4 ft]
      bars: [36, 36, 20]
      bar_diameter_mm: "#11"
      splice_length: [28 in, 28 in, null] # 20 bar diameters
      pinned_base: [false, false, true]
      stirrup_diameter_mm: "#4"
      stirrup_spacing_mm: 12 in
      concrete_strength: 5 ksi
      rebar_yield: Grade 40
      stirrup_yield: Grade 40
    hinges: {after: [null, 20 ft, null]} # in the third span, on a cantilever from the second pier
    abutments: {piles: 10}
    bearings: {type: rubber, length: 14 in, width: 14 in, rubber_thickness: 2 in, friction: 0.4}
    shear_keys: {gap: 1 in}
    joints: # abutment 1, pier 1, pier 2, the hinge, pier 3, abutment 2
      gap: 1 in
      seat_width: [18 in, null, null, 6 in, null, 18 in]

  variants: # each says only what differs, and is compared with the first
    - name: as-built
    - name: restrainers
      cost: 60000
      bridge:
        restrainers: &cables {count: [null, null, null, 20, null, null], length: 3, slack: 0.02}
    - name: restrainers and steel jackets
      cost: 260000
      bridge: {restrainers: *cables, jackets: {type: steel, thickness_mm: 12}}
    - name: restrainers and fibre jackets
      cost: 220000
      bridge: {restrainers: *cables, jackets: {type: fibre, thickness_mm: 3}}
    - name: restrainers and concrete jackets
      cost: 300000
      bridge: {restrainers: *cables, jackets: {type: concrete, thickness_mm: 200, bars: 24}}

  factors:
    - {name: piers.concrete_strength, cov: 0.12} # scatter around the value above
    - {name: piers.rebar_yield, cov: 0.08}
    - {name: damping, range: [0.02, 0.05]} # an assumed range
  uncertain_capacities: true

  hazard: made-up-hazard.csv # replace it with the hazard of your site
  losses: {currency: USD, replacement_cost: 5000000, closure_cost_per_day: 30000, life_years: 50, discount_rate: 0.03}

  records: {analysis: 50} # all the default records
  intensity:
    measure: sa
    period_s: 0.75 # one for all variants
    component: geomean
    levels_g: [0.03, 0.045, 0.065, 0.1, 0.15, 0.22, 0.33, 0.5, 0.75, 1.1, 1.6, 2.4]
  bridges: 30 # draws of the factors
  cross_check: 2
