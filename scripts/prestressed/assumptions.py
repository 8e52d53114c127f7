from spanrisk.config.prestressed import Prestressed
from spanrisk.jobs import start_job
from spanrisk.outputs import write_table
from spanrisk.papers.prestressed.assumptions import assumption_effects

inputs, outputs, params = start_job(snakemake)
settings = Prestressed(**params.settings)
write_table(assumption_effects(settings, seed=params.seed), outputs[0], label=settings.label)
