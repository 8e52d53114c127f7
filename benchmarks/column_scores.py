"""The figures of docs/validation.md for the column.

    python benchmarks/column_scores.py TESTS [--figure FILE.png] [--calibrate]

TESTS is laid out as for columns.py, and holds the score.py that defines the three ratios.
--calibrate fits four constants on a grid, and scores each series with the fit of the others. That takes two minutes.
"""

import argparse
import contextlib
import itertools
import math
import runpy
from collections.abc import Callable
from pathlib import Path
from unittest import mock

import numpy as np
import pandas as pd
from columns import ENDS, Specimen, element, fails_in_shear, forces, read_specimen, read_sways

from spanrisk.models import sections
from spanrisk.models.columns import Column, column_model, hinges, materials
from spanrisk.models.frame import FibreBeam
from spanrisk.models.short_form.assembly import COLUMN_POINTS, lobatto
from spanrisk.plotting.style import COLOURS, GREY, new_figure, panel_title
from spanrisk.units import MPA

TARGETS = {"strength": (0.95, 1.08), "stiffness": (0.85, 1.15), "energy": (0.85, 1.15)}
GRID = {
    (materials, "HARDENING_STRAIN"): (0.04, 0.05, 0.07),
    (materials, "MOST_CONFINING_STRESS"): (500.0, math.inf),
    (hinges, "OFFSET"): (0.15, 0.25, 0.35),
    (hinges, "BOND"): (0.5, 0.65, 0.8),
}
PIERS = {
    "circle": Column(diameter=1.5),
    "rectangle": Column(along=1.2, across=2.0),
    "wall": Column(along=1.0, across=5.0),
}


def described(specimen: Specimen) -> FibreBeam:
    return element(specimen.model())


def short_form(specimen: Specimen) -> FibreBeam:
    """The paper's column, with the specimen's cover and spacing in place of a bridge's."""
    column = specimen.column
    mix = sections.Mix(
        cylinder_strength=column.concrete_strength * MPA,
        modulus=materials.concrete_modulus(column),
        rebar_ratio=column.bar_area / column.area,
        rebar_yield=column.rebar_yield * MPA,
        stirrup_ratio=sum(column.stirrup_ratios),
        stirrup_yield=column.stirrup_yield * MPA,
    )
    cover, spacing = column.cover_mm / 1e3, column.stirrup_spacing_mm / 1e3
    with mock.patch.multiple(sections, COVER=cover, BAR_INSET=column.bar_inset - cover, STIRRUP_SPACING=spacing):
        section = sections.circular_section(column.sides[0], mix)
    return FibreBeam(ENDS, section, *lobatto(COLUMN_POINTS), False)


def ratios(tests: Path, table: pd.DataFrame, build: Callable[[Specimen], FibreBeam]) -> pd.DataFrame:
    """Measured over calculated, for each specimen with a history."""
    measure = runpy.run_path(str(tests / "score.py"))["ratios"]
    column_model.cache_clear()
    rows = []
    for row in table.dropna(subset="history").itertuples():
        specimen = read_specimen(row)
        found = forces(build(specimen), specimen, read_sways(tests / row.history))
        rows.append(
            {"series": row.series, **measure(pd.read_csv(tests / row.history), pd.DataFrame({"force_kN": found}))}
        )
    return pd.DataFrame(rows)


def spread(values: pd.Series) -> str:
    return f"{values.median():.3f} (log std {np.log(values).std():.3f}; {values.min():.2f} to {values.max():.2f})"


def report(title: str, scores: pd.DataFrame) -> None:
    print(f"{title}: {(scores.completed == 1).sum()} of {len(scores)} run to their end")
    for name in TARGETS:
        print(f"  {name} {spread(scores[name])}")


def calibrate(tests: Path, table: pd.DataFrame) -> None:
    """Least squares on the logarithms of strength and stiffness, each over the scatter that is allowed it."""
    runs = {}
    for values in itertools.product(*GRID.values()):
        with contextlib.ExitStack() as stack:
            for (module, name), value in zip(GRID, values, strict=True):
                stack.enter_context(mock.patch.object(module, name, value))
            runs[values] = ratios(tests, table, described)
    column_model.cache_clear()

    def fit(without: str) -> tuple[float, ...]:
        def misfit(values: tuple[float, ...]) -> float:
            kept = runs[values][runs[values].series != without]
            return float(((np.log(kept.strength) / 0.10) ** 2 + (np.log(kept.stiffness) / 0.27) ** 2).sum())

        return min(runs, key=misfit)

    fits = {series: fit(series) for series in table.dropna(subset="history").series.unique()}
    print(f"Fit of {', '.join(name for _, name in GRID)} on all series: {fit('')}; without each: {fits}")
    report("All series, fitted together", runs[fit("")])
    left_out = [runs[values][runs[values].series == series] for series, values in fits.items()]
    report("Each series, left out of the fit", pd.concat(left_out))


def drift_at(specimen: Specimen, curvature: float) -> float:
    """In percent, when the hinge has this curvature and the other sections are on the rising curve."""
    model = specimen.model()
    curve, levers = model.along, specimen.length * (1 - np.array(model.positions))
    force = np.interp(curvature, curve.curvatures, curve.moments) / levers[0]
    curvatures = np.interp(force * levers, np.maximum.accumulate(curve.moments), curve.curvatures)
    curvatures[0] = curvature
    return float(100 * (curvatures * levers @ model.weights + force / model.shear_rigidity))


