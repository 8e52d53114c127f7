# Which figures and tables a study has, what they are called, and what they all say of it.

from spanrisk.models.short_form.bridge import FACTORS

BEST_METHOD = next(method for method in ("ida", "recommended", "improved", "traditional") if method in METHODS)
DAMAGE = settings(STUDY.damage)
FITTED_DEMANDS = STUDY.demands_of_paper if CONFIG.compare_with_papers else STUDY.damage.demands
MEASURE = STUDY.intensity.full_label
# The paper's numbered tables keep its own columns while the measure is its own.
NUMBERED_MEASURE = "" if CONFIG.compare_with_papers and MEASURE == type(STUDY.intensity)().full_label else MEASURE
SYMBOLS = {name: factor.symbol for name, factor in FACTORS.items() if STUDY.structure.form == "short"}

SEISMIC_ABSENT = {
    name
    for names, present in [
        (["table_01", "table_04"], STUDY.random_factors),
        (["table_02", "table_03", "figure_04", "screening_ranking"], STUDY.screens),
        (["table_05", "table_06"], "improved" in METHODS),
        (["table_09", "method_errors"], "ida" in METHODS and len(METHODS) > 1),
        (["record_choice", "confidence", "confidence_bands"], BEST_METHOD in ("ida", "recommended")),
        (["cross_check", "cross_check_cases", "cross_check_demands"], "cross_check" in STAGES),
        (["risk"], STUDY.hazard),
        (["bridge"], not STUDY.solver),
        (["overlay", "assumed"], False),  # of a ranking
        (["figure_02", "table_07", "equation_09", "equation_10"], False),  # seismic_paper.smk adds these
        (["readings", "screening_stability"], False),  # and these
    ]
    for name in names
    if not present
}

HAZARD_FILES = [STUDY.hazard] if STUDY.hazard else []
if STUDY.hazard and workflow.is_main_process:
    from spanrisk.assessment.curves import site_hazard

    with user_errors():  # a hazard of another measure is refused now, and not after the analyses
        site_hazard(STUDY.hazard, STUDY.hazard_site, STUDY.intensity)


def seismic_item(name):
    """Outputs for `publish_table` and `publish_figure`: an item's files, and their copies under the paper's number."""
    return item_outputs("seismic", name) + [str(RESULTS / file) for file in listing("seismic").items[name].copies]
