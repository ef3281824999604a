/* A table as a source of states for the searches. */

static const double WITHIN_CELL = 1e-13; /* from a node, which belongs to only one of its two cells */

typedef struct {
    const Contents *contents;
    Point point;
} Cursor;

static int table_state(void *context, double density, double temperature, heos_state *state) {
    Cursor *cursor = context;
    move_to(cursor->contents, density, temperature, &cursor->point.at);
    return derive(cursor->contents, &cursor->point, state);
}

enum { WITH_MIXING = 1, WITH_PHOTONS = 2 };

/* The spline and the pairs, with the `other` closed forms. It goes on smoothly through the holes. */
static inline void sums_at(Cursor *cursor, double density, double temperature, int other, Quantity f[SUMS]) {
    const Contents *c = cursor->contents;
    Place *at = &cursor->point.at;
    move_to(c, density, temperature, at);
    spline_sums(c, &cursor->point, f);
    if (other & WITH_MIXING) add_mixing(c->constants, at, &f[FREE_ENERGY]);
    add_pairs(c->constants, at, f);
    if (other & WITH_PHOTONS) add_radiation(c->constants, at, f);
}

static int table_trial(void *context, int along_density, double density, double temperature, heos_trial *trial) {
    Quantity f[SUMS];
    sums_at(context, density, temperature, along_density ? 0 : WITH_PHOTONS, f);
    const double unit = along_density ? density * temperature : temperature;
    trial->value = unit * f[along_density ? PRESSURE : ENERGY].value;
    trial->slope = unit * f[along_density ? STIFFNESS : CV].value;
    trial->size = unit * ((along_density ? 0 : fabs(f[ENERGY].value)) + fabs(f[PRESSURE].value));
    trial->valid = 0; /* `next_run` tells that */
    return 1;
}

static int table_glance(void *context, double density, double temperature, heos_glance *glance) {
    Quantity f[SUMS];
    sums_at(context, density, temperature, WITH_MIXING | WITH_PHOTONS, f);
    const double unit = density * temperature, p = f[PRESSURE].value, u = f[ENERGY].value;
    glance->pressure = (heos_trial){unit * p, unit * f[THERMAL_PRESSURE].value, unit * fabs(p), 0};
    glance->entropy = (heos_trial){u - f[FREE_ENERGY].value, f[CV].value, fabs(u) + fabs(p), 0};
    return 1;
}

static int is_valid_along(const Cursor *cursor, int along_density, size_t cell) {
    const Place *at = &cursor->point.at;
    const size_t n = along_density ? cell : at->cell_n, t = along_density ? at->cell_t : cell;
    return is_valid(cursor->contents, cell_flags(cursor->contents, at->cell_z, at->cell_x, n, t));
}

static int table_next_run(void *context, int along_density, size_t *cell, double ends[2]) {
    const Cursor *cursor = context;
    const Axis *axis = along_density ? &cursor->contents->log_n : &cursor->contents->log_t;
    while (*cell < cell_count(axis) && !is_valid_along(cursor, along_density, *cell)) ++*cell;
    if (*cell == cell_count(axis)) return 0;
    ends[0] = axis->nodes[*cell] + WITHIN_CELL;
    while (*cell < cell_count(axis) && is_valid_along(cursor, along_density, *cell)) ++*cell;
    ends[1] = axis->nodes[*cell] - WITHIN_CELL;
    return 1;
}

/* The cursor's composition has been placed. */
static heos_source table_source(const heos_table *table, Cursor *cursor) {
    const Contents *c = cursor->contents = &table->internal;
    const Place *at = &cursor->point.at;
    weigh_composition(c, &cursor->point);
    return (heos_source){
        .state = table_state,
        .context = cursor,
        .least_density = table->least_density,
        .most_density = table->most_density,
        .least_temperature = table->least_temperature,
        .most_temperature = table->most_temperature,
        .electrons = at->electrons,
        .radiation_constant = c->constants->radiation_constant,
        .energy_shift = per_gram(&c->constants->energy_shift, at->x, at->z),
        .trial = table_trial,
        .next_run = table_next_run,
    };
}

static int searched(heos_pair pair, const heos_table *table, double first, double second, double X, double Z,
                    double guess, heos_state *state) {
    Cursor cursor;
    const int status = place_composition(table, first, second, X, Z, &cursor.point.at);
    if (status != HEOS_OK) return heos_failure(status, state);
    const heos_source source = table_source(table, &cursor);
    return heos_source_at(&source, table_glance, pair, first, second, guess, state);
}

int heos_at_pressure(const heos_table *table, double pressure, double temperature, double X, double Z,
                     double density_guess, heos_state *state) {
    return searched(HEOS_P_T, table, pressure, temperature, X, Z, density_guess, state);
}

int heos_at_energy(const heos_table *table, double density, double internal_energy, double X, double Z,
                   double temperature_guess, heos_state *state) {
    return searched(HEOS_RHO_U, table, density, internal_energy, X, Z, temperature_guess, state);
}

int heos_at_density_pressure(const heos_table *table, double density, double pressure, double X, double Z,
                             double temperature_guess, heos_state *state) {
    return searched(HEOS_RHO_P, table, density, pressure, X, Z, temperature_guess, state);
}

int heos_at_density_entropy(const heos_table *table, double density, double entropy, double X, double Z,
                            double temperature_guess, heos_state *state) {
    return searched(HEOS_RHO_S, table, density, entropy, X, Z, temperature_guess, state);
}

int heos_at_pressure_entropy(const heos_table *table, double pressure, double entropy, double X, double Z,
                             double temperature_guess, heos_state *state) {
    return searched(HEOS_P_S, table, pressure, entropy, X, Z, temperature_guess, state);
}
