import pandas as pd

from spanrisk.assessment.cases import read_bridges
from spanrisk.assessment.damage import with_failures
from spanrisk.assessment.demands import correlations
from spanrisk.assessment.methods.simulation import simulate_damage
from spanrisk.assessment.methods.surfaces import read_surfaces
from spanrisk.assessment.sampling import read_selection
from spanrisk.config.components import DamageModel
from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

surfaces, demands = read_surfaces(inputs.surfaces), pd.read_parquet(inputs.demands)
names = list(surfaces.demand.unique())
counts = simulate_damage(
    surfaces,
    read_bridges(inputs.bridges),
    read_selection(inputs.selection, params.range_g),
    params.levels_g,
    DamageModel(**params.damage),
    samples=params.samples,
    seed=params.seed,
    correlation=correlations(demands, snakemake.wildcards.stage, names) if params.correlated else None,
)
counts = with_failures(counts, demands, params.levels_g)
write_csv(counts.assign(measure=params.measure), outputs[0])
