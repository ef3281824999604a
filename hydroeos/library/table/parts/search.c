/* Searches in any source of states: along x = ln n for a gas pressure, or along x = ln T for an energy.
 *
 * For a table, hydroeos/lookup/search.py takes the same steps. */

static const double LAST_STEP = 1e-9;        /* Newton's next one would be its square */
static const double LONGEST_LAST_STEP = 0.1; /* a longer one, from a miss that is down to rounding, is noise */
static const double ROUNDING = 3e-14;        /* relative, in a pressure or an energy */
static const double MAX_UNCERTAINTY = 1e-3;  /* in ln T; beyond it, a temperature that was searched for is inexact */
static const double SPLINE_NOISE = 1e-10;    /* in x: how far past an edge a state on it may seem to lie */
static const double LEAST_JUMP = 1e-7;       /* in x: a smaller gap between neighbouring states is noise */
static const double LEAST_CHI_RHO = 1e-10;   /* below it, rounding the pressure moves the density by over 1e-6 */
static const double VAST = 1e100;            /* beyond any state, and far from overflow */
static const double COARSE = 0.25, FINE = 0.02;       /* in x: how closely `comb` looks */
static const double GAS_CONSTANT = 8.31446261815324e7; /* only for first guesses */
enum { MOST_STEPS = 200 };

typedef struct {
    const heos_source *source;
    int along_density;
    double given;        /* the temperature or the density that stays fixed */
    double target;       /* the gas pressure, or the energy above the ground state */
    double rounding;     /* what the target lost when radiation or the energy's zero was taken out */
    double below, above; /* valid trials have shown that a valid answer must lie between these */
    int is_inner;        /* a step of another search, which does the combing */
    int status;
    heos_state *best;
} Search;

/* How a trial misses the target. Without values, all but x is zero. */
typedef struct {
    double x;
    int has_values;
    double gap, rounding;
    double excess, slope; /* the gap, in the logarithm if possible; and the slope of that */
    double gap_slope;
} Miss;

/* The limits only undo the rounding of exp(log()). */
static double density_at(const Search *s, double x) {
    const heos_source *from = s->source;
    return s->along_density ? within(exp(x) / from->electrons, from->least_density, from->most_density) : s->given;
}

static double temperature_at(const Search *s, double x) {
    return s->along_density ? s->given : within(exp(x), s->source->least_temperature, s->source->most_temperature);
}

static Miss miss_at(Search *s, double x) {
    heos_trial t;
    if (!s->source->trial(s->source->context, s->along_density, density_at(s, x), temperature_at(s, x), &t))
        return (Miss){.x = x};
    const double gap = t.value - s->target;
    Miss miss = {x, 1, gap, ROUNDING * t.size + s->rounding, gap, t.slope, t.slope};
    if (t.value > 0 && s->target > 1 / VAST) miss.excess = log(t.value / s->target), miss.slope = t.slope / t.value;
    if (t.valid && gap < -miss.rounding) s->below = larger(s->below, x);
    if (t.valid && gap > miss.rounding) s->above = smaller(s->above, x);
    return miss;
}

/* Whether rounding and a step of this length can account for it. */
static int is_within(Miss miss, double step) {
    return miss.has_values && fabs(miss.gap) <= miss.rounding + step * fabs(miss.gap_slope);
}

/* Newton's method from x, with bisection whenever it leaves the bracket or stalls. An end of the bracket is looked at
 * only when the search runs into it. A trial without values has gone too far; if it is the first, the search turns to
 * thin or hot gas. */
static int find_root(Search *s, double low, double high, double x, double *root) {
    int low_is_known = 0, high_is_known = 0;
    double last_step = 2 * (high - low), step_before = last_step;
    Miss last = {0}; /* that had values */
    x = within(x, low, high);
    for (int steps = 0; steps < MOST_STEPS; steps++) {
        const Miss miss = miss_at(s, x);
        const int too_high = miss.has_values ? miss.excess > 0 : last.has_values ? x > last.x : s->along_density;
        if (x == (too_high ? low : high) && !is_within(miss, SPLINE_NOISE))
            return miss.has_values ? HEOS_OUTSIDE : HEOS_NO_SOLUTION;
        if (too_high) high = x, high_is_known = 1;
        else low = x, low_is_known = 1;
        if (miss.has_values) last = miss;
        else if (high - low < FINE && !is_within(last, 10 * (high - low))) return HEOS_NO_SOLUTION;

        int inside = fabs(miss.excess) < miss.slope * (high - low);
        double next = inside ? x - miss.excess / miss.slope : too_high ? low : high;
        int end_is_known = too_high ? low_is_known : high_is_known;
        int closed = end_is_known ? high - low < LAST_STEP * 1e-4 : high == low;
        if (is_within(miss, 0) || (inside ? fabs(next - x) < LAST_STEP : closed)) {
            *root = fabs(next - x) < LONGEST_LAST_STEP ? next : x;
            return s->source->next_run || is_within(miss, LEAST_JUMP) ? HEOS_OK : HEOS_NO_SOLUTION;
        }
        if (inside ? fabs(next - x) > step_before / 2 : end_is_known || !miss.has_values) next = (low + high) / 2;
        step_before = last_step;
        last_step = fabs(next - x);
        x = next;
    }
    return HEOS_NO_SOLUTION;
}

static int state_between(Search *s, double low, double high, double start, heos_state *state) {
    double x = start;
    const int status = find_root(s, low, high, start, &x);
    if (status != HEOS_OK) return heos_failure(status, state);
    return s->source->state(s->source->context, density_at(s, x), temperature_at(s, x), state);
}

