"""How long the numbers take, without a document."""

import json
from functools import partial
from pathlib import Path

from measuring import command, show, timed
from ruamel.yaml import YAML

import vereport
from vereport.runtime import resources

EFFICACY = {"alpha": 0.025, "power": 0.9, "ve0": 0.3, "ve1": 0.6}
RARE = "0.001 to 0.0109 by 0.0001"
GRIDS = {
    "`proportions`": {"design": "proportions", "p_control": RARE},
    "`chi_square_cc`": {"design": "proportions", "p_control": RARE, "test": "chi_square_cc"},
    "`negative_binomial`": {"design": "negative_binomial", "rate_control": RARE}
    | {"exposure": 1, "dispersion": 0.8},
    "`cluster_rates`": {"design": "cluster_rates", "rate_control": RARE, "exposure": 2}
    | {"cluster_size": 1500, "between_cluster_cv": 0.4},
    "`case_control`": {"design": "case_control", "coverage": "0.2 to 0.695 by 0.005"},
}
GRIDS = {name: keys | {"ve0": 0, "ve1": "0.4 to 0.895 by 0.005"} for name, keys in GRIDS.items()}
SPREADS, RATES = {"sd_ln": "0.8 to 1.79 by 0.01"}, "0.1 to 0.199 by 0.001"
GRIDS |= {
    "`risk_difference`": {"design": "risk_difference", "difference0": 0.15}
    | {"p_vaccine": RATES, "p_control": RATES},
    "`gmt`": {"design": "gmt", "gmt0": 40, "gmt1": "60 to 159 by 1", **SPREADS},
    "equivalence of titres": {"design": "gmt_ratio", "margin": 1.5, **SPREADS}
    | {"ratio1": "0.9 to 0.999 by 0.001"},
}
GRIDS = {name: keys | {"alpha": 0.025, "power": 0.8} for name, keys in GRIDS.items()}
GRIDS |= {
    "precision of a `gmt`": {"design": "gmt", "precision": "1.1 to 2.09 by 0.01", **SPREADS},
    "precision of a `response_rate`": {"design": "response_rate", "p_vaccine": RATES}
    | {"precision": "0.02 to 0.119 by 0.001"},
}


def calculating() -> None:
    tasks = []
    for at, keys in enumerate(GRIDS.values()):
        Path(f"grid{at}.yaml").write_text(json.dumps({"analyses": [keys]}))
        tasks.append(command(f"vereport|calc|grid{at}.yaml|--format|json"))
    imports, *grids = timed(command("python|-c|import pandas, scipy.special"), *tasks, runs=3)
    for name, seconds in zip(GRIDS, grids, strict=True):
        show(f"`calc` of 10,000 scenarios, {name}", seconds, (imports, "imports"))
    show("`--help`", timed(command("vereport|--help"))[0])


def solving() -> None:
    rates = [percent / 100 for percent in range(71, 95)]
    serotypes = [{"name": f"Type {n}", "p_control": p, "p_vaccine": p} for n, p in enumerate(rates)]
    antigens = {"alpha": 0.025, "power": 0.9, "difference0": -0.1, "antigens": serotypes}
    looks = {"looks": [0.2, 0.4, 0.6, 0.8, 1], "spending": "obrien_fleming"}
    futile = {
        "p_event_control": 0.01,
        "sequential": looks | {"futility_spending": "obrien_fleming"},
    }
    sized = futile | {"n_control": 10530}
    sized["sequential"] = futile["sequential"] | {"futility_beta": 0.1}
    pertussis = {"alpha": 0.025, "power": 0.8, "ve0": -0.5, "ve1": 0, "p_control": 0.01}
    big = {"alpha": 0.025, "solve_for": "power", "ve0": 0, "ve1": 0.2}
    villages = {"p_control": 0.1, "icc": 0.02, "cluster_size_cv": 0.5}
    tasks = {
        "Exact size of a trial of 19,000": partial(
            vereport.proportions, **pertussis, method="exact", rounding="total"
        ),
        "`cox` solved by simulation": partial(
            vereport.cox, **EFFICACY, p_event_control=0.01, method="simulation"
        ),
        "24 serotypes by formula": partial(vereport.seroresponse, **antigens),
        "24 serotypes exactly": partial(vereport.seroresponse, **antigens, method="exact"),
        "`cox` with five looks and futility, unchecked": partial(
            vereport.cox, **EFFICACY, **futile, check="none"
        ),
        "Its check": partial(vereport.cox, **big | {"ve0": 0.3, "ve1": 0.6}, **sized),
        "Its check, and the size that the real test needs": partial(
            vereport.cox, **EFFICACY, **futile
        ),
        "`cases` with five looks, stable size near 150": partial(
            vereport.cases, **EFFICACY, sequential=looks, sawtooth="stable"
        ),
        "`cox` of 30,000, checked": partial(
            vereport.cox, **big, n_control=15000, p_event_control=0.3
        ),
        "`cluster` of 30,000 in 2,000 clusters, checked": partial(
            vereport.cluster, **big, **villages, clusters_control=1000, cluster_size=15
        ),
    }
    for what, task in tasks.items():
        show(what, timed(task, runs=3)[0])


