from time import process_time

import pandas as pd

from spanrisk.config.collision import Collision
from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv, write_json, write_parquet, write_table
from spanrisk.papers.collision.impact import height_study, impact_height
from spanrisk.papers.collision.simulation import draw, fit_surfaces, monte_carlo, predict, run_design
from spanrisk.papers.collision.tables import DIRECT, SURFACE, coefficients

inputs, outputs, params = start_job(snakemake)
settings, seed = Collision(**params.settings), params.seed
height = impact_height(settings, seed)
write_json({"impact_height_m": height, "back_calculated": settings.impact_height_m is None}, outputs.impact)
write_table(height_study(settings, height, seed), outputs.heights[0], label=settings.label)
*smaller, size = settings.sample_sizes

# Load the solver and the libraries before the clock starts.
run_design(settings, height)
draw(settings.variables, 1, seed)

start = process_time()
direct = monte_carlo(settings, height, size, seed)
middle = process_time()
runs = run_design(settings, height)
fitted = predict(fit_surfaces(runs), draw(settings.variables, size, seed))
end = process_time()

write_parquet(pd.concat([*(monte_carlo(settings, height, n, seed) for n in smaller), direct]), outputs.samples)
write_parquet(fitted, outputs.fitted)
write_csv(runs, outputs.runs)
write_csv(coefficients(runs), outputs.surfaces)
timings = {"method": [DIRECT, SURFACE], "fe_analyses": [size, len(runs)], "cpu_s": [middle - start, end - middle]}
write_table(pd.DataFrame(timings), outputs.timings[0], label=settings.label)
