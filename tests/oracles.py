"""The methods programmed a second time, with plain loops, and nothing imported from the package.

A statistic is negative when the vaccine does better than the null, and NaN where it is undefined.
``sign`` is 1 for ``alternative: greater`` and -1 for ``less``; ``alpha`` is the level of one tail.
"""

import math
from fractions import Fraction
from functools import cache
from math import exp, log, nan, sqrt

import numpy as np
from scipy import integrate, stats

PROPORTION_TESTS = ("log", "score", "score_skew", "poisson")
RATE_TESTS = ("W1", "W2", "W3", "W4", "W5")


def phi(x):
    return math.erfc(-x / sqrt(2)) / 2


@cache
def upper_point(alpha):
    return float(stats.norm.isf(alpha))


def fraction(number):
    """The number as it was typed: 0.3 is 3/10, and "2:3" is 2/3."""
    if isinstance(number, str):
        top, bottom = number.split(":")
        return Fraction(top) / Fraction(bottom)
    return Fraction(str(number))


def split_groups(n_control, ratio):
    return math.ceil(fraction(ratio) * n_control), n_control


def split_total(total, ratio):
    n_control = math.floor(total / (1 + fraction(ratio)))
    return total - n_control, n_control


# Two proportions (Blackwelder 1993)


def null_risks(xv, nv, xc, nc, r0):
    """The risks that maximise the likelihood when their ratio is r0."""
    a, b, c = (nv + nc) * r0, -(r0 * (nv + xc) + xv + nc), xv + xc
    pc = 2 * c / (-b + sqrt(max(b * b - 4 * a * c, 0)))
    return r0 * pc, pc


def spread(pv, nv, pc, nc, r0):
    return sqrt(max(pv * (1 - pv) / nv + r0**2 * pc * (1 - pc) / nc, 0))


def score(xv, nv, xc, nc, r0):
    if xv + xc == 0 or (xv + xc == nv + nc and r0 == 1):
        return nan
    pv, pc = null_risks(xv, nv, xc, nc, r0)
    return (xv / nv - r0 * xc / nc) / spread(pv, nv, pc, nc, r0)


def skewness(xv, nv, xc, nc, r0):
    if math.isnan(score(xv, nv, xc, nc, r0)):
        return nan
    pv, pc = null_risks(xv, nv, xc, nc, r0)
    qv, qc = 1 - pv, 1 - pc
    u = qv / (nv * pv) + qc / (nc * pc)
    return (qv * (qv - pv) / (nv * pv) ** 2 - qc * (qc - pc) / (nc * pc) ** 2) / u**1.5


def proportions_statistic(test, xv, nv, xc, nc, r0, z):
    if test == "log":
        if xv in (0, nv) or xc in (0, nc):
            xv, nv, xc, nc = xv + 0.5, nv + 0.5, xc + 0.5, nc + 0.5
        variance = 1 / xv - 1 / nv + 1 / xc - 1 / nc
        return log(xv / nv / (xc / nc) / r0) / sqrt(variance) if variance > 0 else nan
    if test == "poisson":
        cases, share = xv + xc, case_share(r0, nv / nc)
        return (xv - cases * share) / sqrt(cases * share * (1 - share)) if cases else nan
    if test == "score":
        return score(xv, nv, xc, nc, r0)
    return score(xv, nv, xc, nc, r0) - skewness(xv, nv, xc, nc, r0) * (z * z - 1) / 6


def proportions_power(test, nv, nc, pc, r0, r1, alpha, sign=1):
    z, pv = upper_point(alpha), r1 * pc
    if test == "log":
        return phi(sign * log(r0 / r1) / sqrt((1 - pv) / (nv * pv) + (1 - pc) / (nc * pc)) - z)
    if test == "poisson":
        return cases_power(nv * pv + nc * pc, nv / nc, r0, r1, alpha, sign)
    null_v, null_c = null_risks(nv * pv, nv, nc * pc, nc, r0)
    return phi(
        (sign * (r0 * pc - pv) - z * spread(null_v, nv, null_c, nc, r0))
        / spread(pv, nv, pc, nc, r0)
    )