/* Another try, whose state is kept if it is valid; or, but for a table, if it is the first. */
static void try_between(Search *s, double low, double high, double start) {
    heos_state other;
    if (state_between(s, low, high, start, &other) != HEOS_OK) return;
    if (other.valid || (s->status != HEOS_OK && !s->source->next_run)) *s->best = other, s->status = HEOS_OK;
}

/* Halves the stretch between two trials: to COARSE where it rises and stays to one side of the target, else to FINE. */
static void comb(Search *s, Miss a, Miss b) {
    const double width = b.x - a.x;
    const int both = a.has_values && b.has_values, crosses = both && a.gap <= a.rounding && b.gap >= -b.rounding;
    if (s->best->valid || b.x < s->below || a.x > s->above) return;
    if (width < COARSE && both && !crosses && a.gap <= b.gap + b.rounding) return;
    if (width < FINE) {
        if (crosses || (a.gap <= a.rounding && is_within(a, 10 * width))) try_between(s, a.x, b.x, a.x);
        if (!s->best->valid && b.gap >= -b.rounding && is_within(b, 10 * width)) try_between(s, a.x, b.x, b.x);
        return;
    }
    const Miss middle = miss_at(s, (a.x + b.x) / 2);
    const int upper_first = middle.has_values ? middle.gap < 0 : !s->along_density;
    if (upper_first) comb(s, middle, b);
    comb(s, a, middle);
    if (!upper_first) comb(s, middle, b);
}

/* Bands without values and flagged states can mislead a search of the whole line. So before a flagged state or a
 * failure is returned, a table's runs of valid cells are searched one by one, and any other source is combed. */
static int search(Search *s, double low, double high, double start) {
    const heos_source *from = s->source;
    s->below = low;
    s->above = high;
    s->status = state_between(s, low, high, start, s->best);
    if (from->next_run) {
        double ends[2];
        for (size_t cell = 0; !s->best->valid && from->next_run(from->context, s->along_density, &cell, ends);)
            try_between(s, within(ends[0], low, high), within(ends[1], low, high), start);
    } else if (!s->best->valid && !s->is_inner && s->below < s->above) {
        const Miss first = miss_at(s, s->below);
        comb(s, first, miss_at(s, s->above));
    }
    return s->status;
}

static int is_guess(double guess) { return is_finite(guess) && guess > 0; }

int heos_source_at_pressure(const heos_source *source, double pressure, double temperature, double density_guess,
                            heos_state *state) {
    if (!is_finite(pressure) || !is_finite(temperature)) return heos_failure(HEOS_NOT_FINITE, state);
    if (!holds(temperature, source->least_temperature, source->most_temperature) || pressure <= 1 / VAST ||
        pressure >= VAST)
        return heos_failure(HEOS_OUTSIDE, state);
    const double electrons = source->electrons, square = temperature * temperature;
    Search s = {.source = source, .along_density = 1, .given = temperature, .best = state};
    s.target = pressure - source->radiation_constant / 3 * square * square;
    s.rounding = ROUNDING * (pressure - s.target);
    if (s.target < -s.rounding) return heos_failure(HEOS_OUTSIDE, state);
    if (s.target < LEAST_CHI_RHO * pressure) return heos_failure(HEOS_UNDETERMINED, state);
    /* Without a guess: an ideal gas with one particle for each electron. */
    double start =
        is_guess(density_guess) ? log(density_guess) + log(electrons) : log(s.target / (GAS_CONSTANT * temperature));
    const int status = search(&s, log(source->least_density * electrons), log(source->most_density * electrons), start);
    return status == HEOS_OK && state->chi_rho.value < LEAST_CHI_RHO ? heos_failure(HEOS_UNDETERMINED, state) : status;
}

/* For a temperature that was searched for. In cold degenerate matter the heat is a tiny part of P and u.
 * From (P, s), hydroeos/evaluation/rounding.py takes cp for cv. Where so little heat is left, they agree to 2e-10. */
static void flag_if_lost_in_rounding(const heos_source *source, heos_pair pair, heos_state *s) {
    const double energy = fabs(s->internal_energy.value - source->energy_shift) + fabs(source->energy_shift);
    const double heat = pair == HEOS_RHO_P ? fabs(s->chi_T.value) : s->internal_energy.by_lnT;
    const double whole = pair == HEOS_RHO_P ? 1 : energy + s->pressure.value / s->density.value;
    if (MAX_UNCERTAINTY * heat < ROUNDING * whole) s->flags |= HEOS_FLAG_INEXACT, s->valid = 0;
}

int heos_source_at_energy(const heos_source *source, double density, double internal_energy, double temperature_guess,
                          heos_state *state) {
    if (!is_finite(density) || !is_finite(internal_energy)) return heos_failure(HEOS_NOT_FINITE, state);
    if (!holds(density, source->least_density, source->most_density) || fabs(internal_energy) >= VAST)
        return heos_failure(HEOS_OUTSIDE, state);
    Search s = {.source = source, .along_density = 0, .given = density, .best = state};
    s.target = internal_energy - source->energy_shift;
    s.rounding = ROUNDING * fabs(source->energy_shift);
    /* Without a guess: an ideal gas with two particles for each electron. */
    double start =
        is_guess(temperature_guess) ? temperature_guess : larger(s.target / (3 * GAS_CONSTANT * source->electrons), 1);
    const int status = search(&s, log(source->least_temperature), log(source->most_temperature), log(start));
    if (status == HEOS_OK) flag_if_lost_in_rounding(source, HEOS_RHO_U, state);
    return status;
}
