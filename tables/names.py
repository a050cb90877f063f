"""Comparing names as people type them: in any case, with or without accents, spaces or underscores."""

import re
import unicodedata
from functools import lru_cache

FILLERS = frozenset({"de", "del", "la", "en", "of", "the", "in"})
UNITS = frozenset({"mw", "mwh", "usd", "pu", "kv"})


def words(name: str) -> list[str]:
    """
    >>> words("Nodo de Inyección"), words("Monto (US$)"), words("R (p.u.)")
    (['nodo', 'inyeccion'], ['monto', 'usd'], ['r', 'pu'])
    """
    plain = unicodedata.normalize("NFKD", name).casefold()
    plain = "".join(letter for letter in plain if not unicodedata.combining(letter))
    plain = re.sub(r"(\busd?\s*)?\$", " usd ", plain).replace("p.u", "pu")
    found = re.findall(r"[^\W_]+", plain)
    return [word for word in found if word not in FILLERS] or found


@lru_cache(maxsize=8192)
def fold(name: str) -> str:
    """
    >>> fold("Nodo de Inyección") == fold("nodo_inyeccion")
    True
    """
    return "".join(words(name))


@lru_cache(maxsize=8192)
def fold_without_units(name: str) -> str:
    """
    >>> fold_without_units("Precio (US$/MWh)"), fold_without_units("MW")
    ('precio', 'mw')
    """
    found = words(name)
    return "".join([word for word in found if word not in UNITS] or found)
