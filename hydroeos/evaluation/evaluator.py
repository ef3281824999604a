"""Evaluating a model on arrays of any shape and size."""

from collections.abc import Callable, Collection, Iterator, Mapping, Sequence
from functools import cache, partial
from typing import Any, TypeVar

import numpy as np

from hydroeos.errors import InputError, warn
from hydroeos.evaluation.assumptions import OF_ELECTRONS, WARNINGS, doubtful_defaults, warn_of
from hydroeos.evaluation.differences import slopes_at
from hydroeos.evaluation.inversion import columns_at, locate
from hydroeos.evaluation.points import split, with_composition
from hydroeos.evaluation.requests import OF_ANY_MODEL, requested
from hydroeos.evaluation.uncertainty import Bars, bars_of
from hydroeos.models import ModelSpec, model_class
from hydroeos.models.base import Model
from hydroeos.physics.nuclides import standard_name
from hydroeos.thermo.arrays import Array, Columns
from hydroeos.thermo.blocks import Block, blocks, cut
from hydroeos.thermo.derive import FROM_STATE
from hydroeos.thermo.flags import NO_VALUES
from hydroeos.thermo.labels import Labels
from hydroeos.thermo.partials import COMPOSITION, THERMAL, unknown_variable
from hydroeos.thermo.quantities import BARS, BORDERS, GAMMA1_DERIVATIVES, VALIDITY
from hydroeos.thermo.state import Details, Later, OnRequest, Origin, State

_Key = TypeVar("_Key")
_HUGE_PAGE = 2**21
_SCATTERED_BLOCK = 8192
"""Points that each have their own temperature take several times the memory."""


@cache
def _keep_freed_memory() -> None:
    """Freeing one large array raises glibc's thresholds for handing memory back to the system.

    Without this, every block's temporaries are unmapped and faulted in again, which doubles the time.
    """
    np.empty(30_000_000, np.uint8)


def _rectangle(array: Array, shape: tuple[int, ...]) -> Array:
    """`array`, broadcast to `shape`, in two dimensions; an axis along which it is constant shrinks to length one."""
    full = np.broadcast_to(array, shape).reshape(-1, shape[-1])
    for axis, first, last in ((1, np.s_[:, :1], np.s_[:, -1:]), (0, np.s_[:1], np.s_[-1:])):
        if full.strides[axis] == 0 or ((full[first] == full[last]).all() and (full == full[first]).all()):
            full = full[first]
    return full


def _allocate(shape: tuple[int, int], kind: np.dtype[Any]) -> Array:
    """A large array starts on a huge page, or its two ends cost a thousand page faults."""
    size = shape[0] * shape[1] * kind.itemsize
    if size < 2 * _HUGE_PAGE:
        return np.empty(shape, kind)
    memory = np.empty(size + 2 * _HUGE_PAGE, np.uint8)
    return memory[-memory.ctypes.data % _HUGE_PAGE :][:size].view(kind).reshape(shape)


def _with_progress(parts: Iterator[Block], points: int) -> Iterator[Block]:
    from tqdm import tqdm

    with tqdm(total=points, unit=" points", unit_scale=True) as bar:
        for rows, columns in parts:
            yield rows, columns
            bar.update((rows.stop - rows.start) * (columns.stop - columns.start))


def by_blocks(
    compute: Callable[[Columns], Mapping[_Key, Array]],
    given: Columns,
    size: int,
    scattered: int = _SCATTERED_BLOCK,
    progress: bool = False,
) -> dict[_Key, Array]:
    """In blocks of at most `size` points; or of `scattered`, if each has its own temperature."""
    if not any(value.ndim for value in given.values()):
        point = compute({name: value.reshape(1, 1) for name, value in given.items()})
        return {key: np.array(value).reshape(()) for key, value in point.items()}
    shape = np.broadcast_shapes(*(value.shape for value in given.values()))
    if 0 in shape:
        sample = compute({name: np.full((1, 1), 0.5) for name in given})
        return {key: np.empty(shape, np.asarray(value).dtype) for key, value in sample.items()}
    rectangle = int(np.prod(shape[:-1])), shape[-1]
    given = {name: _rectangle(value, shape) for name, value in given.items()}
    if "temperature" not in given or given["temperature"].shape == rectangle:
        size = min(size, scattered)
    results: dict[_Key, Array] = {}
    parts = blocks(*rectangle, size)
    for block in _with_progress(parts, rectangle[0] * rectangle[1]) if progress else parts:
        for key, value in compute({name: cut(value, block) for name, value in given.items()}).items():
            if key not in results:
                results[key] = _allocate(rectangle, np.asarray(value).dtype)
            results[key][block] = value
    return {key: value.reshape(shape) for key, value in results.items()}


def _again(
    method: Callable[[Model, Array, Array], Mapping[_Key, Array]], model: Model, columns: Columns, composition: Columns
) -> dict[_Key, Array]:
    """Something more at the states that `columns` hold; NaN where they have no values."""

    def compute(block: Columns) -> Mapping[_Key, Array]:
        with np.errstate(all="ignore"):
            return method(with_composition(model, split(block)[1]), *locate(model, block))

    lost = NO_VALUES.set_in(columns["flags"])
    where = {name: columns[name] for name in THERMAL} | composition
    return {key: np.where(lost, np.nan, value) for key, value in by_blocks(compute, where, model.block_size).items()}


