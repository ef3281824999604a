"""The hydrogen free energy in arbitrary precision, straight from the paper's equations and power series."""

from functools import cache

import mpmath as mp

K, H, ME, MP, RY = "1.380649e-16", "6.62607015e-27", "9.1093837139e-28", "1.67262192595e-24", "2.179872361103e-11"


@cache
def _coefficient(n, exchange, digits):
    zeta = mp.altzeta(n - 1) if exchange else mp.zeta(n - 2)
    return mp.sqrt(mp.pi) * zeta / (2**n * mp.gamma(mp.mpf(n) / 2 + 1))


def _series(x, first, exchange):
    with mp.workdps(mp.mp.dps + 60):
        return mp.fsum(_coefficient(n, exchange, mp.mp.dps) * x**n for n in range(first, int(3 * x * x) + 120))


def direct(x):
    """Eq. 40; for a large repulsive argument, its asymptotic series (eq. 44)."""
    if x < -21:
        tail = sum(
            -mp.sqrt(mp.pi) * mp.zeta(n - 2) * mp.rgamma(mp.mpf(n) / 2 + 1) * (x / 2) ** n for n in range(-1, -12, -2)
        )
        return -(x**3) / 6 * (mp.log(-3 * x) + 2 * mp.euler - mp.mpf(11) / 6) - x / 12 + tail
    cubic = (mp.euler / 2 + mp.log(3) - mp.mpf(1) / 2) / 6
    return -x / 6 - mp.sqrt(mp.pi) * x**2 / 8 - cubic * x**3 + _series(x, 4, exchange=False)


def exchange(x):
    """Eq. 41 with its first terms mended. Beyond x = -21 it is below 1e-7, and enters h3 times 4e-5 exp(-y)."""
    return mp.mpf(0) if x < -21 else _series(x, 0, exchange=True)


def _internal(t, rotation, vibration):
    top = int(mp.sqrt(120 * t / rotation)) + 3
    rotor = mp.fsum((3 if j % 2 else 1) * (2 * j + 1) * mp.exp(-j * (j + 1) * mp.mpf(rotation) / t) for j in range(top))
    return rotor / (1 - mp.exp(-mp.mpf(vibration) / t))


def functions(t):
    """y, n* and h1 to h4."""
    k, h, me, mp_, ry = map(mp.mpf, (K, H, ME, MP, RY))
    total = me + mp_
    m = me * mp_ / total
    y = ry * m / me / (k * t)
    star = mp.exp(-y) / (2 * (h**2 / (2 * mp.pi * k * t * m)) ** 1.5)
    s = min(max(mp.log(t / 30000) / mp.log(5), 0), 1)
    fade = 1 - s**4 * (35 - 84 * s + 70 * s**2 - 20 * s**3)
    h1 = y**0.75 * mp.pi**-0.25 * mp.exp(-y / 2)
    pairs = 2 * direct(2 * mp.sqrt(y))
    for mass in (mp_, me):
        x = -mp.sqrt(2 * y * mass / m)
        pairs += (2 * m / mass) ** 1.5 * (direct(x) - exchange(x) / 2)
    h3 = -0.5 + ((1 + mp.log(4 * m / total) / 12) * y**1.5 + pairs / 8) * mp.exp(-y) / mp.sqrt(mp.pi)
    h2 = h4 = 0
    if fade:
        h2 = mp.sqrt(2) / 32 * (m / total) ** 1.5 * mp.exp((0.329326344 - 1) * y) * _internal(t, 85.26, 5986.98)
        h4 = (me * (total + mp_)) ** 1.5 * mp.exp((0.194278126 - 1) * y) * _internal(t, 41.87, 3150.78)
        h4 += (mp_ * (total + me)) ** 1.5 * mp.exp((0.055466294 - 1) * y)
        h4 = 3 * h4 / (32 * total**3) + 10.065 * mp.exp(-2 * y) / (8 * mp.pi**1.5 * mp.sqrt(y))
    return y, star, h1, fade * h2, h3, fade * h4


def _free_energy(model, density, t, of_t):
    """In erg/g, from the ionized state."""
    y, star, h1, h2, h3, h4 = of_t
    me, mp_ = mp.mpf(ME), mp.mpf(MP)
    xi = density / (me + mp_) / star
    g = 2 * xi / (1 + mp.sqrt(1 + 2 * xi))
    if model == "saha":
        h1 = h2 = h3 = h4 = 0
    terms = [(1, 1), (2, 0.5 + h3), (1.5, h1), (4, h2), (3, h4)]
    if model == "slt-resummed":
        g = mp.exp(
            mp.findroot(lambda u: mp.log(sum(h * mp.exp(n * u) for n, h in terms) / xi), mp.log(g), solver="newton")
        )
    p = sum(2 * h * g**n / n for n, h in terms) - (g**2 * h1**2 / (1 + g) if model == "slt" else 0)
    f = 2 * mp.log(g * (me * mp_ / (me + mp_) ** 2) ** 0.75 / 4) - 2 * y + mp.log(2) - p / xi
    return f * mp.mpf(K) * t / (me + mp_)


def state(model, density, temperature):
    """Quantities from central differences of F, with a step of 1e-12 at 50 digits."""
    with mp.workdps(50):
        rho, t, h = mp.mpf(density), mp.mpf(temperature), mp.mpf("1e-12")
        of_t = {j: functions(t * (1 + j * h)) for j in (-1, 0, 1)}
        f = {(i, j): _free_energy(model, rho * (1 + i * h), t * (1 + j * h), of_t[j]) for i in of_t for j in of_t}
        f_r, f_t = (f[1, 0] - f[-1, 0]) / (2 * h), (f[0, 1] - f[0, -1]) / (2 * h)
        f_rr, f_tt = (f[1, 0] - 2 * f[0, 0] + f[-1, 0]) / h**2, (f[0, 1] - 2 * f[0, 0] + f[0, -1]) / h**2
        f_rt = (f[1, 1] - f[1, -1] - f[-1, 1] + f[-1, -1]) / (4 * h * h)
        chi_rho, chi_t, cv = 2 + f_rr / f_r, f_rt / f_r, -f_tt / t
        gamma1 = chi_rho + chi_t**2 * f_r / (t * cv)
        values = {"pressure": rho * f_r, "internal_energy": f[0, 0] - f_t, "entropy": -f_t / t, "cv": cv}
        values |= {"chi_rho": chi_rho, "chi_T": chi_t, "gamma1": gamma1, "cp": cv * gamma1 / chi_rho}
        values |= {"grad_ad": (gamma1 - chi_rho) / (gamma1 * chi_t), "sound_speed": mp.sqrt(gamma1 * f_r)}
        return {name: float(value) for name, value in values.items()}
