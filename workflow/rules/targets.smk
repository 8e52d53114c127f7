# A target for each figure, table and equation, such as seismic_figure_5. docs/items.md lists them.


def files_of(item):
    """Return an input function that gives an item's files, or stops the build if this config does not make them."""

    def files(wildcards):
        if str(RESULTS / item.file) not in map(str, TARGETS):
            sys.exit(
                f"spanrisk: this config does not make {item.target}; it needs a method, a hazard or a check that is not asked for"
            )
        return item_outputs(item.study, item.name)

    return files


for item in (item for study in CONFIG.studies for item in listing(study).items.values()):

    rule:
        name:
            item.target
        input:
            files_of(item),
