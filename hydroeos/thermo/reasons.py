"""Why a point is not valid. A flag is a kind of fault, and a reason is its cause.

Files hold a point's reasons as the bits of one integer, in this order. So add a new one at the end, and remove none.
"""

import enum
from collections import Counter
from collections.abc import Mapping

import numpy as np

from hydroeos.thermo.arrays import Array, Real
from hydroeos.thermo.flags import NO_VALUES, Flag


class Reason(enum.Enum):
    """Each sets one flag, and has a sentence that says what is wrong and what to do."""

    def __init__(self, flag: Flag, sentence: str) -> None:
        self.flag, self.sentence, self.label = flag, sentence, self.name.lower()
        self.bit = 1 << len(type(self).__members__)

    NO_SOLUTION = (
        Flag.NO_SOLUTION,
        "The model has no such state, or its solver found none; check the inputs, or try another model.",
    )
    UNSTABLE = Flag.UNSTABLE, "The model's P, cv or chi_rho is not positive; use another model."
    ROUNDING = Flag.INEXACT, "Rounding keeps this pair from fixing the state; give the density and the temperature."
    TOO_COLD = Flag.OUT_OF_RANGE, "It is colder than the model's range; `stellar` reaches 3 K, and `cryogenic` 2.2 K."
    TOO_HOT = Flag.OUT_OF_RANGE, "It is hotter than the model's range; `stellar` reaches furthest."
    TOO_DENSE = Flag.OUT_OF_RANGE, "It is denser than the model's range; `stellar` reaches furthest."
    NEGATIVE_ENTROPY = (
        Flag.OUT_OF_RANGE,
        "The entropy is negative, since the matter is too cold to be classical; use neither it nor cv.",
    )
    CROWDED_NEUTRALS = (
        Flag.LARGE_CORRECTION,
        "Atoms or molecules are too close for a nearly ideal gas; use `stellar` with all its corrections, "
        "or below 100 K `cryogenic`.",
    )
    OMITTED_TERMS = Flag.LARGE_CORRECTION, "A term that the options leave out would move P by about 5%; include it."
    COUPLED_CHARGES = Flag.STRONG_COUPLING, "The charges are too strongly coupled for Debye's theory; use `stellar`."
    DEGENERATE_ELECTRONS = Flag.DEGENERATE, "The electrons are degenerate, and this model's are not; use `stellar`."

    # The hydrogen models and `chemical`.
    MOLECULAR = Flag.ABOVE_RHO_C, "The hydrogen is too molecular for the series; use `slt-resummed`."
    LARGE_SERIES_TERMS = Flag.LARGE_CORRECTION, "The series' corrections exceed a tenth of P; use `slt-resummed`."
    DENSE_PLASMA = (
        Flag.LARGE_CORRECTION,
        "Coupling and degeneracy together make a term that the expansion lacks; use `stellar`.",
    )
    MISSING_IONS = Flag.OUT_OF_RANGE, "Ions beyond the model's last would hold over 1% of the nuclei; use `stellar`."

    # `stellar`.
    MISSING_PAIRS = Flag.OUT_OF_RANGE, "Electron-positron pairs would hold heat; set `radiation` to true."
    DEGENERATE_NEUTRONS = (
        Flag.DEGENERATE,
        "The free neutrons' degeneracy would add over 1% to P; use an equation of state for nuclear matter.",
    )
    METAL_MOLECULES = (
        Flag.OUT_OF_RANGE,
        "Metals would form molecules such as CO and H2O; give `stellar` the option `molecules: all`.",
    )
    HEAVY_HYDROGEN = (
        Flag.OUT_OF_RANGE,
        "Molecules hold tritium, or deuterium that is cold or among metals; trust P, but neither u nor cv.",
    )
    CONDENSATION = (
        Flag.OUT_OF_RANGE,
        "Clouds, dust or ice would form, or nearly so; the values are the vapour's, but `cryogenic` has H2's ice.",
    )
    PRESSURE_IONIZATION = (
        Flag.LARGE_CORRECTION,
        "The rough term for squeezed atoms exceeds 0.08 kT per particle; take the values as an estimate.",
    )
    FROZEN_IONS = (
        Flag.STRONG_COUPLING,
        "Ions that still hold electrons would freeze, and are kept liquid here; trust P, but not cv.",
    )
    QUANTUM_IONS = Flag.OUT_OF_RANGE, "The ions are a quantum liquid beyond what simulations cover; trust P, not cv."
    HELIUM_RAIN = (
        Flag.OUT_OF_RANGE,
        "Helium would rain out of the hydrogen; the values are those of the mixture, so separate it yourself.",
    )
    SOLID_HYDROGEN = Flag.OUT_OF_RANGE, "The hydrogen would be solid, and is a fluid here; use a table of the solid."
    SOLID_HELIUM = Flag.OUT_OF_RANGE, "The helium would be solid, and is a fluid here; use a table of the solid."
    CONDENSED_METALS = (
        Flag.OUT_OF_RANGE,
        "Metals this dense and cool bond or freeze; for water set `molecules: all`, else use a table like SESAME's.",
    )
    NEAR_FREEZING = (
        Flag.OUT_OF_RANGE,
        "The plasma may freeze, which the fit of dense matter does not follow; trust P, but not cv.",
    )
    COLD_JOIN = (
        Flag.OUT_OF_RANGE,
        "Where the fit hands cold matter back to the bare plasma, it leaves false ridges; trust P, but not grad_ad.",
    )
    NO_COLD_DATA = (
        Flag.OUT_OF_RANGE,
        "The fit of dense matter has no data this cold; for He and H2 below 1000 K, try `cryogenic`.",
    )

    # `cryogenic`.
    COLD_LIQUID = (
        Flag.LARGE_CORRECTION,
        "Cold fluid this dense has a rough cp; use a reference equation of state such as CoolProp's.",
    )
    NEAR_BOILING = (
        Flag.LARGE_CORRECTION,
        "The model misplaces the nearby boiling or critical point; use a reference equation such as CoolProp's.",
    )
    HIGH_PRESSURE = Flag.LARGE_CORRECTION, "Above 1000 bar the density is over 3% off; use `stellar`."
    DISSOCIATION = Flag.OUT_OF_RANGE, "Over 1% of the H2 would be atoms; use `stellar`."
    SQUEEZED_ICE = Flag.OUT_OF_RANGE, "The ice is rigid here, but is under over 10 bar; use a table of the solid."
    MOSTLY_ICE = (
        Flag.LARGE_CORRECTION,
        "Ice leaves the gas so little room that P is uncertain; give P, not the density.",
    )

    # Tables.
    OUTSIDE_TABLE = Flag.OUT_OF_RANGE, "No state within the table's ranges has these values; build a wider table."
    INEXACT_SPLINE = Flag.INEXACT, "The table's spline misses its tolerance in this cell; build it with more points."
    FLAGGED_CELL = (
        Flag(0),
        "The model is flagged somewhere in this cell of the table; evaluate the model itself at this state.",
    )
    UNRECORDED = Flag(0), "A flag was stored without its cause; evaluate the model at this state."

    # Later ones.
    PARTLY_FROZEN = (
        Flag.OUT_OF_RANGE,
        "Heavy ions would freeze and leave the light ones liquid, but all are one phase here; trust P, but not cv.",
    )
    NEAR_VACUUM = Flag.OUT_OF_RANGE, "The gas is so thin that cp or a derivative overflows a double; P still holds."
    OTHER_MOLECULES = (
        Flag.OUT_OF_RANGE,
        "Metals would form molecules that even `molecules: all` lacks; use a code for chemical equilibrium.",
    )
    DENSE_MOLECULES = (
        Flag.LARGE_CORRECTION,
        "Molecules other than water are too close for an ideal gas; use a reference equation such as CoolProp's.",
    )
    ICE = Flag.OUT_OF_RANGE, "The water may be ice or superionic, and is a fluid here; use a table such as AQUA."
    COLD_WATER = Flag.OUT_OF_RANGE, "Dense water below 650 to 950 K has a false cv here, or no values; use IAPWS-95."
    BEYOND_ZINC = (
        Flag.OUT_OF_RANGE,
        "Nuclei beyond zinc are more than a trace, and hold electrons or freeze among others; the values are rough.",
    )

    def where(self, condition: Real) -> Array:
        """This bit where the condition holds, and zero elsewhere."""
        return np.multiply(condition, np.uint64(self.bit), dtype=np.uint64)

    def set_in(self, bits: Array) -> Array:
        return (bits & np.uint64(self.bit)) != 0


