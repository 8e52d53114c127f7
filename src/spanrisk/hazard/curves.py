"""Hazard curves, and the choice of one from a file that holds many."""

import re
import unicodedata
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial

import numpy as np
from numpy.typing import NDArray

from spanrisk.errors import AmbiguousMeasure, InputError, UnknownSite
from spanrisk.hazard.measures import Measure, measure_of
from spanrisk.inputs.tables import column_key
from spanrisk.notes import Note, list_names

Array = NDArray[np.float64]
Site = str | int | Sequence[float]
MAX_IM_G = 30.0
MAX_DISTANCE_KM = 25.0
EARTH_RADIUS_KM = 6371.0
ROUNDING = 1e-5  # Programs that sum in single precision write curves that rise in the last digit.
COORDINATES = re.compile(r"[(\[]?\s*([-+]?\d+\.?\d*)\s*[,; ]\s*([-+]?\d+\.?\d*)\s*[)\]]?")
STRONGER_COMPONENT = Note(
    "measure",
    "most hazard models use the geometric mean or RotD50, with which curves in the stronger horizontal give too low "
    "a rate",
)


@dataclass(frozen=True, eq=False)
class HazardCurve:
    """The annual rate at which each intensity is exceeded. It is linear in logarithms between its points.

    Attributes:
        im: The rising intensities, with shape (points,). They are in g if the curve comes from a file.
        annual_rate: The rates of exceedance per year, with shape (points,).
        measure: The intensity measure that the file states.
        site: The site that the file states.
        warnings: The warnings from reading the file.
    """

    im: NDArray[np.float64]
    annual_rate: NDArray[np.float64]
    measure: Measure = field(default_factory=Measure)
    site: str = ""
    warnings: tuple[Note, ...] = ()

    def __post_init__(self) -> None:
        im, rate = np.asarray(self.im, dtype=float), np.asarray(self.annual_rate, dtype=float)
        if im.ndim != 1 or im.shape != rate.shape or len(im) < 2:
            raise InputError("a hazard curve needs two or more intensities, each with a rate above zero")
        if not (np.isfinite([im, rate]).all() and im[0] > 0 and rate[-1] > 0):
            raise InputError("a hazard curve's intensities and rates must be positive")
        if (np.diff(im) <= 0).any() or (np.diff(rate) > 0).any() or rate[0] == rate[-1]:
            raise InputError("a hazard curve's rate must fall as its intensity rises")
        object.__setattr__(self, "im", im)
        object.__setattr__(self, "annual_rate", rate)


@dataclass(frozen=True)
class Listed:
    """One curve of a file. `points` reads and checks its numbers, and is called only if the curve is chosen."""

    points: Callable[[], tuple[Array, Array]]
    measure: Measure
    name: str = ""
    lon: float = np.nan
    lat: float = np.nan
    warnings: tuple[Note, ...] = ()

    @property
    def site(self) -> str:
        place = "" if np.isnan(self.lon) else f"{self.lon:.8g}, {self.lat:.8g}"
        return f"{self.name} ({place})" if self.name and place else self.name or place


