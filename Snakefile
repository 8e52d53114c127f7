# Lets `snakemake --cores N` build the study in this folder. The rules come from the installed spanrisk.

from spanrisk.home import SNAKEFILE


include: SNAKEFILE


rule study:
    """Build everything that the config asks for."""
    default_target: True
    input:
        rules.all.input,
