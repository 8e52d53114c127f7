from pathlib import Path

from spanrisk.assessment.curves import read_result
from spanrisk.assessment.exports import export_files
from spanrisk.config.components import SYSTEM
from spanrisk.config.seismic_parts import Intensity
from spanrisk.jobs import start_job
from spanrisk.outputs import write_text

log = start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

files = export_files(read_result(inputs.fits), Intensity(**params.intensity), params.description)
if warning := files.warning(SYSTEM):
    log.warning("the whole bridge is %s", warning)
for path in outputs:
    write_text(files.texts[Path(path).name], path)
