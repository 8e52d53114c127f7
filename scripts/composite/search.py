from spanrisk.config.composite import Composite
from spanrisk.jobs import start_job
from spanrisk.outputs import write_json, write_table
from spanrisk.papers.composite.search import place_trucks

inputs, outputs, params = start_job(snakemake)
settings = Composite(**params.settings)
layouts, trials = place_trucks(settings)
write_json([layout.model_dump() for layout in layouts], outputs.layouts)
write_table(trials, outputs.table[0], label=settings.label)
