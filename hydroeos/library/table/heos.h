/* Reads the lookup tables (.heos) of hydroeos. C99, or C++; link heos.c and the math library.
 *
 * Units are cgs. X and Z are the mass fractions of hydrogen and of metals, and helium is the rest.
 * Only heos_open allocates, nothing aborts or prints, and any number of threads may share an open table.
 */
#ifndef HEOS_H
#define HEOS_H

#include <stddef.h>

#ifdef __cplusplus
extern "C" {
#endif

/* The statuses. Unless one is HEOS_OK, every number of the result is NaN. */
enum {
    HEOS_OK = 0,
    HEOS_NOT_FINITE = 1,   /* an input is NaN or infinite */
    HEOS_OUTSIDE = 2,      /* the state lies outside the range of the table or the model */
    HEOS_NO_SOLUTION = 3,  /* there is no stable state there */
    HEOS_UNDETERMINED = 4, /* the pressure hardly depends on the density, and so cannot give it */
    HEOS_NOT_OPEN = 5,
    HEOS_CANNOT_READ = 6,
    HEOS_NO_MEMORY = 7,
    HEOS_NOT_A_TABLE = 8,
    HEOS_NEWER_FORMAT = 9,
    HEOS_TRUNCATED = 10,
    HEOS_DAMAGED = 11,
    HEOS_BIG_ENDIAN = 12,
    HEOS_MISALIGNED = 13,
    HEOS_UNKNOWN_ISOTOPE = 14, /* these two come only from heos_model.c */
    HEOS_BAD_MIXTURE = 15
};

/* The bits of `flags`. */
enum {
    HEOS_FLAG_ABOVE_RHO_C = 1,
    HEOS_FLAG_LARGE_CORRECTION = 2,
    HEOS_FLAG_STRONG_COUPLING = 4,
    HEOS_FLAG_DEGENERATE = 8,
    HEOS_FLAG_OUT_OF_RANGE = 16,
    HEOS_FLAG_UNSTABLE = 32,
    HEOS_FLAG_NO_SOLUTION = 64,
    HEOS_FLAG_TWO_PHASE = 128,
    HEOS_FLAG_INEXACT = 256
};

/* A value and its partial derivatives, each with the other three variables fixed. Helium makes up a change of X or Z.
 * The derivative by a fraction that the table holds fixed is NaN. */
typedef struct {
    double value, by_lnrho, by_lnT, by_X, by_Z;
} heos_quantity;

/* The same with the pressure in place of the density. */
typedef struct {
    double value, by_lnP, by_lnT, by_X, by_Z;
} heos_isobaric;

typedef struct {
    heos_quantity density, temperature;
    heos_quantity pressure;
    heos_quantity gas_pressure; /* without the photons; pairs count as gas */
    heos_quantity internal_energy;
    heos_quantity entropy, free_energy; /* by_X or by_Z is infinite where X, Y or Z is zero */
    heos_quantity cv, cp;
    heos_quantity chi_rho, chi_T; /* dlnP/dlnrho at fixed T, and dlnP/dlnT at fixed rho */
    heos_quantity gamma1, gamma3, grad_ad, sound_speed;
    heos_quantity delta; /* -dlnrho/dlnT at fixed P */
    heos_quantity beta;  /* gas_pressure/pressure */
    int flags;
    int valid; /* 0 if a flag voids the values, even though the status is HEOS_OK */
} heos_state;

/* What the table lacks is NaN. */
typedef struct {
    heos_quantity electron_density; /* free electrons per cm3 */
    heos_quantity mean_molecular_weight;
    heos_quantity eta;                           /* the electrons' chemical potential over kT, without rest mass */
    heos_quantity H_plus, He_plus, He_plus_plus; /* shares of the element's nuclei */
    int flags, valid;
} heos_ions;

/* It belongs to the caller, and an open call fills it in. One that is all zeros is closed. */
typedef struct {
    double least_density, most_density, least_temperature, most_temperature;
    double least_X, most_X, least_Z, most_Z; /* equal for a fixed fraction; X + Z is at most 1 */
    int radiation;                           /* whether photons are included */
    int ground_energy_zero;                  /* 1 if energies count from the ground state, 0 if from bare ions */
    struct heos_internal {
        void *allocated;
        const char *config;
        size_t config_size;
        const struct heos_constants *constants;
        const double *free_energy, *cold_energy;
        size_t first_cold_row;
        const float *ionization;
        const unsigned short *palette;
        const unsigned char *cells;
        struct heos_axis {
            size_t size;
            const double *nodes, *cells;
        } log_n, log_t, hydrogen, metals, coarse_log_n, coarse_log_t;
    } internal;
} heos_table;

/* Reads and checks a whole file. After a failure the table is closed. */
int heos_open(heos_table *table, const char *path);
/* Checks the bytes of a file and uses them in place. They must be aligned to 8 bytes, and outlive the table. */
int heos_open_memory(heos_table *table, const void *bytes, size_t size);
void heos_close(heos_table *table);
/* Copies the config that made the table, as snprintf would, and returns its whole length. */
size_t heos_config(const heos_table *table, char *text, size_t size);
const char *heos_message(int status);

int heos_at_density(const heos_table *table, double density, double temperature, double X, double Z, heos_state *state);
/* These search for the density or the temperature. A guess saves time; 0 stands for none. */
int heos_at_pressure(const heos_table *table, double pressure, double temperature, double X, double Z,
                     double density_guess, heos_state *state);
int heos_at_energy(const heos_table *table, double density, double internal_energy, double X, double Z,
                   double temperature_guess, heos_state *state);
int heos_at_density_pressure(const heos_table *table, double density, double pressure, double X, double Z,
                             double temperature_guess, heos_state *state);
int heos_at_density_entropy(const heos_table *table, double density, double entropy, double X, double Z,
                            double temperature_guess, heos_state *state);
int heos_at_pressure_entropy(const heos_table *table, double pressure, double entropy, double X, double Z,
                             double temperature_guess, heos_state *state);
/* A quantity of this state, or of the ions there, as a function of ln P, ln T, X and Z. */
heos_isobaric heos_by_pressure(const heos_state *state, const heos_quantity *quantity);

int heos_ionization(const heos_table *table, double density, double temperature, double X, double Z, heos_ions *ions);

/* A weight for blending with another equation of state: 1 well inside the valid region, 0 wherever the table is not
 * valid or does not reach, and with continuous derivatives. A state outside the table is no error here. */
int heos_coverage(const heos_table *table, double density, double temperature, double X, double Z,
                  heos_quantity *coverage);

/* Why a state that the table gave at this X and Z is not valid: a line "name: sentence" for each reason, or nothing.
 * It is copied as snprintf would, and its whole length is returned. A table holds flags, and not their causes. So
 * where the model itself is flagged the reason is flagged_cell, and `hydroeos point TABLE` says more. */
size_t heos_reasons(const heos_table *table, double X, double Z, const heos_state *state, char *text, size_t size);

/* ==== INTERNAL, from here to the end: what heos.c shares with heos_model.c. It may change in any release. ==== */

/* Makes every number of the state NaN, sets the flags that go with the status, and returns the status. */
int heos_failure(int status, heos_state *state);

typedef unsigned long long heos_reason_bits;
/* Writes the `known` reasons whose flags the state has, those that its flags imply, and `otherwise` for the rest. */
size_t heos_explain(const heos_state *state, heos_reason_bits known, const char *otherwise, char *text, size_t size);

/* What a search needs of a state. */
typedef struct {
    double value, slope; /* the gas pressure and its by_lnrho; or the energy above the ground state and its by_lnT */
    double size;         /* what rounding acts on: the gas pressure; or |value| + P/rho */
    int valid;
} heos_trial;

/* States of one composition. There may be bands without values, jumps, and flagged states that do anything. But from
 * one valid state to the next, the pressure must rise along an isotherm, and the energy along an isochore. */
typedef struct {
    /* It is called only within the ranges, and fills in the state even when it fails. */
    int (*state)(void *context, double density, double temperature, heos_state *state);
    void *context;
    double least_density, most_density, least_temperature, most_temperature;
    double electrons;          /* all of them, in moles per gram; for a first guess */
    double radiation_constant; /* 0 without photons */
    double energy_shift;       /* the internal_energy of the ground state */
    /* A quicker way than `state` to what a search needs. It returns 0 where there are no values. */
    int (*trial)(void *context, int along_density, double density, double temperature, heos_trial *trial);
    /* NULL but for a table, whose `trial` is smooth throughout. It gives the ends of the next run of valid cells, in
     * ln(density * electrons) or ln T, or returns 0. `cell` starts at 0, and keeps its place. */
    int (*next_run)(void *context, int along_density, size_t *cell, double ends[2]);
} heos_source;

/* As heos_at_pressure and heos_at_energy, with their checks and statuses. They prefer a valid state to a flagged one,
 * and find it unless it lies in a sliver, under 2% wide, between two bands. The state that they return need not be the
 * last that they asked for. */
int heos_source_at_pressure(const heos_source *source, double pressure, double temperature, double density_guess,
                            heos_state *state);
int heos_source_at_energy(const heos_source *source, double density, double internal_energy, double temperature_guess,
                          heos_state *state);

/* What a search from (rho, P), (rho, s) or (P, s) needs of a state. The slopes are by_lnT. */
typedef struct {
    heos_trial pressure; /* the whole, which is also its size */
    heos_trial entropy;  /* its size is that of the energy, over T */
} heos_glance;
/* Gives them for the source's context, or returns 0 where there are no values. */
typedef int heos_glancer(void *context, double density, double temperature, heos_glance *glance);
typedef enum { HEOS_RHO_T, HEOS_P_T, HEOS_RHO_U, HEOS_RHO_P, HEOS_RHO_S, HEOS_P_S } heos_pair;
/* From any pair but HEOS_RHO_T, which needs no search. The guess is at the density for HEOS_P_T, and else at T. */
int heos_source_at(const heos_source *source, heos_glancer *glance, heos_pair pair, double first, double second,
                   double guess, heos_state *state);

#ifdef __cplusplus
}
#endif
#endif