def checking() -> None:
    for design in ("negative_binomial", "cluster_rates", "case_control"):
        (keys,) = YAML(typ="safe").load(resources.folder("configs") / f"{design}.yaml")["analyses"]
        keys = {key: value for key, value in keys.items() if key not in ("design", "uncertainty")}
        (seconds,) = timed(partial(getattr(vereport, design), **keys), runs=3)
        show(f"The example of `{design}`, checked", seconds)
    plain = partial(vereport.proportions, **EFFICACY, p_control=0.01)
    fisher = partial(plain, ve0=0, test="fisher", method="exact")
    guesses = {"ve1": [0.4, 0.8], "p_control": [0.005, 0.02]}
    without, with_them, exact = timed(plain, partial(plain, uncertainty=guesses), fisher, runs=3)
    show("Fisher's test, solved exactly", exact)
    show("What assurance adds", with_them - without)


def trials() -> None:
    doses = [f"Dose {number}" for number in range(1, 8)]
    cohorts = ["Infants", "Children", "Adults", "Older adults"]
    titres = {"design": "gmt_ratio", "ratio0": 1, "ratio1": 1.5}
    risks = {"design": "proportions", "ve0": 0, "ve1": 0.6, "check": "none"}
    analyses = [
        {"name": f"Analysis {at}", "vaccine_arm": doses[at % 7], "cohort": cohorts[at % 4]}
        | (titres | {"sd_ln": 1 + at / 50} if at % 3 else risks | {"p_control": 0.1 + at / 200})
        for at in range(20)
    ]
    study = {
        "trial": {"arms": [*doses, "Placebo"], "cohorts": cohorts},
        "defaults": {"alpha": 0.025, "power": 0.9, "dropout": 0.1},
        "analyses": analyses,
    }
    show("A trial of 8 arms, 4 cohorts and 20 analyses, unchecked", _seconds_to_solve(study))


def multiplicity() -> None:
    names = [f"H{number}" for number in range(1, 9)]
    titres = {"design": "gmt_ratio", "alpha": 0.025, "ratio0": 1, "sd_ln": 1.2}
    analyses = [titres | {"name": name, "ratio1": 1.5 + at / 30} for at, name in enumerate(names)]
    graph = {
        "rule": "graph",
        "analyses": names,
        "weights": dict.fromkeys(names[:4], 0.25),
        "transitions": {n: {names[at - 4]: 0.5, names[at - 1]: 0.5} for at, n in enumerate(names)},
        "correlation": 0.3,
    }
    study = {"analyses": analyses, "testing": [graph]}
    show("A graph of eight hypotheses", _seconds_to_solve(study | {"trial": {"enrol": 400}}))
    sized = {"trial": {"arms": ["Vaccine", "Placebo"]}, "defaults": {"power": 0.8}}
    show("A trial sized on it", _seconds_to_solve(study | sized))
    serotypes = [{"name": f"Type {n}", "ratio1": 0.65 + n / 100} for n in range(24)]
    keys = {"alpha": 0.025, "power": 0.9, "ratio0": 0.5, "sd_ln": 1.4, "antigens": serotypes}
    task = partial(vereport.gmt_ratio, **keys, antigens_needed=22, correlation=0.4)
    show("22 of 24 correlated serotypes", timed(task, runs=3)[0])


def calendar() -> None:
    keys = {
        **{"alpha": 0.025, "power": 0.9, "ve0": 0.2, "ve1": 0.75, "rate_control": 0.0005},
        **{"time_unit": "month", "start": "Aug", "accrual_time": 4, "min_follow_up": 17},
        "season": {"Oct": 1, "Nov": 3, "Dec": 6, "Jan": 5, "Feb": 3, "Mar": 1},
        "sequential": {"looks": [0.4, 0.7, 1], "spending": "obrien_fleming"},
    }
    shares = iter(range(700, 800))  # another course each time, so that none is remembered
    for design in (vereport.cases, vereport.cox):
        for check, words in (("none", "solved"), ("base", "solved and checked")):

            def task(design=design, check=check):
                design(**keys, efficacy_retained={12: next(shares) / 1000}, check=check)

            show(f"A season, waning and three looks, `{design.__name__}`, {words}", timed(task)[0])


def _seconds_to_solve(study: dict[str, object]) -> float:
    Path("study.yaml").write_text(json.dumps(study))
    return timed(partial(vereport.load_study, "study.yaml"), runs=3)[0]
