"""Against saved output of R's nprobust 0.5.0."""

import json

import pytest

from local_linear import bias_corrected_local_linear, mse_optimal_bandwidth

BANDWIDTHS = {
    "c_bw": "c_bw",
    "bw_mp2": "bw_mp2",
    "bw_mp3": "bw_mp3",
    "b_mse": "b_mse_dpi",
    "h_mse": "h_mse_dpi",
}
FIT = {
    "estimate_classical": "tau_cl",
    "estimate_bias_corrected": "tau_bc",
    "se_classical": "se_cl",
    "se_robust": "se_rb",
    **{name: name for name in ("ci_low", "ci_high", "h", "b")},
}


def golden(corpus, function, design):
    path = corpus / "local-linear" / f"nprobust_{function}_golden.json"
    return json.loads(path.read_text(encoding="utf-8"))[f"dgp{design}"]


@pytest.mark.parametrize("design", [1, 2, 3])
def test_the_selector(corpus, design):
    case = golden(corpus, "mse_dpi", design)
    result = mse_optimal_bandwidth(case["d"], case["y"], return_diagnostics=True)
    for ours, theirs in BANDWIDTHS.items():
        assert getattr(result, ours) == pytest.approx(case[theirs], rel=1e-8, abs=0)
    for stage in ("stage_d1", "stage_d2", "stage_b", "stage_h"):
        for term, rel in {"V": 1e-7, "B1": 1e-7, "R": 1e-7, "B2": 1e-6}.items():
            expected = pytest.approx(case[stage][term], rel=rel, abs=0)
            assert getattr(result, f"{stage}_{term}") == expected


@pytest.mark.parametrize(
    ("design", "automatic"),
    [*((k, True) for k in (1, 2, 3, 5)), *((k, False) for k in range(1, 6))],
)
def test_the_corrected_fit(corpus, design, automatic):
    case = golden(corpus, "lprobust", design)
    result = bias_corrected_local_linear(
        case["d"],
        case["y"],
        boundary=case["eval_point"],
        alpha=case["alpha"],
        cluster=case.get("cluster"),
        **({} if automatic else {"h": case["h"], "b": case["b"]}),
    )
    assert result.n_used == case["n_used"]
    for ours, theirs in FIT.items():
        expected = pytest.approx(case[theirs], rel=0, abs=1e-10 if automatic else 1e-12)
        assert getattr(result, ours) == expected