def published_drifts(specimen: Specimen) -> dict[str, float]:
    """Published relations, each over our drift at that limit."""
    (column, length, load), limits = specimen, specimen.model().along
    squeeze = load / (column.concrete_strength * MPA * column.area)
    slenderness, bar = length / column.sides[0], column.bar_diameter_mm / 1e3 / column.sides[0]
    restraint = sum(column.stirrup_ratios) * column.stirrup_yield
    confinement = restraint / column.concrete_strength
    spalling = 1.6 * (1 - squeeze) * (1 + slenderness / 10)
    ultimate = drift_at(specimen, limits.ultimate)
    result = {"spalling, Berry and Eberhard": spalling / drift_at(specimen, limits.spalling)}
    if not column.diameter:
        return result | {
            "buckling, Berry and Eberhard": spalling * 3.25 / 1.6 * (1 + 50 * confinement * bar) / ultimate
        }
    rotation = 0.6 * (1 + 7.19 * confinement) / (1 + 3.129 * squeeze)
    rotation *= 1 + 0.651 * slenderness + 0.227 * bar * column.rebar_yield
    return result | {
        "buckling, Berry and Eberhard": (drift_at(specimen, limits.yielding) + rotation) / ultimate,
        "buckling, Goodnight et al.": (0.9 - 3.13 * squeeze + 0.71 * restraint + 0.45 * slenderness) / ultimate,
    }


def check_limits(table: pd.DataFrame) -> None:
    shear = pd.Series([fails_in_shear(read_specimen(row)) for row in table.itertuples()], name="fails in shear")
    print(f"Shear check right on {(shear == (table.failure != 'Flexure')).mean():.1%}")
    print(pd.crosstab(table.failure, shear))
    grid = itertools.product((1.0, 1.5, 2.0), (3, 5, 8), (0.05, 0.1, 0.2), (80, 150))
    squares = [
        Specimen(Column(along=side, across=side, stirrup_spacing_mm=spacing), slender * side, 4e4 * share * side**2)
        for side, slender, share, spacing in grid
    ]
    flexural = [read_specimen(row) for row in table[table.failure == "Flexure"].itertuples()]
    for title, specimens in (("specimens that failed in flexure", flexural), ("made-up square piers", squares)):
        print(f"Published drift over ours, for {len(specimens)} {title}")
        for name, values in pd.DataFrame(map(published_drifts, specimens)).items():
            print(f"  {name} {spread(values)}")


def check_mesh() -> None:
    """Cycles of 0.5% to 3% of drift on piers of bridge size, along the bridge and, by turning them, across it."""
    peaks = np.repeat([0.005, 0.01, 0.02, 0.03], 2) * np.tile([1, -1], 4)
    drifts = np.concatenate([np.linspace(start, end, 40) for start, end in itertools.pairwise([0, *peaks])])
    turned = {
        f"{name}, across": pier.model_copy(update={"along": pier.across, "across": pier.along})
        for name, pier in PIERS.items()
        if not pier.diameter
    }
    print("Change from refinement 1 to 4: peak force, energy")
    for (name, pier), share in itertools.product((PIERS | turned).items(), (0.05, 0.2)):
        specimen = Specimen(pier, 10.0, share * pier.concrete_strength * MPA * pier.area)
        runs = [forces(element(specimen.model(level)), specimen, 10 * drifts) for level in (1, 4)]
        coarse, fine = (np.array([np.abs(run).max(), np.trapezoid(run, drifts)]) for run in runs)
        print(f"  {name}, axial load {share:.0%}:", *(f"{change:+.1%}" for change in fine / coarse - 1))


def plot(scores: dict[str, pd.DataFrame], path: Path) -> None:
    figure, panels = new_figure(1, 3, height=3.0, sharey=True)
    for index, (axes, (name, target)) in enumerate(zip(panels, TARGETS.items(), strict=True)):
        axes.axvspan(*target, color=GREY, alpha=0.15, linewidth=0, label="Target for the median")
        axes.axvline(1, color=GREY, linewidth=0.6)
        for (label, table), colour, marker, shift in zip(scores.items(), COLOURS, "ox", (-0.15, 0.15), strict=False):
            rows, series = pd.factorize(table.series)
            axes.plot(table[name], rows + shift, marker, color=colour, alpha=0.75, label=label)
        axes.set(xscale="log", xlabel="Measured over calculated", ylim=(len(series) - 0.5, -0.5))
        axes.set_xticks((0.8, 1, 1.2, 1.4) if name == "strength" else (0.5, 0.7, 1, 1.5, 2))
        axes.xaxis.set_major_formatter("{x:g}")
        axes.minorticks_off()
        axes.set_yticks(range(len(series)), [f"{each} ({(table.series == each).sum()})" for each in series])
        panel_title(axes, index, name.capitalize())
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=3)
    figure.savefig(path, dpi=150)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("tests", type=Path)
    parser.add_argument("--figure", type=Path)
    parser.add_argument("--calibrate", action="store_true")
    options = parser.parse_args()
    table = pd.read_csv(options.tests / "specimens.csv")
    check_limits(table)
    check_mesh()
    builders = {"Described bridge's column": described, "Paper's column": short_form}
    scores = {title: ratios(options.tests, table, build) for title, build in builders.items()}
    for title, each in scores.items():
        report(title, each)
    if options.figure:
        plot(scores, options.figure)
    if options.calibrate:
        calibrate(options.tests, table)


if __name__ == "__main__":
    main()