def falling_points(im: Array, values: Array, years: float | None, place: Callable[[int], str]) -> tuple[Array, Array]:
    """Return the checked intensities and annual rates of a hazard curve, in the order of rising intensity.

    `values` are annual rates or, if `years` is given, probabilities in that many years. `place` names a point in a
    message. A rate of 0 or a probability of 1 gives no information about the curve, so it is left out.
    """
    order = np.argsort(im, kind="stable")
    falling = np.ones(len(im), dtype=bool)
    falling[order[1:]] = (np.diff(im[order]) > 0) & (values[order][1:] <= values[order][:-1] * (1 + ROUNDING))
    for valid, shown, rule in (
        ((im >= 0) & (im <= MAX_IM_G), im, f"must be from 0 to {MAX_IM_G:g}; the unit is g unless a heading names one"),
        (values >= 0, values, "must not be negative"),
        ((values <= 1) | (not years), values, "must be a probability from 0 to 1, not a percentage, or end in %"),
        (falling, im, "is repeated, or is exceeded more often than a lower intensity; give one falling curve"),
    ):
        if not valid.all():
            raise InputError(f"{place(int(valid.argmin()))}: {shown[valid.argmin()]:g} {rule}")
    im, rate = im[order], np.minimum.accumulate(values[order])
    if years:
        with np.errstate(divide="ignore"):
            rate = -np.log1p(-rate) / years
    used = np.flatnonzero((im > 0) & (rate > 0) & np.isfinite(rate))
    if len(used) and rate[used[0]] == rate[used[-1]] and rate[-1] == 0:
        # One source without scatter gives a curve that is constant and then 0. A point with a tiny rate is added, so
        # that the curve falls.
        return np.append(im[used], im[used[-1] + 1]), np.append(rate[used], rate[used[-1]] * 1e-12)
    return im[used], rate[used]


class Hazards:
    """All the curves of one file. Read it once with `read_hazards`, and ask for each site's `curve`."""

    def __init__(self, file: str, curves: Iterable[Listed]) -> None:
        self.file = file
        self._by_measure: dict[Measure, _Sites] = {}
        for curve in curves:
            self._by_measure.setdefault(curve.measure, _Sites(file)).curves.append(curve)

    @property
    def measures(self) -> list[Measure]:
        return list(self._by_measure)

    @property
    def sites(self) -> list[str]:
        return list(dict.fromkeys(curve.site for sites in self._by_measure.values() for curve in sites.curves))

    def curve(self, *, site: Site | None = None, measure: Measure | str | None = None) -> HazardCurve:
        """Return the hazard curve of one site in one intensity measure.

        Either argument may be left out if the file offers only one choice.

        Args:
            site: A name, or a longitude and a latitude in degrees, which select the nearest site within 25 km. Sites
                without names can also be chosen by their number, from 1.
            measure: The intensity measure of the fragility curves, such as "PGA" or "Sa(1.0)".

        Raises:
            UnknownSite: If the site is not in the file, or several sites match.
            AmbiguousMeasure: If several measures match.
            InputError: If the file states another measure, or the curve is not valid.
        """
        wanted = measure_of(measure)
        agreeing = [stated for stated in self._by_measure if stated.agrees_with(wanted)]
        if not agreeing:
            raise InputError(
                f"{self.file}: the hazard is in {_list_choices(self.measures)}, but the fragility is in {wanted}; "
                "use a hazard in that measure, or make the fragility curves in the hazard's"
            )
        if len(agreeing) > 1:
            raise AmbiguousMeasure(f"{self.file}: holds curves in {_list_choices(agreeing)}", "name the measure")
        listed, warnings = self._by_measure[agreeing[0]].find(site)
        stated = listed.measure
        if stated.name not in (None, "pga", "sa", "avgsa"):
            raise InputError(f"{self.file}: the hazard is in {stated}; give one in PGA or Sa")
        # A file with coordinates comes from a program, and was not typed for this study.
        if wanted.name and not stated.name and not np.isnan(listed.lon):
            warnings.append(Note("measure", f"the hazard does not state its measure, and is taken to be in {wanted}"))
        elif stated.name and wanted.period_s and not stated.period_s:
            problem = f"the hazard does not state its period, and is taken to be at {wanted.period_s:g} s"
            warnings.append(Note("measure", problem))
        if wanted.component == "stronger" and not stated.component:
            warnings.append(STRONGER_COMPONENT)
        im, rate = listed.points()
        try:
            return HazardCurve(im, rate, stated, listed.site, (*listed.warnings, *warnings))
        except InputError as error:
            raise InputError(f"{self.file}{', site ' if listed.site else ''}{listed.site}: {error}") from None


