"""Interpret the headings of a hazard table, which give a frequency of exceedance or an intensity level."""

import re
import unicodedata
from dataclasses import dataclass
from typing import Literal

from spanrisk.hazard.measures import SCALE_FACTOR, Measure, is_intensity
from spanrisk.inputs.numbers import is_number
from spanrisk.inputs.quantities import split_quantity, split_unit
from spanrisk.inputs.tables import column_key
from spanrisk.inputs.units import conversion, unit_named

RATE = re.compile(
    r"((mean|median|total)_)?(annual_|yearly_)?(mean_)?(exceed[ae]nces?_)?(rate|freq(uency)?)(_of_exceed[ae]nce)?"
    r"(_per_(year|yr|annum))?|(lambda|λ|nu|\u03bd)(_(im|pga|sa))?|afe|afoe|aroe|mafe?|mare?"
    r"|年(平均)?(超越|发生)(率|频率|次数)"
)
RETURN_PERIOD = re.compile(
    r"(mean_|average_)?(return_period|recurrence_interval)(_y)?|t_?r|rp|mrp|ari|(periodo|tempo)_di_ritorno"
    r"|per[ií]odo_de_retorno|(地震)?(重现|回归)周?期"
)
PROBABILITY = re.compile(r"(?<![a-z])(a?poe|aep|pe|prob(ability)?)(?![a-z])|概率")
ANNUAL = re.compile(r"annual|yearly|apoe|aep|per (year|yr|annum)|/ ?(year|yr)|(?<![\d百十千])年(?!的)")
NUMBER = r"\d+(?:\.\d+)?"
YEARS = re.compile(rf"(?<![\d.])({NUMBER})[-_ ]?(?:years?|yrs?|y|a|anni|años|年)(?![a-z版])")
CHINESE_YEARS = {"五十年": "50年", "一百年": "100年", "百年": "100年"}
FRACTILE = re.compile(rf"{NUMBER} ?(?:th|st|nd|rd|%)?[-_ ]*(?:percentile|fractile|quantile|分位)|\d+th|median|中位")
# A heading may hold these other numbers: a damping ratio, a measure's period, a site's Vs30 or a model's year.
DESCRIPTION = re.compile(
    rf"{NUMBER} ?%[-_ ]*(?:damp\w*|阻尼)|sa ?\([^)]*\)|vs_?30\W*\d*(?: ?m/s)?|rotd\d+|(?<![a-z])t ?= ?[\d.]+ ?s"
    r"|(?<![\d.])(?:19|20)\d\d(?![\d.])年?|(?<=\d)[_ ]mean"
)
OTHER_TIME = re.compile(
    r"(?<![a-z])(months?|weeks?|days?|hours?|decades?|centur(y|ies)|thousands?|millions?|mille|millenni\w+|ka|[km]yrs?)"
    r"(?![a-z])|(?<=[每/(])[月天日](?![^\W\d])|[千万]年"
)
USUAL_YEARS = (1, 10, 20, 25, 30, 40, 50, 60, 70, 75, 100, 120, 150, 200, 250, 500)
LEVEL = re.compile(r"(?:(?P<before>[^\d\s.].*?)\s*(?<![eE\d][eE])[-=]\s*)??(?P<level>[\d.][^()]*)")


@dataclass(frozen=True)
class Frequency:
    """The kind of number in a column: annual rates, return periods, or probabilities in a number of `years`.

    `fault` says why the column cannot be read, and `warning` what its user should know.
    """

    kind: Literal["rate", "return period", "probability"]
    years: float | None = None
    percent: bool = False
    fractile: bool = False
    fault: str = ""
    warning: str = ""


@dataclass(frozen=True)
class Level:
    """A heading that is an intensity level, such as 0.1, poe-0.1, PGA-0.1 or "annual poe - 0.1 g"."""

    number: str
    unit: str
    measure: Measure
    frequency: Frequency | None


