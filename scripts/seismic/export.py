from pathlib import Path

from spanrisk.assessment.exports import FOR_LOSS, OF_SITE, absence_warnings, export_files
from spanrisk.assessment.study import start_stage
from spanrisk.config.components import SYSTEM
from spanrisk.notes import warn
from spanrisk.outputs import read_result, write_text

study, inputs, outputs, params = start_stage(snakemake)

notes = [note for note, applies in ((OF_SITE, params.of_site), (FOR_LOSS, params.for_loss)) if applies]
texts = export_files(read_result(inputs.fits), study.intensity, params.description, notes)
warn(*(note.changed(subject="the whole bridge") for note in absence_warnings(texts, [SYSTEM]).values()))
for path in outputs:
    write_text(texts[Path(path).name], path)
