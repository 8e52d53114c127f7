from spanrisk.config.composite import Composite
from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv, write_table
from spanrisk.papers.composite.capacity import capacities, curves, push_layouts, sensitivities, variations
from spanrisk.papers.composite.search import read_layouts

inputs, outputs, params = start_job(snakemake)
settings = Composite(**params.settings).with_trucks(read_layouts(inputs.layouts))
pushovers = push_layouts(settings)
write_csv(curves(pushovers), outputs.curves)
write_table(capacities(settings, pushovers), outputs.table_03[0], label=settings.label)
write_table(sensitivities(settings), outputs.sensitivities[0], label=settings.label)
write_table(variations(settings), outputs.variations[0], label=settings.label)
