"""How data sheets spell units, where pint lacks the spelling or reads it as something else."""

# Read in any case, ahead of pint. To it "Mm" is a megametre, "Gal" an acceleration and "pa" a picoyear.
CASELESS = (
    "nm μm um mm cm dm m km ft yd μs us ms s min h d Pa μPa uPa hPa kPa GPa bar mbar psi atm torr "
    "nL μL uL mL cL dL L cc gal ng μg ug mg g kg lb oz N kN kgf lbf J kJ Wh kWh eV cP P cSt Hz "
    "nmol μmol umol mmol mol kmol"
)

# A spelling in lower case, and its meaning.
ALIASES = {name.lower(): name for name in CASELESS.split()} | {
    spelling: meaning
    for meaning, spellings in {
        "inch": "in ins",
        "thou": "mil mils",  # To pint, an angle.
        "μm": "μ u mu mic mym",
        "m": "mtr mtrs",
        "s": "sec secs sek",
        "min": "mins mn minuten",
        "h": "hr hrs std stunden",
        "d": "tage",
        "week": "wk wks",
        "year": "y yr yrs",
        "g": "gr grs gm gms",  # To pint, "gr" is a grain.
        "μg": "mcg",
        "tonne": "mt te",  # To pint, "mt" is a millitonne.
        "L": "lt ltr",
        "cP": "cps",
        "psi": "psid psig",
        "bar": "barg",
        "ft2": "sf sqft",
        "m2": "sqm",
        "ft3": "cf cuft",
        "m/s": "mps",
        "ft/s": "fps",
        "ft/min": "fpm lfm",
        "L/m2/h": "lmh",
        "gal/ft2/d": "gfd gsfd",
        "gal/min": "gpm usgpm",
        "gal/h": "gph",
        "gal/d": "gpd",
        "megagallon/d": "mgd",
        "imperial_gallon/min": "igpm",
        "oil_barrel/d": "bpd bopd bwpd",
        "megaliter/d": "mld",
        "L/s": "lps",
        "L/min": "lpm",
        "L/h": "lph",
        "ft3/s": "cfs",
        "ft3/min": "cfm acfm scfm",
        "ft3/h": "cfh",
        "m3/h": "cmh",
        "lb/ft3": "pcf",
        "g/m2": "gsm",
        "oz/yd2": "osy",
    }.items()
    for spelling in spellings.split()
}

LENGTH = r"(?<![a-z])(mm|cm|m|in|inch|inches|ft|feet|foot|(?:milli|centi)?met(?:re|er)s?)"
WATER = r"(?:h[2][o0]|water(?: column| gauge| gage)?|w\.? ?[cgs]\.?|aq|c\.?[ae]\.?|head)"
PER_DAY = r"(?= ?/ ?(?:d|day)\b)"

# Patterns, in any case, and their replacements. They apply in order.
PHRASES = {
    r"[\[\]]": " ",
    r"\"|′′|''": "inch ",
    r"['′’]": "ft ",
    r"(?:^|(?<=[a-z\d])) ?- ?(?=[a-z])": " ",
    r"\bmicro (?=met)": "micro",
    r"\bper\b": "/",
    r"^1 ?/": "/",
    r"\b(?:sq\. ?|sq |square )([a-zμ]+)": r"\g<1>2",
    r"\b(?:cu\. ?|cu |cubic )([a-zμ]+)": r"\g<1>3",
    r"\bus (?=g)": "",
    r"\b(?:uk|imp\.?|imperial) gal(?:lons?)?\b": "imperial_gallon",
    r"\bgr(?= ?/ ?(?:gal|ft|cf))": "grain",
    r"\b(?:uk|imp\.?|imperial) gpm\b": "igpm",
    r"\bmetric ton(?:ne)?s?\b": "tonne",
    r"\b(?:us|short) tons?\b": "short_ton",
    r"\b(?:uk|imperial|long) tons?\b": "long_ton",
    r"\b(oil|beer) (?:bbl|barrel)s?\b": r"\1_barrel",
    # Barrels a day are the oil trade's, of 42 gallons. To pint, a barrel holds 31.5.
    rf"\b(k?)(?:bbl|barrel)s?{PER_DAY}": r"\1oil_barrel",
    rf"\bmgal{PER_DAY}": "megagallon",
}
PHRASES_BY_KIND = {
    "pressure": {
        r"^iw[cg]$": "inH2O",
        # A conventional head: 1,000 kg/m³ of water, under standard gravity.
        LENGTH + rf"[ ._]*(?:of )?\(?{WATER}\)?$": r"\1 kgf/L",
        LENGTH + r"[ ._]*(?:of )?(?:hg|mercury)$": r"\1 millimeter_Hg/mm",
        r"^(kg|lb)s?(?= ?/ ?(?:cm|in|inch|ft)\^?2$)": r"\1f",
        r"^(?-i:M)pa$": "megapascal",
    },
    "viscosity": {
        r"^(?-i:MPA|mpa|mPA|mPa)[ .*]*s(?:ec)?\b": "millipascal s",
        r"\b([μu]?)pa(?=s(?:ec)?\b)": r"\1Pa ",
    },
    "density": {r"^(?-i:M)g(?= ?/ ?m\^?3| m\^?-3)": "tonne"},
    "permeability": {r"^md$": "millidarcy", r"^d$|^darcies$": "darcy"},
    "loading": {r"^(?:wt\.? ?%|%(?: ?w/w| ?wt)?)$": "centigram/g", r"^ppm$": "mg/kg"},
    "molar concentration": {r"^(?-i:([mμunp]?)M)$": r"\1mol/L"},
    "molar mass": {r"^(k?)da(?:ltons?)?$": r"\1g/mol"},
    "energy": {r"^(?-i:Nm)$": "J", r"^(?-i:M)j$": "megajoule"},
}
PHRASES_BY_KIND["absolute pressure"] = {r"^(psi|bar)a$": r"\1", r" ?\(?abs\.?\)?$": ""} | PHRASES_BY_KIND[
    "pressure"
]
PHRASES_BY_KIND["surface charge"] = {r"^([μunp])c(?=[ /])": r"\1C"}
PHRASES_BY_KIND["temperature"] = {r"^k$": "K"}
# Scales of temperature that do not start at 0 K: each pattern, its degree in K, and its 0 K in degrees.
OFFSET_SCALES = {
    r"(?:[°ºo]|deg(?:rees?)?)?[ _]?(?:c|celsius|centigrade)": (1.0, -273.15),
    r"(?:[°ºo]|deg(?:rees?)?)?[ _]?(?:f|fahrenheit)": (5 / 9, -459.67),
}

