from pathlib import Path

from spanrisk.assessment.curves import read_result
from spanrisk.assessment.exports import absence_warnings, export_files
from spanrisk.config.components import SYSTEM
from spanrisk.config.seismic_parts import Intensity
from spanrisk.jobs import start_job
from spanrisk.outputs import write_text

log = start_job(snakemake.log[0])
inputs, outputs, params = snakemake.input, snakemake.output, snakemake.params

texts = export_files(read_result(inputs.fits), Intensity(**params.intensity), params.description)
for warning in absence_warnings(texts, [SYSTEM]).values():
    log.warning("the whole bridge is %s", warning)
for path in outputs:
    write_text(texts[Path(path).name], path)
