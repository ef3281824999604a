/* Why a state is not valid. */

/* In the order of their bits. `hydroeos library` fills these in from hydroeos/thermo/reasons.py. */
static const struct {
    int flag;
    const char *name, *sentence;
} REASONS[] = {
    /* REASONS */
    {0, NULL, NULL}};

static heos_reason_bits named(const char *name) {
    for (int r = 0; REASONS[r].name; r++)
        if (!strcmp(REASONS[r].name, name)) return 1ULL << r;
    return 0;
}

size_t heos_explain(const heos_state *state, heos_reason_bits known, const char *otherwise, char *text, size_t size) {
    known |= named("no_solution") | named("unstable") | (known & named("inexact_spline") ? 0 : named("rounding"));
    heos_reason_bits reasons = 0;
    int left = state->flags & ~(HEOS_FLAG_ABOVE_RHO_C | HEOS_FLAG_TWO_PHASE); /* which may be harmless */
    for (int r = 0; REASONS[r].name; r++)
        if (known >> r & 1 && state->flags & REASONS[r].flag) reasons |= 1ULL << r, left &= ~REASONS[r].flag;
    if (!reasons && !is_finite(state->cv.value)) reasons = named("no_solution"); /* as beyond a model's range */
    else if (left || !reasons) reasons |= named(otherwise);
    size_t length = 0;
    if (size) text[0] = 0;
    for (int r = 0; REASONS[r].name && !state->valid; r++) {
        const size_t room = length < size ? size - length : 0;
        if (reasons >> r & 1)
            length += (size_t)snprintf(room ? text + length : NULL, room, "%s: %s\n", REASONS[r].name, REASONS[r].sentence);
    }
    return length;
}

size_t heos_reasons(const heos_table *table, double X, double Z, const heos_state *state, char *text, size_t size) {
    heos_state cell;
    const int found = heos_at_density(table, state->density.value, state->temperature.value, X, Z, &cell) == HEOS_OK;
    heos_reason_bits known = found && cell.flags & HEOS_FLAG_INEXACT ? named("inexact_spline") : 0;
    if (!found && !(state->flags & NO_VALUES)) known = named("outside_table");
    return heos_explain(state, known, "flagged_cell", text, size);
}
