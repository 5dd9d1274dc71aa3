"""Fit models with the peer libraries, in their own interpreter. Models and fits pass as JSON lines."""

import json
import sys
import time
from importlib.metadata import version

import lifelines
import numpy as np
import pandas as pd
import surpyval
from reliability.Fitters import Fit_Weibull_2P_grouped
from scipy import stats

Fit = tuple[float, float, float, float]
"""A fit's shape and scale, and their standard errors."""

QUIET = {"show_probability_plot": False, "print_results": False}


def by_lifelines(age: np.ndarray, failed: np.ndarray, count: np.ndarray) -> Fit:
    fit = lifelines.WeibullFitter().fit(age, failed, weights=count)
    scale_error, shape_error = np.sqrt(np.diag(fit.variance_matrix_))
    return fit.rho_, fit.lambda_, shape_error, scale_error


def by_reliability(age: np.ndarray, failed: np.ndarray, count: np.ndarray) -> Fit:
    table = pd.DataFrame({"category": np.where(failed, "F", "C"), "time": age, "quantity": count})
    fit = Fit_Weibull_2P_grouped(table, **QUIET)
    return fit.beta, fit.alpha, fit.beta_SE, fit.alpha_SE


def by_surpyval(age: np.ndarray, failed: np.ndarray, count: np.ndarray) -> Fit:
    fit = surpyval.Weibull.fit(x=age, c=(~failed).astype(int), n=count)
    scale_error, shape_error = np.sqrt(np.diag(fit.hess_inv))
    return fit.beta, fit.alpha, shape_error, scale_error


def by_scipy(age: np.ndarray, failed: np.ndarray, count: np.ndarray) -> Fit:
    """Fit with SciPy, which takes no counts and gives no errors: groups are expanded, differences taken."""
    data = stats.CensoredData.right_censored(age.repeat(count), ~failed.repeat(count))
    shape, _, scale = stats.weibull_min.fit(data, floc=0)

    def loglik(steps: np.ndarray) -> float:
        b, eta = shape * (1 + steps[0]), scale * (1 + steps[1])
        return count @ (failed * np.log(b / age * (age / eta) ** b) - (age / eta) ** b)

    axes = 1e-4 * np.eye(2)
    bends = [[loglik(a + b) - loglik(a - b) - loglik(b - a) + loglik(-a - b) for b in axes] for a in axes]
    shape_error, scale_error = np.sqrt(np.diag(np.linalg.inv(np.array(bends) / -4e-8)))
    return shape, scale, shape * shape_error, scale * scale_error


PEERS = {"lifelines": by_lifelines, "reliability": by_reliability, "surpyval": by_surpyval, "scipy": by_scipy}


def main() -> None:
    report, sys.stdout = sys.stdout, sys.stderr
    for line in sys.stdin:
        model, results = [np.array(column) for column in json.loads(line)], {}
        for name, fit in PEERS.items():
            start = time.process_time()
            figures = [float(figure) for figure in fit(*model)]
            seconds = time.process_time() - start
            results[f"{name} {version(name)}"] = figures, seconds
        print(json.dumps(results), file=report, flush=True)


if __name__ == "__main__":
    main()
