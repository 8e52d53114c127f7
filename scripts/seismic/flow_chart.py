import pandas as pd

from spanrisk.assessment.cases import count_cases
from spanrisk.config.seismic_parts import Intensity
from spanrisk.jobs import start_job
from spanrisk.report.figures.flow_chart import flow_chart
from spanrisk.report.publishing import publish_figure

start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

analyses = {stage: count_cases(file) for stage, file in zip(params.stages, inputs.cases, strict=True)}
figure = flow_chart(
    analyses,
    pd.read_parquet(inputs.records),
    *params.factors,
    params.bridges,
    Intensity(**params.intensity),
    params.components,
    pinned=params.pinned,
)
publish_figure(figure, outputs, params.label)