def double_loop(statistic, vaccine, control, z, sign):
    """Sum over every table that rejects. An arm is a list of (count, probability)."""
    total = 0.0
    for xv, weight_v in vaccine:
        for xc, weight_c in control:
            if sign * statistic(xv, xc) < -z:
                total += weight_v * weight_c
    return total


def binomial_arm(n, p):
    return [(x, w) for x, w in enumerate(stats.binom.pmf(range(n + 1), n, p).tolist()) if w > 1e-17]


def poisson_arm(mean):
    counts = range(int(mean + 12 * sqrt(mean) + 30))
    return [(x, w) for x, w in enumerate(stats.poisson.pmf(counts, mean).tolist()) if w > 1e-17]


def proportions_exact(test, nv, nc, pc, r0, r1, alpha, sign=1):
    z = upper_point(alpha)
    return double_loop(
        lambda xv, xc: proportions_statistic(test, xv, nv, xc, nc, r0, z),
        binomial_arm(nv, r1 * pc),
        binomial_arm(nc, pc),
        z,
        sign,
    )


# Two Poisson rates (Gu et al. 2008); tv and tc are person-time


def rates_statistic(test, xv, xc, rho):
    if test == "W5":
        return 2 * (sqrt(xv + 3 / 8) - sqrt(rho * (xc + 3 / 8))) / sqrt(1 + rho)
    if test in ("W1", "W2"):
        variance = xv + rho**2 * xc if test == "W1" else rho * (xv + xc)
        return (xv - rho * xc) / sqrt(variance) if variance else nan
    xv, xc = xv or 0.5, xc or 0.5
    variance = 1 / xv + 1 / xc if test == "W3" else (2 + rho + 1 / rho) / (xv + xc)
    return log(xv / (rho * xc)) / sqrt(variance)


def rates_power(test, tv, tc, rate, r0, r1, alpha, sign=1):
    z, mv, mc, rho = upper_point(alpha), r1 * rate * tv, rate * tc, r0 * tv / tc
    gap, effect = sign * (rho * mc - mv), sign * log(r0 / r1)
    if test == "W1":
        return phi(gap / sqrt(mv + rho**2 * mc) - z)
    if test == "W2":
        return phi((gap - z * sqrt(rho * (mv + mc))) / sqrt(mv + rho**2 * mc))
    if test == "W3":
        return phi(effect / sqrt(1 / mv + 1 / mc) - z)
    if test == "W4":
        return phi(effect / sqrt((2 + rho + 1 / rho) / (mv + mc)) - z)
    q0, q1, m, d = (1 / r0, 1 / r1, mv, tv / tc) if sign == 1 else (r0, r1, mc, tc / tv)
    return phi(
        (2 * (1 - sqrt(q0 / q1)) * sqrt(m + 3 / 8) - z * sqrt((q0 + d) / q1)) / sqrt((q1 + d) / q1)
    )


def rates_exact(test, tv, tc, rate, r0, r1, alpha, sign=1):
    return double_loop(
        lambda xv, xc: rates_statistic(test, xv, xc, r0 * tv / tc),
        poisson_arm(r1 * rate * tv),
        poisson_arm(rate * tc),
        upper_point(alpha),
        sign,
    )


# Time to event, clusters and burden of illness


def cox_power(nv, nc, pv, pc, r0, r1, alpha, sign=1):
    information = nv * nc / (nv + nc) ** 2 * (nv * pv + nc * pc)
    return phi(sign * log(r0 / r1) * sqrt(information) - upper_point(alpha))


def event_probability(hazard, accrual, follow_up, cap=None, loss=0.0, time=None):
    """The chance of an observed event by a calendar time, by integrating over the time of entry."""
    time = accrual + follow_up if time is None else time
    cap = math.inf if cap is None else cap
    leaving = hazard + loss

    def risk(entry):
        return hazard / leaving * -math.expm1(-leaving * min(max(time - entry, 0), cap))

    if accrual == 0:
        return risk(0)
    kinks = [point for point in (time, time - cap) if 0 < point < accrual]
    return integrate.quad(risk, 0, accrual, points=kinks or None, epsabs=0)[0] / accrual


def design_effect(clusters, size, cv, icc):
    return 1 + ((cv**2 * (clusters - 1) / clusters + 1) * size - 1) * icc


