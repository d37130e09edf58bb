"""Codes and labels as words, the same whether from the Coding Guide, the SNBI or InfoBridge.

Each function gives None for what it does not know, and "" for a code that means no value.
"""

import re
from functools import lru_cache

from bridgelife._data.ingest.table import slug, squash

# Item 22, its counterparts in SNBI item B.CL.01, and the words.
_OWNERS = (
    ("1 S01", "State highway agency"),
    ("2 L01", "County highway agency"),
    ("3 L02", "Town or township highway agency"),
    ("4 L03", "City or municipal highway agency"),
    ("11 S02", "State park, forest or reservation agency"),
    ("12 L04", "Local park, forest or reservation agency"),
    ("21 SX", "Other state agencies"),
    ("25 LX", "Other local agencies"),
    ("26 P", "Private (other than railroad)"),
    ("27 R", "Railroad"),
    ("31 S03", "State toll authority"),
    ("32 L05", "Local toll authority"),
    ("60 FX", "Other federal agencies"),
    ("61 I", "Indian tribal government"),
    ("62 FL01", "Bureau of Indian Affairs"),
    ("63 FL04", "Bureau of Fish and Wildlife"),
    ("64 FL07", "U.S. Forest Service"),
    ("66 FL05", "National Park Service"),
    ("67 F06", "Tennessee Valley Authority"),
    ("68 FL02", "Bureau of Land Management"),
    ("69 FL03", "Bureau of Reclamation"),
    ("70 FL06", "Corps of Engineers (civil)"),
    ("71", "Corps of Engineers (military)"),
    ("72 D01", "Air Force"),
    ("73 D03", "Navy/Marines"),
    ("74 D02", "Army"),
    ("75 F04", "NASA"),
    ("76", "Metropolitan Washington Airports Service"),
    ("40 T", "Transit agency"),
)
_OWNER_BY_LABEL = {squash(words): words for _, words in _OWNERS}
_OWNER_BY_CODE = {code: words for codes, words in _OWNERS for code in codes.split()}
_OWNER_BY_CODE |= {"80": "", "U": ""}

# In the tables below, the first pattern that fits the whole of a code or label gives its meaning.
_MATERIALS = {
    r"[56]|cp_t|c0[345]|ps|psc|.*(pre_?stress|p(re|ost)_?tension).*": "prestressed",
    r"[12]|cr_t|c0[12]|cx|rc|((reinforced|precast|cast_in_place)_)?concrete.*": "concrete",
    r"[34]|s_t|s0\d|sx|(.*_)?steel(_.*)?": "steel",
    r"7|t_t|t0\d|tx|.*(timber|wood).*": "timber",
    r"8|m_t|m0\d|.*(masonry|stone|brick).*": "masonry",
    r"[09]|ai_t|x_t|[aifp]0\d|[fp]?x|other|frp|.*(alumin|iron|plastic|composite).*": "other",
}
_DESIGN_LOADS = {
    r"0|u|other_(or_)?unknown": "",
    r"1|(.*_)?h_?10": "H10",
    r"2|(.*_)?h_?15": "H15",
    r"3|(.*_)?hs_?15": "HS15",
    r"4|(.*_)?h_?20": "H20",
    r"6|(.*_)?hs_?20_?m(od)?": "HS20+Mod",
    r"9|(.*_)?hs_?25(_or_greater)?|hs_?20_?plus": "HS25",
    r"5|(.*_)?hs_?20": "HS20",
    r"7|pedestrian": "Pedestrian",
    r"8|rr|railroad": "Railroad",
    r"b|hl_?93_?plus|(greater_than|above)_hl_?93": "Above HL93",
    r"a|hl_?93": "HL93",
    r"[cx]|other": "Other",
}
_STATUSES = {
    r"g|new.*": "",  # not yet open
    r"[abde]|[pts][oa](_t)?|open.*|posting_recommended.*": "open",
    r"[kc]|(bridge_)?closed.*": "closed",
    r"[pr]|[pts][prdm](_t)?|(load_)?posted.*|restricted": "posted",
}
_WEARING_SURFACES = {
    r"|n|n_?a|unknown|not_applicable.*": "",
    r"0|none(_.*)?|bare": "none",
    r"1|c01|.*monolithic.*": "monolithic concrete",
    r"6|b01|hma|.*(asphalt|bitum).*": "asphalt",
    r"5|p0\d|px|p_t|(?!.*concrete).*(epoxy|polymer|polyester).*": "polymer overlay",
    r"[234]|c0\d|cx|lmc|.*(latex|integral|slump|silica|concrete_overlay).*": "concrete overlay",
    r"7|t01|.*(timber|wood).*": "timber",
    r"8|e01|.*(gravel|earth).*": "gravel",
    r"9|s01|cu|[cx]_t|x|other": "other",
}
_YES_OR_NO = {
    r"0|n|no|f|false|non_?nhs|.*\b(not|off)_.*|.*_not_on_.*": "0",
    r"1|y|yes|t|true|nhs|(.*_)?on_(the_)?nhs": "1",
}
_RURAL_CLASSES = {r"[126789]|rural.*": "1", r"1[124679]|urban.*": "0"}
_SCOUR = {
    r"[ut]|.*(not_over_waterway|tidal|unknown).*": "",
    r".*dry_land.*": "9",
    r".*above_top_of_footing": "8",
    r"countermeasures.*": "7",
    r"evaluation_not.*": "6",
    r"foundations_stable": "5",
    r"foundations_stable_protection_required": "4",
    r".*critical.*(imminent).*": "1",
    r".*critical.*(failed).*": "0",
    r".*critical.*(extensive|immediate).*": "2",
    r".*critical.*|.*unstable.*": "3",
}

# Every federal file has the same few codes.
_recalled = lru_cache(maxsize=128)


def plain_code(text: str) -> str:
    """A numeric code without the zeros that files add and drop: ``007`` and ``7.0`` are ``7``."""
    digits = re.fullmatch(r"0*(\d+)([.,]0+)?", text)
    return digits[1] if digits else text


def owner(text: str) -> str:
    return _OWNER_BY_LABEL.get(squash(text), text)


@_recalled
def federal_owner(text: str) -> str:
    code = plain_code(text).upper()
    is_code = re.fullmatch(r"\d+|[A-Z]{1,2}\d\d|[A-Z]X?", code)
    return _OWNER_BY_CODE.get(code, f"Owner code {code}" if is_code else owner(text))


@_recalled
def material(text: str) -> str | None:
    return _look_up(text, _MATERIALS)


@_recalled
def design_load(text: str) -> str:
    words = _look_up(text, _DESIGN_LOADS)
    return text if words is None else words


@_recalled
def wearing_surface(text: str) -> str:
    """Item 108A or B.SP.10."""
    words = _look_up(text, _WEARING_SURFACES)
    return text if words is None else words


@_recalled
def status(text: str) -> str | None:
    return _look_up(text, _STATUSES)


@_recalled
def yes_or_no(text: str) -> str | None:
    return _look_up(text, _YES_OR_NO)


@_recalled
def rural_class(text: str) -> str | None:
    """Whether a functional class (item 26) is rural."""
    return _look_up(text, _RURAL_CLASSES)


@_recalled
def scour(text: str) -> str | None:
    """Item 113 as a digit."""
    return code if re.fullmatch("[0-9]", code := plain_code(text)) else _look_up(text, _SCOUR)


def _look_up(text: str, meanings: dict[str, str]) -> str | None:
    key = slug(plain_code(text)[:200])
    return next((words for pattern, words in meanings.items() if re.fullmatch(pattern, key)), None)