def details_at(model: Model, columns: Columns, composition: Columns) -> Details:
    def flat(model: Model, density: Array, temperature: Array) -> dict[tuple[str, str], Array]:
        groups = model.details(density, temperature)
        return {(group, name): value for group, members in groups.items() for name, value in members.items()}

    details: Details = {"fractions": {}}
    for (group, name), value in _again(flat, model, columns, composition).items():
        details.setdefault(group, {})[name] = value
    return details


def _details(spec: ModelSpec, columns: Columns, composition: Columns) -> Details:
    return details_at(spec.build(), columns, composition)


def requested_at(model: Model, columns: Columns, composition: Columns, name: str) -> Columns:
    return requested(name, model, columns, lambda method: _again(method, model, columns, composition))


def _requested(spec: ModelSpec, columns: Columns, composition: Columns, bars: Bars, name: str) -> Columns:
    if name in BARS:
        return {name: bars.of(BARS[name])}
    return requested_at(spec.build(), columns, composition, name)


def require_x_and_z(spec: ModelSpec) -> None:
    if "composition" in spec.settings:
        raise InputError("there is no derivative by X, Y or Z of a `composition`; give X, Z and `metals` in its place")
    if "X" not in spec.settings:
        raise InputError(f"there is no derivative by X, Y or Z in the model '{spec.name}', which does not take them")


def _member(spec: ModelSpec, text: str) -> str:
    """The standard name of a member of the composition, by which a derivative is wanted."""
    members, name = list(dict(spec.settings.get("composition", ()))), standard_name(text)
    if name is None or name not in members:
        # A single letter is more likely to stand for a quantity than for an element.
        lacking = name is not None and len(text.strip()) > 1 and "composition" in model_class(spec.name).options
        raise unknown_variable(text, members, f"; for a derivative by {name}, list it in `composition`" * lacking)
    if len(members) == 1:
        raise InputError(f"by: {name} is the only member of `composition`; list another to take its place, even as 0")
    if meant := {"p": "pressure", "t": "temperature"}.get(text.strip().lower()):
        warn(f"a derivative by '{text}' is taken by the member {name} of `composition`, and not by the {meant}")
    return name


def _slopes(spec: ModelSpec, columns: Columns, composition: Columns, variable: str) -> Columns:
    if variable not in (*THERMAL, *COMPOSITION):
        variable = _member(spec, variable)
        composition = {name: np.array(value) for name, value in spec.settings["composition"]} | composition
    elif variable in COMPOSITION:
        require_x_and_z(spec)
        composition = {name: np.array(spec.settings[name]) for name in COMPOSITION} | composition
        # Every point brings its own X and Z. These only size the blocks, for a mixture that holds every element.
        spec = spec.changed(X=0.3, Z=0.3)
    model, names = spec.build(), [name for name in columns if name not in (*VALIDITY, "enthalpy")]
    if not columns["flags"].size:
        return {name: np.empty(columns["flags"].shape) for name in names}
    where = {name: columns[name] for name in (*THERMAL, "flags")} | composition
    return by_blocks(partial(slopes_at, model, variable, names), where, min(model.block_size, _SCATTERED_BLOCK))


def evaluate_columns(spec: ModelSpec, given: Columns, progress: bool = False) -> Columns:
    """At a pair of arrays, named as in `inversion.PAIRS`, and any arrays of composition. They broadcast."""
    _keep_freed_memory()
    model = spec.build()
    return by_blocks(partial(columns_at, model), given, model.block_size, progress=progress)


def later_from_model(spec: ModelSpec, columns: Columns, composition: Columns, pair: Collection[str]) -> Later:
    where = (spec, columns, composition)
    bars = Bars(spec, {name: columns[name] for name in pair} | composition, columns["valid"], evaluate_state)
    on_request = OnRequest(
        (*OF_ANY_MODEL, *spec.build().on_request, *bars_of(spec, BARS.values())), partial(_requested, *where, bars)
    )
    return Later(partial(_details, *where), partial(_slopes, *where), on_request)


def evaluate_state(
    spec: ModelSpec,
    given: Columns,
    labels: Labels | None = None,
    *,
    stated: Collection[str] | None = None,
    progress: bool = False,
) -> State:
    """As `evaluate_columns`, but a `State`. Given the options that the user `stated`, it warns of other defaults."""
    columns, (pair, composition) = evaluate_columns(spec, given, progress), split(given)
    doubtful = set() if stated is None else doubtful_defaults(spec, columns, stated, composition)
    warn_of(doubtful, written=())
    cautions = dict.fromkeys(OF_ELECTRONS, WARNINGS["metals"]) if "metals" in doubtful else None
    details, slopes, on_request = later_from_model(spec, columns, composition, pair)
    return State(columns, details, slopes, labels, cautions, on_request, Origin(spec, composition, tuple(pair)))


def columns_with(spec: ModelSpec, given: Columns, quantities: Sequence[str] | None) -> Columns:
    """The usual quantities, the reasons, and those among the named ones that a state computes only on request."""
    state = evaluate_state(spec, given)
    return {name: state[name] for name in (*state, "reasons", *(quantities or ()))}


def offered_quantities(spec: ModelSpec) -> list[str]:
    """Every name that a table may ask for. Those by Y or Z also need `require_x_and_z`."""
    state = evaluate_state(spec, {"density": np.array(1e-9), "temperature": np.array(500.0)})
    own = [name for name in spec.build().on_request if name not in BORDERS]
    names = [*state, *FROM_STATE, *OF_ANY_MODEL, *GAMMA1_DERIVATIVES, *own]
    return [*names, *bars_of(spec, names), "reasons"]
