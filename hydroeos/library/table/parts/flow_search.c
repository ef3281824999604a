/* The pairs that a flow needs: (rho, P), (rho, s) and (P, s).
 *
 * A View wraps a source, so that search.c takes P or s along an isochore for its energy. On an adiabat, it takes the
 * whole P for its gas pressure, and each of its trials is a search along an isochore for the entropy. */

typedef struct {
    const heos_source *from;
    heos_glancer *glance;
    int by_entropy, on_adiabat;
    double entropy;                        /* of an adiabat */
    double density, temperature, exponent; /* the last state on it, and its dlnT/dlnrho: the next guess */
} View;

static int view_state(void *context, double density, double temperature, heos_state *state) {
    const heos_source *from = ((View *)context)->from;
    return from->state(from->context, density, temperature, state);
}

static int view_next_run(void *context, int along_density, size_t *cell, double ends[2]) {
    const heos_source *from = ((View *)context)->from;
    return from->next_run(from->context, along_density, cell, ends);
}

static int isochore_trial(void *context, int along_density, double density, double temperature, heos_trial *trial) {
    const View *view = context;
    heos_glance at;
    (void)along_density;
    if (!view->glance(view->from->context, density, temperature, &at)) return 0;
    *trial = view->by_entropy ? at.entropy : at.pressure;
    return 1;
}

static int on_isochore(View view, double density, double target, double guess, heos_state *state) {
    const heos_source *source = view.from;
    const int by_entropy = view.by_entropy;
    if (!is_finite(density) || !is_finite(target)) return heos_failure(HEOS_NOT_FINITE, state);
    if (!holds(density, source->least_density, source->most_density) || fabs(target) >= VAST ||
        (!by_entropy && target <= 1 / VAST))
        return heos_failure(HEOS_OUTSIDE, state);
    heos_source seen = *source;
    seen.context = &view, seen.state = view_state, seen.trial = isochore_trial;
    seen.next_run = source->next_run ? view_next_run : NULL;
    Search s = {.source = &seen, .given = density, .target = target, .is_inner = view.on_adiabat, .best = state};
    /* Without a guess: the hot end; or an ideal gas with two particles for each electron. */
    if (!is_guess(guess))
        guess = by_entropy ? source->most_temperature
                           : larger(1.5 * target / density / (3 * GAS_CONSTANT * source->electrons), 1);
    return search(&s, log(source->least_temperature), log(source->most_temperature), log(guess));
}

static int adiabat_state(void *context, double density, double unused, heos_state *state) {
    View *view = context;
    (void)unused;
    const double guess = view->temperature * pow(density / view->density, view->exponent);
    const int status = on_isochore(*view, density, view->entropy, guess, state);
    if (status == HEOS_OK) {
        view->density = density, view->temperature = state->temperature.value;
        view->exponent = within(state->gamma3.value - 1, 0, 1);
    }
    return status;
}

/* Where the adiabat has left the range of temperatures, it is continued from the edge, which leads the search back. */
static int adiabat_trial(void *context, int along_density, double density, double unused, heos_trial *trial) {
    const View *view = context;
    const heos_source *from = view->from;
    heos_state s;
    (void)along_density;
    const int status = adiabat_state(context, density, unused, &s);
    if (status == HEOS_OK) {
        *trial = (heos_trial){s.pressure.value, s.pressure.value * s.gamma1.value, s.pressure.value, s.valid};
        return 1;
    }
    heos_glance edge;
    if (status != HEOS_OUTSIDE) return 0;
    if (!view->glance(from->context, density, from->most_temperature, &edge)) return 0;
    if (edge.entropy.value > view->entropy && !view->glance(from->context, density, from->least_temperature, &edge))
        return 0;
    const double cv = edge.entropy.slope, heating = edge.pressure.slope;
    if (!(edge.pressure.value > 0 && cv > 1 / VAST)) return 0;
    const double beyond = within((view->entropy - edge.entropy.value) / cv, -1, 1); /* in ln T */
    const double pressure = edge.pressure.value * exp(beyond * within(heating / edge.pressure.value, 0, 4));
    *trial = (heos_trial){pressure, 1.5 * pressure, pressure, 0};
    return 1;
}

/* Along the adiabat the pressure rises with the density, also where radiation or degeneracy rules. */
static int on_adiabat(View view, double pressure, double entropy, double temperature_guess, heos_state *state) {
    const heos_source *source = view.from;
    if (!is_finite(pressure) || !is_finite(entropy)) return heos_failure(HEOS_NOT_FINITE, state);
    if (pressure <= 1 / VAST || pressure >= VAST || fabs(entropy) >= VAST) return heos_failure(HEOS_OUTSIDE, state);
    const int guessed = is_guess(temperature_guess);
    const double electrons = source->electrons;
    view.on_adiabat = 1, view.entropy = entropy, view.exponent = 0.5;
    view.temperature = within(guessed ? temperature_guess : 1e6, source->least_temperature, source->most_temperature);
    view.density = guessed && heos_source_at_pressure(source, pressure, view.temperature, 0, state) == HEOS_OK
                       ? state->density.value
                       : pressure / (GAS_CONSTANT * view.temperature * electrons);
    view.density = within(view.density, source->least_density, source->most_density);
    heos_source seen = *source;
    seen.context = &view, seen.state = adiabat_state, seen.trial = adiabat_trial, seen.next_run = NULL;
    Search s = {.source = &seen, .along_density = 1, .target = pressure, .best = state};
    return search(&s, log(source->least_density * electrons), log(source->most_density * electrons),
                  log(view.density * electrons));
}

int heos_source_at(const heos_source *source, heos_glancer *glance, heos_pair pair, double first, double second,
                   double guess, heos_state *state) {
    if (pair == HEOS_RHO_T) return heos_failure(HEOS_UNDETERMINED, state);
    if (pair == HEOS_P_T) return heos_source_at_pressure(source, first, second, guess, state);
    if (pair == HEOS_RHO_U) return heos_source_at_energy(source, first, second, guess, state);
    const View view = {.from = source, .glance = glance, .by_entropy = pair != HEOS_RHO_P};
    const int status = (pair == HEOS_P_S ? on_adiabat : on_isochore)(view, first, second, guess, state);
    if (status == HEOS_OK) flag_if_lost_in_rounding(source, pair, state);
    return status;
}
