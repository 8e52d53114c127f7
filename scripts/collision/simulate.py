import json
from pathlib import Path
from time import process_time

import pandas as pd

from spanrisk.config.collision import Collision
from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv, write_parquet, write_table
from spanrisk.papers.collision.simulation import draw, fit_surfaces, monte_carlo, predict, run_design
from spanrisk.papers.collision.tables import DIRECT, SURFACE, coefficients

inputs, outputs, params = start_job(snakemake)
settings, seed = Collision(**params.settings), params.seed
height = json.loads(Path(inputs.impact).read_text(encoding="utf-8"))["impact_height_m"]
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