REASONS = {reason.label: reason.sentence for reason in Reason}
Doubts = dict[Reason, Real]
"""Whether each reason holds."""
Tally = Counter[str | Reason]


def either(*doubts: Mapping[Reason, Real]) -> Doubts:
    """A reason holds if it does in any of these."""
    merged: Doubts = {}
    for reason, holds in (item for one in doubts for item in one.items()):
        merged[reason] = merged[reason] | holds if reason in merged else holds
    return merged


def packed(doubts: Mapping[Reason, Real]) -> Array:
    """The bits of each point, from arrays."""
    bits = np.zeros(np.broadcast_shapes(*map(np.shape, doubts.values())), np.uint64)
    for reason, holds in doubts.items():
        if np.any(holds):
            bits |= reason.where(holds)
    return bits


def packed_on_tape(doubts: Mapping[Reason, Real]) -> Real:
    """The bits of one point, as a number. A double has room for 53 of them."""
    return sum(float(reason.bit) * holds for reason, holds in doubts.items())


def present(bits: Array) -> list[Reason]:
    """Those that hold somewhere."""
    anywhere = int(np.bitwise_or.reduce(bits, axis=None))
    return [reason for reason in Reason if reason.bit & anywhere] if anywhere else []


def by_name(bits: Array) -> dict[str, Array]:
    return {reason.label: reason.set_in(bits) for reason in present(bits)}


