from spanrisk.config.composite import Composite
from spanrisk.inputs import read_yaml
from spanrisk.jobs import start_job
from spanrisk.outputs import write_csv
from spanrisk.papers.composite.capacity import capacity_model
from spanrisk.papers.composite.results import from_printed
from spanrisk.papers.composite.search import read_layouts

inputs, outputs, params = start_job(snakemake)
settings = Composite(**params.settings).with_trucks(read_layouts(inputs.layouts))
paper = read_yaml(inputs.published)
for name, frame in from_printed(paper, capacity_model(settings), settings, params.seed).items():
    write_csv(frame, outputs[name])
