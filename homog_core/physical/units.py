"""The one reader of typed numbers, quantities and lists, for the pages, the command and the API."""

from .kinds import DARCY_M2, KINDS
from .quantities import Quantity, as_si, as_si_array, format_quantity, measures, parse_quantity
from .typed_lists import TypedList, parse_list
from .typed_numbers import MAX_CHARACTERS, parse_number, plain_text, split_number
from .unit_sizes import unit_size

__all__ = [
    "DARCY_M2",
    "KINDS",
    "MAX_CHARACTERS",
    "Quantity",
    "TypedList",
    "as_si",
    "as_si_array",
    "format_quantity",
    "measures",
    "parse_list",
    "parse_number",
    "parse_quantity",
    "plain_text",
    "split_number",
    "unit_size",
]
