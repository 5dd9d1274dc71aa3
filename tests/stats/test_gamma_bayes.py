from scipy.stats import gamma

from pipeline.stats.gamma_bayes import gamma_posterior
from tests.stats.samples import close, printed


def test_the_published_update():
    posterior = gamma_posterior(1, 21_288, 0.95, alpha=13, beta=163_896)
    assert (posterior.alpha[0], posterior.beta[0]) == (14, 185_184)
    assert posterior.rate[0] == printed("7.56005e-5")
    assert posterior.variance[0] == printed("4.08245e-10")
    assert (posterior.lower[0], posterior.upper[0]) == close(gamma.interval(0.95, 14, scale=1 / 185_184))


def test_there_is_no_rate_before_the_first_failure():
    assert gamma_posterior([0, 0, 2], [0, 10, 40], 0.9).rate.tolist() == [None, None, 0.05]
