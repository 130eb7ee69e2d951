"""All that touches Pint: what its names mean, and the quantities of users' own registries."""

import math
import sys
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any, Protocol

from unsicher.units import everyday
from unsicher.units.pint_files import Entry, read_entries
from unsicher.units.symbol import ONE, Dimension, Symbol, collect, exact_power

_BASES = {"meter": "m", "second": "s", "ampere": "A", "kelvin": "K", "mole": "mol", "candela": "cd", "gram": "kg"}
_PURE_NUMBERS = {"radian", "count", "bit", "refractive_index_unit", "absorbance_unit"}


class Registry(Protocol):
    """What we use of a Pint registry, ours or a user's."""

    @property
    def _units(self) -> Mapping[str, Any]: ...
    def __iter__(self) -> Iterator[str]: ...
    def get_name(self, spelling: str, /) -> str: ...
    def get_symbol(self, spelling: str, /) -> str: ...
    def parse_unit_name(self, spelling: str, /) -> Sequence[tuple[str, str, str]]: ...


@cache
def _registry() -> Registry:
    import pint

    # Fractions keep factors exact, so that cm to m is 0.01 and °C to °F is 1.8.
    return pint.UnitRegistry(non_int_type=Fraction)


@cache
def entries() -> Mapping[str, Entry]:
    """By every name, symbol and alias that Pint defines outright, without guessing at prefixes or plurals."""
    try:
        return read_entries()
    except OSError:
        registry = _registry()
        return {word: Entry(registry.get_name(word), registry.get_symbol(word)) for word in list(registry)}


def meaning(name: str) -> Symbol:
    """The size, dimension and offset that Pint gives to a unit's name. It loads only for a unit that is rare."""
    return everyday.meaning(name, entries()) or meaning_in(_registry(), name)


def meaning_in(registry: Registry, name: str) -> Symbol:
    """The size, dimension and offset that a registry gives to a unit's name."""
    size, root = _in_base_units(name, registry)
    powers = dict(root)
    dimension = sorted((_BASES.get(base, base), n) for base, n in powers.items() if base not in _PURE_NUMBERS)
    factor = size * exact_power(Fraction(1, 1000), powers.get("gram", Fraction(0)))
    converter = _definition(name, registry).converter
    zero = Fraction(str(getattr(converter, "offset", 0))) * factor / Fraction(str(converter.scale))
    return Symbol(name, factor, tuple(dimension), powers.get("radian", Fraction(0)), zero)


def steps_per_decade(name: str, registry: Registry) -> float | None:
    """For a logarithmic unit, what a factor of ten adds to it. `meaning_in` then gives its reference."""
    converter = _definition(name, registry).converter
    return float(converter.logfactor) / math.log10(converter.logbase) if converter.is_logarithmic else None


def _definition(name: str, registry: Registry) -> Any:
    return registry._units[registry.get_name(name)]


def _in_base_units(name: str, registry: Registry) -> tuple[Fraction, Dimension]:
    """Follows the definitions. Pint's `get_root_units` answers from a cache that outlives a redefinition."""
    definition = _definition(name, registry)
    if definition.is_base:
        return ONE, ((definition.name, ONE),)
    size = Fraction(str(definition.converter.scale))
    powers: list[tuple[str, Fraction]] = []
    for part, exponent in (definition.reference or {}).items():
        part_size, bases = _in_base_units(part, registry)
        size *= exact_power(part_size, exact_exponent(exponent))
        powers += [(base, n * exact_exponent(exponent)) for base, n in bases]
    return size, collect(powers)


def exact_exponent(exponent: float | Fraction) -> Fraction:
    """The simple fraction that a float such as 1/3 stands for."""
    return Fraction(exponent).limit_denominator(10_000)


def split_pint(x: object) -> tuple[Any, Registry, tuple[tuple[str, float | Fraction], ...]] | None:
    """Magnitude, registry and powers of unit names of a Pint quantity or unit; None for anything else."""
    plain = sys.modules.get("pint.facets.plain")
    if plain is None:
        return None
    # While another thread is still importing Pint, the classes may be missing, and so are their instances.
    quantity: Any = x
    if isinstance(x, getattr(plain, "PlainUnit", ())):
        quantity = quantity._REGISTRY.Quantity(1, x)
    elif not isinstance(x, getattr(plain, "PlainQuantity", ())):
        return None
    magnitude, powers = quantity.to_tuple()
    return magnitude, quantity._REGISTRY, powers


_UPCAST_MODULE = "pint.compat"
_deferred: dict[str, type] = {}


def defer_to(cls: type) -> None:
    """Make Pint's operators give way to those of `cls`, now or whenever Pint is imported."""
    _deferred[f"{cls.__module__}.{cls.__qualname__}"] = cls
    if _UPCAST_MODULE in sys.modules:
        sys.modules[_UPCAST_MODULE].upcast_type_map.update(_deferred)
    elif _UpcastHook not in sys.meta_path:
        sys.meta_path.insert(0, _UpcastHook)


class _UpcastHook:
    """Waits for Pint's import. Pint has no protocol by which an operand could ask to go first.

    Without it, `quantity * measurement` would be a quantity with a second unit hidden in its magnitude.
    """

    def __init__(self, loader: Any) -> None:
        self._loader = loader

    @classmethod
    def find_spec(cls, name: str, path: Sequence[str] | None, target: ModuleType | None = None) -> ModuleSpec | None:
        if name != _UPCAST_MODULE:
            return None
        for finder in sys.meta_path:
            spec = None if finder is cls else finder.find_spec(name, path, target)
            if spec is not None:
                hook: Any = cls(spec.loader)
                spec.loader = hook
                return spec
        return None

    def __getattr__(self, name: str) -> Any:
        return getattr(self._loader, name)

    def exec_module(self, module: ModuleType) -> None:
        self._loader.exec_module(module)
        module.upcast_type_map.update(_deferred)
