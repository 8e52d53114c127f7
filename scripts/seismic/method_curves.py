from pathlib import Path

import yaml

from spanrisk.assessment.curves import read_fits, read_result
from spanrisk.jobs import start_job
from spanrisk.report.figures.curves import method_curves
from spanrisk.report.publishing import publish_figure

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

counts = {Path(file).parent.name: read_result(file) for file in inputs.counts}
paper = yaml.safe_load(Path(inputs.published).read_text(encoding="utf-8"))["table_08"] if inputs.published else {}
figure = method_curves(counts, read_fits(inputs.fits), paper)
publish_figure(figure, outputs, params.label)
