from spanrisk.config.structure import Structure
from spanrisk.jobs import start_job
from spanrisk.models import make_bridge
from spanrisk.report.inspection.drawing import elevation_and_plan
from spanrisk.report.publishing import publish_figure

start_job(snakemake.log[0])

structure = Structure(**snakemake.params.structure)
bridge = structure.described() if structure.form == "described" else make_bridge(structure.values)
publish_figure(elevation_and_plan(bridge), snakemake.output)
