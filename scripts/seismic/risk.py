from spanrisk.assessment.curves import read_fits, risk_table, site_hazard
from spanrisk.config.seismic_parts import Intensity
from spanrisk.errors import InputError
from spanrisk.jobs import start_job
from spanrisk.report.publishing import publish_table

log = start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

if not params.hazard["hazard"]:
    raise InputError("the risk table needs a hazard curve; name its file as seismic.hazard")
hazard = site_hazard(params.hazard["hazard"], params.hazard["hazard_site"], Intensity(**params.intensity))
for warning in hazard.warnings:
    log.warning("%s", warning)
publish_table(risk_table(read_fits(inputs.fits), hazard), outputs, params.label)