def tally(columns: Mapping[str, Array]) -> Tally:
    """How many `points` there are, how many are `valid`, and how many have each flag, by its name, or each reason."""
    flags, bits = columns["flags"], columns.get("reasons", np.zeros((), np.uint64))
    counts: Tally = Counter({"points": flags.size, "valid": int(np.count_nonzero(columns["valid"]))})
    counts.update({bit.names[0]: int(np.count_nonzero(bit.set_in(flags))) for bit in Flag})
    counts.update({reason: int(np.count_nonzero(reason.set_in(bits))) for reason in present(bits)})
    return counts


def _bits_of(flag: Flag) -> np.uint64:
    return np.uint64(sum(reason.bit for reason in Reason if reason.flag is flag))


_BITS_OF = {flag: _bits_of(flag) for flag in Flag}


def flags_of(bits: Array) -> Array:
    flags = np.zeros(np.shape(bits), np.uint16)
    for flag in {reason.flag for reason in present(bits) if reason.flag}:
        flags |= flag.where(bits & _BITS_OF[flag] != 0)
    return flags


def explained(flags: Array, valid: Array, known: Real = 0, otherwise: Reason = Reason.UNRECORDED) -> Array:
    """The reasons for flags that were stored without them.

    Those that are `known` for the same states count where they have a flag to show for it. Three flags speak for
    themselves. A flag that is still left without a reason gets `otherwise`, unless it may be harmless.
    """
    bits = np.zeros(np.shape(flags), np.uint64)
    for flag, possible in _BITS_OF.items():
        bits |= np.where(flag.set_in(flags), np.asarray(known, np.uint64) & possible, np.uint64(0))
    bits |= packed({reason: reason.flag.set_in(flags) for reason in Reason if reason.flag & NO_VALUES})
    bits |= Reason.ROUNDING.where(Flag.INEXACT.set_in(flags) & ~Reason.INEXACT_SPLINE.set_in(bits))
    left = (~(Flag.ABOVE_RHO_C | Flag.TWO_PHASE)).set_in(flags & ~flags_of(bits)) | (bits == 0)
    return np.where(valid, np.uint64(0), bits | otherwise.where(left))


def of_cells(flags: Array, valid: Array, known: Array) -> Array:
    """The same for the flags of a lookup table's cells, which hold if the model's do anywhere within."""
    return explained(flags, valid, known | Reason.INEXACT_SPLINE.where(True), Reason.FLAGGED_CELL)