AT_ZERO_CELSIUS = "is a gas's volume at 0 °C. Give the volume as it flows, such as m³/h or L/min."
# Spellings with two plausible readings, in their exact case, and what to tell the user.
AMBIGUOUS = {
    "viscosity": {r"^M(?:Pa|pa)[ .*-]*[sS]": "is ambiguous: mPa·s, or 1e6 Pa·s? Write mPa·s or Pa·s."},
    "pressure": {r"^mp[aA]$": "is ambiguous: megapascals or millipascals? Write MPa or mPa."},
    "flow rate": {
        r"^M[Ll] ?(?:/|per) ?(?i:[dhwya]|mo)": "is ambiguous: megalitres or millilitres? Write m³ or mL.",
        r"(?i)^(?:nm\^?3|sccm|slp?m|(?-i:N)l)\b": AT_ZERO_CELSIUS,
    },
    "velocity": {r"(?i)^(?:nm\^?3|sccm|slp?m|(?-i:N)l)\b": AT_ZERO_CELSIUS},
    "concentration": {
        r"(?i)^pp[mbt]": "is ambiguous: by mass in water, or by volume in a gas? In water, 1 ppm is 1 mg/L.",
        r"(?i)/ ?nm\^?3": "is per volume of gas at 0 °C. Give it per volume as it flows, such as mg/m³.",
    },
    "time": {r"^[mM]$": "is ambiguous: minutes or months? Write min or months."},
    "temperature": {
        "(?i)^(?:" + "|".join(OFFSET_SCALES) + ")$": "does not start at absolute zero. Use K here."
    },
}
AMBIGUOUS["absolute pressure"] = AMBIGUOUS["pressure"] | {
    r"(?i)^(?:psi|bar) ?[gd]$": "is measured from another pressure. Give the absolute one, in bar or psi."
}
# Names that differ between trades or countries, in any kind of quantity. `PHRASES` apply first.
NAME = r"(?i)(?<![a-z_])(?:{})(?![a-z_])"
AMBIGUOUS_IN_TRADE = {
    NAME.format("k?tons?"): "is ambiguous: a metric, short or long ton? Write tonne, short ton or long ton.",
    NAME.format("(?:m|mm)(?:gal|bbl|bpd|lb|s?cf[dh]?|ft)s?"): (
        "is ambiguous: M is a thousand in some trades, and a million in others. Write the number in full."
    ),
    NAME.format("k?(?:bbl|barrel)s?"): (
        "is ambiguous: a barrel of oil holds 42 gallons, and one of beer 31. Write oil barrel or beer barrel."
    ),
    NAME.format("cwt|hundredweights?|bu|bushels?"): "is ambiguous: US or imperial? Give it in kg, lb or L.",
    # To pint, these are hectoseconds, deciseconds, hectohours and decidays.
    NAME.format("hs|ds|hh|dd"): "is not a known unit. For hours or days, write h or d.",
}
# Each of these kinds has a twin in moles.
BY_MASS = "concentration", "loading"
