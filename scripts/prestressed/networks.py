from spanrisk.config.prestressed import Prestressed
from spanrisk.jobs import start_job
from spanrisk.notes import Note, warn
from spanrisk.outputs import write_csv, write_table, write_text
from spanrisk.papers.prestressed.analysis import analyse, build_tables, problem_file

inputs, outputs, params = start_job(snakemake)
settings = Prestressed(**params.settings)
cases = list(analyse(settings, seed=params.seed))
for case in cases:
    write_text(problem_file(case), outputs[case.name])
    warn(*(Note("network", text, subject=case.name, minor=case.beta is not None) for text in case.warnings))
tables = build_tables(settings, cases)
write_csv(tables.pop("samples"), outputs.samples)
for name, frame in tables.items():
    write_table(frame, outputs[name][0], label=settings.label)