@dataclass
class _Sites:
    """A file's curves in one measure."""

    file: str
    curves: list[Listed] = field(default_factory=list)

    def find(self, site: Site | None) -> tuple[Listed, list[Note]]:
        """Return the curve of a site, and a warning if the match is only by a nearby place or a part of the name."""
        if site is None or (isinstance(site, str) and not site.strip()):
            return self._only(self.curves, "holds several sites"), []
        if not isinstance(site, str | int | np.integer):
            if len(site) != 2:
                raise UnknownSite(f"{self.file}: the site {list(site)} must be a longitude and a latitude")
            return self._nearest(*site)
        text = unicodedata.normalize("NFKC", str(site)).replace("\u2212", "-").strip()
        if match := COORDINATES.fullmatch(text):
            return self._nearest(float(match[1]), float(match[2]))
        key = column_key(text)
        if not self._names and text.isdecimal() and 1 <= int(text) <= len(self.curves):
            return self.curves[int(text) - 1], []
        if key in self._names:
            return self._only(self._names[key], f"holds several sites named {text!r}"), []
        found = [curve for name, curves in self._names.items() if f"_{key}_" in f"_{name}_" for curve in curves]
        if not found or text.isdecimal():
            raise UnknownSite(f"{self.file}: holds no site {text!r}; {self._advice(self.curves)}")
        curve = self._only(found, f"holds several sites like {text!r}")
        return curve, [Note("site", f"the site {text!r} is taken to be {curve.name!r}")]

    @cached_property
    def _names(self) -> dict[str, list[Listed]]:
        names: dict[str, list[Listed]] = {}
        for curve in self.curves:
            if curve.name:
                names.setdefault(column_key(curve.name), []).append(curve)
        return names

    @cached_property
    def _directions(self) -> Array:
        return _direction(*np.array([(curve.lon, curve.lat) for curve in self.curves]).T)

    def _nearest(self, lon: float, lat: float) -> tuple[Listed, list[Note]]:
        if np.isnan(self._directions).all():
            raise UnknownSite(f"{self.file}: gives no longitudes and latitudes; {self._advice(self.curves)}")
        if not (abs(lon) <= 360 and abs(lat) <= 90):
            raise UnknownSite(f"{self.file}: no place has the site's {lon:g}, {lat:g}; give the longitude first")
        cosines = np.nan_to_num(_direction(np.array(lon), np.array(lat)) @ self._directions, nan=-1)
        nearest = [self.curves[i] for i in np.flatnonzero(cosines == cosines.max())]
        distance = EARTH_RADIUS_KM * float(np.arccos(min(cosines.max(), 1)))
        away = f"the nearest site to {lon:g}, {lat:g} is {nearest[0].site}, {distance:,.1f} km away"
        if distance > MAX_DISTANCE_KM:
            raise UnknownSite(f"{self.file}: {away}; give a longitude, then a latitude, within {MAX_DISTANCE_KM:g} km")
        if len({curve.site for curve in nearest}) == len({(curve.lon, curve.lat) for curve in nearest}) > 1:
            nearest = nearest[:1]  # The place is equally far from several sites, so the first is used.
        curve = self._only(nearest, f"holds several curves at {lon:g}, {lat:g}")
        return curve, [Note("site", away)] if distance > 1 else []

    def _only(self, curves: list[Listed], fault: str) -> Listed:
        if len(curves) > 1:
            raise UnknownSite(f"{self.file}: {fault}; {self._advice(curves)}")
        return curves[0]

    def _advice(self, curves: list[Listed]) -> str:
        if not any(curve.site for curve in curves):
            return "it has one curve, so leave the site out" if len(curves) == 1 else "keep one curve"
        by = "its name" if self._names else "its number, from 1"
        located = "" if np.isnan(self._directions).all() else ", or its longitude and latitude"
        return f"give the site by {by}{located}: {_list_choices([curve.site for curve in curves])}"


def _direction(lon: Array, lat: Array) -> Array:
    lon, lat = np.radians(lon), np.radians(lat)
    return np.array([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])


_list_choices = partial(list_names, most=8, separator="; ")