def frequency_of(heading: str) -> Frequency | None:
    """Return the kind of exceedance frequency that a heading names, or None if it names something else."""
    text = unicodedata.normalize("NFKC", heading).casefold()
    for words, digits in CHINESE_YEARS.items():
        text = text.replace(words, digits)
    fractile = FRACTILE.search(text)
    rest = DESCRIPTION.sub(" ", FRACTILE.sub(" ", text))
    keys = [column_key(name) for name in (split_unit(rest)[0], re.sub(r"[(\[].*", "", rest), YEARS.sub("", rest))]
    keys += [re.sub(r"_(mean|in|per|x?_?\d.*)$", "", key) for key in keys]
    kind: Literal["rate", "return period", "probability"]
    if any(map(RATE.fullmatch, keys)):
        kind = "rate"
    elif any(map(RETURN_PERIOD.fullmatch, keys)):
        kind = "return period"
    elif PROBABILITY.search(column_key(text)) and not is_intensity(re.sub(r"[(\[].*| of (?!exceed).*", "", heading)):
        kind = "probability"
    else:
        return None
    percent = bool(re.search(r"(?<![\d.])(?<![\d.] )%|percent", rest))
    years, fault, warning = _years(kind, rest)
    if fractile:
        warning = warning or f"the hazard is the {fractile[0]} of its model, and not its mean"
    return Frequency(kind, years, percent, bool(fractile), fault, warning)


def _years(kind: str, text: str) -> tuple[float | None, str, str]:
    """Return the years of a probability, why the heading cannot be read, and what was assumed in reading it."""
    if SCALE_FACTOR.search(text):
        return None, "has a scale factor; multiply the numbers by it, and remove it from the heading", ""
    if other := OTHER_TIME.search(text):
        return None, f"has {other[0]!r} as its unit of time; convert the numbers to years", ""
    stated = {float(years) for years in YEARS.findall(re.sub(r"1 ?/", "/", text))}
    numbers = re.findall(NUMBER, re.sub(r"1 ?/|\^?-1", "/", YEARS.sub("", text)))
    if kind != "probability":
        if stated - {1.0} or re.search(r"(per|/|\bin|每) ?\d\d", text):
            return None, f"holds a number that is not understood; give the {kind} for one year, and remove it", ""
        return None, "", f"the number {numbers[0]} in its heading is not used" if numbers else ""
    if ANNUAL.search(YEARS.sub("", text)):
        stated.add(1.0)
    if len(stated) > 1:
        return None, "names more than one length of time; keep the one that the probabilities are for", ""
    if stated and min(stated) > 0:
        return stated.pop(), "", f"the number {numbers[0]} in its heading is not used" if numbers else ""
    bare = re.fullmatch(rf"[a-z_ ]+?[-_ (]*(?:t ?= ?)?({NUMBER})[ )]*(?:[(\[/_ ]*%[)\]]?)?", text.strip())
    if bare and (years := float(bare[1])) > 0:
        return years, "", "" if years in USUAL_YEARS else f"its probabilities are taken to be for {years:g} years"
    return None, "does not say in how many years its probabilities are; write poe_50, or annual probability", ""


def level_of(heading: str) -> Level | None:
    """Return the intensity level that a heading gives, or None if it gives none."""
    if is_number(heading):
        return Level(heading, "", Measure(), None)
    match = LEVEL.fullmatch(unicodedata.normalize("NFKC", heading))
    if not match:
        return None
    number, unit = split_quantity(match["level"])
    before = match["before"] or ""
    frequency, measure = frequency_of(before), Measure.parse(before)
    if not is_number(number) or YEARS.search(match["level"]) or (before and not frequency and not measure.name):
        return None
    name = unit_named(unit)
    if unit and not conversion(name, "g") and (name or not before):  # Only a level's own unit may be unknown.
        return None
    return Level(number, unit, measure, frequency)