def cluster_power(kv, kc, mv, mc, cv, icc, pc, r0, r1, alpha, sign=1):
    nv, nc = (k * m / design_effect(k, m, cv, icc) for k, m in ((kv, mv), (kc, mc)))
    return proportions_power("score", nv, nc, pc, r0, r1, alpha, sign)


def burden_power(nv, nc, vaccine, control, r0, alpha, sign=1):
    """An arm is (risk, mean score of a case, its standard deviation)."""
    r1 = vaccine[0] * vaccine[1] / (control[0] * control[1])
    variance = sum(
        (sd**2 + (1 - p) * mean**2) / (n * p * mean**2)
        for n, (p, mean, sd) in ((nv, vaccine), (nc, control))
    )
    return phi(sign * log(r0 / r1) / sqrt(variance) - upper_point(alpha))


# Event-driven designs; h is the ratio of person-time


def case_share(ratio, h):
    return h * ratio / (1 + h * ratio)


def cases_power(cases, h, r0, r1, alpha, sign=1):
    null, true = case_share(r0, h), case_share(r1, h)
    return phi(
        (sign * (null - true) * sqrt(cases) - upper_point(alpha) * sqrt(null * (1 - null)))
        / sqrt(true * (1 - true))
    )


def largest_with_estimate(cases, h, min_ve):
    """The largest vaccine count whose estimate of VE is at least min_ve; h is a fraction."""
    passing = [x for x in range(cases) if 1 - Fraction(x, cases - x) / h >= fraction(min_ve)]
    return max(passing, default=-1)


def cases_bound(cases, h, r0, alpha, min_ve=None):
    tails = stats.binom.cdf(range(cases + 1), cases, float(case_share(r0, h)))
    bound = sum(tail <= alpha for tail in tails.tolist()) - 1
    return bound if min_ve is None else min(bound, largest_with_estimate(cases, h, min_ve))


def cases_exact(cases, h, r0, r1, alpha, min_ve=None):
    bound = cases_bound(cases, h, r0, alpha, min_ve)
    return float(stats.binom.cdf(bound, cases, float(case_share(r1, h))))


def one_more_case(running, theta):
    return [a * (1 - theta) + b * theta for a, b in zip([*running, 0], [0, *running], strict=True)]


def stopping(looks, efficacy, futility, theta):
    """The chances of success and of futility at each look, adding one case at a time."""
    running, successes, futilities = [1.0], [], []
    for look, low, high in zip(looks, efficacy, futility or [None] * len(looks), strict=True):
        while len(running) <= look:
            running = one_more_case(running, theta)
        high = look + 1 if high is None else high
        successes.append(sum(running[: low + 1]))
        futilities.append(sum(running[high:]))
        running = [w if low < x < high else 0.0 for x, w in enumerate(running)]
    return successes, futilities


def spent(spending, t, alpha, gamma=None):
    if spending == "obrien_fleming":
        return 2 * phi(-upper_point(alpha / 2) / sqrt(t))
    if spending == "pocock":
        return alpha * log(1 + (math.e - 1) * t)
    return alpha * (1 - exp(-gamma * t)) / (1 - exp(-gamma)) if gamma else alpha * t


def spending_bounds(looks, allowed, theta0, caps=None):
    running, bounds, size = [1.0], [], 0.0
    for look, limit, cap in zip(looks, allowed, caps or looks, strict=True):
        while len(running) <= look:
            running = one_more_case(running, theta0)
        bound = -1
        while bound < cap and size + running[bound + 1] <= limit:
            bound += 1
            size, running[bound] = size + running[bound], 0.0
        bounds.append(bound)
    return bounds


def posterior_bound(cases, prior, threshold, theta0):
    counts = np.arange(cases + 1)
    chances = stats.beta.cdf(theta0, prior[0] + counts, prior[1] + cases - counts)
    return max((x for x in range(cases + 1) if chances[x] > threshold), default=-1)


def look_counts(fractions, total):
    return [math.floor(fraction(part) * total + Fraction(1, 2)) for part in fractions]


def agree(simulated, other, trials, other_trials=math.inf):
    """Whether two rates, of which one may be exact, are within 3.5 Monte Carlo standard errors."""
    rate = (simulated + other) / 2
    return abs(simulated - other) <= 3.5 * sqrt(rate * (1 - rate) * (1 / trials + 1 / other_trials))
